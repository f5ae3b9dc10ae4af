"""The semidefinite relaxation with triangle inequalities, on a table of all distances."""

from minsum.bounds.sdp.rounds import decomposition_seconds, sdp_bound
from minsum.bounds.sdp.triangles import load_kernels

__all__ = ["decomposition_seconds", "load_kernels", "sdp_bound"]
