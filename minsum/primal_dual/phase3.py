"""Phase 3 of Algorithm 1 (lines 48-66): cut the metaclusters into clusters of the right size.

`repaired` is our variant, with which Theorem 10 holds for c = O(b²). The manual has the proof.
"""

from typing import Literal, get_args

import numpy as np

from minsum.arrays import Ints
from minsum.instance import Instance
from minsum.objective import OUTLIER, clusters_of
from minsum.primal_dual.partition import split_evenly
from minsum.primal_dual.phase1 import DualAscent
from minsum.primal_dual.phase2 import NONE, Metaclusters

Phase3 = Literal["paper", "repaired"]


def check_phase3(phase3: Phase3) -> None:
    if not isinstance(phase3, str) or phase3 not in get_args(Phase3):
        raise ValueError(f"phase3 must be 'paper' or 'repaired', got {phase3!r}")


def form_clusters(
    instance: Instance, ascent: DualAscent, metaclusters: Metaclusters, phase3: Phase3
) -> list[Ints]:
    scales, (sources, hosts), base = ascent.preclusters.scales, metaclusters, ascent.base
    # Y_max takes the host's scale and the two below it; every lower scale p has its own Y_p.
    depths = 2 if phase3 == "paper" else _repaired_depths(ascent, metaclusters)
    group_scales = np.where(scales >= scales[hosts] - depths, scales[hosts], scales)
    groups = hosts * (scales.max() + 1) + group_scales
    clusters = []
    for members in clusters_of(np.where(sources == NONE, OUTLIER, groups[sources])):
        source = sources[members[0]]
        scale = int(group_scales[source])
        size = base ** (2 + scale) if phase3 == "paper" else 2 * base ** (1 + scale)
        pieces = len(members) // size
        if scale == scales[hosts[source]]:  # line 52
            pieces = max(1, pieces)
        if pieces > 0:  # line 55; otherwise the points are discarded
            clusters += split_evenly(instance, members, pieces)
    return clusters


def _repaired_depths(ascent: DualAscent, metaclusters: Metaclusters) -> Ints:
    """For each precluster, how many scales below its host's scale P go into Y_max.

    Points of scale P - 2 can afford a cluster of O(bᴾ) points, and no larger one.
    """
    scales, (sources, hosts) = ascent.preclusters.scales, metaclusters
    given = sources[sources != NONE]
    near = given[scales[given] >= scales[hosts[given]] - 2]
    sizes = np.bincount(hosts[near], minlength=len(hosts))
    limits = np.array([3 * ascent.base**scale for scale in range(scales.max() + 1)])
    return np.where(sizes < limits[scales], 2, 1)[hosts]
