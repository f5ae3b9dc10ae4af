# Points in the unit cube.
_target_: minsum.experiments.datasets.points.uniform
n_points: 200
n_features: 2
random_state: ${seed}
