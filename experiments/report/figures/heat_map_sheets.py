"""Figures of heat maps: a column for each algorithm and kind of instance, a row a quantity."""

from collections.abc import Iterator
from itertools import islice

import pandas as pd

from ...config import FigureSpec
from ..groups import dataset_look
from .heat_map import add_colour_bar, colour_scale, draw_heat_map, grids
from .layout import MAX_SHEETS, Sheet, add_titles, chunks, new_grid
from .quantities import axis_label, quantity, telling_rows

_ROW_INCHES = 1.7


def heat_map_sheets(spec: FigureSpec, runs: pd.DataFrame, width: str) -> Iterator[Sheet]:
    per_sheet = 1 if width == "one" else 3
    found = list(islice(grids(runs, spec.x, spec.x2), per_sheet * MAX_SHEETS + 1))
    sheets = chunks(found, per_sheet)[:MAX_SHEETS]
    for sheet in sheets:
        drawn = pd.concat([group.runs for _, group, _ in sheet])
        names, note = telling_rows(spec.y, drawn)
        inches = width if width != "auto" else "one" if len(sheet) == 1 else "two"
        figure, axes = new_grid((len(names), len(sheet)), inches, _ROW_INCHES)
        for row, y in zip(axes, map(quantity, names), strict=True):
            scale = colour_scale([grid for *_, grid in found], y)
            for ax, (*_, grid) in zip(row, sheet, strict=True):
                mesh = draw_heat_map(ax, grid, y, scale)
            add_colour_bar(mesh, list(row), y)
        titles = [f"{group.label}, {panel.label}" for panel, group, _ in sheet]
        add_titles(axes[0], titles, [dataset_look(panel.runs).colour for panel, *_ in sheet])
        notes = [
            spec.caption,
            f"Means over the seeds, for each {axis_label(spec.x) or spec.x} and "
            f"{axis_label(spec.x2) or spec.x2}, of the algorithms that have both.",
            "A ratio is cost / best known cost." * any("ratio" in name for name in names),
            note,
            "A cross marks a cell without a result, and a star one that lacks some seeds."
            * bool(drawn["cost"].isna().any()),
            "Further panels are in results.csv only." * (len(found) > per_sheet * MAX_SHEETS),
        ]
        yield Sheet(figure, " ".join(filter(None, notes)))
