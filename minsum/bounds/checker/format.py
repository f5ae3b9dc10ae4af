"""What a certificate looks like, and how its entries are read."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from minsum.arrays import Floats

FORMAT_VERSION = 1
_METHODS = ("neighbour", "sdp", "low_rank", "cluster_lp", "branch_and_price", "regions")

# A flat mapping of scalars, strings and arrays, with the keys `format_version` and `method`.
Certificate = Mapping[str, Any]


def check_format(certificate: Certificate) -> str:
    """The certificate's method."""
    version = certificate.get("format_version") if isinstance(certificate, Mapping) else None
    if not isinstance(version, Integral) or int(version) < 1:
        raise ValueError("a certificate is a mapping with an integer format_version of at least 1")
    if int(version) > FORMAT_VERSION:
        raise ValueError(
            f"the certificate has format version {version}, and this minsum reads up to "
            f"{FORMAT_VERSION}; upgrade minsum"
        )
    method = certificate.get("method")
    if not isinstance(method, str) or method not in _METHODS:
        raise ValueError(f"the certificate's method is {method!r}, not one of {_METHODS}")
    return method


def entry(certificate: Certificate, key: str, kinds: str, *shape: int | None) -> Any:
    """None in `shape` allows any length."""
    array = np.asarray(certificate.get(key))
    if array.dtype.kind not in kinds or array.ndim != len(shape):
        what = "numbers" if "f" in kinds else "integers"
        raise ValueError(f"the certificate's {key!r} must be a {len(shape)}-d array of {what}")
    if any(wanted not in (None, size) for wanted, size in zip(shape, array.shape, strict=True)):
        raise ValueError(f"the certificate's {key!r} has shape {array.shape}, and needs {shape}")
    return array


def numbers(certificate: Certificate, key: str, *shape: int | None) -> Floats:
    """The entry `key` as finite floats. None in `shape` allows any length."""
    array: Any = np.asarray(certificate.get(key))
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise ValueError(f"the certificate's {key!r} must be present and hold finite numbers")
    if array.ndim != len(shape) or any(
        wanted not in (None, length) for wanted, length in zip(shape, array.shape, strict=True)
    ):
        raise ValueError(
            f"the certificate's {key!r} has shape {array.shape}, and this instance needs {shape}"
        )
    return np.array(array, dtype=np.float64)
