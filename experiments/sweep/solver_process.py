"""A process for algorithms that have a timeout, since only killing it stops compiled code.

It is a fresh interpreter, as a fork would inherit the thread pools of OpenMP and HiGHS without
their threads. It serves run after run, and is replaced once it has been killed.
"""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf

from minsum import Instance, TooLargeError, progress

from ..scoring.timing import Timed, TimedOut
from .solver_loop import Deadline, Failure, Loaded, Request

CAN_STOP = os.name == "posix"

_POLL_SECONDS = 0.1
_PATIENCE = 0.05  # seconds for the word that the call has ended in time
_SERVE = (
    "import sys; _, descriptor, *sys.path = sys.argv; del sys.argv[1:]; "
    f"from {__package__}.solver_loop import serve; serve(int(descriptor))"
)
# Its input ends when this process does, however that comes about. It then kills its group: the
# solver, which compiled code may keep from noticing anything, and all that the solver has started.
_GUARD = "import os, signal; os.read(0, 1); os.killpg(0, signal.SIGKILL)"


class SolverError(Exception):
    """What went wrong in the solver's process. The message is the run's reason."""


class SolverProcess:
    def __init__(self) -> None:
        self.code_version: str | None = None  # of the algorithm of the latest call
        self._guard = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _GUARD], stdin=subprocess.PIPE, process_group=0
        )
        self._connection, theirs = Pipe()
        with theirs:
            paths = map(os.path.abspath, sys.path)
            self._solver = subprocess.Popen(
                [sys.executable, "-u", "-c", _SERVE, str(theirs.fileno()), *paths],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                process_group=self._guard.pid,
            )
        self._send(_hydra_config())

    @property
    def is_alive(self) -> bool:
        return self._solver.poll() is None

    def time(self, algorithm: Mapping[str, Any], instance: Instance, timeout: float) -> Timed:
        """Like `timed`, for the function that the config `algorithm` names."""
        self.code_version = None
        try:
            self._send(Request(algorithm, instance, timeout, Path.cwd(), progress.is_shown()))
            answer = self._answer(timeout)
        except BaseException:
            self.close()
            raise
        if isinstance(answer, Timed):
            return answer
        if answer.is_too_large:
            raise TooLargeError(answer.message)
        error = SolverError(f"{answer.kind}: {answer.message}")
        error.add_note(answer.traceback)
        raise error

    def close(self) -> None:
        if self._guard.returncode is None:  # until it is waited for, no other group has its id
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, signal.SIGKILL)
            self._solver.kill()  # it may have left the group
            self._solver.wait()
            self._guard.communicate()
            self._connection.close()

    def _send(self, message: object) -> None:
        with suppress(ConnectionError):  # `_answer` says why it is gone
            self._connection.send(message)

    def _answer(self, timeout: float) -> Timed | Failure:
        deadline = float("inf")
        while True:
            left = deadline - time.monotonic()
            if not self._connection.poll(min(max(left, 0), _POLL_SECONDS)):
                if not self.is_alive:  # a process that it forked may hold the pipe open
                    raise self._death()
                if left <= 0:
                    raise TimedOut(timeout)
                continue
            try:
                message = self._connection.recv()
            except (EOFError, ConnectionError):
                raise self._death() from None
            match message:
                case Loaded(version):
                    self.code_version = version
                case Deadline(seconds) if seconds < 0:
                    raise TimedOut(timeout)
                case Deadline(seconds):
                    deadline = time.monotonic() + seconds + _PATIENCE
                case Timed() | Failure():
                    return message

    def _death(self) -> SolverError:
        with suppress(subprocess.TimeoutExpired):
            self._solver.wait(5)
        self.close()
        code = self._solver.returncode
        how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"status {code}"
        return SolverError(f"the algorithm's process ended with {how}")


def _hydra_config() -> Any:
    """For an algorithm that asks Hydra. Plain data, as a launcher's class cannot be pickled."""
    config: Any = HydraConfig.instance().cfg
    if config is None:
        return None
    surroundings: Any = OmegaConf.to_container(config.hydra._get_root())
    return surroundings | {"hydra": OmegaConf.to_container(config.hydra)}
