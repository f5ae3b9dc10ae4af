"""A run's values that MLflow cannot hold, such as arrays, lists and dicts, in files. No pickles.

``details.json`` maps names to values. An object there has one key, which says what it stands for,
as in ``{"tuple": [1, 2]}``; ``{"array": "0"}`` is an entry of ``details.npz``.
"""

import dataclasses
import io
import json
from collections.abc import Mapping
from numbers import Complex, Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from minsum.npz import write_npz

DETAILS = "details.json"
_NESTED_ARRAYS = "details.npz"
_DIAGNOSTIC_ARRAYS = "diagnostics.npz"
_PREFIX = "diagnostics."
FILES = (DETAILS, _NESTED_ARRAYS, _DIAGNOSTIC_ARRAYS)


def detail_files(details: Mapping[str, Any]) -> dict[str, bytes]:
    """A solver's own arrays go by their names, so that `np.load` is enough to get at them."""
    named, nested, encoded = {}, list[Any](), {}
    for name, value in details.items():
        entry = name.removeprefix(_PREFIX)
        fits_a_zip = entry.isprintable() and "\\" not in entry and not entry.endswith(".npy")
        if name.startswith(_PREFIX) and fits_a_zip and _is_plain_array(value):
            named[entry] = value
        else:
            encoded[name] = _encode(value, nested)
    files = {
        DETAILS: encoded and json.dumps(encoded).encode(),
        _NESTED_ARRAYS: nested and as_npz({str(i): array for i, array in enumerate(nested)}),
        _DIAGNOSTIC_ARRAYS: named and as_npz(named),
    }
    return {name: content for name, content in files.items() if isinstance(content, bytes)}


def read_details(folder: Path, arrays: bool) -> dict[str, Any]:
    """Without `arrays`, every value that is or holds one is left out."""
    details, nested = {}, {}
    if arrays:
        nested = _read_npz(folder / _NESTED_ARRAYS)
        details = {_PREFIX + k: v for k, v in _read_npz(folder / _DIAGNOSTIC_ARRAYS).items()}
    if (folder / DETAILS).exists():
        for name, encoded in json.loads((folder / DETAILS).read_bytes()).items():
            try:
                details[name] = _decode(encoded, nested)
            except KeyError:
                if arrays:
                    raise ValueError(f"{_NESTED_ARRAYS} lacks a part of {name}") from None
    return details


def as_stored(value: Any) -> Any:
    """What `read_details` would give back for `value`."""
    arrays: list[Any] = []
    encoded = _encode(value, arrays)
    return _decode(encoded, {str(number): array for number, array in enumerate(arrays)})


def as_npz(arrays: Mapping[str, Any]) -> bytes:
    buffer = io.BytesIO()
    write_npz(buffer, {name: array for name, array in arrays.items() if array is not None})
    return buffer.getvalue()


def _read_npz(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {}
    with np.load(path) as stored:
        return dict(stored)


def _is_plain_array(value: Any) -> bool:
    return type(value) is np.ndarray and not value.dtype.hasobject


def _encode(value: Any, arrays: list[Any]) -> Any:
    """Appends the arrays that it meets to `arrays`. An object of no known kind becomes its text."""
    match value:
        case None | bool() | str():
            return value
        case np.generic() if type(value.item()) in (bool, int, float):
            return value.item()
        case Integral():
            return int(value)
        case Real():
            return float(value)
        case Complex():
            return {"complex": [float(value.real), float(value.imag)]}
        case bytes():
            return {"bytes": value.hex()}
        case list():
            return [_encode(item, arrays) for item in value]
        case tuple() | range():
            return {"tuple": _encode(list(value), arrays)}
        case set() | frozenset():
            return {"set": _encode(list(value), arrays)}
        case Mapping():
            return {"dict": [_encode(list(pair), arrays) for pair in value.items()]}
    if _is_plain_array(value):
        arrays.append(value)
        return {"array": str(len(arrays) - 1)}
    return _encode(_as_plain(value), arrays)


def _as_plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    for method in ("to_dict", "toarray", "tolist"):  # frames, sparse matrices, arrays of objects
        if hasattr(type(value), method):
            return getattr(value, method)()
    is_container = hasattr(type(value), "__len__") and hasattr(type(value), "__iter__")
    return list(value) if is_container else str(value)


def _decode(encoded: Any, arrays: Mapping[str, Any]) -> Any:
    if isinstance(encoded, list):
        return [_decode(item, arrays) for item in encoded]
    if not isinstance(encoded, dict):
        return encoded
    ((kind, content),) = encoded.items()
    parts = _decode(content, arrays)
    match kind:
        case "array":
            return arrays[parts]
        case "bytes":
            return bytes.fromhex(parts)
        case "complex":
            return complex(*parts)
        case "set":
            return set(map(_hashable, parts))
        case "dict":
            return {_hashable(key): value for key, value in parts}
    return tuple(parts)


def _hashable(key: Any) -> Any:
    if isinstance(key, set):
        return frozenset(key)
    if isinstance(key, dict):  # a frozen dataclass
        key = tuple(key.items())
    return tuple(map(_hashable, key)) if isinstance(key, list | tuple) else key
