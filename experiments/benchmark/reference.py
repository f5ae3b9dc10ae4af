"""Instances with a proved or best known cost: the library's records, or a folder's own table."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from minsum import Instance
from minsum.arrays import Floats

from ..datasets import LibraryRecord, fetch, records
from ..datasets.library.catalogue import BUNDLED
from ..datasets.library.instances import Listed

# The ADBench sets of up to 50,000 points.
REAL = (
    *("cardio", "thyroid", "pageblocks", "satellite", "pendigits"),
    *("mnist", "mammography", "magic", "shuttle"),
)

_COLUMNS = ("data", "metric", "n", "k", "outliers", "cost", "kind")
_LIBRARY = "library:"


@dataclass(frozen=True)
class Row:
    """One line of ``reference.csv``, or a record of the library."""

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
        if self.data.startswith(_LIBRARY):
            return self.data.removeprefix(_LIBRARY)
        return Path(self.data.removeprefix("sklearn:")).stem

    @property
    def listed(self) -> Listed:
        return Listed(self.name, self.metric, self.k, self.outliers)

    @property
    def label(self) -> str:
        """What ``--only`` selects by, such as "s1/15/250"."""
        return self.listed.label


def read_rows(folder: Path | None, only: list[str] | None = None) -> list[Row]:
    """The rows of `folder`/reference.csv or else of the library, or those that `only` names."""
    path = folder and folder / "reference.csv"
    rows = _read_table(path) if path else [_from_record(each) for each in records().values()]
    for pattern in only or ():
        if not any(row.listed.matches(pattern) for row in rows):
            raise ValueError(f"no row of {path or 'the library'} matches {pattern!r}")
    return [row for row in rows if not only or any(map(row.listed.matches, only))]


def _from_record(record: LibraryRecord) -> Row:
    name, metric, k, outliers = record.instance
    is_exact = record.is_proved or (record.published and record.published.is_proved)
    kind, n = "exact" if is_exact else "best known", record.instance.n_points
    return Row(_LIBRARY + name, metric, n, k, outliers, record.best_known, kind)


def _read_table(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        reader = csv.DictReader(file, restval="")
        if missing := [name for name in _COLUMNS if name not in (reader.fieldnames or ())]:
            raise ValueError(f"{path} lacks the columns {', '.join(missing)}")
        return [_parse(cells, f"{path}, line {reader.line_num}") for cells in reader]


def instances(folder: Path | None, only: list[str] | None = None) -> Iterator[tuple[Row, Instance]]:
    """Each selected row with its instance, read when its turn comes."""
    for row in read_rows(folder, only):
        yield row, load_instance(folder, row)


def load_instance(folder: Path | None, row: Row) -> Instance:
    instance = Instance(load_data(folder, row.data), row.k, row.outliers, row.metric)
    if instance.n_points != row.n:
        raise ValueError(f"{row.data} has {instance.n_points} points, but its row says {row.n}")
    return instance


def load_data(folder: Path | None, name: str) -> Floats:
    """The points or distances of a file in `folder`, of ``library:NAME`` or of ``sklearn:NAME``."""
    if folder is None or name.startswith(_LIBRARY):
        return fetch(name.removeprefix(_LIBRARY)).X
    if name.startswith("sklearn:"):
        bundled = name.removeprefix("sklearn:")
        if bundled not in BUNDLED:
            raise ValueError(f"unknown data set {name!r}; scikit-learn has {', '.join(BUNDLED)}")
        return fetch(bundled).X
    from minsum.io import read_file

    return read_file(folder / name).X


def _parse(cells: dict[str, str], place: str) -> Row:
    try:
        n, k, outliers = (int(cells[name]) for name in ("n", "k", "outliers"))
        cost = float(cells["cost"])
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from error
    return Row(cells["data"], cells["metric"], n, k, outliers, cost, cells["kind"])
