"""When would a constraint be tight if no point ever stopped? It is tight no earlier than that.

The m nearest points of a centre pay for it at scale j by the time λ/m + bʲ·(their mean distance).
Those means do not depend on λ, so they are bounded once, from a histogram of each centre's
distances, and every run of the search for λ starts from them.
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.jit import kernel_with
from minsum.primal_dual.ascent.lanes import WIDTH, store
from minsum.primal_dual.ascent.layout import (
    Watch,
    for_all_sites,
    greatest_distance,
    least_distance,
    over_boxes,
)
from minsum.primal_dual.ascent.space import SQEUCLIDEAN, Space, to_blocks, to_sites

_SIZE_STEP = 1.25  # between the set sizes that are kept
_MAX_BINS = 2048
_FINEST_SHIFT = 47  # a float's bits without this many are its bin: 32 to each power of two
_FAR = 4  # a block that is this many of its diameters away counts as lying at its nearest corner
_EARLY = 1 - 1e-9  # allows for rounding and ties


class Profile(NamedTuple):
    """Lower bounds for each site. Between two sizes the sum of distances is taken as linear."""

    weights: Ints  # bʲ for each scale j, and at the end n + 1
    sizes: Ints  # ascending, with all of the weights
    means: Floats  # [size m, site]: the mean distance of the m nearest points
    radii: Floats  # [scale j, site]: the distance of the bʲ-th nearest


class _Histogram(NamedTuple):
    shift: int
    first: int  # the bin that comes first also takes all that is less
    edges: Floats  # the least distance in each bin
    counts: Floats
    distances: Floats  # work space: a lane for each block, then for each site of one block
    bits: Ints  # the same memory


def build_profile(space: Space, weights: Ints, watch: Watch) -> Profile:
    n, n_sites = len(space.sites.points), len(space.sites.offsets) - 1
    steps = np.ceil(_SIZE_STEP ** np.arange(np.log(n) / np.log(_SIZE_STEP))).astype(np.int64)
    sizes = np.unique(np.concatenate([steps, weights, weights[1:] - 1, [n]]))
    profile = Profile(
        np.append(weights, n + 1),
        sizes,
        np.empty((len(sizes), n_sites)),
        np.empty((len(weights), n_sites)),
    )
    shift, first, edges = _bins(least_distance(space), greatest_distance(space))
    far = _far_distances(space)

    def work(start: int, stop: int) -> None:
        room = np.empty(2 * WIDTH)
        histogram = _Histogram(shift, first, edges, np.zeros(len(edges)), room, room.view(np.int64))
        _fill(space, far, histogram, profile, start, stop)

    for_all_sites(space, work, watch)
    return profile


def free_times(space: Space, profile: Profile, opening_cost: float) -> Floats:
    """At [scale, box], a time before which none of its constraints is tight.

    Sets of fewer than bʲ points do not count: they are tight no later at their own scale.
    """
    weights, sizes, means, radii = profile
    times = np.full((space.first_site, len(radii)), np.inf)
    edges = np.searchsorted(sizes, weights)
    with np.errstate(over="ignore"):
        for scale, weight in enumerate(weights[:-1]):
            rows = slice(edges[scale], edges[scale + 1])
            paid = (means[rows] + opening_cost / weight / sizes[rows, None]).min(axis=0)
            times[: len(paid), scale] = np.maximum(paid, radii[scale]) * (weight * _EARLY)
    return over_boxes(np.minimum, times).T


def _bins(least: float, most: float) -> tuple[int, int, Floats]:
    low, high = (int(bits) for bits in np.array([min(least, most), most]).view(np.int64))
    shift = _FINEST_SHIFT
    while (high >> shift) - (low >> shift) >= _MAX_BINS:
        shift += 1
    edges = (np.arange(low >> shift, (high >> shift) + 1) << shift).view(np.float64)
    return shift, (low >> shift) - 1, np.append(0.0, edges)


def _far_distances(space: Space) -> Floats:
    """For each block, the distance from which its sites are not told apart."""
    first, factor = space.first_site // WIDTH, _FAR**2 if space.sites.kind == SQEUCLIDEAN else _FAR
    return factor * space.widths[first : first + len(space.sites.block_counts)]


@kernel_with(_nrt=False)
def _fill(
    space: Space,
    far: Floats,
    histogram: _Histogram,
    profile: Profile,
    start: int,
    stop: int,
) -> None:
    shift, first, edges, counts, distances, bits = histogram
    weights, sizes, means, radii = profile
    for site in range(start, stop):
        for block in range(len(far)):
            lane = block % WIDTH
            if lane == 0:
                store(distances, 0, to_blocks(space, space.first_site + site, block))
            if distances[lane] > far[block]:
                slot = min(max((bits[lane] >> shift) - first, 0), len(edges) - 1)
                counts[np.uint64(slot)] += space.sites.block_counts[block]
                continue
            store(distances, WIDTH, to_sites(space, space.first_site + site, block))
            for lane in range(WIDTH):
                slot = min(max((bits[WIDTH + lane] >> shift) - first, 0), len(edges) - 1)
                counts[np.uint64(slot)] += space.sites.counts[np.uint64(block * WIDTH + lane)]
        # Each point counts as lying no farther than the first of its step between two sizes.
        row, scale, n_seen, total = 0, 0, 0.0, 0.0
        for slot in range(len(edges)):
            n_seen += counts[slot]
            counts[slot] = 0.0
            while row < len(sizes) and (sizes[row - 1] if row else 0) < n_seen:
                total += (sizes[row] - (sizes[row - 1] if row else 0)) * edges[slot]
                means[row, site] = total / sizes[row]
                if sizes[row] == weights[scale]:
                    radii[scale, site] = edges[slot]
                    scale += 1
                row += 1
