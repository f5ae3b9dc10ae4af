"""The study of the paper: which experiments it runs, and the page that it writes from them."""

from .plan import EXPERIMENTS, FURTHER_EXPERIMENTS, Supply, overrides_of
from .writer import read_results, write_study

__all__ = [
    "EXPERIMENTS",
    "FURTHER_EXPERIMENTS",
    "Supply",
    "overrides_of",
    "read_results",
    "write_study",
]
