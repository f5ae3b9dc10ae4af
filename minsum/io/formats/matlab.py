"""MATLAB's files up to version 7, through scipy. Only the variables in use are loaded."""

import math
import re
from functools import partial
from pathlib import Path
from typing import Any

from minsum.io.formats.arrays import Stored, check_array, table_from_arrays
from minsum.io.record import damage_reported
from minsum.io.tables.table import Table

_ITEM_BYTES = {"double": 8, "sparse": 8, "single": 4, "logical": 1}


def read_matlab(path: Path, choice: str | None) -> tuple[Table, list[str]]:
    from scipy.io import loadmat, whosmat  # slow to import

    with path.open("rb") as stream, damage_reported("MATLAB"):

        def load(name: str, shape: tuple[int, ...], kind: str) -> Any:
            size = math.prod(shape)
            check_array((size,) if size in shape else shape, _item_bytes(kind))
            return loadmat(stream, variable_names=[name])[name]

        arrays = [
            Stored(
                name,
                shape,
                "numbers" if _item_bytes(kind) else f"a {kind} array",
                partial(load, name, shape, kind),
            )
            for name, shape, kind in whosmat(stream)
        ]
        return table_from_arrays(arrays, choice)


def _item_bytes(kind: str) -> int:
    """0 for what holds no numbers."""
    integer = re.fullmatch(r"u?int(\d+)", kind)
    return int(integer[1]) // 8 if integer else _ITEM_BYTES.get(kind, 0)
