"""Figures of curves: a column for each kind of instance, and a row for each quantity."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from string import ascii_lowercase

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...config import FigureSpec
from ..groups import (
    Group,
    StyledSeries,
    dataset_look,
    few_variants,
    joined,
    panels,
    points,
    series,
    styled_series,
)
from ..runs import with_results
from .abscissa import Abscissa, moved_by, x_column
from .curves import draw_panel, drawable_panels
from .layout import (
    MAX_SHEETS,
    MOST_VARIANTS,
    Sheet,
    add_heading,
    add_titles,
    chunks,
    finish,
    new_grid,
)
from .quantities import quantity, telling_rows

_ROW_INCHES = 1.8
_LEAST_ROW_INCHES = 1.45  # that the label of a y axis needs
_MOST_INCHES = 4.4  # of all rows
_COVERAGE_HEIGHT = 0.5  # of a row, below the one that it qualifies


def curve_sheets(spec: FigureSpec, runs: pd.DataFrame, width: str) -> Iterator[Sheet]:
    """`width` is "one", "two" or "auto", which gives a lone panel one column.

    A panel in which x never moves is not drawn.
    """
    along, per_sheet = spec.along or moved_by(spec.x), 1 if width == "one" else 3
    column = x_column(spec.x, runs)
    if column not in runs or (runs[column].map(str).nunique() < 2 and along != "algorithm"):
        return
    found = drawable_panels(runs, along)
    moving = (panel for panel in found if len(Abscissa(panel.runs, spec.x, along).ticks) > 1)
    if not (swept := list(islice(moving, per_sheet * MAX_SHEETS))):
        return
    # Split anew, so that titles name only what differs among the panels that are drawn.
    curves = [series(panel.runs, along) for panel in swept]
    kept = [group for own in curves for group in few_variants(own, MOST_VARIANTS)]
    shown = joined(runs, kept)
    styled = styled_series(shown, along)
    for sheet in chunks(panels(shown, along), per_sheet):
        drawn = joined(shown, sheet)
        names, note = telling_rows(spec.y, drawn)
        own = replace(spec, y=names, caption=f"{spec.caption} {note}".strip())
        caption = _curve_caption(own, drawn, len(found) - len(swept))
        if len(kept) < sum(map(len, curves)):
            caption += f" Of an algorithm's variants, at most {MOST_VARIANTS} are drawn."
        yield Sheet(_draw(own, sheet, styled, width), caption)


def _draw(spec: FigureSpec, sheet: list[Group], styled: StyledSeries, width: str) -> Figure:
    along = spec.along or moved_by(spec.x)
    xs = [Abscissa(panel.runs, spec.x, along, spec.log_x) for panel in sheet]
    # A lone panel of many rows would be too tall for one column, and one of many names too wide.
    many_names = not xs[0].numeric and len(xs[0].labels) > 4
    side_by_side = len(sheet) == 1 and len(spec.y) > 2 and width != "one" and not many_names
    if width == "auto":
        width = "two" if len(sheet) > 1 or side_by_side or many_names else "one"
    columns = (2 if len(spec.y) == 4 else 3) if side_by_side else len(sheet)
    rows = -(-len(spec.y) * len(sheet) // columns)
    heights = [_COVERAGE_HEIGHT if row and y == "coverage" else 1 for row, y in enumerate(spec.y)]
    row_inches = min(_ROW_INCHES, max(_MOST_INCHES / rows, _LEAST_ROW_INCHES))
    figure, axes = new_grid((rows, columns), width, row_inches, () if side_by_side else heights)
    for column, (panel, x) in enumerate(zip(sheet, xs, strict=True)):
        letter = ascii_lowercase[column] * (len(sheet) > 1)
        for row, name in enumerate(spec.y):
            ax = axes.flat[row * len(sheet) + column]
            draw_panel(ax, panel.runs, styled, x, quantity(name), letter)
            if row * len(sheet) + column + columns < len(spec.y) * len(sheet):  # one is below
                ax.set_xlabel("")
                ax.tick_params(labelbottom=False)
    if side_by_side:
        add_heading(figure, sheet[0].label)
    else:
        for row, name in zip(axes, spec.y, strict=True):
            _share(row, quantity(name).is_share)
        colours = [dataset_look(panel.runs).colour for panel in sheet]
        add_titles(axes[0], [panel.label for panel in sheet], colours)
    figure.align_ylabels()
    finish(figure, [group.label for group, _ in styled])
    return figure


def _share(row: Sequence[Axes], has_one_scale: bool) -> None:
    """A row has one label, unless its panels differ in their unit."""
    if len({ax.get_ylabel() for ax in row}) == 1:
        for ax in row[1:]:
            ax.set_ylabel("")
    if has_one_scale:
        limits = [limit for ax in row for limit in ax.get_ylim()]
        for ax in row:
            ax.set_ylim(min(limits), max(limits))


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
        band = ", with its band at its right end" * bool(seeds.max() > 1)
        notes.append(f"An algorithm without a value on the x axis is a thin rule{band}.")
    if spec.x == "epsilon" and not all(name.endswith("seconds") for name in spec.y):
        notes.append("A step is drawn halfway between the values of ε that were run.")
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
