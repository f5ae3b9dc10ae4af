# Branch and price.
_target_: minsum.solve_exact
time_limit: 60
random_state: ${seed}
