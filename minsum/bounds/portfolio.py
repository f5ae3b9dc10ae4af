"""Choose among the bounds, and share the time between them."""

import time

from minsum.bounds.bound import Bound
from minsum.bounds.neighbour import neighbour_bound
from minsum.checks import check_time_limit
from minsum.instance import Instance
from minsum.solution import Solution


def lower_bound(
    instance: Instance,
    time_limit: float | None = None,
    *,
    method: str = "auto",
    solution: Solution | None = None,
    target_gap: float = 1e-6,
) -> Bound:
    """A certified lower bound on the cost of clustering n' points."""
    return neighbour_bound(instance, time.monotonic() + check_time_limit(time_limit))
