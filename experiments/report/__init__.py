"""Figures, tables and a page, drawn from stored runs only."""

from typing import TYPE_CHECKING

from .. import on_first_use

if TYPE_CHECKING:
    from .figures.curves import plot_curves
    from .figures.pictures import plot_clusters, plot_lambda_path
    from .runs import load_runs, tabulate
    from .writer import Options, write_report

__all__ = [
    "Options",
    "load_runs",
    "plot_clusters",
    "plot_curves",
    "plot_lambda_path",
    "tabulate",
    "write_report",
]

__getattr__ = on_first_use(
    __name__,
    {
        "figures.curves": ["plot_curves"],
        "figures.pictures": ["plot_clusters", "plot_lambda_path"],
        "runs": ["load_runs", "tabulate"],
        "writer": ["Options", "write_report"],
    },
)
