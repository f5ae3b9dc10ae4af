"""The cheapest assignment of n' points to centres with capacities, as a min-cost flow."""

import numpy as np
import ot

from minsum.arrays import Floats, Ints

from ..centres import trimmed_sum

# The network simplex resolves about 1e-15 of the largest cost.
_SMALLEST_RESOLVED_SHARE = 1e-5


def assign(costs: Floats, capacities: Ints, n_kept: int) -> tuple[Ints, Floats]:
    """Each point's centre, and its cost there. The `n_kept` cheapest form the best assignment.

    `costs` has a row for each centre. A point that is left out costs infinity.
    """
    cap = float(costs.max())
    while True:
        labels = _transport(np.minimum(costs, cap) / (cap or 1.0), capacities, n_kept)
        served = np.flatnonzero(labels < len(costs))
        paid = np.full(len(labels), np.inf)
        paid[served] = costs[labels[served], served]
        total = float(trimmed_sum(paid, n_kept))
        if total == 0 or total >= cap * _SMALLEST_RESOLVED_SHARE:
            return labels, paid
        # A far point hid the costs that matter. No best assignment uses an edge above the total.
        cap = 2 * total


def _transport(costs: Floats, capacities: Ints, n_kept: int) -> Ints:
    """The sink of each point. A last sink takes the outliers, a last source fills spare places.

    That source may also fill an outlier's place. One more point is then served, which is never
    cheaper, so the edge needs no prohibitive cost, and the caller drops the surplus.
    """
    k, n = costs.shape
    edges = np.zeros((n + 1, k + 1))
    edges[:n, :k] = costs.T
    supplies = np.append(np.ones(n), capacities.sum() - n_kept)
    demands = np.append(capacities, n - n_kept).astype(np.float64)
    flow, log = ot.emd(
        supplies,
        demands,
        edges,
        numItermax=2**62,
        log=True,
        center_dual=False,
        check_marginals=False,
    )
    if log["warning"] is not None:
        raise RuntimeError(f"the min-cost flow failed: {log['warning']}")
    sinks: Ints = flow[:n].argmax(axis=1)
    return sinks
