"""The command line, data sets, sweeps, tracking and reports."""

import time

IMPORTED_AT = time.time()  # a source file that is newer may not be the code that runs
