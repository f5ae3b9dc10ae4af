"""The quick bound, at any size: each point pays for its nearest neighbours."""

from minsum.bounds.neighbour.payments import neighbour_bound, refine_neighbour_bound
from minsum.bounds.neighbour.turns import LargerBlocks

__all__ = ["LargerBlocks", "neighbour_bound", "refine_neighbour_bound"]
