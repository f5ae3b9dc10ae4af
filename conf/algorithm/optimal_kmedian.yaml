# The optimal k-median clustering of about a dozen points, by enumeration.
_target_: minsum.experiments.enumeration.centroid_optimum
objective: kmedian
