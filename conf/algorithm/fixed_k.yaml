# Enumerate cluster sizes and centres, and assign the points by a flow.
_target_: minsum.baselines.solve_fixed_k
random_state: ${seed}
centre_size: 1 # centres are means of this many points; above 1, only for sqeuclidean
