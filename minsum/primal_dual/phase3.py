"""Phase 3 of Algorithm 1 (lines 48-66): cut the metaclusters into clusters of the right size."""

import numpy as np

from minsum.arrays import Ints
from minsum.instance import Instance
from minsum.objective import OUTLIER, clusters_of
from minsum.primal_dual.partition import split_evenly
from minsum.primal_dual.phase1 import DualAscent
from minsum.primal_dual.phase2 import NONE, Metaclusters


def form_clusters(instance: Instance, ascent: DualAscent, metaclusters: Metaclusters) -> list[Ints]:
    scales, hosts = ascent.preclusters.scales, metaclusters.hosts
    # Y_max takes the host's scale and the two below it; every lower scale p has its own Y_p.
    group_scales = np.where(scales >= scales[hosts] - 2, scales[hosts], scales)
    groups = hosts * (scales.max() + 1) + group_scales
    sources = metaclusters.sources
    clusters = []
    for members in clusters_of(np.where(sources == NONE, OUTLIER, groups[sources])):
        source = sources[members[0]]
        scale = int(group_scales[source])
        pieces = len(members) // ascent.base ** (2 + scale)
        if scale == scales[hosts[source]]:  # line 52
            pieces = max(1, pieces)
        if pieces > 0:  # line 55; otherwise the points are discarded
            clusters += split_evenly(instance, members, pieces)
    return clusters
