# A file of points or distances. Add any option of the reader as +dataset.OPTION=VALUE.
_target_: minsum.io.read_file
path: ???
metric: ${metric}
