"""Proved optima, by branch and price on the cluster LP."""

from minsum.exact.solver import solve_exact

__all__ = ["solve_exact"]
