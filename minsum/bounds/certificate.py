"""Certificates on disk: one npz file each, with no pickles."""

import os
import uuid
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from minsum.bounds.bound import Certificate
from minsum.bounds.checker import check_format

MAX_CERTIFICATE_BYTES = 2**31  # unpacked


def save_certificate(certificate: Certificate, path: str | os.PathLike[str]) -> None:
    """Write to exactly `path`. An interrupted write leaves no half-written file."""
    check_format(certificate)
    arrays: dict[str, Any] = {key: np.asarray(value) for key, value in certificate.items()}
    target = Path(path)
    draft = target.with_name(f".{uuid.uuid4().hex}.npz")
    try:
        np.savez_compressed(draft, allow_pickle=False, **arrays)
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
    return {name.removesuffix(".npy"): _read_entry(archive, name) for name in archive.namelist()}


def _read_entry(archive: zipfile.ZipFile, name: str) -> Any:
    with archive.open(name) as file:
        array = np.lib.format.read_array(file, allow_pickle=False)
    return array.item() if array.ndim == 0 else array
