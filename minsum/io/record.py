"""What the reader returns, and what it raises."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from minsum.arrays import Floats, Ints


class FileError(ValueError):
    """A file is damaged, ambiguous or too large. The message names the place and the cure."""


@dataclass(frozen=True, eq=False)
class FileData:
    """The points or distances in a file: `X` and `metric` are ready for `Instance`."""

    X: Floats = field(repr=False)
    metric: str
    row_names: tuple[str, ...] | None = field(default=None, repr=False)
    true_labels: Ints | None = field(default=None, repr=False)  # from 0, and -1 for noise
    columns: tuple[str, ...] = ()  # the features; none for a matrix
    set_aside: Mapping[str, str] = field(default_factory=dict)  # every other column, and why
    id_column: str | None = None  # the heading of `row_names`
    dropped_rows: tuple[int, ...] = field(default=(), repr=False)  # data rows, counted from 0
    notes: tuple[str, ...] = ()  # what the reader skipped or assumed


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def quote(text: str) -> str:
    """A user's text inside a message: short, and on one line."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


@contextmanager
def damage_reported(format_name: str) -> Iterator[None]:
    """Around another library's reader: on damaged input these raise nearly anything."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (FileError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise FileError(f"it is not a readable {format_name} file ({cause})") from error
