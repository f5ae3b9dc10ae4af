"""The exact baseline: an integer program in PuLP, solved by HiGHS."""

from .solver import solve_ilp

__all__ = ["solve_ilp"]
