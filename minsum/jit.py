"""The numba settings that all compiled functions share."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

INNER = {"cache": False, "no_cpython_wrapper": True, "_nrt": False}


def kernel_with(**options: Any) -> Callable[[Function], Function]:
    """Like `kernel`, with further options for ``numba.njit``."""
    settings = {"cache": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    settings |= options
    return cast(Callable[[Function], Function], numba.njit(**settings))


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
