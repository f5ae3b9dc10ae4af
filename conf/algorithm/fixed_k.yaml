# Enumerate cluster sizes and centres, and assign the points by a flow.
_target_: minsum.baselines.solve_fixed_k
random_state: ${seed}
