# The quick bound, from nearest neighbours.
_target_: minsum.lower_bound
method: neighbour
