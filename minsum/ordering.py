"""A heap and a quickselect for kernels, each on two parallel arrays that the caller owns.

Unlike heapq, such a heap lives on between calls into compiled code. np.partition allocates, and
takes numba several seconds to compile. The checker keeps its own, so that it shares no code with
a method.
"""

from minsum.arrays import Floats, Ints
from minsum.jit import ZERO, inner_kernel, kernel_with


@inner_kernel
def heapify(keys: Floats, items: Ints, size: int) -> None:
    """Arrange the first `size` as a binary heap, with the least key first."""
    for position in range(size // 2 - 1, -1, -1):
        _sift_down(keys, items, size, position)


@inner_kernel
def push(keys: Floats, items: Ints, size: int, key: float, item: int) -> int:
    """Add an item, and return the new size."""
    position = size
    while position > 0 and keys[(position - 1) // 2] > key:
        parent = (position - 1) // 2
        keys[position], items[position] = keys[parent], items[parent]
        position = parent
    keys[position], items[position] = key, item
    return size + 1


@inner_kernel
def pop(keys: Floats, items: Ints, size: int) -> int:
    """Remove the first item, and return the new size."""
    size -= 1
    keys[0], items[0] = keys[size], items[size]
    _sift_down(keys, items, size, ZERO)
    return size


@inner_kernel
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


@kernel_with(_nrt=False)
def move_largest_first(values: Floats, items: Ints, count: int) -> None:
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
                items[i], items[j] = items[j], items[i]
                i, j = i + 1, j - 1
        if j < count:
            left = i
        if count < i:
            right = j
