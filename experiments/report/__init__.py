"""Figures, tables and a page, drawn from stored runs only."""

from typing import TYPE_CHECKING

from .. import on_first_use

if TYPE_CHECKING:
    from .figures.across import plot_profile, plot_ranks
    from .figures.anytime import plot_anytime
    from .figures.curves import plot_curves
    from .figures.heat_map import plot_heat_map
    from .figures.pictures import plot_clusters, plot_lambda_path
    from .reread import with_style
    from .runs import load_runs, tabulate
    from .style import journal_style
    from .writer import Options, write_report

__all__ = [
    "Options",
    "journal_style",
    "load_runs",
    "plot_anytime",
    "plot_clusters",
    "plot_curves",
    "plot_heat_map",
    "plot_lambda_path",
    "plot_profile",
    "plot_ranks",
    "tabulate",
    "with_style",
    "write_report",
]

__getattr__ = on_first_use(
    __name__,
    {
        "figures.across": ["plot_profile", "plot_ranks"],
        "figures.anytime": ["plot_anytime"],
        "figures.curves": ["plot_curves"],
        "figures.heat_map": ["plot_heat_map"],
        "figures.pictures": ["plot_clusters", "plot_lambda_path"],
        "reread": ["with_style"],
        "runs": ["load_runs", "tabulate"],
        "style": ["journal_style"],
        "writer": ["Options", "write_report"],
    },
)
