# The semidefinite bound.
_target_: minsum.lower_bound
method: sdp
time_limit: 10 # seconds for each instance
