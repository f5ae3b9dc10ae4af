# Paths in a random tree with planted subtrees.
_target_: minsum.experiments.datasets.graphs.tree
n_points: 100
n_clusters: 3
separation: 20.0
random_state: ${seed}
