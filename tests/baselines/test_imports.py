import subprocess
import sys

import pytest

import minsum.baselines


def test_one_baseline_does_not_load_the_libraries_of_another():
    script = """
import sys
import minsum.baselines
assert not {"numba", "ot", "pulp", "sklearn"} & set(sys.modules)
from minsum.baselines import solve_ilp
assert not {"numba", "ot", "sklearn"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="solve_nothing"):
        _ = minsum.baselines.solve_nothing
