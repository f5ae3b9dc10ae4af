"""Check the names in a figure against the runs, which alone show what metrics there are."""

from dataclasses import replace

import pandas as pd

from ...config import GROUPS, SETTINGS, FigureSpec
from ...config.spelling import unknown
from ..runs import STANDARD_COLUMNS, select
from .quantities import QUANTITIES, numbers


def misnamed(runs: pd.DataFrame, key: str, name: str) -> str | None:
    """What is wrong with `name` as a figure's `key`. A standard column is right also when empty."""
    recorded = {column for column in runs if not str(column).startswith("_")}
    known = {*GROUPS, *SETTINGS}.union(*runs["_settings"])
    if key == "along":
        known |= {setting.rpartition(".")[0] for setting in known} - {""}
    else:
        known |= {*STANDARD_COLUMNS, *recorded, *(QUANTITIES if key in ("x", "y") else ())}
    if name not in known:
        return unknown(key, name, known)
    is_measured = key in ("y", "largest") and name in recorded and name not in QUANTITIES
    if is_measured and runs[name].notna().any() and numbers(runs[name]).isna().all():
        return f"{key} {name!r} does not hold numbers"
    return None


def checked(spec: FigureSpec, runs: pd.DataFrame) -> tuple[FigureSpec | None, list[str]]:
    """What can be drawn of the figure, and what is wrong with the rest."""
    recorded = runs.dropna(axis="columns", how="all")  # not the columns of other experiments
    named = [("x", spec.x), ("x", spec.x2), ("along", spec.along), ("largest", spec.largest)]
    named += [("where", name) for name in spec.where]
    faults = [fault for key, name in named if name and (fault := misnamed(recorded, key, name))]
    for column, wanted in spec.where.items():
        if column in recorded and select(runs.dropna(subset=[column]), {column: wanted}).empty:
            faults.append(unknown(column, wanted, map(str, runs[column].dropna())))
    wrong_rows = {name: fault for name in spec.y if (fault := misnamed(recorded, "y", name))}
    spec = replace(spec, y=tuple(name for name in spec.y if name not in wrong_rows))
    can_be_drawn = not faults and (spec.y or spec.kind not in ("curves", "heat_map"))
    return spec if can_be_drawn else None, [*faults, *wrong_rows.values()]
