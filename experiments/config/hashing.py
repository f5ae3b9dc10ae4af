"""One hash for equal settings."""

import hashlib
import json
from typing import Any


def digest(*values: Any) -> str:
    text = json.dumps(_whole_floats_as_integers(values), sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _whole_floats_as_integers(value: Any) -> Any:
    """``epsilon=1`` and ``epsilon=1.0`` are one run."""
    if isinstance(value, dict):
        return {name: _whole_floats_as_integers(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_whole_floats_as_integers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
