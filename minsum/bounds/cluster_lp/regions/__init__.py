"""A stronger bound: each region of space holds a whole number of clusters.

The cluster LP may give a dense group of points two and a half clusters. Here its prices depend on
how many clusters have their mean in its region, and the bound is the least over whole numbers.
"""

from minsum.bounds.cluster_lp.regions.branching import RegionBranching

__all__ = ["RegionBranching"]
