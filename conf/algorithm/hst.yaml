# Random trees, each solved by a dynamic program.
_target_: minsum.baselines.solve_hst
random_state: ${seed}
