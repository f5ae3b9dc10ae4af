"""Bounds that come from outside a run: the library's records, and ``minsum tighten``."""

from dataclasses import replace

import numpy as np
import pytest

from minsum import lower_bound
from minsum.experiments.benchmark.records import merge, merging
from minsum.experiments.cli import main
from minsum.experiments.datasets import fetch
from minsum.experiments.datasets.library import records as records_module
from minsum.experiments.datasets.library.instances import Listed
from minsum.experiments.report import load_runs
from minsum.experiments.report.bound_notes import bound_notes
from minsum.experiments.scoring import references
from minsum.experiments.scoring.evaluator import compare_with_truth
from minsum.experiments.store import Store, tightening
from minsum.experiments.sweep import one_run

IRIS = Listed("iris", "sqeuclidean", 3, 0)
SLICES_COST = 50 * 89.2974  # `slices` finds the species: 50 times their within sum of squares
STRIPES = np.arange(150) % 3


@pytest.fixture
def table(project, monkeypatch):
    """An empty table of records, whose rows come without certificates."""
    monkeypatch.setattr(records_module, "TABLE", project / "table")
    monkeypatch.setattr(merging, "MAX_CERTIFICATE_BYTES", 0)
    return project / "table"


def certificates(project):
    return sorted(project.glob("outputs/artifacts/**/*certificate.npz"))


def test_a_run_uses_the_record_and_check_does_not_vouch_for_it(run, table, capsys, monkeypatch):
    quick = lower_bound(IRIS.load())
    merge(IRIS, STRIPES, replace(quick, value=1000.0), table=table)
    monkeypatch.setattr(references, "_compute", None)  # no search and no bound of its own
    np.save("mine.npy", fetch("iris").X)
    assert run("dataset=file", "dataset.path=mine.npy", "k=3") == 0
    output = capsys.readouterr().out
    assert "iris/3/0" in output and "without a certificate" in output and "NEW RECORD" in output
    runs = load_runs("outputs")
    assert runs.loc[0, "ratio_high"] == pytest.approx(SLICES_COST / 1000)
    assert runs.loc[0, "bound_source"] == "record" and len(bound_notes(runs)) == 4
    assert main(["check"]) == 0
    assert "confirmed for 0 of 1" in capsys.readouterr().out

    (table / "records.csv").unlink()
    assert main(["check"]) == 1 and "no record" in capsys.readouterr().err
    assert main(["tighten", "--method", "neighbour", "--time-limit", "0.2"]) == 0
    assert main(["check"]) == 0 and "confirmed for 1 of 1" in capsys.readouterr().out
    assert load_runs("outputs").loc[0, "bound_source"] == "certificate"


def test_a_record_serves_only_its_own_outliers_and_brings_its_certificate(run, table, monkeypatch):
    monkeypatch.setattr(merging, "MAX_CERTIFICATE_BYTES", 10**6)
    merge(IRIS, np.arange(150) // 50, lower_bound(IRIS.load()), table=table)
    assert run("dataset=iris", "k=3", "algorithm=dropping") == 0
    row = load_runs("outputs").iloc[0]
    assert row["cost"] < row["record_cost"] == pytest.approx(SLICES_COST)
    assert not row["beats_record"] and "equal_record" not in row
    assert row["equal_best_known"] < 3998.19 and row["bound_source"] == "certificate"
    assert main(["check"]) == 0


def test_a_published_optimum_is_named_as_such(run, table, monkeypatch, capsys):
    merge(IRIS, np.arange(150) // 50, table=table)
    published = {IRIS: records_module.Published(3998.19, True, "a paper")}
    monkeypatch.setattr(records_module, "published_values", published.copy)
    assert run("dataset=iris", "k=3") == 0
    output = capsys.readouterr().out
    assert "1.117 (exact)" in output and "published as proved in a paper" in output
    assert main(["check"]) == 0 and "confirmed for 0 of 1" in capsys.readouterr().out


def test_labels_that_only_mark_anomalies_give_no_rand_index():
    truth, labels = np.repeat([-1, 0], [4, 146]), np.repeat([0, -1, 1, 2], [3, 2, 70, 75])
    found = compare_with_truth(IRIS.load(), labels, truth)
    assert found == {"outlier_recall": 1 / 4, "outlier_precision": 1 / 2}


def test_tightening_resumes_and_leaves_the_runs_as_they_were(run, project, capsys, monkeypatch):
    assert run("-m", "algorithm=slices,dropping") == 0
    before, files = load_runs("outputs"), certificates(project)
    recorded = [each.metrics for each in Store(project / "outputs").records()]
    assert "minsum tighten" in bound_notes(before)[0]
    assert main(["tighten", "--method", "neighbour", "--time-limit", "0.01"]) == 0
    assert main(["tighten", "--method", "sdp", "--time-limit", "20"]) == 0
    assert len(certificates(project)) == len(files) + 2  # for 12 points and for 11
    after = load_runs("outputs")
    assert [each.metrics for each in Store(project / "outputs").records()] == recorded
    for prefix in ("", "equal_"):
        assert after[f"{prefix}recorded_lower_bound"].equals(before[f"{prefix}lower_bound"])
        assert (after[f"{prefix}ratio_high"] < before[f"{prefix}ratio_high"]).all()
        assert (after[f"{prefix}lower_bound"] <= after[f"{prefix}best_known"]).all()

    monkeypatch.setattr(tightening, "lower_bound", None)
    assert main(["tighten", "--method", "sdp", "--time-limit", "20"]) == 0
    assert main(["check"]) == 0 and "and 0 to do" in capsys.readouterr().out
    for path in set(certificates(project)) - set(files):
        path.write_bytes(files[0].read_bytes())
    assert main(["check"]) == 1 and "tightened certificate proves" in capsys.readouterr().err


def test_a_bound_that_the_checker_refuses_is_not_stored(run, capsys, monkeypatch):
    def overstated(instance, *_, **__):
        true = lower_bound(instance)
        return replace(true, value=1.01 * true.value)

    assert run() == 0
    monkeypatch.setattr(tightening, "lower_bound", overstated)
    assert main(["tighten"]) == 1 and "checker confirms" in capsys.readouterr().err
    assert "recorded_lower_bound" not in load_runs("outputs")


def test_large_data_is_rebuilt_and_a_large_certificate_stored_once(
    run, project, capsys, monkeypatch
):
    monkeypatch.setattr(references, "MAX_STORED_CELLS", 0)
    monkeypatch.setattr(one_run, "LARGE_CERTIFICATE", 0)
    np.save("mine.npy", np.random.default_rng(0).random((12, 2)))
    assert run("-m", "dataset=file", "dataset.path=mine.npy", "seed=0,1") == 0
    assert len(certificates(project)) == 1 and main(["check"]) == 0
    np.save("mine.npy", np.random.default_rng(1).random((12, 2)))
    assert main(["tighten"]) == 1 and "not the data that the run used" in capsys.readouterr().err

    assert run() == 0
    own = ["check", "--run", Store(project / "outputs").records()[-1].run_id]
    assert main(own) == 1 and "would call my_methods.line" in capsys.readouterr().err
    assert main([*own, "--own-code"]) == 0
