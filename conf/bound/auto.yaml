# The best bound that the time allows.
_target_: minsum.lower_bound
method: auto
time_limit: 10 # seconds for each instance
