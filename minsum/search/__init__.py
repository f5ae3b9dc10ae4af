"""Local search: the best clustering that can be found quickly, with no guarantee."""

from minsum.search.find import find_labels
from minsum.search.solver import polish, solve

__all__ = ["find_labels", "polish", "solve"]
