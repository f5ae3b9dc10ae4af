# Branch and price, which proves the optimum if the time allows.
_target_: minsum.experiments.scoring.references.exact_bound
time_limit: 10 # seconds for each instance
