"""Triangle inequalities for the semidefinite bound.

If the apex a is with l and with r, then l is with r: Z[a,l] + Z[a,r] - Z[l,r] ≤ Z[a,a].
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.jit import kernel

_MIN_VIOLATION = 1e-3
_NEW_PER_POINT = 20
_PAIRS_PER_APEX = 2**16
_SWEEPS = 2


class Triangles(NamedTuple):
    corners: Ints  # one row (apex, left, right) for each inequality
    weights: Floats  # their multipliers


def no_triangles() -> Triangles:
    return Triangles(np.zeros((0, 3), dtype=np.int64), np.zeros(0))


def load_kernels() -> None:
    """Compile now, so that a caller can do it off its clock."""
    renew(no_triangles(), np.ones((2, 2)), turn=0)
    enforce(no_triangles(), np.ones((3, 3)), np.ones(2))


def renew(triangles: Triangles, together: Floats, turn: int) -> Triangles:
    """Keep the inequalities that have weight, and add those that `together` violates most."""
    n = len(together)
    violations, partners = np.zeros(n * n), np.zeros(n * n, dtype=np.int64)
    _find_violations(np.ascontiguousarray(together), turn, violations, partners)
    cells = np.flatnonzero(violations > _MIN_VIOLATION)
    cells = cells[np.argsort(-violations[cells])[: _NEW_PER_POINT * n]]
    apex, left = np.divmod(cells, n)
    right = partners[cells]
    found = np.column_stack([apex, np.minimum(left, right), np.maximum(left, right)])

    active = triangles.weights > 0
    corners = np.concatenate([triangles.corners[active], found])
    weights = np.concatenate([triangles.weights[active], np.zeros(len(found))])
    _, first = np.unique(corners @ [n * n, n, 1], return_index=True)
    return Triangles(corners[first], weights[first])


@kernel
def _find_violations(together: Floats, turn: int, violations: Floats, partners: Ints) -> None:
    """For each apex and left corner, the worst right corner among the apex's companions.

    An apex with many companions tries only some as left corners, and others at the next `turn`.
    """
    n = len(together)
    companions = np.empty(n, dtype=np.int64)
    for apex in range(n):
        count = 0
        for x in range(n):
            if x != apex and together[apex, x] > 10 * _MIN_VIOLATION:
                companions[count] = x
                count += 1
        stride = 1 + count * count // _PAIRS_PER_APEX
        for place in range((turn + apex) % stride, count, stride):
            left = companions[place]
            worst, partner = 0.0, left
            for right in companions[:count]:
                excess = together[apex, right] - together[left, right]
                if excess > worst and right != left:
                    worst, partner = excess, right
            if partner != left:
                violations[apex * n + left] = worst + together[apex, left] - together[apex, apex]
                partners[apex * n + left] = partner


@kernel
def enforce(triangles: Triangles, target: Floats, presence: Floats) -> None:
    """Move `target` so that, once row x is clipped to [0, presence[x]], it nearly obeys them all.

    This is coordinate ascent on the weights, which carry over from the last call.
    """
    corners, weights = triangles
    for t in range(len(weights)):
        _push(target, corners[t, 0], corners[t, 1], corners[t, 2], weights[t])
    for _ in range(_SWEEPS):
        for t in range(len(weights)):
            apex, left, right = corners[t, 0], corners[t, 1], corners[t, 2]
            violation = (
                _clipped(target, presence, apex, left)
                + _clipped(target, presence, apex, right)
                - _clipped(target, presence, left, right)
                - presence[apex]
            )
            change = max(violation / 1.5, -weights[t])  # six entries of ±1/2: squared norm 1.5
            if change != 0:
                weights[t] += change
                _push(target, apex, left, right, change)


@kernel
def _clipped(target: Floats, presence: Floats, x: int, y: int) -> float:
    forth = min(max(target[x, y], 0.0), presence[x])
    back = min(max(target[y, x], 0.0), presence[y])
    return float(forth + back) / 2


@kernel
def _push(target: Floats, apex: int, left: int, right: int, weight: float) -> None:
    target[apex, apex] += weight
    for x, y, sign in ((apex, left, -0.5), (apex, right, -0.5), (left, right, 0.5)):
        target[x, y] += sign * weight
        target[y, x] += sign * weight
