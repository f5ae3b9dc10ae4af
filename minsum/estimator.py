"""`solve` as a scikit-learn estimator."""

import math
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import gen_batches
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from minsum.arrays import Floats, Ints
from minsum.checks import Seed
from minsum.distances import distances_between
from minsum.instance import Instance
from minsum.objective import cluster_cost, clusters_of
from minsum.rounding import noise_of, tolerance_of
from minsum.search import solve
from minsum.validation import check_data

_BLOCK_CELLS = 2**22


class MinSumClustering(ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Min-sum clustering with outliers: the least sum of distances over pairs inside clusters.

    The parameters are those of `Instance` and `solve`. After `fit`, `labels_` holds each point's
    cluster, or -1 for an outlier, and `cost_` the sum.
    """

    def __init__(
        self,
        n_clusters: int = 8,
        *,
        n_outliers: float = 0,
        metric: str = "sqeuclidean",
        random_state: Seed = 0,
        time_limit: float | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.n_outliers = n_outliers
        self.metric = metric
        self.random_state = random_state
        self.time_limit = time_limit

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Cluster the rows of `X`; with ``metric="precomputed"``, `X` holds their distances."""
        instance = Instance(self._validate(X), self.n_clusters, self.n_outliers, self.metric)
        solution = solve(instance, random_state=self.random_state, time_limit=self.time_limit)
        self.labels_ = solution.labels.copy()
        self.cost_ = solution.cost
        self._summarise(instance)
        return self

    def predict(self, X: ArrayLike) -> Ints:
        """For each row alone, the cluster to which it would add the least cost; never -1.

        With ``metric="precomputed"``, a row holds the distances to all the fitted points.
        """
        check_is_fitted(self)
        rows = self._validate(X, reset=False)
        is_given = self._metric == "precomputed"
        rows = rows.astype(np.float64) if is_given else check_data(rows, self._metric)
        batches = gen_batches(len(rows), max(1, _BLOCK_CELLS // len(self._anchors)))
        return np.concatenate([self._added_costs(rows[batch]).argmin(axis=1) for batch in batches])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        return tags

    def _validate(self, X: ArrayLike, reset: bool = True) -> Floats:
        shape: Any = np.shape(X) if isinstance(X, list | tuple) else getattr(X, "shape", ())
        if reset and len(shape) == 1 and (self.metric == "precomputed" or _is_condensed(shape[0])):
            as_points = " Reshape your data with X.reshape(-1, 1) if it holds points on a line."
            raise ValueError(
                "X has one dimension. If it holds condensed distances, pass scipy's squareform(X) "
                f"with metric='precomputed'.{'' if self.metric == 'precomputed' else as_points}"
            )
        # The type is passed on, because it says what counts as rounding.
        rows: Floats = validate_data(self, X, reset=reset, dtype="numeric")
        if self.metric == "precomputed":
            tolerance = tolerance_of(rows)
            for row in rows[rows.min(axis=1) < 0].astype(np.float64):
                check_non_negative(row + noise_of(row, tolerance), type(self).__name__)
        return rows

    def _summarise(self, instance: Instance) -> None:
        """Keep what `predict` needs: the means if they are enough, and otherwise the points."""
        X, self._metric = instance.X, instance.metric
        self._clusters = clusters_of(self.labels_)
        if self._metric == "sqeuclidean":
            self._anchors = np.array([X[members].mean(axis=0) for members in self._clusters])
            self._sizes = np.array([len(members) for members in self._clusters])
            self._costs = np.array([cluster_cost(X, self._metric, each) for each in self._clusters])
        else:
            self._anchors = np.empty((len(X), 0)) if self._metric == "precomputed" else X

    def _added_costs(self, rows: Floats) -> Floats:
        given = self._metric == "precomputed"
        distances = rows if given else distances_between(rows, self._anchors, self._metric)
        if self._metric == "sqeuclidean":
            added: Floats = self._sizes * distances + self._costs / self._sizes
            return added
        return np.column_stack([distances[:, members].sum(axis=1) for members in self._clusters])


def _is_condensed(length: int) -> bool:
    """Whether `length` is the number of pairs among some points."""
    return math.isqrt(8 * length + 1) ** 2 == 8 * length + 1
