"""The semidefinite relaxation, and ADMM steps on it in Douglas-Rachford form.

Let Z[x,y] be 1 when x and y share a cluster, and let the presence p = diag Z be 0 for outliers.
The bordered matrix [[Z, s·p], [s·pᵀ, k·s²]] is a sum of k outer products, so it lies in the
positive semidefinite cone. It also lies in a polytope: 0 ≤ Z[x,y] ≤ p[x] ≤ 1, the sum of p is n',
and triangle inequalities hold. The steps alternate between the two sets. Only the cone asks for
symmetry, which lets the projection on the polytope treat each row by itself.
"""

import math
from typing import Any

import numpy as np

from minsum.arrays import Floats
from minsum.bounds.checker import FORMAT_VERSION, Certificate
from minsum.bounds.sdp import triangles
from minsum.bounds.sdp.cone import Cone
from minsum.instance import Instance
from minsum.solution import Solution

_RELAXATION = 1.6
_FIRST_PENALTY = 5  # in mean costs of an ordered pair; `balance_penalty` mostly ends at 5 to 10
_LARGEST_COST = 1e20  # in units of the penalty; lowering a cost keeps a bound valid


class Splitting:
    """`state` is `primal`, its projection on the cone, plus the dual in units of `penalty`."""

    def __init__(self, instance: Instance, start: Solution) -> None:
        n, k = instance.n_points, instance.n_clusters
        self.instance = instance
        self.border = math.sqrt(n / k)  # s: a presence then weighs about as much as its row
        members = np.vstack([start.labels[:, None] == np.arange(k), np.full(k, self.border)])
        self.state: Floats = members @ members.T
        self.primal = self.state.copy()
        self.presence: Floats = self.state.diagonal()[:n].copy()
        self.penalty = _FIRST_PENALTY * start.cost / float(self.state[:n, :n].sum())
        self.costs = np.zeros_like(self.state)
        self.costs[:n, :n] = np.minimum(instance.distance_matrix(), _LARGEST_COST * self.penalty)
        self.costs /= 2 * self.penalty
        self.triangles = triangles.no_triangles()
        self.cone = Cone(members)

    def step(self) -> None:
        target = self.primal - self.state
        target += self.primal
        target -= self.costs
        self._project_on_polytope(target)
        target -= self.primal
        target *= _RELAXATION
        self.state += target
        self.primal = self.cone.project(self.state)

    def certificate(self) -> Certificate:
        """The present dual, in the data's own units and with a border of 1."""
        factor = self.cone.negative_factor(self.state)
        factor *= math.sqrt(self.penalty)
        factor[-1] *= self.border
        active = self.triangles.weights > 0
        certificate: dict[str, Any] = {
            "format_version": FORMAT_VERSION,
            "method": "sdp",
            "factor": factor,
            "triangles": self.triangles.corners[active],
            "weights": self.penalty * self.triangles.weights[active],
        }
        if self.instance.n_outliers:
            inner = self.state[:-1, :-1]
            certificate["transfers"] = self.penalty / 2 * np.triu(inner - inner.T)
        return certificate

    def renew_triangles(self, turn: int) -> None:
        self.triangles = triangles.renew(self.triangles, self.primal[:-1, :-1], turn)

    def balance_penalty(self) -> None:
        """Bring the norms of primal and dual closer: steps are then about equally long in both."""
        dual = self.state - self.primal
        ratio = float(np.linalg.norm(dual) / np.linalg.norm(self.primal[:-1, :-1]))
        change = min(max(math.sqrt(ratio), 0.5), 2.0)
        self.penalty *= change
        self.costs /= change
        self.triangles.weights[:] /= change
        self.state = self.primal + dual / change

    def _project_on_polytope(self, target: Floats) -> None:
        triangles.enforce(self.triangles, target, self.presence)
        inner = target[:-1, :-1]
        if self.instance.n_outliers:
            self._move_presence(target)
        np.maximum(inner, 0, out=inner)
        np.minimum(inner, self.presence[:, None], out=inner)
        np.fill_diagonal(inner, self.presence)
        target[-1, :-1] = target[:-1, -1] = self.border * self.presence
        target[-1, -1] = self.instance.n_clusters * self.border**2

    def _move_presence(self, target: Floats) -> None:
        """Newton steps: a presence is a weighted mean of its three entries and those it caps."""
        inner = target[:-1, :-1]
        own = inner.diagonal() + self.border * (target[-1, :-1] + target[:-1, -1])
        np.fill_diagonal(inner, 0.0)
        for _ in range(2):
            capped = inner > self.presence[:, None]
            sums = own + np.einsum("xy,xy->x", inner, capped)
            weights = 1 + 2 * self.border**2 + np.count_nonzero(capped, axis=1)
            self.presence = _fill(sums, weights, self.instance.n_clustered)


def _fill(sums: Floats, weights: Floats, total: int) -> Floats:
    """(sums + level)/weights clipped to [0, 1], at the level where these add up to `total`."""
    levels = np.concatenate([-sums, weights - sums])
    order = np.argsort(levels)
    slopes = np.concatenate([1 / weights, -1 / weights])[order].cumsum()
    totals = np.concatenate([[0.0], (slopes[:-1] * np.diff(levels[order])).cumsum()])
    filled: Floats = np.clip((sums + np.interp(total, totals, levels[order])) / weights, 0, 1)
    return filled
