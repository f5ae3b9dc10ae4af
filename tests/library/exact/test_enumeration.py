import pytest

from minsum.exact.enumeration import all_labellings, min_sum_optimum
from tests.oracles import brute_force_optimum, small_instance


def test_enumeration_is_complete():
    assert len(all_labellings(6, 3, 0)) == 90 and len(all_labellings(6, 2, 1)) == 6 * 15
    for instance in map(small_instance, range(14)):
        assert min_sum_optimum(instance) == pytest.approx(brute_force_optimum(instance))
