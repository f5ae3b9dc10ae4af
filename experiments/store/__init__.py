"""Runs as they are kept: their format, MLflow, and a second check of what they claim."""

from .mlflow_store import Store
from .run_format import Outcome, Record, count_runs

__all__ = ["Outcome", "Record", "Store", "count_runs"]
