# Groups of 1, b, b², … points on which phases 2 and 3 block and discard.
# Use k = n_ladders, and epsilon=1 or algorithm.base equal to this base.
_target_: minsum.experiments.datasets.ladder.ladder
base: 4
levels: 3
n_ladders: 5
seed: ${seed}
