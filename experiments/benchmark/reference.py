"""The reference table: instances with a proved or best known cost."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from minsum import Instance
from minsum.arrays import Floats

_COLUMNS = ("data", "metric", "n", "k", "outliers", "cost", "kind")
_BUNDLED = ("iris", "wine", "digits", "breast_cancer")


@dataclass(frozen=True)
class Row:
    """One line of ``reference.csv``."""

    data: str
    metric: str
    n: int
    k: int
    outliers: int
    cost: float
    kind: str

    @property
    def name(self) -> str:
        """The data set's name: "s1" for sipu/s1.data, "iris" for sklearn:iris."""
        return Path(self.data.removeprefix("sklearn:")).stem

    @property
    def label(self) -> str:
        """What ``--only`` selects by, such as "s1/15/250"."""
        return f"{self.name}/{self.k}/{self.outliers}"


def read_rows(folder: Path, only: list[str] | None = None) -> list[Row]:
    """The rows of `folder`/reference.csv, or those that `only` names."""
    path = folder / "reference.csv"
    with path.open(newline="", encoding="utf-8-sig") as file:
        reader = csv.DictReader(file, restval="")
        if missing := [name for name in _COLUMNS if name not in (reader.fieldnames or ())]:
            raise ValueError(f"{path} lacks the columns {', '.join(missing)}")
        rows = [_parse(cells, f"{path}, line {reader.line_num}") for cells in reader]
    for pattern in only or ():
        if not any(_matches(row, pattern) for row in rows):
            raise ValueError(f"no row of {path} matches {pattern!r}")
    return [row for row in rows if not only or any(_matches(row, pattern) for pattern in only)]


def instances(folder: Path, only: list[str] | None = None) -> Iterator[tuple[Row, Instance]]:
    """Each selected row with its instance, read when its turn comes."""
    for row in read_rows(folder, only):
        instance = Instance(load_data(folder, row.data), row.k, row.outliers, row.metric)
        if instance.n_points != row.n:
            raise ValueError(f"{row.data} has {instance.n_points} points, but its row says {row.n}")
        yield row, instance


def load_data(folder: Path, name: str) -> Floats:
    """The points or distances of a file in `folder`, or of ``sklearn:NAME``."""
    if name.startswith("sklearn:"):
        bundled = name.removeprefix("sklearn:")
        if bundled not in _BUNDLED:
            raise ValueError(f"unknown data set {name!r}; scikit-learn has {', '.join(_BUNDLED)}")
        from sklearn import datasets

        return np.asarray(getattr(datasets, f"load_{bundled}")().data, dtype=np.float64)
    from minsum.io import read_file

    return read_file(folder / name).X


def _parse(cells: dict[str, str], place: str) -> Row:
    try:
        n, k, outliers = (int(cells[name]) for name in ("n", "k", "outliers"))
        cost = float(cells["cost"])
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from error
    return Row(cells["data"], cells["metric"], n, k, outliers, cost, cells["kind"])


def _matches(row: Row, pattern: str) -> bool:
    return f"{row.label}/".startswith(f"{pattern}/")
