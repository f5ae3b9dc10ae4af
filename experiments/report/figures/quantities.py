"""What a figure's `y` can name besides a plain column, and the names on the axes."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..groups import setting_name


class Quantity(NamedTuple):
    column: str
    label: str
    upper: str = ""  # the other end of an interval
    guide: str = ""  # a column to draw as a dotted line
    level: float | None = None  # a horizontal line
    log: bool = False
    is_share: bool = False  # at most 1, so panels can share their axis


QUANTITIES = {
    "cost": Quantity("cost", "cost", guide="lower_bound"),
    "coverage": Quantity(
        "coverage",
        "points kept / n′",
        guide="promised_coverage",
        is_share=True,
    ),
    "ratio": Quantity("ratio_low", "ratio against n′", upper="ratio_high", level=1),
    "equal_ratio": Quantity(
        "equal_ratio_low", "ratio at equal coverage", upper="equal_ratio_high", level=1
    ),
    "guarantee": Quantity(
        "ratio_high",
        "ratio and guarantee",
        guide="ratio_bound",
        log=True,
    ),
    "seconds": Quantity("seconds", "time (s)", log=True),
    "cpu_seconds": Quantity("cpu_seconds", "CPU time (s)", log=True),
    "adjusted_rand": Quantity("adjusted_rand", "adjusted Rand index", is_share=True),
    "outlier_precision": Quantity("outlier_precision", "outlier precision", is_share=True),
    "outlier_recall": Quantity("outlier_recall", "outlier recall", is_share=True),
    "planted_ratio": Quantity("planted_ratio", "planted cost / cost found", level=1),
    "unchanged": Quantity("unchanged", "share of answers unchanged", is_share=True),
    "theorem_10": Quantity("theorem_10", "c needed / paper’s c", level=1, log=True),
    "lemma_4": Quantity("lemma_4", "dual value / (2 opt)", level=1),
    "discarded": Quantity("discarded", "most discarded / n′", is_share=True),
}
_AXES = {
    "epsilon": "ε",
    "k": "clusters k",
    "n_outliers": "outliers z",
    "n_points": "points n",
    "dataset.n_points": "points n",
    "algorithm.base": "base b",
    "dataset.base": "base b",
    "log_aspect_ratio": "log₁₀ Δ",
    "dataset.n_leaves": "leaves",
    "dataset": "",
    "dataset.path": "",
    "algorithm": "",
}


def quantity(name: str) -> Quantity:
    return QUANTITIES.get(name) or Quantity(name, axis_label(name))


def axis_label(column: str) -> str:
    if column in QUANTITIES and column != "guarantee":
        return QUANTITIES[column].label
    return _AXES.get(column, setting_name(column))


def telling_rows(names: tuple[str, ...], runs: pd.DataFrame) -> tuple[tuple[str, ...], str]:
    """The rows to draw, and a sentence in place of one that would be level at 1."""
    if len(names) > 1 and "coverage" in names and not (runs["coverage"].dropna() != 1).any():
        return tuple(name for name in names if name != "coverage"), "Every run keeps n′ points."
    return names, ""


def numbers(column: pd.Series) -> pd.Series:
    """NaN for each cell that is not one number."""
    if column.dtype == object:
        column = column.map(lambda cell: cell if np.isscalar(cell) else np.nan)
    return pd.to_numeric(column, errors="coerce").astype(float)
