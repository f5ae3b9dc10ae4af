"""Data sets. Each is a function of keyword options that returns a `Dataset`.

``fetch("shuttle")`` gives a set of the public library, and `catalogue()` lists them.

``get_record("shuttle", k=10, outliers=490, metric="euclidean")`` gives a `LibraryRecord`, or None.
`find_record(instance)` does so by the data's hash, and `records()` gives them all. A record has
``cost.value`` with its ``labels()``, ``bound.value``, ``is_proved``, ``published`` (None, or its
``cost``, ``is_proved`` and ``source``), and ``best_known`` and ``best_bound`` over both.
"""

from .dataset import Dataset
from .library.catalogue import catalogue
from .library.download import DownloadError
from .library.loading import fetch
from .library.records import LibraryRecord, find_record, get_record, records

__all__ = [
    "Dataset",
    "DownloadError",
    "LibraryRecord",
    "catalogue",
    "fetch",
    "find_record",
    "get_record",
    "records",
]
