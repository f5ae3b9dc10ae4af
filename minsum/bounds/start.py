"""The clustering that the stronger bounds start from and aim at."""

import time
from functools import partial

from minsum.instance import Instance
from minsum.search import find_labels
from minsum.search.forms import has_means, scoring_seconds
from minsum.solution import Solution, Status

_SEARCH_SHARE = _SCORING_SHARE = 0.1  # of the time
_BRIEF = 0.02  # seconds
_DOUBT = 0.02  # of a cost that is only estimated
_SLIGHT_GAIN = 1e-3
_TABLE_POINTS = 8000  # 512 MB; no bound has a use for a larger table


def good_start(
    instance: Instance, given: Solution | None, deadline: float
) -> tuple[Solution, bool]:
    """A solution of n' points, and whether its cost is exact. If not, it errs on the high side.

    A poor start would hold the methods back, so a given one is searched from if polishing helps it.
    """
    seconds = max(0.0, deadline - time.monotonic())
    share = _SEARCH_SHARE * seconds
    found, search = None, partial(find_labels, instance, table_points=_TABLE_POINTS)
    if given is not None:
        found = search(time_limit=share / 2, initial=given, afresh=False)
    if given is None or found is None or abs(found.cost - given.cost) > _SLIGHT_GAIN * given.cost:
        limit = _limit_for(instance, share if found is None else share / 2)
        found = search(time_limit=limit, initial=found.labels if found else None)
    if (
        scoring_seconds(instance, found.labels) <= max(_SCORING_SHARE * seconds, _BRIEF)
        or instance.has_table
    ):
        return Solution.from_labels(instance, found.labels), True
    cost = found.cost * (1 + _DOUBT)
    return Solution(found.labels, cost, instance.n_clustered, Status.FEASIBLE), False


def _limit_for(instance: Instance, share: float) -> float | None:
    """A time limit makes the search use all of it, so set none when its default ends sooner."""
    ample = 0.2 + 2e-5 * instance.n_points * (instance.n_clusters + (instance.n_features or 50))
    is_quick = has_means(instance) or instance.table_seconds() < ample
    return None if is_quick and share > ample else min(share, 2 * ample)
