# The semidefinite bound in low rank, for any size.
_target_: minsum.lower_bound
method: low_rank
time_limit: 10 # seconds for each instance
