"""Runs as tables: every run in CSV, and means over seeds for the page and for LaTeX."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd

from ..scoring import TARGETS, Ratio
from .groups import panels, series
from .latex import Block, as_table
from .spreadsheet import as_text_cell

HEADINGS = (
    "algorithm",
    "seeds",
    "cost",
    "kept / n′",
    "ratio against n′",
    "at equal coverage",
    "time (s)",
)
NOTE = (
    "Means over the seeds that have a result. A ratio is one number where the optimum is proved, "
    "and otherwise the interval from cost / best known cost to cost / certified lower bound."
)

_SHOWN = ("cost", "coverage", "seconds", "algorithm", "diagnostics.method", "n_points", "k")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """A text that a spreadsheet would take for a formula gets an apostrophe in front."""
    public = table[[name for name in table if not name.startswith("_")]]
    public.map(_as_cell, na_action="ignore").rename(columns=_as_cell).to_csv(
        path, index=False, errors="backslashreplace", lineterminator="\n"
    )


def _as_cell(value: object) -> object:
    if isinstance(value, str):
        return as_text_cell(value)
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, list | tuple | dict | set):
        return json.dumps(_as_json(value), ensure_ascii=False, default=str)
    return value


def _as_json(value: object) -> object:
    if isinstance(value, dict):
        return {str(name): _as_json(item) for name, item in value.items()}
    return [_as_json(item) for item in value] if isinstance(value, list | tuple | set) else value


def summarise(runs: pd.DataFrame) -> list[Block]:
    """`runs` are rows of `attempted`."""
    needed = [n for n in runs if n in (*_SHOWN, "n_outliers") or n[0] == "_" or "ratio_" in n]
    # Few columns, in few blocks of memory: taking rows is most of a large report's time.
    runs = runs[needed].astype({n: object for n in needed if runs[n].dtype.kind == "O"}).copy()
    return [
        Block(panel.label, [_row(group.label, group.runs) for group in series(panel.runs)])
        for panel in panels(runs)
    ]


def _row(label: str, tried: pd.DataFrame) -> list[str]:
    runs = tried[tried["cost"].notna()]
    seeds = str(len(runs)) + f" of {len(tried)}" * (len(runs) < len(tried))
    if runs.empty:
        return [label, seeds, *["-"] * (len(HEADINGS) - 2)]
    return [
        label,
        seeds,
        number(runs["cost"].mean(), 5),
        share(runs["coverage"].mean()),
        *(_mean_ratio(runs, prefix) for prefix in TARGETS),
        number(runs["seconds"].mean(), 2),
    ]


def _mean_ratio(runs: pd.DataFrame, prefix: str) -> str:
    low, high = (runs[f"{prefix}ratio_{end}"].mean() for end in ("low", "high"))
    if (runs[f"{prefix}ratio_kind"] == "exact").all():
        return f"{low:.3f}".replace("inf", "∞")
    low, high = Ratio(low, high, "interval").rounded_outwards()
    return f"[{low:.3f}, {high:.3f}]".replace("inf", "∞")


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, without an exponent at everyday sizes."""
    if not np.isfinite(value) or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}".replace("inf", "∞")
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def share(value: float) -> str:
    """Never rounded up to 1.000."""
    return f"{math.floor(value * 1000 + 1e-6) / 1000:.3f}"


def as_latex(blocks: list[Block]) -> str:
    return as_table(HEADINGS, blocks, NOTE)
