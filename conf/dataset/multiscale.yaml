# Points whose squared distances span many powers of ten.
_target_: minsum.experiments.datasets.points.multiscale
n_points: 200
decades: 8
random_state: ${seed}
