"""Time a call without counting compilation, and stop one that runs too long."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from numba.core import event

# An import takes a second or two, which is worth a second call only if the call is short.
_REPEAT_BELOW = 20.0
_POLL_SECONDS = 0.05


class TimedOut(BaseException):
    """Not an `Exception`, so that the code it interrupts cannot swallow it."""


class Timed(NamedTuple):
    value: Any
    seconds: float
    cpu_seconds: float


def timed(call: Callable[[], Any], timeout: float | None = None) -> Timed:
    """Time a call less its compilation. A short one that compiled or imported code is made again.

    A warm-up on a toy instance would miss the code that only large instances reach.
    """
    n_modules = len(sys.modules)
    result, compiled = _call(call, timeout)
    was_cold = compiled or len(sys.modules) > n_modules
    return _call(call, timeout)[0] if was_cold and result.seconds < _REPEAT_BELOW else result


def _call(call: Callable[[], Any], timeout: float | None) -> tuple[Timed, bool]:
    compiler = _CompilerClock()
    start, cpu_start = time.perf_counter(), time.process_time()

    def check(*_: object) -> None:
        spent = time.perf_counter() - start - compiler.seconds
        if timeout is not None and not compiler.depth and spent > timeout:
            raise TimedOut(f"stopped after timeout={timeout:g} seconds")

    with event.install_listener("numba:compiler_lock", compiler), _alarm(check, timeout):
        value = call()
    seconds = time.perf_counter() - start - compiler.seconds
    result = Timed(value, seconds, max(time.process_time() - cpu_start - compiler.seconds, 0.0))
    check()
    return result, compiler.seconds > 0


@contextmanager
def _alarm(check: Callable[..., None], timeout: float | None) -> Iterator[None]:
    """Where there are no alarms, a late call is only found out when it returns."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if timeout is None or not in_main_thread or not hasattr(signal, "setitimer"):
        yield
        return
    previous = signal.signal(signal.SIGALRM, check)
    try:
        signal.setitimer(signal.ITIMER_REAL, timeout, _POLL_SECONDS)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


class _CompilerClock(event.Listener):  # type: ignore[misc]
    """numba holds its lock both to compile and to load from its cache."""

    def __init__(self) -> None:
        self.depth = 0
        self.seconds = 0.0
        self._since = 0.0

    def on_start(self, _: object) -> None:
        if not self.depth:
            self._since = time.perf_counter()
        self.depth += 1

    def on_end(self, _: object) -> None:
        if self.depth == 1:
            self.seconds += time.perf_counter() - self._since
        self.depth -= 1
