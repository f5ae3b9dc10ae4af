"""Shares that are written as percentages."""

from typing import Any


def from_percentage(value: Any) -> Any:
    """0.05 for "5%". Anything else, also "100%", is returned for its user to take or refuse."""
    if not isinstance(value, str) or not value.endswith("%"):
        return value
    try:
        # Through the exponent, because 0.7 / 100 need not be the double nearest to 0.007.
        share = float(value[:-1].strip() + "e-2")
    except ValueError:
        return value
    return share if 0 <= share < 1 else value
