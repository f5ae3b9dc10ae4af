"""End a launcher's local worker when the command that started it is gone."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from joblib.parallel import BACKENDS, LokyBackend, register_parallel_backend

_POLL_SECONDS = 0.5


@cache  # a worker outlives its job, and may get more of them
def end_with(command: int) -> None:
    """`command` is a process id. Neither joblib nor submitit notices that it has been killed."""
    if os.name == "posix" and command != os.getpid():
        threading.Thread(target=_watch, args=(command, os.getppid()), daemon=True).start()


@contextmanager
def tied_workers() -> Iterator[None]:
    """Inside, joblib's workers end with this process even if they never get a job.

    Hydra's launcher can pass them no initializer, and insists on the backend of this name.
    """
    usual = BACKENDS["loky"]
    register_parallel_backend("loky", _TiedBackend)
    try:
        yield
    finally:
        register_parallel_backend("loky", usual)


class _TiedBackend(LokyBackend):  # type: ignore[misc]
    def configure(self, *arguments: Any, **options: Any) -> Any:
        tie = {"initializer": end_with, "initargs": (os.getpid(),)}
        return super().configure(*arguments, **options | tie)


def _watch(command: int, parent: int) -> None:
    while os.getppid() == parent and _exists(command):
        time.sleep(_POLL_SECONDS)
    os._exit(1)


def _exists(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError:
        return False
    return True
