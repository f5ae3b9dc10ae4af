"""Where runs lie on the x axis."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from minsum.checks import is_real

from ..groups import Group, as_word, dataset_look, positions
from .quantities import quantity

_BEYOND = np.array([-0.4, 0.4])  # the first and the last name of an axis


class Sample(NamedTuple):
    """The runs that make one point of a curve. They differ only in their seed."""

    x: float
    runs: pd.DataFrame


def x_column(x: str, runs: pd.DataFrame) -> str:
    return x if x in runs else quantity(x).column


def moved_by(x: str) -> str:
    return {"n_outliers": "outliers", "n_points": "dataset.n_points"}.get(x, x)


def _with_defaults(runs: pd.DataFrame, setting: str) -> pd.Series:
    """Beside one other value, a null is a place of its own, and no level line."""
    own = runs.loc[[setting in settings for settings in runs["_settings"]], [setting]][setting]
    return own.astype(object).fillna("default") if own.hasnans else own


class Abscissa:
    """The x axis of a panel. A run without a value of x lies everywhere.

    The runs at one value of `along` share their x if that is a setting. If it `is_measured`, as
    a time is, each curve has its own.
    """

    def __init__(self, runs: pd.DataFrame, x: str, along: str, log: bool = False) -> None:
        self.name, self.along = x, along
        column = x_column(x, runs)
        self._values = runs[column].dropna() if column in runs else runs["cost"].iloc[:0]
        if column == along and self._values.nunique() == 1 and "." in along:
            self._values = _with_defaults(runs, along)
        places = positions(runs.loc[self._values.index], along)
        self._indexes = [place.runs.index for place in places]
        self.numeric = bool(places) and all(map(is_real, self._values))
        self.labels = [place.label for place in places] or ["any"]
        self.colours = [dataset_look(place.runs).colour for place in places if x == "dataset"]
        self.ticks = np.arange(len(self.labels), dtype=float)
        self.is_measured = False
        if self.numeric:
            self._values = self._values.astype(float)
            self.ticks = np.unique(self._values)
            self.is_measured = any(self._values[each].nunique() > 1 for each in self._indexes)
        elif not all(self._is_word_of(place, column) for place in places):
            self._place_words()
        else:
            numbered = {row: tick for tick, each in enumerate(self._indexes) for row in each}
            self._values = pd.Series(numbered, dtype=float)
        self.log = log and self.numeric and bool((self.ticks > 0).all())

    def samples(self, runs: pd.DataFrame) -> list[Sample]:
        """The points of a curve through `runs`, from left to right."""
        numbers = {row: number for number, index in enumerate(self._indexes) for row in index}
        parts = runs.groupby(runs.index.map(numbers).to_numpy())
        found = [Sample(self._mean(rows), rows) for _, rows in parts]
        return sorted(found, key=lambda sample: sample.x)

    def everywhere(self, runs: pd.DataFrame) -> list[Sample]:
        """The ends of a level line."""
        finite = self.ticks[np.isfinite(self.ticks)]
        ends = finite[[0, -1]] if finite.size else self.ticks
        return [Sample(end, runs) for end in np.unique(ends if self.numeric else ends + _BEYOND)]

    def places(self) -> pd.Series:
        """For each run that has a value of x, the number of its tick."""
        return pd.Series(np.searchsorted(self.ticks, self._values), self._values.index)

    def split(self, runs: pd.DataFrame) -> list[tuple[pd.DataFrame, bool]]:
        """The runs that have a place, and those that do not depend on x."""
        placed = runs.index.isin(self._values.index)
        parts = [(runs[placed], True), (runs[~placed], False)]
        return [(rows, has_place) for rows, has_place in parts if len(rows)]

    def _is_word_of(self, place: Group, column: str) -> bool:
        """Whether the place's label, which names its setting, also says what x is."""
        setting = place.settings.get(self.along)
        if column != self.along or isinstance(setting, list):
            return False
        return bool((place.runs[column] == setting).all())

    def _place_words(self) -> None:
        """Words that a run reports, such as its status, cannot be averaged: each is a place."""
        words = self._values.map(as_word)
        self.labels = sorted(set(words))
        self.ticks = np.arange(len(self.labels), dtype=float)
        self._values = words.map(self.labels.index).astype(float)
        self._indexes = [
            part.index for each in self._indexes for _, part in words[each].groupby(words[each])
        ]

    def _mean(self, runs: pd.DataFrame) -> float:
        values = self._values[runs.index].to_numpy()
        mean = np.exp(np.log(values).mean()) if self.log else values.mean()
        return float(np.clip(mean, values.min(), values.max()))
