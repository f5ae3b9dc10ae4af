# Shortest paths in a random graph with edges from 1 to 10.
_target_: minsum.experiments.datasets.graphs.random_graph
n_points: 100
degree: 4.0
random_state: ${seed}
