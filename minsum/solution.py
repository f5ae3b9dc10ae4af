"""What every solver returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from minsum.arrays import Ints
from minsum.checks import FalseBoundError
from minsum.instance import Instance
from minsum.objective import OUTLIER, check_labels

PROVED_GAP = 1e-6  # a cost within this share of a proved bound counts as optimal
_SCORING_ROUNDING = 1e-9


class Status(StrEnum):
    OPTIMAL = "optimal"  # only when proved
    FEASIBLE = "feasible"
    TIME_LIMIT = "time_limit"


@dataclass(frozen=True, eq=False)
class Solution:
    """A clustering, with clusters numbered by first appearance and -1 for outliers.

    `diagnostics` holds what only one solver knows; its page in the manual lists the keys.
    """

    labels: Ints = field(repr=False)
    cost: float
    n_clustered: int
    status: Status
    diagnostics: Mapping[str, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def from_labels(
        cls,
        instance: Instance,
        labels: ArrayLike,
        status: Status = Status.FEASIBLE,
        diagnostics: Mapping[str, Any] | None = None,
    ) -> "Solution":
        """Score `labels`, which must form exactly k clusters of at most n' points in all."""
        numbered = _number_by_first_appearance(check_labels(labels, instance.n_points))
        n_clusters = int(numbered.max()) + 1
        n_clustered = int((numbered != OUTLIER).sum())
        if n_clusters != instance.n_clusters or n_clustered > instance.n_clustered:
            raise ValueError(
                f"the labels put {n_clustered} points into {n_clusters} clusters, but the instance "
                f"asks for {instance.n_clustered} points in {instance.n_clusters}"
            )
        numbered.flags.writeable = False
        cost = instance.cost_of(numbered)
        return cls(numbered, cost, n_clustered, Status(status), dict(diagnostics or {}))

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.labels.flags.writeable = False  # pickle forgets it

    def __str__(self) -> str:
        return (
            f"cost {self.cost:.10g} for {self.n_clustered} of {len(self.labels)} points "
            f"in {self.labels.max() + 1} clusters ({self.status})"
        )


def check_bound(bound: float, cost: float) -> None:
    """`cost` is that of some clustering of n' points, which no true lower bound can pass."""
    if not bound <= cost * (1 + _SCORING_ROUNDING):
        raise FalseBoundError(
            f"the lower bound {bound!r} is above {cost!r}, the cost of a feasible clustering; "
            "one of the two is wrong, so use neither, and please report this"
        )


def _number_by_first_appearance(labels: Ints) -> Ints:
    kept = labels != OUTLIER
    _, first, inverse = np.unique(labels[kept], return_index=True, return_inverse=True)
    numbered = np.full(len(labels), OUTLIER, dtype=np.int64)
    numbered[kept] = np.argsort(np.argsort(first))[inverse]
    return numbered
