"""The library's data sets: one line of ``catalogue.csv`` each."""

import csv
import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

CATALOGUE = Path(__file__).with_name("catalogue.csv")
# These come with scikit-learn. Each has its number of points.
BUNDLED = {"iris": 150, "wine": 178, "digits": 1797, "breast_cancer": 569}


@dataclass(frozen=True)
class Source:
    file: str  # its place in the data folder
    n_bytes: int
    sha256: str
    url: str


@dataclass(frozen=True)
class Entry:
    name: str
    format: str  # a key of `loading.READERS`
    n_points: int
    n_features: int | None  # None for a matrix
    n_classes: int | None  # None if no labels give clusters
    n_anomalies: int | None  # the points that the labels mark as noise or anomalies
    credit: str
    labels_credit: str
    data: Source
    labels: Source | None

    @property
    def family(self) -> str:
        return self.data.file.partition("/")[0]

    @property
    def sources(self) -> list[Source]:
        return [self.data, *filter(None, [self.labels])]

    @property
    def n_bytes(self) -> int:
        return sum(source.n_bytes for source in self.sources)


def catalogue() -> Mapping[str, Entry]:
    return _read(CATALOGUE)


def check_name(name: object) -> None:
    names = {known.lower(): known for known in (*catalogue(), *BUNDLED)}
    if name not in names.values():
        close = difflib.get_close_matches(str(name).lower(), names, n=1)
        hint = f"did you mean {names[close[0]]!r}? " if close else ""
        raise ValueError(f"unknown data set {name!r}; {hint}`minsum data list` names them all")


@cache
def _read(path: Path) -> dict[str, Entry]:
    with path.open(encoding="utf-8", newline="") as stream:
        return {row["name"]: _entry(row) for row in csv.DictReader(stream)}


def _entry(row: Mapping[str, str]) -> Entry:
    return Entry(
        name=row["name"],
        format=row["format"],
        n_points=int(row["n_points"]),
        n_features=_count(row["n_features"]),
        n_classes=_count(row["n_classes"]),
        n_anomalies=_count(row["n_anomalies"]),
        credit=row["credit"],
        labels_credit=row["labels_credit"],
        data=_source(row, ""),
        labels=_source(row, "labels_") if row["labels_file"] else None,
    )


def _source(row: Mapping[str, str], prefix: str) -> Source:
    file, size, sha256, url = (row[prefix + name] for name in ("file", "bytes", "sha256", "url"))
    return Source(file, int(size), sha256, url)


def _count(text: str) -> int | None:
    return int(text) if text else None
