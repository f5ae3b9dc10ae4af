"""What every lower bound returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

FORMAT_VERSION = 1

# A flat mapping of scalars, strings and arrays, with the keys `format_version` and `method`.
Certificate = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Bound:
    """No clustering of n' points costs less than `value`.

    `check_certificate` recomputes at least `value` from the data and `certificate`.
    """

    value: float
    method: str
    certificate: Certificate = field(repr=False)
