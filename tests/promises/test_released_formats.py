"""What 0.1.0 stored opens whole, with the values that 0.1.0 itself read from it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from minsum import Instance
from minsum.bounds import check_certificate, load_certificate, save_certificate
from minsum.experiments.report import load_runs, plot_curves

FOLDER = Path(__file__).with_name("format_1")
CERTIFICATES = json.loads((FOLDER / "certificates/index.json").read_text("utf-8"))
PRINTED = json.loads((FOLDER / "cluster/printed.json").read_text("utf-8"))


def assert_has_every_released_cell(runs):
    released = pd.read_csv(FOLDER / "store/results.csv")
    assert sorted(runs["run_id"]) == sorted(released["run_id"])
    today = runs.set_index("run_id")
    for run_id, row in released.set_index("run_id").iterrows():
        for name, cell in row.dropna().items():
            expected = pytest.approx(cell, rel=1e-12) if isinstance(cell, float) else cell
            assert today.loc[run_id, name] == expected, name


def test_load_runs_gives_every_recorded_value(outputs):
    runs = load_runs(outputs)
    assert_has_every_released_cell(runs)
    assert set(runs["outcome"]) == {"finished", "declined", "failed"}
    small = runs.query("experiment == 'small' and algorithm == 'primal_dual'")
    ax = plot_curves(small, "epsilon", "cost", ax=Figure().subplots())
    costs = pytest.approx(list(small["cost"]))
    assert any(list(line.get_ydata()) == costs for line in ax.lines)


def test_minsum_report_shows_every_run_and_the_stored_figures(minsum_command, outputs):
    minsum_command("report outputs --report-dir page --width one")
    assert_has_every_released_cell(pd.read_csv("page/results.csv"))
    page = Path("page/index.html").read_text("utf-8")
    for words in ("Twelve points.", "Two values of ε.", "at most 300 points", "epsilon must be"):
        assert words in page
    # Not cost_vs_outliers: no data set here has two values of z, and no axis has one value.
    figures = ("ratio_vs_epsilon", "path", "cost_vs_epsilon", "clusters")
    files = {f"{name}.{kind}" for name in figures for kind in ("png", "pdf")}
    assert files | {"small_table.tex"} <= {path.name for path in Path("page").iterdir()}


def test_minsum_check_confirms_every_result_and_no_altered_one(minsum_command, outputs):
    assert "6 of 6 runs" in minsum_command("check outputs")
    altered = next(outputs.glob("artifacts/*/artifacts/equal_certificate.npz"))
    shutil.copy(FOLDER / "certificates/neighbour_blocks.npz", altered)
    minsum_command(f"check outputs --run {altered.parents[1].name}", status=1)


@pytest.mark.parametrize("name", CERTIFICATES)
def test_a_certificate_proves_what_it_did(name, tmp_path):
    released, path = CERTIFICATES[name], FOLDER / f"certificates/{name}.npz"
    instance, certificate = Instance(**released["instance"]), load_certificate(path)
    assert certificate["method"] == released["method"]
    with np.load(path) as entries:
        assert set(entries) == set(released["entries"])
        for key in set(entries) - {"format_version"}:
            assert np.array_equal(certificate[key], entries[key])
    proved = check_certificate(instance, certificate)
    assert proved == pytest.approx(released["proves"], rel=1e-9) and proved > 0
    save_certificate(certificate, tmp_path / "again.npz")
    assert check_certificate(instance, load_certificate(tmp_path / "again.npz")) == proved


@pytest.mark.parametrize("arguments", PRINTED, ids=lambda text: text.split()[0])
def test_the_json_keeps_every_key_and_its_meaning(arguments, minsum_command):
    """The bound may get stronger, by another method, and the notes may be worded anew."""
    released = PRINTED[arguments]
    shutil.copy(FOLDER / "cluster" / released["file"], ".")
    today = json.loads(minsum_command(f"cluster {arguments} --json"))
    assert all(type(today[key]) is type(value) for key, value in released.items())
    free = ("lower_bound", "max_ratio", "bound_method", "notes")
    fixed = {key: value for key, value in released.items() if key not in free}
    assert {key: today[key] for key in fixed} == fixed
    assert released["lower_bound"] * (1 - 1e-6) <= today["lower_bound"] <= today["cost"]
    assert today["max_ratio"] == pytest.approx(today["cost"] / today["lower_bound"])
    assert len(today["notes"]) >= len(released["notes"])
    if released["output"]:
        assert Path("labels.csv").read_text() == (FOLDER / "cluster/labels.csv").read_text()
        assert "<svg" in Path(released["plot"]).read_text("utf-8")
