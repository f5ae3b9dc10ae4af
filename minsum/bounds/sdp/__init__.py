"""The semidefinite relaxation with triangle inequalities, on a table of all distances."""

from minsum.bounds.sdp.rounds import Semidefinite

__all__ = ["Semidefinite"]
