"""Algorithm 1, PRIMALDUAL: the three phases for one opening cost."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from minsum.arrays import Ints
from minsum.instance import Instance, check_instance
from minsum.objective import OUTLIER, total_cost
from minsum.primal_dual.ascent.layout import Watch, unwatched
from minsum.primal_dual.ascent.tight_time import TIE
from minsum.primal_dual.phase1 import DualAscent, Prepared, ascend, check_parameters, prepare
from minsum.primal_dual.phase2 import NONE, Metaclusters, build_metaclusters
from minsum.primal_dual.phase3 import Phase3, check_phase3, form_clusters


@dataclass(frozen=True, eq=False)
class PrimalDualRun:
    """What each phase gave. The number of clusters follows from λ, not from the instance's k."""

    instance: Instance
    ascent: DualAscent
    metaclusters: Metaclusters
    clusters: list[Ints]
    phase3: Phase3

    @cached_property
    def labels(self) -> Ints:
        return labels_of(self.clusters, self.instance.n_points)

    @cached_property
    def cost(self) -> float:
        return total_cost(self.instance.X, self.instance.metric, self.labels)

    @property
    def n_blocked(self) -> int:
        hosts = self.metaclusters.hosts
        return int((hosts != np.arange(len(hosts))).sum())

    @property
    def n_discarded(self) -> int:
        return int(((self.metaclusters.sources != NONE) & (self.labels == OUTLIER)).sum())

    @cached_property
    def dual_bound(self) -> float:
        """Lemma 4: half the value of program (6) is at most the optimum, for any distances."""
        # With γ = max α, the value Σα - γ(n - n') is the sum of the n' smallest α.
        kept = math.fsum(np.sort(self.ascent.alpha)[: self.instance.n_clustered])
        # Ties may leave α over a constraint by a few TIE, and shrinking it restores feasibility.
        value = kept * (1 - 10 * TIE) - self.ascent.opening_cost * self.instance.n_clusters
        return max(value / 2, 0.0)

    @property
    def constant_needed(self) -> float:
        """The least c for which Theorem 10(3) holds in this run."""
        paid = math.fsum(self.ascent.alpha[self.labels != OUTLIER])
        surplus = paid - (len(self.clusters) - 1) * self.ascent.opening_cost
        if self.cost == 0:
            return 0.0
        return self.cost / surplus if surplus > 0 else math.inf


def primal_dual(
    instance: Instance, opening_cost: float, base: int, *, phase3: Phase3 = "paper"
) -> PrimalDualRun:
    """Algorithm 1, for the opening cost λ and the base b. `solve_primal_dual` explains `phase3`."""
    check_instance(instance)
    check_phase3(phase3)
    opening_cost, base = check_parameters(opening_cost, base)
    return run_phases(prepare(instance, base), opening_cost, phase3)


def run_phases(
    prepared: Prepared, opening_cost: float, phase3: Phase3, watch: Watch = unwatched
) -> PrimalDualRun:
    ascent = ascend(prepared, opening_cost, watch)
    metaclusters = build_metaclusters(prepared, ascent)
    clusters = form_clusters(prepared.instance, ascent, metaclusters, phase3)
    return PrimalDualRun(prepared.instance, ascent, metaclusters, clusters, phase3)


def labels_of(clusters: list[Ints], n_points: int) -> Ints:
    labels = np.full(n_points, OUTLIER)
    sizes = [len(members) for members in clusters]
    labels[np.concatenate(clusters)] = np.repeat(np.arange(len(clusters)), sizes)
    return labels
