"""The study of the paper's claims: which experiments it runs, and how each claim is judged."""

from .plan import EXPERIMENTS, overrides_of
from .verdicts import CLAIMS, introduction, judge

__all__ = ["CLAIMS", "EXPERIMENTS", "introduction", "judge", "overrides_of"]
