"""The cluster LP of one node, and the bound that any prices give."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from minsum.arrays import Floats
from minsum.bounds.cluster_lp.rules import Rules
from minsum.instance import Instance

MAX_TABLE_POINTS = 1000  # up to here, a table of distances and the simplex method are affordable

_EPS = float(np.finfo(np.float64).eps)
_UNDERFLOW = 1e-300
_WHOLE_METRICS = ("precomputed", "sqeuclidean", "cityblock", "chebyshev")


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The paper's program (1) without integrality, over the sets that `rules` allow."""

    instance: Instance
    rules: Rules
    distances: Floats | None  # None where the coordinates have to do

    @classmethod
    def of(cls, instance: Instance) -> "Relaxation":
        """The root, where no rule is in force."""
        distances = instance.distance_matrix() if instance.n_points <= MAX_TABLE_POINTS else None
        return cls(instance, Rules.none(instance.n_points), distances)

    def under(self, rules: Rules) -> "Relaxation":
        return replace(self, rules=rules)

    @cached_property
    def contracted(self) -> tuple[Floats, Floats]:
        assert self.distances is not None
        return self.rules.contract(self.distances)

    @property
    def rounding(self) -> float:
        """Prices grow and distances shrink by this share, which covers every rounding error."""
        return 8 * (self.instance.n_points + (self.instance.n_features or 0) + 16) * _EPS

    @cached_property
    def has_whole_costs(self) -> bool:
        """Whether every distance is an integer, so that a bound may be rounded up."""
        data = self.instance.X
        return self.instance.metric in _WHOLE_METRICS and bool((data == np.rint(data)).all())

    def paid(self, prices: Floats) -> Floats:
        """The n' prices that the cheapest choice of outliers leaves to be paid."""
        free = np.sort(prices[~self.rules.joined])
        n_free = max(0, len(free) - self.instance.n_outliers)
        return np.concatenate([prices[self.rules.joined], free[:n_free]])

    def value(self, prices: Floats, profit: float) -> float:
        """A lower bound if no allowed set has more than `profit`, but for rounding."""
        return float(self.paid(prices).sum()) - self.instance.n_clusters * profit

    def bound(self, prices: Floats, profit: float) -> float:
        """`value` as it is certified."""
        paid = math.fsum(self.paid(prices)) * (1 - self.rounding)
        refund = self.instance.n_clusters * profit * (1 + self.rounding)
        return self.rounded_up(paid - refund)

    def rounded_up(self, value: float) -> float:
        """The bound that a value proves, which allows for rounding but not yet for underflow."""
        bound = max(0.0, value - _UNDERFLOW)
        return float(math.ceil(bound)) if self.has_whole_costs else bound

    def value_needed(self, bound: float) -> float:
        """A value that certifies `bound`, with room for rounding."""
        return min(bound, math.ceil(bound) - 0.99) if self.has_whole_costs else bound
