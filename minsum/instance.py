"""A problem to solve: the data, the number of clusters and the number of outliers."""

import copy
import hashlib
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from minsum.arrays import Floats, Ints
from minsum.checks import check_integer, check_size, is_real
from minsum.distances import (
    TRUE_METRICS,
    check_metric,
    distance_block,
    distance_table,
    measure_pair_seconds,
    obeys_triangle_inequality,
)
from minsum.objective import total_cost
from minsum.validation import check_data, looks_like_distances

MAX_MATRIX_POINTS = 20_000  # 3.2 GB of distances


@dataclass
class _Lens:
    """How a view sees the distances. Copies with other counts share it, and so the table."""

    convert: Callable[[Floats], Floats] | None
    table: Floats | None = None


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """Put all but `n_outliers` of the points into `n_clusters` clusters.

    `X` holds one point a row, or with ``metric="precomputed"`` a symmetric matrix of distances.
    It is checked and copied. `n_outliers` is a count, or as a float below 1 a share of the
    points, rounded down.
    """

    X: Floats
    n_clusters: int
    n_outliers: int
    metric: str
    _lens: _Lens | None = None

    def __init__(
        self, X: ArrayLike, n_clusters: int, n_outliers: float = 0, metric: str = "sqeuclidean"
    ) -> None:
        object.__setattr__(self, "metric", check_metric(metric))
        object.__setattr__(self, "X", check_data(X, self.metric))
        self._set_counts(n_clusters, n_outliers)
        if self.metric != "precomputed" and looks_like_distances(self.X):
            warnings.warn(
                "X looks like a matrix of distances, but its rows are taken as points; "
                "if it is one, pass metric='precomputed'",
                stacklevel=2,
            )

    def _set_counts(self, n_clusters: int, n_outliers: float) -> None:
        object.__setattr__(self, "n_clusters", check_integer("n_clusters", n_clusters, 1))
        object.__setattr__(self, "n_outliers", _count_outliers(n_outliers, self.n_points))
        if self.n_clusters > self.n_clustered:
            raise ValueError(
                f"n_clusters={self.n_clusters} is more than the {max(self.n_clustered, 0)} points "
                f"to cluster ({self.n_points} points less n_outliers={self.n_outliers})"
            )

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self.X.flags.writeable = False  # pickle forgets it, and numba would compile again

    def __repr__(self) -> str:
        return (
            f"Instance({self.n_points} points, n_clusters={self.n_clusters}, "
            f"n_outliers={self.n_outliers}, metric={self.metric!r})"
        )

    @property
    def n_points(self) -> int:
        return len(self.X)

    @property
    def n_features(self) -> int | None:
        """None for a matrix of distances."""
        return None if self.metric == "precomputed" else int(self.X.shape[1])

    @property
    def n_clustered(self) -> int:
        """The paper's n'."""
        return self.n_points - self.n_outliers

    @cached_property
    def is_metric(self) -> bool:
        """Whether the triangle inequality is known to hold. A matrix is checked in full."""
        if self.metric == "precomputed":
            return obeys_triangle_inequality(self.X)
        return self.metric in TRUE_METRICS

    @cached_property
    def data_hash(self) -> str:
        """SHA-256 of the metric and the data. The two counts are not part of it."""
        digest = hashlib.sha256(f"{self.metric} {self.X.shape}".encode())
        digest.update(self.X.astype("<f8", copy=False).data)
        return digest.hexdigest()

    def with_outliers(self, n_outliers: float) -> "Instance":
        """The same data and number of clusters, with another number of outliers."""
        other = copy.copy(self)
        other._set_counts(self.n_clusters, n_outliers)
        return other

    def distances(self, rows: Ints, columns: Ints) -> Floats:
        """A new array of the distances from the points `rows` to the points `columns`."""
        if self._lens and self._lens.table is not None:
            return self._lens.table[np.ix_(rows, columns)]
        block = distance_block(self.X, self.metric, np.asarray(rows), np.asarray(columns))
        return self._lens.convert(block) if self._lens and self._lens.convert else block

    def distance_matrix(self) -> Floats:
        """All n × n distances, read-only. Except in a view, they are computed anew at each call."""
        lens = self._lens or _Lens(None)
        if lens.table is None:
            if self.metric == "precomputed":
                table = self.X.copy() if lens.convert else self.X
            else:
                user = f"a table of all {self.metric} distances"
                check_size(self.n_points, MAX_MATRIX_POINTS, user, "solve and lower_bound")
                table = distance_table(self.X, self.metric)
            lens.table = lens.convert(table) if lens.convert else table
            lens.table.flags.writeable = False
        return lens.table

    def view(self, convert: Callable[[Floats], Floats] | None = None) -> "Instance":
        """For solvers: the same instance, which keeps its table once that has been asked for.

        `convert` changes each new array of distances in place and returns it. Costs stay exact.
        """
        if convert is None and self._lens is not None:
            return self
        other = copy.copy(self)
        object.__setattr__(other, "_lens", _Lens(convert))
        return other

    @property
    def has_table(self) -> bool:
        """Whether all the distances are at hand."""
        return self.metric == "precomputed" or bool(self._lens and self._lens.table is not None)

    @cached_property
    def pair_seconds(self) -> float:
        """About what it takes to compute one distance."""
        return measure_pair_seconds(self.X, self.metric)

    def table_seconds(self) -> float:
        """About what `distance_matrix` would take now."""
        return 0.0 if self.has_table else self.pair_seconds * self.n_points**2 / 2

    def cost_of(self, labels: Ints) -> float:
        """`min_sum_cost` for labels that are already checked."""
        lens, is_slow = self._lens, self.metric != "sqeuclidean"
        if is_slow and lens and lens.table is not None and lens.convert is None:
            return total_cost(self.X, self.metric, labels, lens.table)
        return total_cost(self.X, self.metric, labels)


def check_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise ValueError(
            f"instance must be an Instance, got {type(instance).__name__}; "
            "pass Instance(X, n_clusters)"
        )


def _count_outliers(n_outliers: float, n_points: int) -> int:
    if is_real(n_outliers) and 0 <= n_outliers < 1:
        # Allow for the rounding of the share: in floats, 0.29 * 100 and 11 / 150 * 150 fall short.
        own = np.finfo(n_outliers.dtype if isinstance(n_outliers, np.floating) else float).eps
        share = float(n_outliers) * (1 + float(own)) + math.ulp(1.0)
        return min(math.floor(share * n_points), n_points - 1)
    try:
        return check_integer("n_outliers", n_outliers, 0)
    except ValueError:
        raise ValueError(
            f"n_outliers must be an integer count or a share from 0 to below 1, got {n_outliers!r}"
        ) from None
