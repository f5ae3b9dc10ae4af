"""Prove the largest profit for squared Euclidean distance: branch on a set's mean and size.

By Proposition 1, a set of m points whose mean lies within ρ of c has a profit of at most

    F(m) = the sum of the m largest values (price(x) - m‖x - c‖²), plus m²ρ².

Values are linear in m, so between two sizes F lies under its chord plus a parabola, whose height
comes from the values at which the two sums are cut off. Both errors are quadratic in the node's
width. A step is LEAF, HALVE_SIZES, an axis along which the box of means is halved, or the number
of axes plus a point whose group is first taken and then refused.

Between walls the search bounds the profit less m² times the mean's squared distance to the space
that they enclose. That is the same sum of values with c free in that space, so the best c is the
mean only along the axes on which it is not at a wall. A box at a wall takes its centre on the wall.
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Bools, Floats, Ints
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
from minsum.jit import inner_kernel, kernel_with
from minsum.ordering import move_largest_first

HALVE_SIZES = -2
_MAX_HEIGHT, _SAFE_HEIGHT, _MAX_LISTED = 4096, 128, 2**27  # the checker follows no deeper
_NOTHING, _TAKE, _REFUSE = range(3)
_POINT_WORK = 20  # for each point of a node, beside one unit for each axis
_FIELDS = (
    "smallest",  # the range of sizes
    "largest",
    "forced",  # where the members end among the points,
    "end",  # and where the candidates do
    "action",  # what is still to be done with the group
    "group",
)


class _State(NamedTuple):
    X: Floats
    prices: Floats
    rounding: float
    group: Ints
    joined: Bools
    apart: Ints
    walls: Floats  # [lower or upper, axis], infinite where there is none
    stack: Nodes
    lower: Floats  # [row of the stack, axis]: the corners of the box of means
    upper: Floats
    points: Ints
    squares: Floats  # of each point's distance to the centre of the box
    values: Floats  # of the candidates, in their order
    centre: Floats  # of the box at hand
    half_widths: Floats


class GeometrySearch:
    name = "geometry"

    def __init__(self, relaxation: Relaxation, prices: Floats, walls: Floats | None = None) -> None:
        X, rules, rounding = relaxation.instance.X, relaxation.rules, relaxation.rounding
        n, d = X.shape
        max_height = min(_MAX_HEIGHT, max(_SAFE_HEIGHT, _MAX_LISTED // n))
        stack, (lower, upper) = new_stack(max_height, *_FIELDS), np.empty((2, max_height, d))
        stack["smallest"][0], stack["largest"][0], stack["end"][0] = 1, n, n
        walls = no_walls(d) if walls is None else walls
        lower[0], upper[0] = walls.clip(X.min(axis=0), X.max(axis=0))
        given = X, prices * (1 + rounding), rounding, rules.group, rules.joined, rules.apart
        room = np.arange(n), np.empty(n), np.empty(n), np.empty(d), np.empty(d)
        self._state = _State(*given, walls, stack, lower, upper, *room)
        self.height = 1

    def advance(self, limits: Limits) -> tuple[Steps, Ints]:
        steps = np.empty(SLICE_STEPS, dtype=np.int16)
        self.height, n_steps, n_found = _advance(self._state, self.height, limits, steps)
        return steps[:n_steps].copy(), self._state.points[:n_found].copy()


def no_walls(n_axes: int) -> Floats:
    return np.repeat([[-np.inf], [np.inf]], n_axes, axis=1)


def squared_excess(point: Floats, walls: Floats) -> Floats:
    """The squared distance to the space between the walls, of which there may be several sets."""
    past = np.maximum(walls[..., 0, :] - point, point - walls[..., 1, :])
    return np.asarray(np.square(np.maximum(past, 0)).sum(axis=-1))


@kernel_with(_nrt=False)
def _advance(state: _State, height: int, limits: Limits, steps: Steps) -> tuple[int, int, int]:
    n_steps, work, d = 0, 0, state.X.shape[1]
    while height > 0 and n_steps < len(steps) and work < SLICE_WORK:
        if height == len(state.stack):
            return -1, n_steps, 0
        node = state.stack[height - 1]
        work += NODE_WORK + node["end"] * (_POINT_WORK + d)
        _decide(state, node)
        radius_squared, axis = _measure(state, height - 1)
        smallest, largest = max(node["smallest"], node["forced"]), min(node["largest"], node["end"])
        bound, step, box_error = -np.inf, axis, largest * largest * radius_squared
        if radius_squared == np.inf and smallest <= largest:
            bound = np.inf
        elif smallest < largest:
            bound, bulge = _bound_sizes(state, node, smallest, largest, radius_squared)
            holds_notable_set = bound - bulge / 4 - box_error > limits.notable
            if holds_notable_set or bulge / 4 >= (largest * state.half_widths[axis]) ** 2:
                step = HALVE_SIZES
        elif smallest == largest:
            # The best set at the centre is judged exactly, and any other gives up a swap at least.
            total, last, following = _best_of_size(state, node, largest)
            offset, penalty = _squared_offsets(state, largest)
            profit = total + offset
            bound = min(total + box_error, max(profit, total + box_error - (last - following)))
            # Far from the centre, the allowance for rounding could pass for profit.
            if profit - penalty - 2 * state.rounding * offset > limits.notable:
                culprit = _rule_breaker(state, node, largest)
                if culprit < 0:
                    return height, n_steps, largest  # the node is looked at again, with new limits
                step = d + culprit
        if not bound > limits.ceiling:
            step = LEAF
        steps[n_steps] = step
        n_steps += 1
        if step == LEAF:
            height -= 1
        else:
            _branch(state, height - 1, step)
            height += 1
    return height, n_steps, 0


@inner_kernel
def _decide(state: _State, node: Node) -> None:
    """Take or refuse a group, if the node asks for it. Taking one refuses those apart from it."""
    if node["action"] == _NOTHING:
        return
    points, kept, take = state.points, node["forced"], node["action"] == _TAKE
    for i in range(node["forced"], node["end"]):
        x = points[i]
        own = state.group[x] == node["group"]
        refused = own and not take
        for row in range(len(state.apart) if take else 0):
            for side in range(2):
                if state.apart[row, side] == node["group"]:
                    refused |= state.apart[row, 1 - side] == state.group[x]
        if not refused:
            points[i], points[kept] = points[kept], x
            if own:
                points[kept], points[node["forced"]] = points[node["forced"]], x
                node["forced"] += 1
            kept += 1
    node["end"], node["action"] = kept, _NOTHING


@inner_kernel
def _measure(state: _State, row: int) -> tuple[float, int]:
    """Measure the box, fill in `squares` and drop far candidates. Returns ρ² and the widest axis.

    The smallest of the best sets has no member x that adds nothing, and x adds at most its price
    less m times its squared distance to the mean.
    """
    X, points, centre, half_widths = state.X, state.points, state.centre, state.half_widths
    node, lower, upper = state.stack[row], state.lower[row], state.upper[row]
    radius_squared, widest = 0.0, 0
    for axis in range(X.shape[1]):
        low, high = lower[axis], upper[axis]
        is_low, is_high = low <= state.walls[0, axis], high >= state.walls[1, axis]
        centre[axis] = low if is_low else high if is_high else (low + high) / 2
        half_widths[axis] = max(centre[axis] - low, high - centre[axis])
        if is_low and is_high:
            half_widths[axis] = np.inf
        radius_squared += half_widths[axis] ** 2
        if half_widths[axis] > half_widths[widest]:
            widest = axis
    kept, down = 0, 1 - state.rounding
    for i in range(node["end"]):
        x, to_centre, to_box = points[i], 0.0, 0.0
        for axis in range(X.shape[1]):
            to_centre += (X[x, axis] - centre[axis]) ** 2
            to_box += max(lower[axis] - X[x, axis], X[x, axis] - upper[axis], 0.0) ** 2
        state.squares[x] = to_centre * down
        if state.prices[x] > node["smallest"] * to_box or i < node["forced"] or state.joined[x]:
            points[i], points[kept] = points[kept], x
            kept += 1
    node["end"] = kept
    return radius_squared * (1 + state.rounding), widest


@inner_kernel
def _best_of_size(state: _State, node: Node, size: int) -> tuple[float, float, float]:
    """Move the best set to the front. Returns its values' sum, its last value and the next."""
    points, values, forced, end = state.points, state.values, node["forced"], node["end"]
    for i in range(end):
        values[i] = state.prices[points[i]] - size * state.squares[points[i]]
    move_largest_first(values[forced:end], points[forced:end], size - forced)
    total, last = 0.0, np.inf
    for i in range(size):
        total += values[i]
        if i >= forced:
            last = min(last, values[i])
    return total, last, values[size] if size < end else -np.inf


@inner_kernel
def _bound_sizes(
    state: _State, node: Node, smallest: int, largest: int, radius_squared: float
) -> tuple[float, float]:
    """The top of the chord plus the parabola, and four times the parabola's height."""
    right, last, _ = _best_of_size(state, node, largest)
    left, _, following = _best_of_size(state, node, smallest)
    right += largest * largest * radius_squared
    left += smallest * smallest * radius_squared
    bulge = max(0.0, (largest - smallest) * (following - last))
    excess = bulge - abs(left - right)
    return max(left, right) + (excess * (excess / bulge) / 4 if excess > 0 else 0.0), bulge


@inner_kernel
def _squared_offsets(state: _State, size: int) -> tuple[float, float]:
    """m²‖mean - c‖² for the leading set, and the like for how far its mean is past the walls."""
    squared, penalty = 0.0, 0.0
    for axis in range(state.X.shape[1]):
        offset = 0.0
        for x in state.points[:size]:
            offset += state.X[x, axis] - state.centre[axis]
        squared += offset * offset
        least = size * (state.walls[0, axis] - state.centre[axis])
        most = size * (state.walls[1, axis] - state.centre[axis])
        penalty += max(least - offset, offset - most, 0.0) ** 2
    return squared, penalty


@inner_kernel
def _rule_breaker(state: _State, node: Node, size: int) -> int:
    """An undecided point of the leading set that splits a group or meets one apart from it."""
    points, group = state.points, state.group
    for i in range(node["forced"], size):
        x = points[i]
        for j in range(size, node["end"] if state.joined[x] else 0):
            if group[points[j]] == group[x]:
                return int(x)
        for row in range(len(state.apart)):
            for j in range(size if state.apart[row, 0] == group[x] else 0):
                if group[points[j]] == state.apart[row, 1]:
                    return int(x)
    return -1


@inner_kernel
def _branch(state: _State, row: int, step: int) -> None:
    """Replace a node by its second child, and put its first child on top."""
    stack, lower, upper, d = state.stack, state.lower, state.upper, state.X.shape[1]
    stack[row + 1] = stack[row]
    second, first = stack[row], stack[row + 1]
    for axis in range(d):
        lower[row + 1, axis], upper[row + 1, axis] = lower[row, axis], upper[row, axis]
    if step == HALVE_SIZES:
        first["largest"] = (second["smallest"] + second["largest"]) // 2
        second["smallest"] = first["largest"] + 1
    elif step < d:
        upper[row + 1, step] = lower[row, step] = (lower[row, step] + upper[row, step]) / 2
    else:
        first["action"], second["action"] = _TAKE, _REFUSE
        first["group"] = second["group"] = state.group[step - d]
