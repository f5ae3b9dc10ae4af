"""Certificates on disk: one npz file each, with no pickles."""

import os
import uuid
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from minsum.bounds.checker import Certificate, check_format
from minsum.npz import write_npz

MAX_CERTIFICATE_BYTES = 2**31  # unpacked
_STRAY_ENTRY = "allow_pickle.npy"  # minsum 0.1.0 wrote it under numpy 2.0 and 2.1


def save_certificate(certificate: Certificate, path: str | os.PathLike[str]) -> None:
    """Write to exactly `path`. An interrupted write leaves no half-written file."""
    check_format(certificate)
    target = Path(path)
    draft = target.with_name(f".{uuid.uuid4().hex}.npz")
    try:
        write_npz(draft, certificate)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def load_certificate(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read what `save_certificate` wrote. Only `check_certificate` says what it proves."""
    with Path(path).open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                certificate = _read_archive(archive)
            check_format(certificate)
        except Exception as error:  # damage raises many kinds, from zipfile, zlib and numpy
            raise ValueError(f"cannot read {os.fspath(path)} as a certificate: {error}") from error
    return certificate


def _read_archive(archive: zipfile.ZipFile) -> dict[str, Any]:
    if sum(entry.file_size for entry in archive.infolist()) > MAX_CERTIFICATE_BYTES:
        raise ValueError(f"it unpacks to more than {MAX_CERTIFICATE_BYTES:,} bytes")
    names = [name for name in archive.namelist() if name != _STRAY_ENTRY]
    return {name.removesuffix(".npy"): _read_entry(archive, name) for name in names}


def _read_entry(archive: zipfile.ZipFile, name: str) -> Any:
    with archive.open(name) as file:
        array = np.lib.format.read_array(file, allow_pickle=False)
    return array.item() if array.ndim == 0 else array
