"""Files that are checked before the work begins, and then written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PLOT_SUFFIXES = (".png", ".pdf", ".svg")
_NOT_FOR_LABELS = (".xls", ".ods", ".json", ".npy", ".parquet", ".gz", *_PLOT_SUFFIXES)


def check_outputs(source: Path, labels: Path | None, plot: Path | None) -> None:
    if plot and plot.suffix.lower() not in _PLOT_SUFFIXES:
        raise ValueError(f"--plot {plot}: the name must end in {', '.join(_PLOT_SUFFIXES)}")
    if labels and (labels.suffix.lower() in _NOT_FOR_LABELS or str(labels) == "-"):
        raise ValueError(f"--output {labels}: labels are written to a .csv, .tsv or .xlsx file")
    if labels and plot and _is_same(labels, plot):
        raise ValueError(f"--output and --plot are the same file, {plot}")
    for path in filter(None, (labels, plot)):
        if _is_same(path, source):
            raise ValueError(f"{path} is the input, which is never overwritten")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise ValueError(f"cannot write {path}: it is read-only, a folder or a device")
        with _draft_of(path) as draft:
            draft.touch(exist_ok=False)


def write_whole(path: Path, content: bytes) -> None:
    with _draft_of(path) as draft:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(os.path.realpath(path))


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    """A name in the same folder, from which a file can be moved into place in one step."""
    draft = Path(os.path.realpath(path)).with_name(f".minsum-{secrets.token_hex(8)}.part")
    try:
        yield draft
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from error
    finally:
        if draft.exists():
            draft.unlink()


def _is_same(one: Path, other: Path) -> bool:
    linked = one.exists() and other.exists() and one.samefile(other)
    return linked or os.path.realpath(one) == os.path.realpath(other)
