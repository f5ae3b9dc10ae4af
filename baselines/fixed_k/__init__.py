"""The scheme for fixed k that the paper calls on when k ≤ 4/ε (its footnote 1)."""

from .solver import solve_fixed_k

__all__ = ["solve_fixed_k"]
