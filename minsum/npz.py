"""Write npz files without pickles."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np


def write_npz(target: Path | IO[bytes], arrays: Mapping[str, Any]) -> None:
    """Not `np.savez`, which takes the names "file" and "allow_pickle" for its own arguments.

    Before numpy 2.2 it also cannot refuse pickles, and stores that option as an entry.
    """
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, value in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as file:
                np.lib.format.write_array(file, np.asarray(value), allow_pickle=False)
