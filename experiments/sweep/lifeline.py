"""End a launcher's local worker when the command that started it is gone."""

import os
import threading
import time
from functools import cache

_POLL_SECONDS = 0.5


@cache  # a worker outlives its job, and may get more of them
def end_with(command: int) -> None:
    """`command` is a process id. Neither joblib nor submitit notices that it has been killed."""
    if os.name == "posix" and command != os.getpid():
        threading.Thread(target=_watch, args=(command, os.getppid()), daemon=True).start()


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
