"""What the paper's algorithm is compared with.

Each solver is imported on first use, so none waits for the libraries of another.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .fixed_k import solve_fixed_k
    from .hst import solve_hst
    from .ilp import solve_ilp
    from .kmeans import solve_kmeans
    from .random import solve_random

__all__ = ["solve_fixed_k", "solve_hst", "solve_ilp", "solve_kmeans", "solve_random"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{name.removeprefix('solve_')}", __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
