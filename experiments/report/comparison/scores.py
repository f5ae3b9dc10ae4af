"""One score for each algorithm on each shared instance."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from minsum.arrays import Floats

from ...store import Outcome
from ..groups import Group, few_variants, is_of_algorithm, panels, series, settings_key
from ..reread import as_loaded
from ..runs import attempted
from ..style import algorithm_name

LEAST_INSTANCES = 5
MOST_CONTENDERS = 16
UNBOUNDED = 1e300  # the score of an answer where the best known cost is 0; it beats no answer
_TIE = 1e-9  # relative: sums of the same distances differ by their order
_MOST_STARTS = 50


@dataclass(frozen=True)
class Comparison:
    contenders: list[Group]  # with their runs on the shared instances
    instances: list[str]
    scores: Floats  # instances × contenders: the mean ratio at equal coverage, or ∞ for a loss
    runs: pd.DataFrame  # one for each seed, with its `_instance`, `_contender` and `_score`
    n_sources: int  # of data; instances that differ only in k or z have one
    left_out: list[str]  # algorithms that were not run on all of these instances
    n_other_instances: int

    @property
    def labels(self) -> list[str]:
        return [group.label for group in self.contenders]

    @property
    def shares_data(self) -> bool:
        return self.n_sources < len(self.instances)


def compare(tried: pd.DataFrame, least: int = LEAST_INSTANCES) -> Comparison | None:
    """As many algorithms as were all tried on `least` instances or more, on all that they share.

    An instance is data, k and z. Its seeds are averaged, and one without a sound result is a loss.
    """
    keys = _instance_keys(tried)
    numbers = {key: number for number, key in enumerate(dict.fromkeys(filter(None, keys)))}
    tried = tried.assign(_instance=[numbers[key] if key else -1 for key in keys])
    tried = tried[tried["_instance"] >= 0]
    groups = series(tried) if len(numbers) >= least else []
    was_tried = np.zeros((len(numbers), len(groups)), dtype=bool)
    for column, group in enumerate(groups):
        was_tried[group.runs["_instance"], column] = True
    names = [group.settings["algorithm"] for group in groups]
    chosen = _thinned(_largest_block(was_tried, names, least), groups)
    if len(chosen) < 2:
        return None
    shared = np.flatnonzero(was_tried[:, chosen].all(axis=1))
    runs = pd.concat([groups[column].runs for column in chosen])
    runs = runs[runs["_instance"].isin(shared)]
    if runs["cost"].isna().all():
        return None
    labels = _instance_labels(runs)
    runs = _scored(runs.assign(_instance=runs["_instance"].map(_places(labels))))
    cells = runs["_instance"].to_numpy() * len(chosen) + runs["_contender"].to_numpy()
    means = np.bincount(cells, runs["_score"]) / np.bincount(cells)
    sources = [key[0] for key in numbers]
    return Comparison(
        contenders=series(runs),
        instances=list(labels.values()),
        scores=np.apply_along_axis(_with_ties, 1, means.reshape(len(shared), -1)),
        runs=runs,
        n_sources=len({sources[number] for number in shared}),
        left_out=_left_out([group for column, group in enumerate(groups) if column not in chosen]),
        n_other_instances=len(numbers) - len(shared),
    )


def compare_rows(runs: pd.DataFrame) -> Comparison:
    """For rows of `load_runs` or of a ``results.csv``, which a user has chosen."""
    found = compare(attempted(as_loaded(runs)), least=2)
    if found is None:
        raise ValueError(
            "a comparison needs two algorithms that were run on the same two instances"
        )
    return found


def _instance_keys(tried: pd.DataFrame) -> list[tuple[Hashable, ...] | None]:
    """Samples of one data set overlap, so they count as seeds on it.

    A run that failed before it had its data belongs where others with its settings do.
    """
    asked, keys = [], []
    columns = (tried[name] for name in ("_settings", "seed", "data_hash", "k", "n_target"))
    for settings, seed, data, k, n_target in zip(*columns, strict=True):
        own = {
            name: value
            for name, value in settings.items()
            if not is_of_algorithm(name) and not name.startswith("bound") and name != "seed"
        }
        asked.append((settings_key(own), seed))
        source = data
        if settings.get("dataset.sample") is not None:
            source = settings["dataset"], settings["dataset.sample"], settings.get("metric")
            source += (settings.get("dataset.name"), settings.get("dataset.standardise"))
        keys.append((source, k, n_target) if isinstance(data, str) else None)
    known = {question: key for question, key in zip(asked, keys, strict=True) if key}
    return [key or known.get(question) for question, key in zip(asked, keys, strict=True)]


def _largest_block(was_tried: NDArray[np.bool_], names: list[str], least: int) -> list[int]:
    """The columns to compare: the most algorithms, then the most cells. The search is greedy."""
    best: tuple[tuple[int, int], list[int]] = (0, 0), []
    patterns = np.unique(was_tried[:, was_tried.sum(axis=0) >= least].T, axis=0)
    for shared in sorted(patterns, key=lambda rows: -rows.sum())[:_MOST_STARTS]:
        while (size := int(shared.sum())) >= least:
            counts = was_tried[shared].sum(axis=0)
            members = np.flatnonzero(counts == size).tolist()
            if len(members) > 1:
                merit = len({names[member] for member in members}), size * len(members)
                best = max(best, (merit, members))
            if len(members) == len(names):
                break
            shared = shared & was_tried[:, np.where(counts < size, counts, -1).argmax()]
    return best[1]


def _thinned(members: list[int], groups: list[Group]) -> list[int]:
    """Each algorithm keeps at least one variant."""
    for most in range(MOST_CONTENDERS, 0, -1):
        kept = {id(group) for group in few_variants([groups[each] for each in members], most)}
        if len(kept) <= MOST_CONTENDERS:
            break
    return [member for member in members if id(groups[member]) in kept]


def _left_out(groups: list[Group]) -> list[str]:
    labels: dict[str, list[str]] = {}
    for group in groups:
        labels.setdefault(algorithm_name(group.runs), []).append(group.label)
    return [
        own[0] if len(own) == 1 else f"{len(own):,} variants of {n}" for n, own in labels.items()
    ]


def _instance_labels(runs: pd.DataFrame) -> dict[int, str]:
    """In the order in which they are shown."""
    labels = {}
    examples = runs.sort_values("seed").sort_values("data_hash", key=pd.isna, kind="stable")
    for panel in panels(examples.drop_duplicates("_instance")):
        for number, seed in zip(panel.runs["_instance"], panel.runs["seed"], strict=True):
            labels[number] = panel.label + f", seed {seed}" * (len(panel.runs) > 1)
    return labels


def _places(items: dict[Any, Any]) -> dict[Any, int]:
    return {item: place for place, item in enumerate(items)}


def _scored(runs: pd.DataFrame) -> pd.DataFrame:
    """A run that was repeated with another bound counts once."""
    owners = {row: column for column, group in enumerate(series(runs)) for row in group.runs.index}
    is_sound = runs["cost"].notna() & (runs["outcome"] != Outcome.VIOLATED)
    scores = runs["equal_ratio_low"].astype(float).clip(upper=UNBOUNDED).where(is_sound, np.inf)
    runs = runs.assign(_contender=pd.Series(owners), _score=scores)
    return runs.drop_duplicates(["_instance", "_contender", "seed", "data_hash"])


def _with_ties(scores: Floats) -> Floats:
    tied, order = scores.copy(), np.argsort(scores)
    for lower, higher in pairwise(order):
        if tied[higher] <= tied[lower] * (1 + _TIE):
            tied[higher] = tied[lower]
    return tied
