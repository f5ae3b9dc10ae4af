"""Lay panels out at a journal's column width, with their titles and one legend."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any, TypeVar

import pandas as pd
from matplotlib.figure import Figure

from ..style import COLUMN_INCHES, as_label, as_text

Item = TypeVar("Item")

MAX_SHEETS = 6  # of one figure
MOST_VARIANTS = 8  # of one algorithm in a panel

_CHARACTERS_PER_INCH = 17
_DPI = 200  # as saved: at a coarser one, text measures wider than it is
_MOST_COLUMNS = 6  # of a legend


@dataclass(frozen=True)
class Sheet:
    """One figure file."""

    figure: Figure
    caption: str
    data: pd.DataFrame | None = None  # written beside the figure


def chunks(items: list[Item], size: int) -> list[list[Item]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def new_grid(
    shape: tuple[int, int], width: str, row_inches: float, heights: Sequence[float] = ()
) -> tuple[Figure, Any]:
    """`heights` are those of the rows, as shares of `row_inches`."""
    heights = heights or [1] * shape[0]
    size = COLUMN_INCHES[width], sum(heights) * row_inches + 0.7
    figure = Figure(figsize=size, dpi=_DPI, layout="constrained")
    return figure, figure.subplots(*shape, squeeze=False, height_ratios=heights)


def add_titles(axes: Iterable[Any], titles: list[str], colours: Sequence[str] = ()) -> None:
    shades = colours or ["black"] * len(titles)
    for ax, letter, title, colour in zip(axes, ascii_lowercase, titles, shades, strict=False):
        inches = ax.figure.get_figwidth() / ax.get_gridspec().ncols - 0.35
        text = f"({letter}) {title}" if len(titles) > 1 else title
        ax.set_title(
            as_text(text, int(inches * _CHARACTERS_PER_INCH)), linespacing=1.1, color=colour
        )


def add_heading(figure: Figure, text: str) -> None:
    characters = int((figure.get_figwidth() - 0.3) * _CHARACTERS_PER_INCH)
    figure.suptitle(as_text(text, characters), fontsize="medium")


def finish(figure: Figure, first: Sequence[str] = ()) -> None:
    """Remove spare panels, and put one legend below the rest, in space of its own."""
    entries: dict[str, Any] = {}
    for ax in list(figure.axes):
        if not (ax.has_data() or ax.texts):
            ax.remove()
            continue
        handles, labels = ax.get_legend_handles_labels()
        entries |= {k: v for k, v in zip(labels, handles, strict=True) if k not in entries}
    if not entries:
        return
    # Algorithms come first and in their order, then the guides.
    names = [as_label(name) for name in first]
    labels = sorted(entries, key=lambda text: _place(text, names))
    characters = int(figure.get_figwidth() * _CHARACTERS_PER_INCH)
    texts = [as_text(text.replace(r"\$", "$"), characters - 10) for text in labels]
    handles = [entries[label] for label in labels]
    # The fewest rows that fit, filled evenly.
    widths = {-(-len(texts) // rows) for rows in range(1, len(texts) + 1)}
    for columns in sorted((each for each in widths if each <= _MOST_COLUMNS), reverse=True):
        legend = figure.legend(
            handles, texts, loc="outside lower center", ncols=columns, borderpad=0.1
        )
        box = legend.get_window_extent()
        if columns == 1 or box.width <= 0.99 * figure.bbox.width:
            break
        legend.remove()
    figure.set_figheight(figure.get_figheight() + box.height / figure.dpi)


def _place(label: str, names: list[str]) -> int:
    """A label may add a remark in brackets to its algorithm's name."""
    places = (n for n, name in enumerate(names) if label == name or label.startswith(f"{name} ("))
    return next(places, len(names))
