"""A heap that knows its own size."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from minsum import ordering
from minsum.arrays import Floats, Ints
from minsum.jit import inner_kernel


class Queue(NamedTuple):
    keys: Floats  # infinite past the end, so keys[0] is the least key even when it is empty
    entries: Ints
    size: Ints  # one number


def new_queue(capacity: int, sorted_keys: ArrayLike = (), entries: ArrayLike = ()) -> Queue:
    size = np.size(sorted_keys)
    queue = Queue(np.full(capacity + 1, np.inf), np.zeros(capacity + 1, np.int64), np.array([size]))
    queue.keys[:size], queue.entries[:size] = sorted_keys, entries
    return queue


@inner_kernel
def push(queue: Queue, key: float, entry: int) -> None:
    keys, entries, size = queue
    size[0] = ordering.push(keys, entries, size[0], key, entry)


@inner_kernel
def pop(queue: Queue) -> int:
    keys, entries, size = queue
    first = entries[0]
    size[0] = ordering.pop(keys, entries, size[0])
    keys[size[0]] = np.inf
    return int(first)
