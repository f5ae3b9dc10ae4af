"""What a lower bound rests on: the values of a run's ``bound_source``."""

CERTIFIED = "certificate"  # it is in the store; also where a run names no source
RECORDED = "record"  # the library's, confirmed when its row was made
PUBLISHED = "published"  # an optimum that others report as proved
