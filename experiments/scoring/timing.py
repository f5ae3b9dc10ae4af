"""Time a call without counting compilation."""

import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from numba.core import event

# An import takes a second or two, which is worth a second call only if the call is short.
_REPEAT_BELOW = 20.0


class TimedOut(BaseException):
    """Not an `Exception`, so that a measure that calls the algorithm cannot swallow it."""

    def __init__(self, timeout: float) -> None:
        super().__init__(f"stopped after timeout={timeout:g} seconds")


class Timed(NamedTuple):
    value: Any
    seconds: float
    cpu_seconds: float


class Stopwatch(event.Listener):  # type: ignore[misc]
    """Stands still while numba holds its lock, as it does to compile and to load from its cache.

    `on_change` gets the reading whenever the watch begins to run, and None when it stops.
    """

    def __init__(self, on_change: Callable[[float | None], object] = lambda _: None) -> None:
        self._on_change = on_change
        self._lock = threading.RLock()
        self._pauses = 1  # that are open; they nest, and threads have their own
        self._since = self._seconds = 0.0

    def time(self, call: Callable[[], Any]) -> tuple[Timed, bool]:
        """The result, and whether the watch was paused on the way."""
        start, cpu_start = time.perf_counter(), time.process_time()
        self._seconds = 0.0
        with event.install_listener("numba:compiler_lock", self):
            self.resume()
            first = self._since
            try:
                value = call()
            finally:
                self.pause()
        was_paused = self._since != first
        paused = time.perf_counter() - start - self._seconds if was_paused else 0.0
        cpu_seconds = max(time.process_time() - cpu_start - paused, 0.0)
        return Timed(value, self._seconds, cpu_seconds), was_paused

    def pause(self) -> None:
        with self._lock:
            self._pauses += 1
            if self._pauses == 1:
                self._seconds += time.perf_counter() - self._since
                self._on_change(None)

    def resume(self) -> None:
        with self._lock:
            self._pauses -= 1
            if not self._pauses:
                self._on_change(self._seconds)
                self._since = time.perf_counter()

    def on_start(self, _: object) -> None:
        self.pause()

    def on_end(self, _: object) -> None:
        self.resume()


def timed(
    call: Callable[[], Any], timeout: float | None = None, watch: Stopwatch | None = None
) -> Timed:
    """Time a call less its compilation. A short one that compiled or imported code is made again.

    A warm-up on a toy instance would miss the code that only large instances reach. A call that
    takes longer than `timeout` is not stopped here, but raises `TimedOut` once it has returned.
    """

    def once() -> tuple[Timed, bool]:
        result, compiled = (watch or Stopwatch()).time(call)
        if timeout is not None and result.seconds > timeout:
            raise TimedOut(timeout)
        return result, compiled

    n_modules = len(sys.modules)
    result, compiled = once()
    was_cold = compiled or len(sys.modules) > n_modules
    return once()[0] if was_cold and result.seconds < _REPEAT_BELOW else result
