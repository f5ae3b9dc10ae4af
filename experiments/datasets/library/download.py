"""Where a file of the library lies on this machine, and how it gets there."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path

from minsum import progress

from .catalogue import Source

_PATIENCE = 30  # seconds of silence from a server
_CHUNK = 2**16


class DownloadError(OSError):
    """A file is not at hand. The one line says which, its address, and where to put it."""


def data_folders() -> list[Path]:
    """In the order of search: ``MINSUM_DATA`` if it is set, then pooch's cache for this user."""
    named = os.environ.get("MINSUM_DATA")
    return [*([Path(named).expanduser().absolute()] if named else []), user_cache_path("minsum")]


def is_offline() -> bool:
    return os.environ.get("MINSUM_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def find_file(source: Source) -> Path | None:
    """The file, if it is here and has the catalogue's hash. Nothing is written."""
    paths = (folder / source.file for folder in data_folders())
    return next((path for path in paths if _fault(path, source) is None), None)


def fetch_file(source: Source) -> Path:
    """The file, downloaded if need be, into the first data folder that can be written to."""
    if path := find_file(source):
        return path
    folders = data_folders()
    folder = next(filter(_is_writable, folders), folders[0])
    if is_offline():
        faulty = [path for each in folders if os.path.lexists(path := each / source.file)]
        faults = [f"{path} {_fault(path, source)}" for path in faulty]
        cause = ", and ".join(["MINSUM_OFFLINE is set", *faults])
    else:
        try:
            return _download(source, folder)
        except (OSError, ValueError) as error:
            cause = _cause(error)
    raise DownloadError(
        f"cannot get {source.file} from {source.url} ({cause}); "
        f"download it by hand and save it as {folder / source.file}"
    )


def _fault(path: Path, source: Source) -> str | None:
    try:
        if path.stat().st_size == source.n_bytes:
            with path.open("rb") as stream:
                if hashlib.file_digest(stream, "sha256").hexdigest() == source.sha256:
                    return None
    except OSError as error:
        return f"cannot be read: {error.strerror}"
    return "has the wrong SHA-256"


def _is_writable(folder: Path) -> bool:
    existing = next(each for each in (folder, *folder.parents) if os.path.lexists(each))
    return existing.is_dir() and os.access(existing, os.W_OK | os.X_OK)


def _download(source: Source, folder: Path) -> Path:
    """Only a whole, checked file is renamed into place, so workers need no lock."""
    import pooch

    target = folder / source.file
    folder.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(prefix="unfinished-", dir=folder) as scratch,
        progress.shown(),
        progress.track(f"downloading {source.file}", source.n_bytes) as report,
        _quiet_pooch(),
    ):
        getter = pooch.HTTPDownloader(_Bar(report), chunk_size=_CHUNK, timeout=_PATIENCE)
        whole = Path(pooch.retrieve(source.url, source.sha256, "file", scratch, downloader=getter))
        whole.chmod(folder.stat().st_mode & 0o666)  # pooch's is private, also in a shared folder
        target.parent.mkdir(parents=True, exist_ok=True)
        whole.replace(target)
    return target


@contextmanager
def _quiet_pooch() -> Iterator[None]:
    import pooch

    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled


@dataclass
class _Bar:
    """The part of tqdm's interface that pooch uses."""

    report: progress.Report
    total: int = 0
    done: int = 0

    def update(self, n_bytes: int) -> None:
        self.done += n_bytes
        self.report(self.done)

    def reset(self) -> None:
        self.done = 0

    def close(self) -> None:
        """`progress.track` does that."""


def _cause(error: Exception) -> str:
    from requests import exceptions

    if isinstance(error, exceptions.HTTPError):
        return f"the server answered {error.response.status_code}"
    for kind, cause in (
        (exceptions.Timeout, f"the server was silent for {_PATIENCE} s"),
        (exceptions.ChunkedEncodingError, "the download stopped half way"),
        (exceptions.SSLError, "no secure connection could be made"),
        (exceptions.ConnectionError, "the connection failed"),
        (exceptions.RequestException, f"the request failed with {type(error).__name__}"),
        (ValueError, "what arrived has the wrong SHA-256"),
    ):
        if isinstance(error, kind):
            return cause
    return f"it cannot be saved: {getattr(error, 'strerror', None) or error}"
