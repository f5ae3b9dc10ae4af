import numpy as np

from minsum import Instance, distances


def test_the_tiled_check_finds_a_single_broken_triangle_wherever_it_lies(monkeypatch):
    monkeypatch.setattr(distances, "_MOST_UNCOMPILED_POINTS", 0)
    small = [(39, np.random.default_rng(seed).choice(39, 3, replace=False)) for seed in range(200)]
    for n, (x, y, stop) in [*small, (803, (801, 768, 802)), (803, (0, 767, 5))]:
        matrix = 2 - 2 * np.eye(n)
        matrix[[x, y], stop] = matrix[stop, [x, y]] = 1
        assert n > 39 or Instance(matrix, 1, metric="precomputed").is_metric
        matrix[x, y] = matrix[y, x] = 2.001
        assert not Instance(matrix, 1, metric="precomputed").is_metric
