# Shortest paths in a random regular graph.
_target_: minsum.experiments.datasets.graphs.expander
n_points: 100
degree: 3
random_state: ${seed}
