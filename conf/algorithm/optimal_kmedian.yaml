# The optimal k-median clustering of about a dozen points, by enumeration.
_target_: minsum.baselines.centroids.centroid_optimum
objective: kmedian
