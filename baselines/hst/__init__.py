"""The O(log n) baseline: a random hierarchically separated tree, and a dynamic program on it."""

from .solver import solve_hst

__all__ = ["solve_hst"]
