"""Where the clusters lie: proposals by the search on a small table, and a race between them."""

import contextlib
import math

import numpy as np

from minsum.arrays import Ints
from minsum.search.evolution import evolve, improve
from minsum.search.local import LocalSearch
from minsum.search.population import Population
from minsum.search.sampled.borders import (
    affordable_witnesses,
    can_settle,
    least_work,
    settle,
    settling_work,
)
from minsum.search.sampled.cells import split
from minsum.search.sampled.region import Clustering, OutOfTime, Region

LARGEST_TABLE = 4000  # points: 128 MB
LEAST_PER_CLUSTER = 8
_PER_CLUSTER = 50
_USUAL_TABLE = 2000
_CLOSE_COST = 0.03  # a layout further behind on the small table is not tried on all points
_RACE_WITNESSES = 512


def table_side(region: Region, work: float) -> int:
    """How many points to search on, if that may take `work` in all."""
    wanted = min(max(_USUAL_TABLE, _PER_CLUSTER * region.k), LARGEST_TABLE)
    share = 0.5 if region.pair_work < 200 else 0.9  # beside dear distances, searching is free
    return min(wanted, region.table_side(share * work), region.n)


def on_sample(region: Region, work: float) -> tuple[list[Ints], int]:
    """Clusterings of a uniform sample with its share of outliers, and the number of starts."""
    last_work = region.effort.work + work
    sample = region.first(np.arange(region.n), table_side(region, work))
    n_outliers = min(round(region.n_outliers * len(sample) / region.n), len(sample) - region.k)
    table = region.table(sample)
    search = region.search_on(table, n_outliers, max(last_work - region.effort.work, work / 4))
    population, proposals = evolve(search, has_start=False), []
    for found in _best_few(population):
        proposals.append(np.full(region.n, region.k))
        proposals[-1][sample] = found
    region.effort.work += search.effort.work
    return proposals, len(population.start_costs)


def on_cells(region: Region, labels: Ints, n_cells: int, work: float, afresh: bool) -> list[Ints]:
    """Clusterings that move whole cells of the present clusters, and keep the outliers.

    One random member speaks for a cell, so the table is an unbiased estimate of the sums between
    cells. What a cell costs in itself is the same in every clustering.
    """
    last_work = region.effort.work + work
    *groups, outliers = region.groups(labels)
    cells = [cell.points for cell in split(region, groups, n_cells)]
    region.stratify(np.concatenate([*cells, outliers]))
    order, sizes = np.concatenate(cells), np.array([len(cell) for cell in cells])
    speakers = order[sizes.cumsum() - 1 - region.rng.integers(sizes)]
    table = region.table(speakers)
    table *= sizes / sizes.max()
    table *= (sizes / sizes.max())[:, None]
    search = region.search_on(table, 0, max(last_work - region.effort.work, work / 4))
    proposals = []
    for found in search_from(region, search, labels[speakers], afresh):
        proposals.append(labels.copy())
        proposals[-1][order] = np.repeat(found, sizes)
    return proposals


def race(region: Region, entrants: list[Ints], work: float) -> Clustering | None:
    """Settle all with few witnesses, and the better half with more. None if time was too short.

    The first entrant is the one to beat: it reaches the last round.
    """
    if not can_settle(region, work):
        return None
    n_affordable = int(work / 2 / max(2 * least_work(region), settling_work(region, 32)))
    entrants, best = entrants[: max(n_affordable, 1)], None
    n_rounds = max(math.ceil(math.log2(len(entrants))), 1)
    with contextlib.suppress(OutOfTime):
        for later in reversed(range(n_rounds)):
            share = work / n_rounds / len(entrants)
            most = max(_RACE_WITNESSES >> 2 * later, 64)
            n_witnesses = int(np.clip(affordable_witnesses(region, share), 2, most))
            results = [settle(region, labels, n_witnesses, share) for labels in entrants]
            best = min(results, key=lambda each: each.cost)
            others = sorted(results[1:], key=lambda each: each.cost)[: 2**later - 1]
            entrants = [each.labels for each in (results[0], *others)]
    return best


def search_from(region: Region, search: LocalSearch, start: Ints, afresh: bool) -> list[Ints]:
    """The best few clusterings of a table, of which the first is no worse than `start`."""
    search.begin(start)
    if afresh:
        found = _best_few(evolve(search, has_start=True))
    else:
        improve(search)
        found = [search.state.labels]
    region.effort.work += search.effort.work
    return found


def _best_few(population: Population) -> list[Ints]:
    limit = population.members[0].cost * (1 + _CLOSE_COST)
    return [member.labels for member in population.members[:7] if member.cost <= limit]
