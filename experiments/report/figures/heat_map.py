"""One panel of a quantity over two settings, for one algorithm on one kind of instance."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib import colors
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh

from minsum.arrays import Floats

from ..groups import Group, panels, series
from ..reread import as_loaded
from ..runs import attempted
from ..style import as_text, current_axes
from ..swept import is_grid
from .abscissa import Abscissa, moved_by
from .axes import inches, roomy, tick_label
from .names import misnamed
from .quantities import Quantity, axis_label, numbers, quantity

_CELL_INCHES = 0.27  # that a number needs
_MOST_NUMBERED_ROWS = 9
_LOG_ABOVE_SPAN = 30


class Grid(NamedTuple):
    across: Abscissa
    up: Abscissa
    cells: dict[tuple[int, int], pd.DataFrame]  # by row and column; the runs that were tried

    def means(self, y: Quantity) -> Floats:
        means = np.full((len(self.up.ticks), len(self.across.ticks)), np.nan)
        for place, rows in self.cells.items():
            if y.column in rows:
                means[place] = numbers(rows[y.column]).mean()
        return means


def plot_heat_map(
    runs: pd.DataFrame, x: str, x2: str, y: str = "equal_ratio", *, ax: Axes | None = None
) -> Axes:
    """The mean of `y` over the settings `x`, across, and `x2`, upwards."""
    runs = attempted(as_loaded(runs))
    for key, name in (("x", x), ("x", x2), ("y", y)):
        if fault := misnamed(runs, key, name):
            raise ValueError(fault)
    found = list(grids(runs, x, x2))
    if len(found) != 1:
        kinds = "; ".join(f"{group.label} on {panel.label}" for panel, group, _ in found)
        raise ValueError(
            f"a heat map needs one algorithm on one kind of instance, with {x} and {x2} both "
            f"swept; got {len(found)}: {kinds}"
        )
    ax, grid, shown = current_axes(ax), found[0][2], quantity(y)
    mesh = draw_heat_map(ax, grid, shown, colour_scale([grid], shown))
    add_colour_bar(mesh, [ax], shown)
    return ax


def grids(runs: pd.DataFrame, x: str, x2: str) -> Iterator[tuple[Group, Group, Grid]]:
    """Each algorithm that has both settings, on each kind of instance where both move."""
    alongs = moved_by(x), moved_by(x2)
    for panel in panels(runs, *alongs):
        for group in series(panel.runs, *alongs):
            across, up = (Abscissa(group.runs, *pair) for pair in zip((x, x2), alongs, strict=True))
            places = pd.DataFrame({"row": up.places(), "column": across.places()}).dropna()
            cells = {
                (int(row), int(column)): group.runs.loc[part.index]
                for (row, column), part in places.groupby(["row", "column"])
            }
            is_measured = across.is_measured or up.is_measured
            if (
                cells
                and is_grid(set(cells))
                and not is_measured
                and group.runs["cost"].notna().any()
            ):
                yield panel, group, Grid(across, up, cells)


def colour_scale(shown: list[Grid], y: Quantity) -> colors.Normalize:
    values = np.concatenate([grid.means(y).ravel() for grid in shown])
    values = np.append(values[np.isfinite(values)], [] if y.level is None else [y.level])
    low, high = (values.min(), values.max()) if values.size else (0, 1)
    if low > 0 and high > _LOG_ABOVE_SPAN * low:
        return colors.LogNorm(low, high)
    if y.is_share:
        return colors.Normalize(min(low, 0.99), 1)
    return colors.Normalize(low, max(high, low + 0.01 * (abs(low) or 1)))  # do not magnify rounding


def draw_heat_map(ax: Axes, grid: Grid, y: Quantity, scale: colors.Normalize) -> QuadMesh:
    """Darker is worse. A cross marks a cell without a result, and a star one that lacks seeds."""
    means = grid.means(y)
    n_rows, n_columns = means.shape
    edges = np.arange(n_columns + 1) - 0.5, np.arange(n_rows + 1) - 0.5
    palette = "YlGnBu_r" if y.is_share else "YlOrBr"
    mesh = ax.pcolormesh(*edges, np.ma.masked_invalid(means), cmap=palette, norm=scale)
    has_room = inches(ax) / n_columns >= _CELL_INCHES and n_rows <= _MOST_NUMBERED_ROWS
    for (row, column), tried in grid.cells.items():
        mean = means[row, column]
        text = "×" if np.isnan(mean) else "∞" if np.isinf(mean) else _short(mean, y) * has_room
        text += "*" * bool(tried["cost"].isna().any() and not np.isnan(mean))
        is_dark = np.isfinite(mean) and np.mean(mesh.to_rgba(np.array([mean]))[0, :3]) < 0.5
        if text:
            colour = "white" if is_dark else "black"
            ax.text(column, row, text, ha="center", va="center", fontsize="x-small", color=colour)
    across, up = (_labels(side) for side in grid[:2])
    columns = list(range(n_columns))
    if grid.across.numeric:
        columns = roomy(ax, np.arange(n_columns, dtype=float), grid.across.ticks)
    rows = range(0, n_rows, -(-n_rows // 10))
    slant = {} if grid.across.numeric else {"rotation": 40, "ha": "right"}
    ax.set_xticks(columns, [across[column] for column in columns], **slant)  # type: ignore[arg-type]
    ax.set_yticks(rows, [up[row] for row in rows])
    ax.set_xlabel(as_text(axis_label(grid.across.name)))
    ax.set_ylabel(as_text(axis_label(grid.up.name)))
    ax.grid(False)
    return mesh


def add_colour_bar(mesh: QuadMesh, axes: list[Axes], y: Quantity) -> None:
    bar = axes[0].figure.colorbar(mesh, ax=axes, label=as_text(y.label), pad=0.02)
    assert bar.solids is not None
    bar.solids.set(rasterized=False, edgecolor="face")  # a journal wants vectors


def _labels(side: Abscissa) -> list[str]:
    if side.numeric:
        return [tick_label(tick) for tick in side.ticks]
    return [as_text(label, 24) for label in side.labels]


def _short(value: float, y: Quantity) -> str:
    if y.is_share:
        return f"{np.floor(value * 100 + 1e-6) / 100:.2f}"  # never up to 1.00
    return f"{value:#.3g}".rstrip(".").replace("e+0", "e").replace("e-0", "e-")
