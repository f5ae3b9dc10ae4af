"""A binary min-heap in two parallel arrays, for taking the first few of many points in order."""

from minsum.arrays import Floats, Ints
from minsum.search.state import ZERO, inner


@inner
def heapify(keys: Floats, items: Ints, size: int) -> None:
    for position in range(size // 2 - 1, -1, -1):
        _sift_down(keys, items, size, position)


@inner
def pop(keys: Floats, items: Ints, size: int) -> int:
    """Remove the first item, and return the new size."""
    size -= 1
    keys[0], items[0] = keys[size], items[size]
    _sift_down(keys, items, size, ZERO)
    return size


@inner
def _sift_down(keys: Floats, items: Ints, size: int, position: int) -> None:
    key, item = keys[position], items[position]
    while 2 * position + 1 < size:
        child = 2 * position + 1
        if child + 1 < size:
            child += int(keys[child + 1] < keys[child])
        if key <= keys[child]:
            break
        keys[position], items[position] = keys[child], items[child]
        position = child
    keys[position], items[position] = key, item
