"""Prove the largest profit for any distances: for each size, branch on who is a member.

With some members chosen and r more to come, a candidate's gain g is its price less its distances
to the chosen. The r newcomers T add the sum over x in T of

    g(x)/2 + the sum over the other y in T of (g(y)/(r - 1) - d(x, y))/2.

The score of x takes its best r - 1 partners y, and the r best scores bound the node.
A step is LEAF, or the group that is first taken and then refused.
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.bounds.cluster_lp.trees import (
    LEAF,
    NODE_WORK,
    SLICE_STEPS,
    SLICE_WORK,
    Limits,
    Node,
    Nodes,
    Steps,
    new_stack,
)
from minsum.jit import kernel
from minsum.ordering import move_largest_first

_MAX_NODE_WORK = 10**8  # a search with such nodes would neither end nor heed the clock
_ROOT, _TAKE, _REFUSE = range(3)
_FIELDS = (
    "size",
    "chosen",  # where the members end among the points,
    "end",  # and where the candidates do
    "action",  # what is still to be done with the group
    "group",
)


class _State(NamedTuple):
    distances: Floats
    nearest_sums: Floats  # [x, m - 1]: the least that x adds to a set that has m members with it
    stack: Nodes
    points: Ints
    gains: Floats  # [members chosen, x]
    profits: Floats  # [members chosen]
    scores: Floats  # of the candidates, in their order
    partners: Floats  # room for the best partners of each candidate


class MembershipSearch:
    name = "membership"

    def __init__(self, relaxation: Relaxation, prices: Floats) -> None:
        inside, between = relaxation.contracted
        up, down = 1 + relaxation.rounding, 1 - relaxation.rounding
        self._group, n = relaxation.rules.group, len(inside)
        distances, gains = between * down, np.empty((n + 1, n))
        gains[0] = np.bincount(self._group, prices) * up - inside * down
        stack = new_stack(2 * n + 2, *_FIELDS)
        stack["size"][:n] = np.arange(n, 0, -1)
        nearest_sums = np.sort(distances, axis=1).cumsum(axis=1)
        room = np.zeros(n + 1), np.empty(n), np.empty(n * n)
        self._state = _State(distances, nearest_sums, stack, np.arange(n), gains, *room)
        self.height = n

    def advance(self, limits: Limits) -> tuple[Steps, Ints]:
        steps = np.empty(SLICE_STEPS, dtype=np.int16)
        self.height, n_steps, n_found = _advance(self._state, self.height, limits, steps)
        found = np.isin(self._group, self._state.points[:n_found])
        return steps[:n_steps].copy(), np.flatnonzero(found)


@kernel
def _advance(state: _State, height: int, limits: Limits, steps: Steps) -> tuple[int, int, int]:
    stack, points, scores = state.stack, state.points, state.scores
    n_steps, work = 0, 0
    while height > 0 and n_steps < len(steps) and work < SLICE_WORK:
        height -= 1
        size = stack[height]["size"]
        chosen, end = _enter(state, stack[height])
        missing, count = size - chosen, end - chosen
        steps[n_steps] = LEAF
        n_steps += 1
        work += NODE_WORK
        if count < missing:
            continue
        if count * count * missing > _MAX_NODE_WORK:
            return -1, n_steps, 0
        work += count * count * (2 + missing) // 2
        _score(state, chosen, end, missing)
        move_largest_first(scores[:count], points[chosen:end], missing - 1)
        bound, best = state.profits[chosen], 0
        for i in range(missing):
            bound += scores[i]
            if scores[i] > scores[best]:
                best = i
        if missing == 1 and bound > limits.notable:
            return height, n_steps, size
        if missing == 1 or not bound > limits.ceiling:
            continue

        # A candidate goes if it brings the bound under the ceiling by replacing the last of these.
        needed, kept = limits.ceiling - (bound - scores[missing - 1]), chosen + missing
        for i in range(chosen + missing, end):
            if scores[i - chosen] > needed:
                points[i], points[kept] = points[kept], points[i]
                kept += 1
        steps[n_steps - 1] = points[chosen + best]
        for action in (_REFUSE, _TAKE):
            node = stack[height]
            node["size"], node["chosen"], node["end"] = size, chosen, kept
            node["action"], node["group"] = action, points[chosen + best]
            height += 1
    return height, n_steps, 0


@kernel
def _enter(state: _State, node: Node) -> tuple[int, int]:
    """Carry out the node's action. Returns where its candidates start and end.

    Only members that add profit are needed, for the smallest of the best sets has no others.
    """
    points, gains = state.points, state.gains
    size, chosen, end = node["size"], node["chosen"], node["end"]
    action, x = node["action"], node["group"]
    if action == _ROOT:
        end = 0
        for i in range(len(points)):
            if gains[0, points[i]] > state.nearest_sums[points[i], size - 1]:
                points[i], points[end] = points[end], points[i]
                end += 1
        return 0, end
    at = chosen
    while points[at] != x:
        at += 1
    if action == _REFUSE:
        points[at], points[end - 1] = points[end - 1], x
        return chosen, end - 1
    points[at], points[chosen] = points[chosen], x
    state.profits[chosen + 1] = state.profits[chosen] + gains[chosen, x]
    kept = chosen + 1
    for i in range(chosen + 1, end):
        y = points[i]
        gains[chosen + 1, y] = gains[chosen, y] - state.distances[x, y]
        if gains[chosen + 1, y] > 0:
            points[i], points[kept] = points[kept], y
            kept += 1
    return chosen + 1, kept


@kernel
def _score(state: _State, chosen: int, end: int, missing: int) -> None:
    candidates, gains, count = state.points[chosen:end], state.gains[chosen], end - chosen
    # Every candidate keeps a sorted list of its best partners, and row 0 holds the ones on offer.
    # They sink through all the lists by max and min alone, with no branch to mispredict.
    lists = state.partners[: missing * count].reshape(missing, count)
    for rank in range(missing):
        for i in range(count):
            lists[rank, i] = -np.inf
    for j in range(count if missing > 1 else 0):
        row, share = state.distances[candidates[j]], gains[candidates[j]] / (missing - 1)
        for i in range(count):
            lists[0, i] = share - row[candidates[i]]
        lists[0, j] = -np.inf
        for rank in range(1, min(missing, j + 2)):
            for i in range(count):
                held, offered = lists[rank, i], lists[0, i]
                lists[rank, i], lists[0, i] = max(held, offered), min(held, offered)
    for i in range(count):
        total = gains[candidates[i]]
        for rank in range(1, missing):
            total += lists[rank, i]
        state.scores[i] = total / 2 if missing > 1 else total
