"""``minsum cluster FILE``: cluster a user's own file, with no config and no store."""

from .command import main

__all__ = ["main"]
