"""What the two searches that prove a largest profit have in common.

Each is a depth-first search that writes down one step for every node, in preorder: the checker
follows the steps and bounds the leaves. A search pauses after a slice of work, so that Python can
watch the clock, and whenever it meets a set that beats the best one known.

A node's points are a prefix of one array: first the members that it forces in, then the
candidates. Its descendants only permute the candidates, so nothing is copied or undone.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from minsum.arrays import Ints

Steps = NDArray[np.int16]
Nodes = NDArray[np.void]
Node = Any  # one of them: a record of integers, read and written by name

LEAF = -1
SLICE_STEPS = 2**14
SLICE_WORK = 2_000_000  # units of roughly a nanosecond
NODE_WORK = 200  # what a node takes before it looks at any point


def new_stack(height: int, *fields: str) -> Nodes:
    return np.zeros(height, dtype=np.dtype([(field, np.int64) for field in fields], align=True))


class Limits(NamedTuple):
    notable: float  # a set with more profit is reported
    ceiling: float  # a node that cannot pass this profit is a leaf


class Search(Protocol):
    name: str
    height: int  # of the stack: 0 when the proof is complete, -1 when the search has given up

    def advance(self, limits: Limits) -> tuple[Steps, Ints]:
        """Work for one slice. Returns the steps taken, and a notable set or an empty one."""
