"""Keeping the library's table of records: improve it, verify it, and print it in the manual."""

from .merging import merge
from .regeneration import regenerate
from .verification import verify

__all__ = ["merge", "regenerate", "verify"]
