# Gaussian clusters with planted outliers.
_target_: minsum.experiments.datasets.points.mixture
n_points: 200 # with the outliers
n_clusters: 3
n_features: 2
separation: 6.0 # of the closest centres, in standard deviations of the widest cluster
size_ratio: 1.0 # largest cluster / smallest
spread_ratio: 1.0 # widest cluster / narrowest
degrees_of_freedom: null # a number makes the clusters Student's t
n_outliers: 10
outlier_kind: far # or background
random_state: ${seed}
