"""The semidefinite bound at any size: a kernel of low rank plus a diagonal, fitted tile by tile."""

from minsum.bounds.low_rank.rounds import LowRank

__all__ = ["LowRank"]
