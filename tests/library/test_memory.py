import gc
import tracemalloc
from functools import partial

import numpy as np
import pytest

from minsum import Instance, lower_bound, solve, solve_primal_dual

N = 500
POINTS = np.random.default_rng(0).normal(size=(N, 3))


@pytest.mark.parametrize(
    ("call", "metric"),
    [
        (solve, "euclidean"),
        (partial(solve_primal_dual, epsilon=0.5), "euclidean"),
        (partial(lower_bound, time_limit=0.4, method="cluster_lp"), "sqeuclidean"),
    ],
)
def test_a_call_leaves_no_table_for_the_garbage_collector(call, metric):
    """The collector counts objects, not bytes, so gigabytes of tables can pile up in a loop."""
    call(Instance(POINTS, 4, 5, metric))
    gc.disable()
    tracemalloc.start()
    try:
        call(Instance(POINTS, 4, 5, metric))
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert held < 8 * N * N / 2
