"""The tree program on coarse tables, for trees that are too large for exact ones."""

from .program import LOSS, CoarseProgram
from .slots import trace_coarse_slots

__all__ = ["LOSS", "CoarseProgram", "trace_coarse_slots"]
