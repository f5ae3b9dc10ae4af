"""Progress on long work, a Ctrl-C that answers at once, and text that is safe to print."""

import sys
import threading
import time
import unicodedata
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager
from decimal import Context, Decimal
from typing import TypeVar

from minsum import progress

Result = TypeVar("Result")

_THREAD_NAME = "minsum cluster"
_TICK_SECONDS = 1.0
_LOG_EVERY_TICKS = 10  # where standard error is a file, and a line cannot be rewritten


@contextmanager
def bar(description: str, total: float | None) -> Iterator[progress.Report]:
    """One bar, with none for the work inside: a solver is timed without its own."""
    with ExitStack() as stack:
        with progress.shown():
            report = stack.enter_context(progress.track(description, total))
        with progress.shown(False):
            yield report


def in_background(activity: str, work: Callable[[], Result]) -> Result:
    """Do `work` in another thread, since compiled code would keep this one from seeing Ctrl-C."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:  # raised again in the waiting thread
            outcome.set_exception(error)

    thread = threading.Thread(target=run, name=_THREAD_NAME, daemon=True)
    thread.start()
    start, ticks, shown = time.monotonic(), 0, ""
    try:
        while wait([outcome], _TICK_SECONDS).not_done:
            ticks += 1
            line = f"{activity} ... {time.monotonic() - start:.0f} s"
            if sys.stderr.isatty():
                shown = line
                print(f"\r{line}", end="", file=sys.stderr, flush=True)
            elif ticks % _LOG_EVERY_TICKS == 0:
                print(line, file=sys.stderr, flush=True)
    finally:
        if shown:
            print(f"\r{' ' * (len(shown) + 2)}\r", end="", file=sys.stderr, flush=True)
    thread.join()
    return outcome.result()


def work_is_running() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())


def printable(text: str) -> str:
    """One line, with no character that a terminal would obey."""
    hidden = ("Cc", "Cs", "Zl", "Zp")
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in hidden else c for c in text)


def rounded(value: float, digits: int, direction: str) -> str:
    """`direction` is one of `decimal`'s, so that a proved figure is still true as printed."""
    return f"{float(Context(digits, direction).plus(Decimal(value))):.10g}"
