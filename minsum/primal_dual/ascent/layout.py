"""Build the `Space` of an instance. It serves every opening cost."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.instance import Instance
from minsum.jit import kernel_with
from minsum.primal_dual.ascent.arrangement import (
    along_far_pair,
    along_main_direction,
    along_widest_axis,
    arrange,
)
from minsum.primal_dual.ascent.lanes import WIDTH, store
from minsum.primal_dual.ascent.space import (
    CHEBYSHEV,
    CITYBLOCK,
    EUCLIDEAN,
    MATRIX,
    SQEUCLIDEAN,
    Boxes,
    Sites,
    Space,
    Table,
    first_point,
    to_sites,
)

_KINDS = {
    "sqeuclidean": SQEUCLIDEAN,
    "euclidean": EUCLIDEAN,
    "cityblock": CITYBLOCK,
    "chebyshev": CHEBYSHEV,
}

# Boxes prune little in many dimensions, so there a table is faster, for as long as it is small.
_TABLE_FROM_FEATURES = 6
_TABLE_SITES_PER_FEATURE = 700
_TABLE_UP_TO_SITES = 14_000  # 0.8 GB

_EXACT_LEAST_UP_TO_POINTS = 4_000
_TABLE_TOP = 2.0**120  # what the largest distance becomes, near the top of a float32's range
_TABLE_BOTTOM = 2.0**-120  # less becomes 0, for a float32 loses digits there
_ROUND_DOWN = 1 - 2.0**-23
_NO_TABLE = Table(1.0, np.empty((0, 0), np.float32), np.empty((0, 0), np.float32), np.empty(0))
_NO_BOXES = Boxes(np.empty((0, 0)), np.empty((0, 0)), *np.empty((5, 0, 0, WIDTH)))
_SHARE = 512  # sites that a thread takes at a time

Watch = Callable[[float], None]  # hears what share of some work is done, and may raise to end it


def unwatched(share: float) -> None:
    pass


def build_space(instance: Instance) -> Space:
    kind = _KINDS.get(instance.metric, MATRIX)
    data = np.ascontiguousarray(instance.distance_matrix() if kind == MATRIX else instance.X).view()
    data.flags.writeable = False  # so that numba compiles once
    leaders = _first_equal_in_matrix(data) if kind == MATRIX else _first_equal(data)
    distinct = np.flatnonzero(leaders == np.arange(len(data)))
    n_leaves = max(2 ** (len(distinct) - 1).bit_length(), WIDTH)
    most_sites = min(_TABLE_SITES_PER_FEATURE * data.shape[1], _TABLE_UP_TO_SITES)
    is_wide = data.shape[1] >= _TABLE_FROM_FEATURES and len(distinct) <= most_sites
    along = along_main_direction if is_wide else along_widest_axis
    distinct = arrange(data, distinct, n_leaves, along_far_pair if kind == MATRIX else along)
    boxes = _NO_BOXES if kind == MATRIX else _boxes(data[distinct], n_leaves)
    widths = np.full(2 * n_leaves, np.inf) if kind == MATRIX else _widths(kind, boxes)
    space = Space(_sites(kind, data, leaders, distinct), boxes, _NO_TABLE, n_leaves, widths)
    return space._replace(table=_table(space)) if kind == MATRIX or is_wide else space


def least_distance(space: Space) -> float:
    """A positive number that no positive distance is below; infinite if all points coincide.

    The search for λ starts from it, so a sharper value would change the answers.
    """
    kind, data, nearest = space.sites.kind, space.sites.data, space.table.nearest
    if kind == MATRIX or (len(nearest) and len(data) <= _EXACT_LEAST_UP_TO_POINTS):
        return max(float(nearest.min()), 1e-300)
    gaps = np.diff(np.sort(data, axis=0), axis=0)
    gap = float(np.min(gaps, where=gaps > 0, initial=np.inf))
    return max(gap**2 if kind == SQEUCLIDEAN else gap, 1e-300)


def greatest_distance(space: Space) -> float:
    """No distance is above it."""
    return float(space.sites.data.max() if space.sites.kind == MATRIX else space.widths[1])


def for_all_sites(space: Space, work: Callable[[int, int], None], watch: Watch = unwatched) -> None:
    """Call `work(start, stop)` for ranges that cover the sites, on two threads."""
    n_sites = len(space.sites.offsets) - 1
    if n_sites <= _SHARE:
        return work(0, n_sites)
    starts = range(0, n_sites, _SHARE)
    with ThreadPoolExecutor(2) as threads:
        for n_done, _ in enumerate(threads.map(work, starts, [*starts[1:], n_sites]), 1):
            watch(n_done / len(starts))


def _first_equal(X: Floats) -> Ints:
    """For each point, the first that coincides with it."""
    order = np.lexsort(X.T)
    is_new = np.append(True, (X[order[1:]] != X[order[:-1]]).any(axis=1))
    leaders = np.empty_like(order)
    leaders[order] = order[is_new][np.cumsum(is_new) - 1]
    return leaders


def _first_equal_in_matrix(matrix: Floats) -> Ints:
    """Without the triangle inequality, distance 0 is not enough: the rows must be equal."""
    leaders = np.arange(len(matrix))
    for x, row in enumerate(matrix):
        nearest = row.argmin()
        if nearest < x and np.array_equal(row, matrix[nearest]):
            leaders[x] = leaders[nearest]
    return leaders


def _sites(kind: int, data: Floats, leaders: Ints, distinct: Ints) -> Sites:
    site_of = np.empty_like(leaders)
    site_of[distinct] = np.arange(len(distinct))
    counts = np.bincount(site_of[leaders])
    points, offsets = np.argsort(site_of[leaders], kind="stable"), np.append(0, counts.cumsum())
    padded = np.append(counts, np.zeros(-len(counts) % WIDTH)).astype(np.float64)
    return Sites(kind, data, points, offsets, padded, padded.reshape(-1, WIDTH).sum(axis=1))


def _boxes(X: Floats, n_leaves: int) -> Boxes:
    leaves = np.pad(X, ((0, n_leaves - len(X)), (0, 0)), mode="edge")
    lower, upper = over_boxes(np.minimum, leaves), over_boxes(np.maximum, leaves)
    corners = [
        _in_lanes(combine.reduceat(X, np.arange(0, len(X), size)))
        for size in (WIDTH, WIDTH**2)
        for combine in (np.minimum, np.maximum)
    ]
    return Boxes(lower, upper, _in_lanes(X), *corners)


def _widths(kind: int, boxes: Boxes) -> Floats:
    sides = boxes.upper - boxes.lower
    if kind in (CITYBLOCK, CHEBYSHEV):
        return np.asarray(sides.sum(axis=1) if kind == CITYBLOCK else sides.max(axis=1))
    squares: Floats = (sides**2).sum(axis=1)
    return squares if kind == SQEUCLIDEAN else np.sqrt(squares)


def over_boxes(combine: np.ufunc, leaves: Floats) -> Floats:
    """A row for each box, from a row for each site and a power of two of them."""
    levels = [leaves]
    while len(levels[-1]) > 1:
        levels.append(combine(levels[-1][::2], levels[-1][1::2]))
    return np.concatenate([levels[-1], *reversed(levels)])  # there is no box 0


def _in_lanes(rows: Floats) -> Floats:
    padded = np.pad(rows, ((0, -len(rows) % WIDTH), (0, 0)), mode="edge")
    return padded.reshape(-1, WIDTH, rows.shape[1]).transpose(0, 2, 1).copy()


def _table(space: Space) -> Table:
    n_sites, n_blocks = len(space.sites.offsets) - 1, len(space.sites.counts) // WIDTH
    table = Table(
        max(greatest_distance(space) / _TABLE_TOP, 1e-300),
        np.empty((n_sites, n_blocks * WIDTH), np.float32),
        np.zeros((n_sites, n_blocks + -n_blocks % WIDTH), np.float32),
        np.empty(n_sites),
    )
    for_all_sites(space, lambda start, stop: _fill(space, table, start, stop, np.empty(WIDTH)))
    return table


@kernel_with(_nrt=False, fastmath={"nnan", "nsz"})
def _fill(space: Space, table: Table, start: int, stop: int, distances: Floats) -> None:
    sites, factor = space.sites, _ROUND_DOWN / table.unit
    for site in range(start, stop):
        row, nearest = table.to_sites[site], np.inf
        for block in range(len(row) // WIDTH):
            if sites.kind == MATRIX:
                for lane in range(WIDTH):
                    other = first_point(sites, min(block * WIDTH + lane, len(table.to_sites) - 1))
                    distances[lane] = sites.data[first_point(sites, site), other]
            else:
                store(distances, 0, to_sites(space, space.first_site + site, block))
            least = np.inf
            for lane in range(len(distances)):
                nearest = min(nearest, distances[lane] if distances[lane] > 0 else np.inf)
                value = min(distances[lane] * factor, _TABLE_TOP)
                value = value if value > _TABLE_BOTTOM else 0.0
                row[np.uint64(block * WIDTH + lane)], least = value, min(least, value)
            table.to_blocks[site, block] = least
        table.nearest[site] = nearest
