# Groups of 1, b, b², … points on which phases 2 and 3 block and discard.
# Use k = n_clusters, and epsilon=1 or algorithm.base equal to this base.
_target_: minsum.experiments.datasets.ladder.ladder
n_clusters: 6
base: 4
levels: 3
random_state: ${seed}
