# Local search: the best that can be done quickly.
_target_: minsum.solve
time_limit: null
random_state: ${seed}
