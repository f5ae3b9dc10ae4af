"""What the two searches that prove a largest profit have in common.

Each is a depth-first search that writes down one step for every node, in preorder: the checker
follows the steps and bounds the leaves. A search pauses after a slice of work, so that Python can
watch the clock, and whenever it meets a set that beats the best one known.

A node's points are a prefix of one array: first the members that it forces in, then the
candidates. Its descendants only permute the candidates, so nothing is copied or undone.
"""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from minsum.arrays import Floats, Ints
from minsum.jit import kernel

Steps = NDArray[np.int16]

LEAF = -1
SLICE_STEPS = 2**14
SLICE_WORK = 2_000_000  # units of roughly a nanosecond


class Limits(NamedTuple):
    notable: float  # a set with more profit is reported
    ceiling: float  # a node that cannot pass this profit is a leaf


class Search(Protocol):
    name: str
    height: int  # of the stack: 0 when the proof is complete, -1 when the search has given up

    def advance(self, limits: Limits) -> tuple[Steps, Ints]:
        """Work for one slice. Returns the steps taken, and a notable set or an empty one."""


@kernel
def move_largest_first(values: Floats, points: Ints, count: int) -> None:
    """Permute both alike, so that the `count` largest values lead and the next largest follows."""
    left, right = 0, len(values) - 1
    while left < right and count < len(values):
        pivot, i, j = values[count], left, right
        while i <= j:
            while values[i] > pivot:
                i += 1
            while values[j] < pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                points[i], points[j] = points[j], points[i]
                i, j = i + 1, j - 1
        if j < count:
            left = i
        if count < i:
            right = j
