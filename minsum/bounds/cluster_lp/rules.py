"""The branching decisions in force at a node: pairs that are together, and pairs that are apart."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from minsum.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Rules:
    """Points that are together form a group, which lies whole in one cluster, never outside."""

    group: Ints  # of each point, numbered by first appearance
    apart: Ints  # pairs of groups, one a row

    @classmethod
    def none(cls, n_points: int) -> "Rules":
        return cls(np.arange(n_points), np.empty((0, 2), dtype=np.int64))

    def join(self, x: int, y: int) -> "Rules":
        first, second = sorted(self.group[[x, y]])
        renumbered = np.arange(self.group.max() + 1)
        renumbered[second:] -= 1
        renumbered[second] = first
        return Rules(renumbered[self.group], renumbered[self.apart])

    def separate(self, x: int, y: int) -> "Rules":
        return replace(self, apart=np.vstack([self.apart, self.group[[x, y]]]))

    @cached_property
    def joined(self) -> Bools:
        """Whether each point has company in its group."""
        joined: Bools = np.bincount(self.group)[self.group] > 1
        return joined

    @cached_property
    def incidence(self) -> csr_array:
        """One row for each point, with a 1 at its group."""
        n = len(self.group)
        return csr_array((np.ones(n), self.group, np.arange(n + 1)))

    def allows(self, sets: csr_array) -> Bools:
        counts = (sets @ self.incidence).toarray()
        whole = ((counts == 0) | (counts == np.bincount(self.group))).all(axis=1)
        allowed: Bools = whole & self.keeps_apart(counts > 0)
        return allowed

    def keeps_apart(self, groups: Bools) -> Bools:
        """For sets of groups, one a row."""
        first, second = self.apart.T
        return np.asarray(~(groups[:, first] & groups[:, second]).any(axis=1))

    def contract(self, distances: Floats) -> tuple[Floats, Floats]:
        """The cost inside each group, and between each two: infinite if they are apart."""
        between = np.ascontiguousarray(self.incidence.T @ (self.incidence.T @ distances).T)
        inside = between.diagonal() / 2
        np.fill_diagonal(between, 0.0)
        first, second = self.apart.T
        between[first, second] = between[second, first] = np.inf
        return inside, between
