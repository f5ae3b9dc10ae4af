"""Figures of cost against time. Traces are files, so only those that are drawn are read."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...config import FigureSpec
from ...store import Record, Store
from ..groups import dataset_look, joined, panels, series, styled_series
from ..runs import INSTANCE, with_results
from .anytime import TRACES, draw_anytime, has_trace
from .layout import Sheet, add_titles, chunks, finish, new_grid

_MAX_PANELS = 6
_MAX_RUNS = 10  # of one algorithm in a panel
_ROW_INCHES = 1.7


def anytime_sheets(
    spec: FigureSpec, runs: pd.DataFrame, store: Store, width: str
) -> Iterator[Sheet]:
    results = with_results(runs)
    traced = [g for g in series(results) if has_trace(_with_traces(g.runs.iloc[:1], store))]
    kinds = panels(joined(results, traced)) if traced else []
    # Those on which the most algorithms can be compared. For a lone one, a row will do.
    limit = _MAX_PANELS if len(traced) > 1 else _MAX_PANELS // 2
    best = sorted(kinds, key=lambda kind: -kind.runs["algorithm"].nunique())[:limit]
    shown = [
        replace(kind, runs=_with_traces(_on_first_instance(kind.runs, runs), store))
        for kind in (panels(joined(results, best)) if best else [])
    ]
    shown = [kind for kind in shown if has_trace(kind.runs)]
    if not shown:
        return
    styled = styled_series(joined(runs, shown))
    caption = (
        f"{spec.caption} The best cost so far against time. Each line is one run, and its marker "
        "is the answer. An algorithm without a trace is a marker alone, in its first variant that "
        "keeps all n′ points. "
        "Where the data changes with the seed, it is that of the lowest."
    )
    if len(kinds) > len(shown):
        caption += f" Of {len(kinds):,} kinds of instance, {len(shown)} are drawn."
    for sheet in chunks(shown, 1 if width == "one" else _MAX_PANELS):
        columns = {1: 1, 2: 2, 4: 2}.get(len(sheet), 3)
        inches = width if width != "auto" else "one" if columns == 1 else "two"
        figure, axes = new_grid((-(-len(sheet) // columns), columns), inches, _ROW_INCHES)
        for kind, ax in zip(sheet, axes.flat, strict=False):
            draw_anytime(ax, kind.runs, styled)
        colours = [dataset_look(kind.runs).colour for kind in sheet]
        add_titles(axes.flat, [kind.label for kind in sheet], colours)
        finish(figure, [group.label for group, _ in styled])
        yield Sheet(figure, caption)


def _on_first_instance(traced: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    first = traced.sort_values("seed").iloc[0]
    same = runs[(runs[INSTANCE] == first[INSTANCE]).all(axis=1)].sort_values("seed", kind="stable")
    return pd.concat([group.runs.iloc[:_MAX_RUNS] for group in series(same)])


def _with_traces(runs: pd.DataFrame, store: Store) -> pd.DataFrame:
    records = [Record("", "", 0, {}, {}, run_id=run_id) for run_id in runs["run_id"]]
    store.load_details(records, arrays=True)
    return runs.assign(
        **{
            name: np.fromiter((record.details.get(name) for record in records), object)
            for name in TRACES
        }
    )
