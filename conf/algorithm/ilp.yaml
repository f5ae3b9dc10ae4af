# The integer program, through PuLP and HiGHS.
_target_: minsum.baselines.solve_ilp
time_limit: 60
