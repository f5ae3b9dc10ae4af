"""The two ways to run the search on one `Problem`: in full, or only from a given start."""

import math

from minsum.search.local import LocalSearch
from minsum.search.population import Population
from minsum.search.rearrange import relocate_clusters
from minsum.search.starts import patience_for


def evolve(search: LocalSearch, *, has_start: bool) -> Population:
    """The default search: until independent starts agree, or the effort is spent.

    With `has_start`, the clustering that `search` holds is improved and joins first.
    """
    population = Population(search)
    if has_start:
        _place(search)
        population.admit()
    else:
        population.step()
    while not (_is_done(search, population) or population.is_settled or search.effort.spent):
        population.step()
    return population


def prolong(search: LocalSearch, population: Population) -> None:
    """Go on until the deadline, if there is one."""
    effort = search.effort
    is_timed = math.isfinite(effort.deadline)
    while is_timed and not (_is_done(search, population) or effort.out_of_time):
        effort.budget = max(effort.budget, 1.5 * effort.work)
        population.step()


def improve(search: LocalSearch) -> float:
    """Descend and relocate clusters from where `search` stands. Returns the cost."""
    _place(search)
    return search.finish()


def _place(search: LocalSearch) -> None:
    search.descend()
    relocate_clusters(search, patience_for(search.k))


def _is_done(search: LocalSearch, population: Population) -> bool:
    return population.members[0].cost == 0 or (search.k == 1 and search.problem.n_outliers == 0)
