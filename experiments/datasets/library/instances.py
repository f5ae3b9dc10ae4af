"""The instances that the library keeps records for: one line of ``instances.csv`` each."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from minsum import Instance

from .catalogue import BUNDLED, catalogue
from .loading import fetch

INSTANCES = Path(__file__).with_name("instances.csv")


class Listed(NamedTuple):
    name: str
    metric: str
    k: int
    outliers: int

    @classmethod
    def from_row(cls, row: Mapping[str, str]) -> "Listed":
        return cls(row["name"], row["metric"], int(row["k"]), int(row["outliers"]))

    @property
    def label(self) -> str:
        """Such as "s1/15/250", or with another metric than the data's own "s1/15/0/euclidean"."""
        is_own = self.metric in ("sqeuclidean", "precomputed")
        return f"{self.name}/{self.k}/{self.outliers}" + ("" if is_own else f"/{self.metric}")

    @property
    def n_points(self) -> int:
        return BUNDLED.get(self.name) or catalogue()[self.name].n_points

    def matches(self, pattern: str) -> bool:
        """`pattern` is ``NAME[/K[/OUTLIERS[/METRIC]]]``."""
        return f"{self.name}/{self.k}/{self.outliers}/{self.metric}/".startswith(f"{pattern}/")

    def load(self) -> Instance:
        return Instance(fetch(self.name).X, self.k, self.outliers, self.metric)


def listed_instances(only: Sequence[str] | None = None) -> list[Listed]:
    return select(map(Listed.from_row, read_rows(INSTANCES)), only)


def select(instances: Iterable[Listed], only: Sequence[str] | None) -> list[Listed]:
    """Those that a pattern of `only` matches, or with no pattern all."""
    every = list(instances)
    for pattern in only or ():
        if not any(each.matches(pattern) for each in every):
            raise ValueError(f"no instance of the library matches {pattern!r}")
    return [each for each in every if not only or any(map(each.matches, only))]


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
