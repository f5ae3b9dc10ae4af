"""Find the settings that were swept: those that move while all others stay."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import combinations

import pandas as pd

from .groups import moves, settings_key

# These make curves and panels of their own, or change no answer.
_NO_AXIS = ("seed", "polish", "code_version", "dataset.revision", "dataset.path", "bound")
_MOST_PAIRS = 3


def swept_settings(runs: pd.DataFrame) -> list[str]:
    """A k that only changes with the data set is not among them."""
    values: defaultdict[str, set[Hashable]] = defaultdict(set)
    for settings in runs["_settings"]:
        for name, value in settings.items():
            if not (isinstance(value, str) and "${" in value):  # it follows another setting
                values[name].add(value if isinstance(value, Hashable) else repr(value))
    if len(values["dataset.path"]) > 1:
        values["dataset"] |= values["dataset.path"]
    names = [
        name
        for name in sorted(values, key=lambda name: ("." in name, name))
        if len(values[name]) > 1 and not moves(name, *_NO_AXIS) and not name.endswith("_target_")
    ]
    return [
        name
        for name in names
        if name == "algorithm" or any(len(cells) > 1 for cells in _cells(runs, name))
    ]


def crossed_pairs(runs: pd.DataFrame, swept: list[str]) -> list[tuple[str, str]]:
    """The pairs that fill the largest grids."""
    names = [name for name in swept if name not in ("algorithm", "dataset")]
    sizes = {
        pair: max((len(cells) for cells in _cells(runs, *pair) if is_grid(cells)), default=0)
        for pair in combinations(names, 2)
    }
    return sorted(filter(sizes.__getitem__, sizes), key=lambda pair: -sizes[pair])[:_MOST_PAIRS]


def is_grid(cells: set[tuple[Hashable, ...]]) -> bool:
    """Not a row, a column, or a diagonal of settings that move together."""
    return len(cells) > max(len(set(side)) for side in zip(*cells, strict=True))


def _cells(runs: pd.DataFrame, *names: str) -> list[set[tuple[Hashable, ...]]]:
    """The values that `names` take together, for each choice of the other settings."""
    found: defaultdict[Hashable, set[tuple[Hashable, ...]]] = defaultdict(set)
    for settings in runs["_settings"]:
        if all(name in settings for name in names):
            rest = {k: v for k, v in settings.items() if not moves(k, "seed", *names)}
            own = [{k: v for k, v in settings.items() if moves(k, name)} for name in names]
            found[settings_key(rest)].add(tuple(map(settings_key, own)))
    return list(found.values())
