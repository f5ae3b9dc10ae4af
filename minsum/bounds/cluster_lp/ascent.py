"""What the ways of improving prices have in common."""

from abc import ABC, abstractmethod

from minsum.arrays import Floats
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.relaxation import Relaxation


class Ascent(ABC):
    """Prices, the columns that are known, and a way to improve both."""

    relaxation: Relaxation
    prices: Floats
    columns: Columns
    # How much the estimate could still rise. It steers the work and proves nothing.
    headroom: float

    @property
    def estimate(self) -> float:
        """The bound that the prices would give if no set beat the known columns."""
        return self.relaxation.value(self.prices, self.columns.best_profit(self.prices))

    @abstractmethod
    def add(self, columns: Columns) -> None: ...

    @abstractmethod
    def step(self, deadline: float) -> None: ...
