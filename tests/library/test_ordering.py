import numpy as np

from minsum import ordering
from minsum.ordering import move_largest_first


def test_selection_agrees_with_sorting():
    rng = np.random.default_rng(0)
    for size in range(1, 30):
        given, count = rng.integers(0, 6, size).astype(float), int(rng.integers(size + 1))
        values, points = given.copy(), np.arange(size)
        move_largest_first(values, points, count)
        descending = np.sort(given)[::-1]
        assert (given[points] == values).all()
        assert sorted(values[:count]) == sorted(descending[:count])
        assert count == size or values[count] == descending[count]


def test_a_heap_gives_its_items_in_the_order_of_their_keys(monkeypatch):
    # Only kernels can call the compiled functions, so their plain Python stands in.
    for name in ("heapify", "push", "pop", "_sift_down"):
        monkeypatch.setattr(ordering, name, getattr(ordering, name).py_func)
    given = np.random.default_rng(0).integers(0, 20, 50).astype(float)
    keys, items, size = given.copy(), np.arange(50), 20
    ordering.heapify(keys, items, size)
    for item in range(size, 50):
        size = ordering.push(keys, items, size, given[item], item)
    taken = []
    while size:
        taken.append(items[0])
        size = ordering.pop(keys, items, size)
    assert sorted(taken) == list(range(50))
    assert list(given[taken]) == sorted(given)
