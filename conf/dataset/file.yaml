# A file of points or distances. Add any option of the reader as +dataset.OPTION=VALUE,
# such as +dataset.similarity=true, +dataset.format=edges or +dataset.array=X (docs/files.md).
_target_: minsum.io.read_file
path: ???
metric: ${metric}
