"""Word of long work. The library is silent unless a command asks for it with `shown`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Protocol

_DELAY = 2  # seconds before a bar appears
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
_CLOCK = "{desc}: {elapsed}{postfix}"


class Report(Protocol):
    def __call__(self, done: float, note: str = "") -> None:
        """`done` counts from the start, in the unit of the total."""


Track = Callable[[str, float | None], AbstractContextManager[Report]]  # as `track` is


@dataclass
class _Display:
    is_on: bool = False
    has_noted_compiling: bool = False


_display = _Display()


@contextmanager
def shown(is_on: bool = True) -> Iterator[None]:
    """Show bars on standard error if that is a terminal, and say so when kernels compile."""
    was_on, _display.is_on = _display.is_on, is_on
    try:
        yield
    finally:
        _display.is_on = was_on


def is_shown() -> bool:
    return _display.is_on


@contextmanager
def track(description: str, total: float | None = None) -> Iterator[Report]:
    """A function to report to. With no finite `total`, only the time and the note are shown."""
    if not (_display.is_on and sys.stderr.isatty()):
        yield lambda done, note="": None
        return
    from tqdm import tqdm

    total = total if total and total < float("inf") else None
    layout = _BAR if total else _CLOCK
    with tqdm(
        desc=description, total=total, bar_format=layout, delay=_DELAY, leave=False, miniters=0
    ) as bar:

        def report(done: float, note: str = "") -> None:
            bar.set_postfix_str(note, refresh=False)
            bar.update(min(done, total or done) - bar.n)

        yield report


def note_compiling() -> None:
    """Once in a process."""
    if _display.is_on and not _display.has_noted_compiling:
        from tqdm import tqdm

        _display.has_noted_compiling = True
        tqdm.write("minsum: compiling on first use, which can take a minute", file=sys.stderr)
