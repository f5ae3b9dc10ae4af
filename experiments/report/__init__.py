"""Figures, tables and a page, drawn from stored runs only."""

from .curves import plot_curves
from .pictures import plot_clusters, plot_lambda_path
from .runs import load_runs

__all__ = ["load_runs", "plot_clusters", "plot_curves", "plot_lambda_path"]
