"""What a `SolverProcess` runs, and the messages between the two. Few imports: it starts often."""

import importlib
import math
import os
import pickle
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from hydra.core.hydra_config import HydraConfig
from hydra.core.utils import setup_globals
from omegaconf import OmegaConf

from minsum import Instance, Solution, TooLargeError, progress

from ..config import build, code_version
from ..scoring.timing import Stopwatch, Timed, TimedOut, timed
from ..store.details import as_stored


class Request(NamedTuple):
    algorithm: Mapping[str, Any]
    instance: Instance
    timeout: float
    folder: Path
    shows_progress: bool


class Loaded(NamedTuple):
    code_version: str


class Deadline(NamedTuple):
    seconds: float  # from now; infinite while the watch stands still, and negative if overdue


class Failure(NamedTuple):
    kind: str
    message: str
    traceback: str
    is_too_large: bool


def serve(descriptor: int) -> None:
    os.set_inheritable(descriptor, False)
    with Connection(descriptor) as connection, suppress(EOFError, ConnectionError):
        if (config := connection.recv()) is not None:
            setup_globals()
            HydraConfig.instance().cfg = OmegaConf.create(config)
        server = _Server(connection)
        while True:
            connection.send(server.answer(connection.recv()))


class _Server:
    def __init__(self, connection: Connection) -> None:
        self._connection, self._pid, self._timeout = connection, os.getpid(), math.inf
        self._watch = Stopwatch(self._announce)
        _pause_for_imports(self._watch)

    def answer(self, request: Request) -> Timed | Failure | Deadline:
        self._timeout = request.timeout
        try:
            os.chdir(request.folder)
            algorithm = build(request.algorithm)
            self._connection.send(Loaded(code_version([request.algorithm])))
            with progress.shown(request.shows_progress):
                result = timed(lambda: algorithm(request.instance), request.timeout, self._watch)
            self._connection.send(Loaded(code_version([request.algorithm])))  # after late imports
            return result._replace(value=_portable(result.value))
        except TimedOut:
            return Deadline(-1)
        except Exception as error:
            is_too_large = isinstance(error, TooLargeError)
            return Failure(type(error).__name__, str(error), traceback.format_exc(), is_too_large)

    def _announce(self, reading: float | None) -> None:
        if os.getpid() == self._pid:  # and not a fork that the algorithm has made
            left = math.inf if reading is None else self._timeout - reading
            self._connection.send(Deadline(left))


def _pause_for_imports(watch: Stopwatch) -> None:
    """A new process imports everything again, so one timeout would otherwise cause the next.

    Python has no public hook for the end of an import. All that load a module pass through here.
    """
    machinery: Any = importlib._bootstrap
    load: Callable[..., Any] = machinery._find_and_load_unlocked

    def load_unwatched(*arguments: Any) -> Any:
        watch.pause()
        try:
            return load(*arguments)
        finally:
            watch.resume()

    machinery._find_and_load_unlocked = load_unwatched


def _portable(answer: Any) -> Any:
    """A diagnostic that cannot be pickled travels in the form that the store would give it."""
    if not isinstance(answer, Solution):
        return np.asarray(answer)
    diagnostics = {name: _picklable(value) for name, value in answer.diagnostics.items()}
    return Solution(
        np.array(answer.labels), answer.cost, answer.n_clustered, answer.status, diagnostics
    )


def _picklable(value: Any) -> Any:
    try:
        pickle.loads(pickle.dumps(value))
    except Exception:
        return as_stored(value)
    return value
