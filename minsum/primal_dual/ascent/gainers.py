"""List the sites that may gain something from a constraint. Most of phase 1's time goes here."""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.primal_dual.ascent.lanes import ALL, WIDTH, above, first_lane, load, smaller, store
from minsum.primal_dual.ascent.space import Space, expect, inline, to_blocks, to_regions, to_sites


class Gainers(NamedTuple):
    sites: Ints  # ascending
    charges: Floats  # lower bounds
    caps: Floats
    counts: Floats
    blocks: Ints  # work space
    lanes: Floats


def new_gainers(n_sites: int) -> Gainers:
    """For a whole number of blocks."""
    sites, blocks = np.empty(n_sites, dtype=np.int64), np.empty(n_sites // WIDTH, dtype=np.int64)
    charges, caps, counts = np.empty((3, n_sites))
    return Gainers(sites, charges, caps, counts, blocks, np.empty(WIDTH))


@inline
def gather(
    space: Space,
    caps: Floats,
    ceilings: Floats,
    gainers: Gainers,
    box: int,
    weight: float,
    reach: float,
    floor: float,
) -> tuple[int, float]:
    """Those that may gain more than `floor` from a centre in `box` by the time `reach`.

    Returns the numbers of sites and of their points.
    """
    counts, one = space.sites.counts, np.uint64(1)  # unsigned places need no test for a minus sign
    count, n_points = np.uint64(0), 0.0
    n_blocks = _list_blocks(space, ceilings, gainers.blocks, box, weight, reach, floor)
    for block in gainers.blocks[:n_blocks]:
        start, charges = block * WIDTH, to_sites(space, box, block) * weight
        lanes = above(smaller(load(caps, start), reach) - charges, floor)
        if lanes == ALL:
            store(gainers.charges, count, charges)
            store(gainers.caps, count, load(caps, start))
            store(gainers.counts, count, load(counts, start))
            for each in range(start, start + WIDTH):
                gainers.sites[count], count = each, count + one
            n_points += space.sites.block_counts[block]
            continue
        store(gainers.lanes, 0, charges)
        while lanes:
            lane, lanes = np.uint64(first_lane(lanes)), lanes & (lanes - 1)
            site = np.uint64(start) + lane
            gainers.sites[count], gainers.charges[count] = site, gainers.lanes[lane]
            gainers.caps[count], gainers.counts[count] = caps[site], counts[site]
            count, n_points = count + one, n_points + counts[site]
    return np.int64(count), n_points  # type: ignore[return-value]


@inline
def _list_blocks(
    space: Space,
    ceilings: Floats,
    blocks: Ints,
    box: int,
    weight: float,
    reach: float,
    floor: float,
) -> int:
    count = regions = 0
    for region in range(len(ceilings) // WIDTH):
        if region % WIDTH == 0:
            regions = above(reach - to_regions(space, box, region) * weight, floor)
        if regions >> (region % WIDTH) & 1:
            start = region * WIDTH
            charges = to_blocks(space, box, start) * weight
            lanes = above(smaller(load(ceilings, start), reach) - charges, floor)
            while lanes:
                blocks[count], lanes = start + first_lane(lanes), lanes & (lanes - 1)
                expect(space, box, blocks[count])
                count += 1
    return count
