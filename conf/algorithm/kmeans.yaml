# Trimmed k-means, or k-medoids where there are no means.
_target_: minsum.baselines.solve_kmeans
n_init: 10
random_state: ${seed}
