"""The table of records: each listed instance's best clustering and bound. This module reads it.

A table is a folder with ``records.csv``, the labels as xz text with one a line, and the
certificates that are small enough to ship.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from minsum import Instance
from minsum.arrays import Ints
from minsum.solution import PROVED_GAP

from .instances import Listed, read_rows

FORMAT_VERSION = 1
TABLE = Path(__file__).with_name("table")
PUBLISHED = Path(__file__).with_name("published.csv")


class Result(NamedTuple):
    value: float
    method: str
    seconds: float


class Published(NamedTuple):
    """A cost that others report. We hold neither its labels nor its proof."""

    cost: float
    is_proved: bool
    source: str


@dataclass(frozen=True)
class LibraryRecord:
    instance: Listed
    data_hash: str
    cost: Result  # of `labels()`
    bound: Result  # the checker confirmed it when the row was made
    published: Published | None = None
    effort: float = 0.0  # of the latest regeneration
    code: str = ""  # a hash of the solvers that it used
    table: Path = TABLE

    @property
    def is_proved(self) -> bool:
        """Whether our own bound meets our own cost. A published proof does not count."""
        return self.cost.value - self.bound.value <= PROVED_GAP * self.cost.value

    @property
    def best_known(self) -> float:
        """The lower of our cost and the published one."""
        return min(self.cost.value, self.published.cost) if self.published else self.cost.value

    @property
    def best_bound(self) -> float:
        """The higher of our bound and an optimum that was published as proved."""
        proved = self.published.cost if self.published and self.published.is_proved else 0.0
        return max(self.bound.value, proved)

    @property
    def labels_file(self) -> Path:
        return self.table / "labels" / f"{self._stem}.xz"

    @property
    def certificate_file(self) -> Path:
        """It exists only for a small certificate."""
        return self.table / "certificates" / f"{self._stem}.npz"

    @property
    def _stem(self) -> str:
        return "-".join(map(str, self.instance))

    def labels(self) -> Ints:
        return np.loadtxt(self.labels_file, dtype=np.int64, ndmin=1)

    def as_row(self) -> dict[str, object]:
        return {
            "format_version": FORMAT_VERSION,
            **self.instance._asdict(),
            **dict(zip(("cost", "cost_method", "cost_seconds"), self.cost, strict=True)),
            **dict(zip(("bound", "bound_method", "bound_seconds"), self.bound, strict=True)),
            "proved": "yes" if self.is_proved else "no",
            "effort": self.effort,
            "code": self.code,
            "data_hash": self.data_hash,
        }


def records(table: Path | None = None) -> dict[Listed, LibraryRecord]:
    """All of them, by default from the table in the package."""
    table = table or TABLE
    if not (path := table / "records.csv").exists():
        return {}
    published = published_values()
    found = [_record(row, published, table) for row in read_rows(path)]
    return {record.instance: record for record in found}


def get_record(
    name: str, k: int, outliers: int = 0, metric: str | None = None
) -> LibraryRecord | None:
    """`outliers` is a count, and `metric` by default the data's own. No data is needed."""
    metrics = [metric] if metric else ["sqeuclidean", "precomputed"]
    known = records()
    return next(filter(None, (known.get(Listed(name, m, k, outliers)) for m in metrics)), None)


def find_record(instance: Instance) -> LibraryRecord | None:
    """The record of exactly this data, metric, k and number of outliers, whatever its name."""
    return record_by_hash(instance.data_hash, instance.n_clusters, instance.n_outliers)


def record_by_hash(data_hash: str, k: int, outliers: int) -> LibraryRecord | None:
    for listed, record in records().items():
        if (record.data_hash, listed.k, listed.outliers) == (data_hash, k, outliers):
            return record
    return None


def published_values() -> dict[Listed, Published]:
    return {
        Listed.from_row(row): Published(float(row["cost"]), row["kind"] == "proved", row["source"])
        for row in read_rows(PUBLISHED)
    }


def _record(
    row: Mapping[str, str], published: Mapping[Listed, Published], table: Path
) -> LibraryRecord:
    if int(version := row["format_version"]) > FORMAT_VERSION:
        raise ValueError(
            f"the records in {table} have format version {version}, and this minsum reads up to "
            f"{FORMAT_VERSION}; upgrade minsum"
        )
    listed = Listed.from_row(row)
    cost, bound = (
        Result(float(row[name]), row[f"{name}_method"], float(row[f"{name}_seconds"]))
        for name in ("cost", "bound")
    )
    attempt = float(row["effort"]), row["code"]
    return LibraryRecord(
        listed, row["data_hash"], cost, bound, published.get(listed), *attempt, table
    )
