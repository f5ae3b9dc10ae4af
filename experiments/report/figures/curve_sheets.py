"""Figures of curves: a column for each kind of instance, and a row for each quantity."""

from collections.abc import Iterator
from string import ascii_lowercase

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...config import FigureSpec
from ..groups import Group, panels, points, positions
from ..runs import with_results
from .abscissa import Abscissa, moved_by, x_column
from .curves import StyledSeries, draw_panel, drawable_panels, styled_series
from .layout import Sheet, add_heading, add_titles, chunks, finish, new_grid
from .quantities import quantity

_MAX_SHEETS = 6
_ROW_INCHES = 1.6


def curve_sheets(spec: FigureSpec, runs: pd.DataFrame, width: str) -> Iterator[Sheet]:
    """`width` is "one", "two" or "auto", which gives a lone panel one column."""
    along = spec.along or moved_by(spec.x)
    found = drawable_panels(runs, along)
    # A panel in which x never moves is drawn only when there is no better one.
    swept = [panel for panel in found if len(positions(_placed(panel, spec.x), along)) > 1]
    # Split anew, so that titles name only what differs among the panels that are drawn.
    shown = panels(pd.concat([panel.runs for panel in swept]), along) if swept else found
    sheets = chunks(shown, 1 if width == "one" else 3)[:_MAX_SHEETS]
    n_omitted = len(panels(runs, along)) - sum(map(len, sheets))
    styled = styled_series(pd.concat([panel.runs for sheet in sheets for panel in sheet]), along)
    for sheet in sheets:
        figure = _draw(spec, sheet, styled, width)
        drawn = pd.concat([panel.runs for panel in sheet])
        yield Sheet(figure, _curve_caption(spec, drawn, n_omitted))


def _draw(spec: FigureSpec, sheet: list[Group], styled: StyledSeries, width: str) -> Figure:
    along = spec.along or moved_by(spec.x)
    xs = [Abscissa(with_results(panel.runs), spec.x, along, spec.log_x) for panel in sheet]
    # A lone panel of many rows would be too tall for one column, and one of many names too wide.
    side_by_side = len(sheet) == 1 and len(spec.y) > 2 and xs[0].numeric and width != "one"
    if width == "auto":
        many_names = not xs[0].numeric and len(xs[0].labels) > 3
        width = "two" if len(sheet) > 1 or side_by_side or many_names else "one"
    columns = (2 if len(spec.y) == 4 else 3) if side_by_side else len(sheet)
    rows = -(-len(spec.y) * len(sheet) // columns)
    figure, axes = new_grid((rows, columns), width, _ROW_INCHES)
    for column, (panel, x) in enumerate(zip(sheet, xs, strict=True)):
        for row, name in enumerate(spec.y):
            ax = axes.flat[row * len(sheet) + column]
            draw_panel(
                ax,
                panel.runs,
                styled,
                x,
                quantity(name),
                ascii_lowercase[column] * (len(sheet) > 1),
            )
            if column:
                ax.set_ylabel("")
            if row * len(sheet) + column + columns < len(spec.y) * len(sheet):  # one is below
                ax.set_xlabel("")
                ax.tick_params(labelbottom=False)
    for row, name in enumerate(spec.y):
        if len(sheet) > 1 and quantity(name).is_share:
            limits = [limit for ax in axes[row] for limit in ax.get_ylim()]
            for ax in axes[row]:
                ax.set_ylim(min(limits), max(limits))
    if side_by_side:
        add_heading(figure, sheet[0].label)
    else:
        add_titles(axes[0], [panel.label for panel in sheet])
    figure.align_ylabels()
    finish(figure)
    return figure


def _placed(panel: Group, x: str) -> pd.DataFrame:
    runs, column = panel.runs, x_column(x, panel.runs)
    return runs[runs[column].notna()] if column in runs else runs.iloc[:0]


def _curve_caption(spec: FigureSpec, tried: pd.DataFrame, n_omitted: int) -> str:
    runs = with_results(tried)
    seeds = np.array([rows["seed"].nunique() for rows in points(runs)])
    count = f"{seeds.min()}" + (f" to {seeds.max()}" if seeds.min() < seeds.max() else "")
    notes = [spec.caption]
    if (spec.along or spec.x) == "seed":
        notes.append("Each point is one run.")
    elif seeds.max() > 1:
        notes.append(
            f"Means over {count} seeds (geometric on a logarithmic axis). Bands are 95% "
            "Student's t intervals, cut to the range of the runs."
        )
    else:
        notes.append("One seed.")
    if n_missing := len(tried) - len(runs):
        notes.append(f"No result in {n_missing} of {len(tried)} runs; the legend counts the rest.")
    if spec.x in runs and runs[spec.x].isna().any():
        notes.append("An algorithm without a value on the x axis is drawn level.")
    if {"ratio", "equal_ratio"} & set(spec.y):
        notes.append(
            "A ratio's marker is at cost / best known cost. It is exact unless a whisker rises "
            "from it to cost / certified lower bound."
        )
    if "guarantee" in spec.y:
        notes.append("Beside each guarantee is the ratio against n′, at its upper end.")
    columns = [c for name in spec.y for c in quantity(name)[:3:2] if c in runs]
    if n_infinite := int(runs[columns].isin([np.inf]).any(axis=1).sum()):
        notes.append(f"{n_infinite} runs have an infinite value, which leaves a gap.")
    if n_omitted:
        notes.append(f"Runs on {n_omitted} other kinds of instance are in results.csv only.")
    return " ".join(filter(None, notes))
