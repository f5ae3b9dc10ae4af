"""The cluster LP: the paper's program (1), relaxed, with a proof that no column was missed.

For any prices α, no clustering costs less than the sum of the n' smallest prices, less k times
the largest profit α(Y) - cost(Y) of any set Y.
"""

from minsum.bounds.cluster_lp.branch_and_price import BranchAndPrice
from minsum.bounds.cluster_lp.root import (
    ClusterLP,
    can_run,
    cluster_lp_bound,
    count_axes,
    load_kernels,
    suits,
)

__all__ = [
    "BranchAndPrice",
    "ClusterLP",
    "can_run",
    "cluster_lp_bound",
    "count_axes",
    "load_kernels",
    "suits",
]
