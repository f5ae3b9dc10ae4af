"""Which figures a report has: those that its experiments name, and one for whatever was swept."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from minsum.checks import is_real

from ..config import CommandError, FigureSpec
from .comparison.scores import LEAST_INSTANCES
from .figures.names import checked, misnamed
from .figures.quantities import axis_label
from .groups import is_of_algorithm, panels, positions
from .runs import attempted, select
from .swept import crossed_pairs, swept_settings

_MAIN = {"cost_vs_epsilon": "epsilon", "cost_vs_outliers": "outliers"}
_CLUSTERS = FigureSpec(kind="clusters", caption="Clusterings, with the points left out.")
_COLUMNS = {"outliers": "n_outliers", "metric": "distance"}  # what a setting comes to in a run
_LOG_FROM_SPAN = 15
_MOST_NAMES = 64  # that an axis has room for


class Wanted(NamedTuple):
    name: str
    experiment: str  # under which the page shows it; empty if it draws on all
    spec: FigureSpec
    runs: pd.DataFrame
    was_asked_for: bool = False


def wanted_figures(
    runs: pd.DataFrame, layouts: Mapping[str, Any], x: Sequence[str] = ()
) -> tuple[list[Wanted], list[str]]:
    """The figures that have results to show, and what is wrong with the others."""
    named, faults = _named_figures(runs, layouts)
    plain = [name for name, layout in layouts.items() if not layout["figures"]]
    everything, own = attempted(runs), attempted(runs[runs["experiment"].isin(plain)])
    taken = {name for layout in layouts.values() for name in layout["figures"]}
    place = plain[0] if len(plain) == 1 else ""
    if x:
        found = [_chosen(everything, x)]
    else:
        found = [Wanted(name, place, spec, own) for name, spec in _swept_figures(own)]
        drawn = {*taken, *(each.name for each in found)}
        found += [  # the main figures draw on every run if no experiment asks for them
            Wanted(name, "", _curves(everything, setting)[1], everything)
            for name, setting in _MAIN.items()
            if name not in drawn
        ]
        found = [each for each in found if not (each.name in _MAIN and each.name in taken)]
    if "clusters" not in taken:
        found.append(Wanted("clusters", place, _CLUSTERS, own))
    found.append(Wanted("anytime", "", FigureSpec(kind="anytime"), everything))
    for each in found:
        if each.runs["cost"].notna().any():
            named.append(each._replace(name=free_name(each.name, [n.name for n in named])))
    return named, faults


def free_name(name: str, taken: Sequence[str]) -> str:
    while name in taken:
        name += "_all"
    return name


def file_stem(text: str) -> str:
    return re.sub(r"[^\w-]", "_", text)


def _named_figures(
    runs: pd.DataFrame, layouts: Mapping[str, Any]
) -> tuple[list[Wanted], list[str]]:
    """Runs whose experiment names no figure join the two main figures, and `clusters`."""
    plain = [name for name, layout in layouts.items() if not layout["figures"]]
    wanted, all_faults, taken = [], [], set()
    for experiment, layout in layouts.items():
        for name, node in layout["figures"].items():
            spec = FigureSpec.from_config(name, node)
            name += f"_{file_stem(experiment)}" * (name in taken)
            taken.add(name)
            sources = [experiment, *(plain if name in (*_MAIN, "clusters") else [])]
            tried = attempted(runs[runs["experiment"].isin(sources)])
            if tried["cost"].notna().any():
                drawable, faults = checked(spec, tried)
                all_faults += [f"figure {name}: {fault}" for fault in faults]
                if drawable and (rows := select(tried, spec.where))["cost"].notna().any():
                    wanted.append(Wanted(name, experiment, drawable, rows, True))
    return wanted, all_faults


def _chosen(runs: pd.DataFrame, x: Sequence[str]) -> Wanted:
    if len(x) > 2 or len(set(x)) < len(x):
        raise CommandError(f"--x takes one name, or two different ones; got {', '.join(x)}")
    for name in x:
        if fault := misnamed(runs, "x", name):
            raise CommandError(f"--x: {fault}")
    settings = ["outliers" if name == "n_outliers" else name for name in x]
    name, spec = _heat_map(*settings) if len(x) == 2 else _curves(runs, settings[0])
    return Wanted(name, "", spec, runs, True)


def _swept_figures(runs: pd.DataFrame) -> Iterator[tuple[str, FigureSpec]]:
    swept = swept_settings(runs)
    # Algorithms are the curves of every figure. They are an axis only if nothing else moved.
    settings = [name for name in swept if name != "algorithm"]
    if not settings and 0 < len(panels(runs)) < LEAST_INSTANCES:  # more get a profile
        settings = ["algorithm"]
    if "dataset" in settings and len(positions(runs, "dataset")) > _MOST_NAMES:
        settings.remove("dataset")
    for setting in settings:
        name, spec = _curves(runs, setting)
        if sum(_short(other) == _short(setting) for other in settings) > 1:
            name = name.removesuffix(_short(setting)) + file_stem(setting)
        yield name, spec
    for pair in crossed_pairs(runs, swept):
        yield _heat_map(*pair)


def _curves(runs: pd.DataFrame, setting: str) -> tuple[str, FigureSpec]:
    x = _COLUMNS.get(setting, setting)
    spec = FigureSpec(
        x=x, along=setting if setting == "metric" else "", log_x=_is_geometric(runs, x)
    )
    if setting in ("dataset", "dataset.path", "metric"):  # costs have no common unit
        spec = replace(spec, y=("equal_ratio", "coverage"), caption="The ratio at equal coverage.")
        return f"ratio_vs_{_short(setting)}", spec
    if setting not in _MAIN.values():
        # An algorithm's option buys cost with time. Another instance has another optimum.
        second = "seconds" if is_of_algorithm(setting) else "equal_ratio"
        spec = replace(spec, y=("cost", second, "coverage"))
    spec = replace(spec, caption=f"Cost against {axis_label(x) or x}.")
    return f"cost_vs_{_short(setting)}", spec


def _heat_map(first: str, second: str) -> tuple[str, FigureSpec]:
    x, x2 = (_COLUMNS["outliers"] if name == "outliers" else name for name in (first, second))
    spec = FigureSpec(kind="heat_map", x=x, x2=x2, y=("equal_ratio", "coverage"))
    return f"heat_map_{_short(first)}_{_short(second)}", spec


def _short(setting: str) -> str:
    return file_stem(setting.rpartition(".")[2])


def _is_geometric(runs: pd.DataFrame, column: str) -> bool:
    """Whether the values are spread more evenly on a logarithmic axis, and over a wide range."""
    cells = runs[column].dropna() if column in runs else []
    values = np.unique([cell for cell in cells if is_real(cell) and np.isfinite(cell)])
    if len(values) < 3 or values[0] <= 0 or values[-1] < _LOG_FROM_SPAN * values[0]:
        return False
    widest = [np.diff(each).max() / np.ptp(each) for each in (np.log(values), values)]
    return bool(widest[0] < widest[1])
