import numba
import numpy as np

from minsum.primal_dual.ascent import lanes


def use_every_function(values, shorts, out):
    first, second = lanes.load(values, 3), lanes.load(shorts, 5)
    lanes.prefetch(values, 0)
    mixed = lanes.larger(first * 2.0, second) + lanes.smaller(1.0 - first, 0.5) * second
    lanes.store(out, 1, lanes.root(lanes.magnitude(mixed)) - lanes.filled(0.25))
    mask = lanes.above(first, second)
    return mask, lanes.first_lane(mask & (mask - 1))


def test_compiled_lanes_do_what_their_numpy_bodies_say():
    rng = np.random.default_rng(0)
    values, shorts = rng.normal(size=(4, 10)), rng.normal(size=40).astype(np.float32)
    plain, compiled = np.zeros((2, 40))
    expected = use_every_function(values, shorts, plain)
    assert numba.njit(use_every_function)(values, shorts, compiled) == expected
    np.testing.assert_allclose(compiled, plain, atol=1e-12)
