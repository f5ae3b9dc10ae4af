"""The one way into the table. A row only ever improves, and no number is taken on trust."""

import csv
import io
import lzma
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from filelock import FileLock
from numpy.typing import ArrayLike

from minsum import Instance, Solution
from minsum.bounds import Bound, check_certificate, save_certificate
from minsum.checks import FalseBoundError
from minsum.solution import check_bound

from ...datasets.library.instances import Listed, listed_instances
from ...datasets.library.records import TABLE, LibraryRecord, Result, published_values, records
from .manual import update_manual

MAX_CERTIFICATE_BYTES = 20_000  # a larger one is not shipped
MAX_PROOF_BYTES = 500_000  # the same, for one that proves its row optimal
_NO_BOUND = Result(0.0, "none", 0.0)
_ROUNDING = 1e-12  # a gain below this share is the order of a sum


def merge(
    listed: Listed,
    labels: ArrayLike | None = None,
    bound: Bound | None = None,
    method: str = "solve",
    seconds: float = 0.0,
    *,
    instance: Instance | None = None,
    table: Path = TABLE,
) -> LibraryRecord:
    """Keep whichever of `labels` and `bound` beats the row, and return the row as it then stands.

    `method` found the labels; a bound names its own. The cost is computed here, and the checker
    must confirm the bound. `instance` saves loading it. Processes may merge at once.
    """
    if listed not in listed_instances():
        raise ValueError(f"{listed.label} is not listed; add a line to instances.csv")
    instance, known = instance or listed.load(), records(table).get(listed)
    _check_instance(listed, instance, known)
    solution = None if labels is None else complete_solution(instance, labels)
    if bound is not None and not _adds_to(known, bound):
        bound = None
    if (
        bound is not None
        and (checked := check_certificate(instance, bound.certificate)) < bound.value
    ):
        raise FalseBoundError(
            f"{listed.label}: the checker confirms {checked!r}, not the bound {bound.value!r}"
        )
    seconds = round(seconds, 2)
    cost = Result(float(solution.cost), method, seconds) if solution else None
    with _locked(table):
        old = records(table).get(listed)
        if old is not None:
            row = old
        elif cost is not None:
            published = published_values().get(listed)
            row = LibraryRecord(listed, instance.data_hash, cost, _NO_BOUND, published, table=table)
        else:
            raise ValueError(f"{listed.label} has no record yet, so labels must come first")
        if cost and cost.value < row.cost.value * (1 - _ROUNDING):
            row = replace(row, cost=cost)
        if bound and bound.value > row.bound.value:
            row = replace(row, bound=Result(float(bound.value), bound.method, seconds))
        check_consistent(row)
        # Files go first: if the rest is interrupted, they still bear the old row out.
        if solution and row.cost is cost:
            text = "".join(f"{label}\n" for label in solution.labels)
            _write(row.labels_file, lzma.compress(text.encode()))
        if bound and row.bound.value == bound.value:
            _replace_certificate(row, bound)
        _save(row)
    return row


def note_attempt(listed: Listed, effort: float, code: str, table: Path) -> LibraryRecord:
    with _locked(table):
        row = replace(records(table)[listed], effort=effort, code=code)
        _save(row)
    return row


def complete_solution(instance: Instance, labels: ArrayLike) -> Solution:
    solution = Solution.from_labels(instance, labels)
    if solution.n_clustered != instance.n_clustered:
        raise ValueError(
            f"the labels cluster {solution.n_clustered:,} points, not {instance.n_clustered:,}"
        )
    return solution


def check_consistent(row: LibraryRecord) -> None:
    """No bound, ours or published, may pass a cost."""
    check_bound(row.bound.value, row.best_known)
    if row.published and row.published.is_proved:
        check_bound(row.published.cost, row.cost.value)


def _adds_to(known: LibraryRecord | None, bound: Bound) -> bool:
    """It is higher, or as high and may bring the certificate that the row lacks."""
    if known and bound.value == known.bound.value > 0:
        return not known.certificate_file.exists()
    return bound.value > (known.bound.value if known else 0)


def _check_instance(listed: Listed, instance: Instance, known: LibraryRecord | None) -> None:
    data_hash = known.data_hash if known else listed.load().data_hash
    given = instance.data_hash, instance.n_clusters, instance.n_outliers
    if given != (data_hash, listed.k, listed.outliers):
        raise ValueError(f"{instance} is not the data and counts of the record {listed.label}")


def _replace_certificate(row: LibraryRecord, bound: Bound) -> None:
    draft = row.table / ".certificate"
    try:
        save_certificate(bound.certificate, draft)
        if draft.stat().st_size <= (MAX_PROOF_BYTES if row.is_proved else MAX_CERTIFICATE_BYTES):
            _write(row.certificate_file, draft.read_bytes())
        else:
            row.certificate_file.unlink(missing_ok=True)
    finally:
        draft.unlink(missing_ok=True)


def _save(row: LibraryRecord) -> None:
    known = records(row.table) | {row.instance: row}
    places = {listed: place for place, listed in enumerate(listed_instances())}
    text = io.StringIO()
    writer = csv.DictWriter(text, list(row.as_row()), lineterminator="\n")
    writer.writeheader()
    for listed in sorted(known, key=lambda each: places.get(each, len(places))):
        writer.writerow(known[listed].as_row())
    _write(row.table / "records.csv", text.getvalue().encode())
    if row.table == TABLE:
        update_manual()


def _write(path: Path, content: bytes) -> None:
    """Under the lock. A reader sees the old file or the new."""
    path.parent.mkdir(exist_ok=True)
    draft = path.with_name(".draft")
    draft.write_bytes(content)
    draft.replace(path)


@contextmanager
def _locked(table: Path) -> Iterator[None]:
    table.mkdir(parents=True, exist_ok=True)
    with FileLock(table / ".lock"):
        yield
