"""Min-sum clustering with outliers.

Names are imported on first use, so ``import minsum`` loads neither numba nor scikit-learn.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from minsum.bounds import lower_bound
    from minsum.checks import TooLargeError
    from minsum.estimator import MinSumClustering
    from minsum.exact import solve_exact
    from minsum.instance import Instance
    from minsum.objective import min_sum_cost
    from minsum.primal_dual import solve_primal_dual
    from minsum.search import solve
    from minsum.solution import Solution, Status

__version__ = "0.1.0"

__all__ = [
    "Instance",
    "MinSumClustering",
    "Solution",
    "Status",
    "TooLargeError",
    "lower_bound",
    "min_sum_cost",
    "solve",
    "solve_exact",
    "solve_primal_dual",
]

_MODULES = {
    "Instance": "instance",
    "MinSumClustering": "estimator",
    "Solution": "solution",
    "Status": "solution",
    "TooLargeError": "checks",
    "lower_bound": "bounds",
    "min_sum_cost": "objective",
    "solve": "search",
    "solve_exact": "exact",
    "solve_primal_dual": "primal_dual",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'minsum' has no attribute {name!r}")
    return getattr(import_module(f"minsum.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
