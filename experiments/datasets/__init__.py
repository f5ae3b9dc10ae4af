"""Data sets. Each is a function of keyword options that returns a `Dataset`.

``fetch("shuttle")`` gives a set of the public library, and `catalogue()` lists them.
"""

from .dataset import Dataset
from .library.catalogue import catalogue
from .library.configs import register_configs
from .library.download import DownloadError
from .library.loading import fetch

__all__ = ["Dataset", "DownloadError", "catalogue", "fetch"]

register_configs()
