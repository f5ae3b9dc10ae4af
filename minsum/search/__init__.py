"""Local search: the best clustering that can be found quickly, with no guarantee."""

from minsum.search.solver import polish, solve

__all__ = ["polish", "solve"]
