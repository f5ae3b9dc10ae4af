"""The quick bound, at any size: each point pays for its nearest neighbours."""

from minsum.bounds.neighbour.payments import neighbour_bound, refine_neighbour_bound

__all__ = ["neighbour_bound", "refine_neighbour_bound"]
