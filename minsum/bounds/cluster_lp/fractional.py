"""What to make of a fractional clustering: a pair to branch on, and a clustering near it."""

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.rules import Rules
from minsum.instance import Instance
from minsum.objective import OUTLIER
from minsum.solution import Solution


def choose_pair(rules: Rules, columns: Columns, weights: Floats) -> tuple[int, int] | None:
    """An undecided pair that shares a column, or None if every column is a single group."""
    sets, group = columns.sets.toarray(), rules.group
    together = (sets.T * weights) @ sets
    # Where points are covered twice, every pair may look whole; branching still makes progress.
    scores = np.maximum(together * (1 - together), 1e-12)
    scores[(together <= 0) | (group[:, None] == group)] = 0.0
    x, y = np.unravel_index(scores.argmax(), scores.shape)
    return (int(x), int(y)) if scores[x, y] > 0 else None


def round_cover(instance: Instance, columns: Columns, weights: Floats) -> Solution:
    """k clusters of at most n' points from the heaviest columns. It may leave out too many."""
    labels, k = np.full(instance.n_points, OUTLIER), instance.n_clusters
    sets = columns.sets.toarray()
    for label in range(k):
        uncovered = sets @ (labels == OUTLIER)
        if uncovered.any():
            members = columns.members(int((uncovered * np.minimum(weights, 1)).argmax()))
            labels[members[labels[members] == OUTLIER]] = label
        else:
            labels[_spare_point(labels, outliers_too=True)] = label
    for _ in range(int((labels != OUTLIER).sum()) - instance.n_clustered):
        labels[_spare_point(labels, outliers_too=False)] = OUTLIER
    return Solution.from_labels(instance, labels)


def _spare_point(labels: Ints, outliers_too: bool) -> int:
    """A point whose cluster can do without it."""
    if outliers_too and (labels == OUTLIER).any():
        return int(labels.argmin())
    return int((labels == np.bincount(labels[labels != OUTLIER]).argmax()).argmax())
