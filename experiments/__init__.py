"""The command line, data sets, sweeps, tracking and reports."""
