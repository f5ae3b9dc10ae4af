# The control: random labels on n' random points.
_target_: minsum.baselines.solve_random
random_state: ${seed}
