"""The numba settings that all compiled functions share."""

import functools
import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from minsum import progress

Function = TypeVar("Function", bound=Callable[..., Any])

INNER = {"cache": False, "no_cpython_wrapper": True, "_nrt": False}
ZERO = cast(int, np.int64(0))  # numba would compile a callee once more for the literal 0


def kernel_with(**options: Any) -> Callable[[Function], Function]:
    """Like `kernel`, with further options for ``numba.njit``."""
    settings = {"cache": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    settings |= options

    def decorate(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(**settings)(function))
        except RuntimeError as error:
            if "cannot cache" not in str(error):
                raise
            _warn_of_no_cache()
            return cast(Function, numba.njit(**settings | {"cache": False})(function))

    return decorate


def kernel(function: Function) -> Function:
    """Compile on first call, cache on disk, and release the GIL so that threads can share work.

    The cache does not notice an edit to a kernel that is called from another file:
    ``make clean`` empties it.
    """
    return kernel_with()(function)


def inner_kernel(function: Function) -> Function:
    """A kernel that only other kernels call, and that neither makes nor returns an array.

    It needs no entry from Python and no reference counts, so it compiles and runs faster.
    """
    return kernel_with(**INNER)(function)


@functools.cache
def _warn_of_no_cache() -> None:
    warnings.warn(
        "minsum has nowhere to keep compiled code, so each process compiles it again; "
        "set NUMBA_CACHE_DIR to a folder that can be written",
        stacklevel=1,
    )


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    """numba raises the event only for code that it did not find in its cache."""

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("minsum."):
            progress.note_compiling()

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompilingNotice())
