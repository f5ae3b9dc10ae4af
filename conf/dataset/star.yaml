# A star metric. With b = 5 and λ = 1 these sizes need more than the c in Theorem 10's proof.
_target_: minsum.experiments.datasets.graphs.star
n_leaves: 1100
n_centre_points: 25
