# A star metric. With b = 5 and λ = 1 these sizes break the constant of Theorem 10(3).
_target_: minsum.experiments.datasets.graphs.star
n_leaves: 1100
n_centre_points: 25
