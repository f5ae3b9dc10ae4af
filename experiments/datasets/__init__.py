"""Data sets. Each is a function of keyword options that returns a `Dataset`."""

from .dataset import Dataset

__all__ = ["Dataset"]
