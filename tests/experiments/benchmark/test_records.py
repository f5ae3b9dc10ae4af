import csv
import lzma
from dataclasses import replace

import numpy as np
import pytest

from minsum import Instance, lower_bound, solve
from minsum.bounds import Bound, load_certificate
from minsum.checks import FalseBoundError
from minsum.experiments.benchmark.records import manual, merge, merging, regeneration, verify
from minsum.experiments.datasets import catalogue, fetch, find_record, get_record, records
from minsum.experiments.datasets.library.instances import Listed, listed_instances
from minsum.experiments.datasets.library.records import TABLE, Published, published_values

IRIS = Listed("iris", "sqeuclidean", 3, 0)
SPECIES = np.repeat([0, 1, 2], 50)
SPECIES_COST = 50 * 89.2974  # 50 points a species, times the within-species sum of squares
STRIPES = np.arange(150) % 3


def test_the_shipped_table_is_whole_and_contradicts_nothing_published():
    rows = records()
    assert len(rows) >= 100 and set(published_values()) <= set(rows) <= set(listed_instances())
    assert set(catalogue()) <= {listed.name for listed in rows}
    for listed, row in rows.items():
        labels = row.labels()
        assert len(labels) == listed.n_points and (labels == -1).sum() == listed.outliers
        assert labels.max() + 1 == listed.k
        assert row.bound.value <= row.best_known * (1 + 1e-9)
        assert not (row.published and row.published.is_proved and row.cost.value < row.best_known)
        assert row.certificate_file.exists() or not row.is_proved
    assert sum(path.stat().st_size for path in TABLE.rglob("*.*")) < 5e6


def test_the_manual_shows_the_shipped_table():
    page = manual.MANUAL.read_text(encoding="utf-8")
    assert manual.with_tables(page) == page and "| cover/10/2860 |" in page


def test_the_default_effort_takes_about_ninety_minutes():
    assert 80 < sum(regeneration.allowance(each, 1) for each in listed_instances()) / 60 < 100


def test_a_record_is_of_exactly_one_instance():
    record, points = get_record("iris", 3, 8), fetch("iris").X
    assert verify(record) is None
    assert find_record(Instance(points.tolist(), 3, 8)) == record
    others = [
        Instance(points, 3, 7),
        Instance(points, 4, 8),
        Instance(points, 3, 8, "euclidean"),
        Instance(fetch("iris", standardise=True).X, 3, 8),
        Instance(fetch("iris", sample=149).X, 3, 8),
    ]
    assert [find_record(other) for other in others] == [None] * 5
    assert get_record("iris", 3, 8, "euclidean") is None
    assert get_record("G1", 2).published.cost == 19176 - 11624
    assert get_record("G14", 2).published.cost == 4694 - 3064  # some lists have an older 3063


def test_a_row_only_improves(tmp_path):
    quick = lower_bound(IRIS.load())
    merge(IRIS, STRIPES, table=tmp_path)
    better = merge(IRIS, SPECIES, quick, "species", 2, table=tmp_path)
    assert better.cost == (pytest.approx(SPECIES_COST), "species", 2) and not better.is_proved
    weaker = replace(quick, value=quick.value / 2)
    assert merge(IRIS, STRIPES, weaker, table=tmp_path) == better == records(tmp_path)[IRIS]
    assert np.array_equal(better.labels(), SPECIES) and verify(better) is None


def test_a_large_certificate_is_left_out_and_takes_the_older_one_away(tmp_path, monkeypatch):
    quick = lower_bound(IRIS.load())
    row = merge(IRIS, SPECIES, replace(quick, value=1.0), table=tmp_path)
    assert row.certificate_file.exists()
    monkeypatch.setattr(merging, "MAX_CERTIFICATE_BYTES", 10)
    row = merge(IRIS, bound=quick, table=tmp_path)
    assert row.bound.value == quick.value and "†" in manual.record_cells(row)[3]


def test_a_proof_may_be_larger_and_can_be_handed_in_later(tmp_path, monkeypatch):
    listed = Listed("iris", "sqeuclidean", 3, 8)
    shipped = records()[listed]
    proof = Bound(*shipped.bound[:2], load_certificate(shipped.certificate_file))
    monkeypatch.setattr(merging, "MAX_CERTIFICATE_BYTES", 10)
    with monkeypatch.context() as patch:
        patch.setattr(merging, "MAX_PROOF_BYTES", 10)
        row = merge(listed, shipped.labels(), proof, table=tmp_path)
    assert row.is_proved and not row.certificate_file.exists()
    assert merge(listed, bound=proof, table=tmp_path) == row
    assert row.certificate_file.exists() and verify(row) is None


def test_nothing_false_gets_in(tmp_path, monkeypatch):
    instance = IRIS.load()
    quick = lower_bound(instance)
    with pytest.raises(FalseBoundError, match="checker confirms"):
        false = Bound(1.1 * quick.value, "neighbour", quick.certificate)
        merge(IRIS, SPECIES, false, table=tmp_path)
    with pytest.raises(ValueError, match="149 points, not 150"):
        merge(IRIS, [-1, *SPECIES[1:]], table=tmp_path)
    with pytest.raises(ValueError, match="not the data"):
        merge(IRIS, SPECIES, instance=Instance(instance.X / 2, 3), table=tmp_path)
    for published in (Published(quick.value / 2, False, ""), Published(5000, True, "")):
        monkeypatch.setattr(merging, "published_values", {IRIS: published}.copy)
        with pytest.raises(FalseBoundError, match="above"):
            merge(IRIS, SPECIES, quick, table=tmp_path)
    assert not records(tmp_path)


def test_verifying_finds_changed_labels_and_bounds(tmp_path):
    row = merge(IRIS, SPECIES, lower_bound(IRIS.load()), table=tmp_path)
    assert "certificate proves" in verify(replace(row, bound=row.bound._replace(value=3990)))
    row.labels_file.write_bytes(lzma.compress("\n".join(map(str, STRIPES)).encode()))
    assert "its labels cost" in verify(row)


def test_a_later_format_is_refused(tmp_path):
    row = merge(IRIS, SPECIES, table=tmp_path).as_row() | {"format_version": 2}
    with (tmp_path / "records.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows([row, row.values()])
    with pytest.raises(ValueError, match="upgrade minsum"):
        records(tmp_path)


def test_regeneration_resumes_and_survives_a_missing_file(tmp_path, monkeypatch):
    monkeypatch.setattr(regeneration, "_EXACT_POINTS", 0)
    monkeypatch.setattr(
        regeneration, "lower_bound", lambda instance, *_, **__: lower_bound(instance)
    )
    monkeypatch.setattr(
        "minsum.experiments.datasets.library.download.data_folders", [tmp_path].copy
    )
    rows = [*listed_instances(["s1/15/250"]), IRIS]
    assert not list(regeneration.regenerate(rows, minutes=-1, table=tmp_path))
    missing, done = regeneration.regenerate(rows, 0.002, table=tmp_path)
    assert "MINSUM_OFFLINE" in missing.fault and verify(done.record) is None
    assert done.record.cost.value == pytest.approx(3998.19) and done.record.bound.value > 0
    assert regeneration.pending(rows, 0.002, tmp_path) == rows[:1]
    assert regeneration.pending(rows[::-1], 0.003, tmp_path) == rows
    monkeypatch.setattr(regeneration, "solver_hash", lambda: "other")
    assert regeneration.pending(rows, 0.002, tmp_path) == rows


def test_new_solvers_leave_no_record_behind_their_own_defaults(tmp_path, monkeypatch):
    def stuck_solve(instance, initial=None, **_):
        return initial or solve(instance)

    monkeypatch.setattr(regeneration, "_EXACT_POINTS", 0)
    monkeypatch.setattr(regeneration, "solve", stuck_solve)
    merge(IRIS, STRIPES, table=tmp_path)
    merging.note_attempt(IRIS, 1.0, "older", tmp_path)
    (done,) = regeneration.regenerate([IRIS], 1e-6, table=tmp_path)
    assert done.record.cost.value == pytest.approx(3998.19)
    assert done.record.bound.value >= lower_bound(IRIS.load()).value
