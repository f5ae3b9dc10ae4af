"""A binary heap in fixed arrays. Unlike heapq, it lives on between calls into compiled code."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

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
    slot = size[0]
    size[0] += 1
    while slot > 0 and keys[(slot - 1) // 2] > key:
        parent = (slot - 1) // 2
        keys[slot], entries[slot] = keys[parent], entries[parent]
        slot = parent
    keys[slot], entries[slot] = key, entry


@inner_kernel
def pop(queue: Queue) -> int:
    keys, entries, size = queue
    size[0] -= 1
    first, key, entry = entries[0], keys[size[0]], entries[size[0]]
    slot = 0
    while 2 * slot + 1 < size[0]:
        child = 2 * slot + 1
        child += keys[child + 1] < keys[child]
        if keys[child] >= key:
            break
        keys[slot], entries[slot] = keys[child], entries[child]
        slot = child
    keys[slot], entries[slot] = key, entry
    keys[size[0]] = np.inf
    return int(first)
