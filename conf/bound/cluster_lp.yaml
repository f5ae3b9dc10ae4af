# The cluster LP, with proved pricing.
_target_: minsum.lower_bound
method: cluster_lp
time_limit: 10 # seconds for each instance
