"""Figures of single runs, drawn from the files stored with them."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ...config import FigureSpec
from ...scoring import Ratio
from ...store import Store
from ..groups import panels, series
from ..runs import INSTANCE
from ..tables import number
from .layout import Sheet, add_heading, add_titles, chunks, finish, new_grid
from .pictures import plot_clusters, plot_lambda_path

_MAX_PICTURES = 6
_ROW_INCHES = 2.2
_PATH = ("path_opening_costs", "path_cluster_counts")


class _Picture(NamedTuple):
    algorithm: str
    instance: str
    run: pd.Series
    arrays: dict[str, Any]


def picture_sheets(
    spec: FigureSpec, runs: pd.DataFrame, store: Store, width: str
) -> Iterator[Sheet]:
    caption = f"{spec.caption} Each panel is one run, of the lowest seed that has a result."
    if spec.largest:
        if spec.largest not in runs or runs[spec.largest].isna().all():
            return
        top = runs.loc[runs[spec.largest].idxmax()]
        runs = runs[(runs[INSTANCE] == top[INSTANCE]).all(axis=1)]
        found = Ratio(top["ratio_low"], top["ratio_high"], top["ratio_kind"])
        caption = f"{spec.caption} The ratio against n′ is {found}."
    pictures = list(islice(_pictures(spec.kind, runs, store), _MAX_PICTURES + 1))
    if len(pictures) > _MAX_PICTURES:
        whole = [each for each in pictures if each.instance != pictures[-1].instance]
        pictures = whole if len(whole) > 1 else pictures[:_MAX_PICTURES]
        caption += f" Only the first {len(pictures)} settings are drawn."
    for sheet in chunks(pictures, 1 if width == "one" else _MAX_PICTURES):
        columns = {1: 1, 2: 2, 4: 2}.get(len(sheet), 3)
        inches = width if width != "auto" else "one" if columns == 1 else "two"
        figure, axes = new_grid((-(-len(sheet) // columns), columns), inches, _ROW_INCHES)
        words = [f"{picture.algorithm}, {picture.instance}".split(", ") for picture in sheet]
        shared = [word for word in words[0] if all(word in others for others in words)]
        titles = [
            [*(word for word in own if word not in shared), _draw(spec.kind, picture, ax)]
            for own, picture, ax in zip(words, sheet, axes.flat, strict=False)
        ]
        add_heading(figure, ", ".join(shared))
        add_titles(axes.flat, [", ".join(filter(None, title)) for title in titles])
        finish(figure)
        keeps_data = spec.largest and spec.kind == "clusters"
        yield Sheet(figure, caption, _as_table(sheet) if keeps_data else None)


def _pictures(kind: str, runs: pd.DataFrame, store: Store) -> Iterator[_Picture]:
    """One run of each algorithm on each kind of instance, if it has the files."""
    for panel in panels(runs):
        for group in series(panel.runs):
            run = group.runs.sort_values("seed").iloc[0]
            arrays: dict[str, Any] = {}
            names = ("labels.npz", "data.npy") if kind == "clusters" else ("diagnostics.npz",)
            with store.artifacts(run["run_id"], names) as folder:
                if (folder / names[0]).exists():
                    with np.load(folder / names[0]) as stored:
                        arrays |= dict(stored)
                if kind == "clusters" and (folder / "data.npy").exists():
                    arrays["data"] = np.load(folder / "data.npy")
            if set(("data", "labels") if kind == "clusters" else _PATH) <= set(arrays):
                yield _Picture(group.label, panel.label, run, arrays)


def _draw(kind: str, picture: _Picture, ax: Axes) -> str:
    """Returns what the title should add."""
    run, arrays = picture.run, picture.arrays
    if kind == "lambda_path":
        plot_lambda_path(arrays[_PATH[0]], arrays[_PATH[1]], int(run["k"]), ax=ax)
        return ""
    plot_clusters(arrays["data"], arrays["labels"], metric=run["distance"], ax=ax)
    return f"cost {number(run['cost'], 4)} for {run['n_clustered']:,.0f} points"


def _as_table(sheet: list[_Picture]) -> pd.DataFrame:
    table = pd.DataFrame(sheet[0].arrays["data"]).rename(columns=lambda index: f"x{index + 1}")
    return table.assign(**{picture.algorithm: picture.arrays["labels"] for picture in sheet})
