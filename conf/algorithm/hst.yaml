# Random trees, each solved by a dynamic program.
_target_: minsum.baselines.solve_hst
n_trees: 10
subsample: null # points to solve an instance on if it is too large; no guarantee holds then
random_state: ${seed}
