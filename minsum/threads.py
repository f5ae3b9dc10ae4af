"""Share tiles of work among the cores."""

import functools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from threadpoolctl import ThreadpoolController

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]

_MOST_THREADS = 16  # more would only wait for the interpreter


@contextmanager
def shared_map(is_worth_it: bool = True) -> Iterator[Map]:
    """A `map` on as many threads as BLAS may use, while BLAS itself is kept to one.

    So OMP_NUM_THREADS and a launcher's limits hold here too.
    """
    blas = _blas()
    allowed = min((library["num_threads"] for library in blas.info()), default=1)
    with blas.limit(limits=1):
        if allowed == 1 or not is_worth_it:
            yield map
            return
        pool = ThreadPoolExecutor(min(allowed, _MOST_THREADS))
        try:
            yield pool.map
        finally:
            pool.shutdown(cancel_futures=True)


@functools.cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")
