import csv
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from minsum.experiments.cli import main
from minsum.experiments.report import plot_clusters, plot_curves, tabulate
from minsum.experiments.report.groups import panels, series
from minsum.experiments.report.runs import with_results
from minsum.experiments.report.tables import as_latex, summarise, write_csv
from minsum.experiments.store import Outcome
from tests.experiments.records import record


def lines(runs, x, y="cost"):
    ax = plot_curves(tabulate(runs), x, y, ax=Figure().subplots())
    return {line.get_label(): list(line.get_ydata()) for line in ax.lines}, ax


def test_curves_average_seeds_and_nothing_else():
    runs = [record(10 + seed + 10 * e, epsilon=e, seed=seed) for e in (1, 0.5) for seed in (0, 2)]
    runs += [record(30, epsilon=0.5, **{"algorithm.base": 2}), record(40, epsilon=1, polish=True)]
    found, _ = lines([*runs, record(12, algorithm="kmeans")], "epsilon")
    assert found["primal-dual"] == [16, 21]
    assert found["primal-dual, b = 2"] == [30]
    assert found["primal-dual + polish"] == [40]
    assert found["k-means"] == [12, 12] and found["lower bound for n′"] == [5, 5]


def test_a_curve_on_fewer_data_sets_says_so():
    runs = [record(11), record(12, seed=1, data="b"), record(13, algorithm="hst")]
    for each in runs:
        each.settings["dataset.random_state"] = each.settings["seed"]
        each.derived["dataset.random_state"] = "${seed}"
    assert {"primal-dual", "HST (on 1 of 2 data sets)"} <= set(lines(runs, "k")[0])


def test_sloping_curves_are_drawn_where_their_values_are():
    runs = [record(60 / k, k=k, algorithm=name) for k in (2, 3) for name in ("hst", "search")]
    ax = lines(runs, "k")[1]
    assert len(ax.lines) >= 2
    for line in ax.lines:
        points = line.get_xydata()
        assert line.get_transform().transform(points) == pytest.approx(
            ax.transData.transform(points)
        )


def test_the_band_is_students_interval():
    runs = [record(20 + seed, k=k, seed=seed) for k in (2, 3) for seed in range(9)]
    heights = lines(runs, "k")[1].collections[0].get_paths()[0].vertices[:, 1]
    half = 2.306 * np.sqrt(7.5 / 9)
    assert (heights.min(), heights.max()) == pytest.approx((24 - half, 24 + half), abs=1e-3)


@pytest.mark.parametrize(
    "other", [{"k": 3}, {"data": "edited"}, {"dataset.n": 5}, {"bound": "sdp"}]
)
def test_other_instances_get_other_panels(other):
    runs = [record(10, epsilon=0.5), record(20, epsilon=1, **other)]
    assert len({panel.label for panel in panels(tabulate(runs), "epsilon")}) == 2
    with pytest.raises(ValueError, match="one kind of instance"):
        lines(runs, "epsilon")


def test_code_versions_are_not_mixed_and_a_violation_is_not_buried():
    runs = tabulate([record(10, seed=0), record(11, seed=1), record(12, seed=1, code="2")])
    assert [list(group.runs["cost"]) for group in series(with_results(runs))] == [[10], [12]]
    retried = tabulate([record(99, outcome=Outcome.VIOLATED), record(10)])
    assert not retried["superseded"].any()


def test_ratios_use_the_best_cost_of_any_run():
    runs = tabulate(
        [record(16), record(8, best=8, algorithm="search"), record(16, data="b", seed=1)]
    )
    assert list(runs["ratio_low"]) == [2, 1, 1.6] and list(runs["ratio_high"]) == [3.2, 1.6, 3.2]


def test_an_interval_never_looks_exact():
    runs = [record(12, k=2), record(12, k=3)]
    runs[1].metrics["lower_bound"] = 0
    assert {"unproved range", "no upper end is proved"} <= set(lines(runs, "k", "ratio")[0])


def test_latex_is_escaped():
    text = as_latex(summarise(tabulate([record(15, dataset=r"50% & $x^2$ \input{y}", epsilon=1)])))
    assert r"50\% \& \$x\textasciicircum{}2\$ \textbackslash{}input\{y\}" in text
    assert r"$\varepsilon$" in text and "{[}1.500, 3.000{]}" in text and text.isascii()


def test_a_matrix_is_drawn_with_its_distances_and_outliers():
    points = np.array([[0, 0], [3, 0], [0, 4]])
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    ax = plot_clusters(matrix, [0, 0, -1], metric="precomputed", ax=Figure().subplots())
    pair, outlier = (collection.get_offsets() for collection in ax.collections)
    assert np.linalg.norm(pair - outlier, axis=1).tolist() == pytest.approx([4, 5])


def test_a_report_on_a_users_own_experiment(run, project):
    assert run("experiment=mine", "quick=true", "algorithm.note='=1+1 <b>x</b> $_{$'") == 0
    assert (
        run("algorithm=faulty", "algorithm.fault='<script>'", "experiment=mine", "k=2", "seed=0")
        == 1
    )
    folder = project / "outputs" / "report"
    folder.mkdir()
    for name, text in {".written": "stale.png\n", "stale.png": "", "notes.txt": ""}.items():
        (folder / name).write_text(text)
    assert main(["report", "outputs"]) == 0
    assert (folder / "notes.txt").exists() and not (folder / "stale.png").exists()
    for name in ("largest_vs_k",):
        pdf = (folder / f"{name}.pdf").read_bytes()
        assert b"/FontFile2" in pdf and b"/Type3" not in pdf and b"/Subtype /Image" not in pdf
        assert (folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    table = pd.read_csv(folder / "results.csv")
    assert list(table["largest"].dropna()) == [5, 4, 6, 4]
    assert table["algorithm.note"][0] == "'=1+1 <b>x</b> $_{$"
    page = (folder / "index.html").read_text()
    assert "&lt;script&gt;" in page and "<script>" not in page and "<b>" not in page
    assert all(link.startswith(("#", "data:")) for link in re.findall('(?:src|href)="(.*?)"', page))
    assert str(project) not in page + (folder / "results.csv").read_text()


def test_no_text_in_the_csv_starts_a_formula_or_a_row(tmp_path):
    write_csv(pd.DataFrame({"note": ["a\r=1", "\n=1", "＝1", "-3", "-a"]}), tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(newline="", encoding="utf-8") as file:
        cells = [cell for (cell,) in csv.reader(file)]
    assert cells == ["note", "a\n=1", "'\n=1", "'＝1", "-3", "'-a"]


def test_a_report_on_failures_alone(run, project):
    assert run("k=0") == 1
    assert main(["report", "outputs"]) == 0
    assert "n_clusters must be" in (project / "outputs/report/index.html").read_text()


def test_a_report_on_a_violation_fails_and_says_so(run, project, capsys):
    assert run("dataset=far", "algorithm=broken") == 1
    assert main(["report", "outputs", "--width", "two"]) == 1
    assert "GUARANTEE VIOLATED in 1" in capsys.readouterr().err
    assert "Guarantee violated" in (project / "outputs/report/index.html").read_text()
    assert (project / "outputs/report/clusters.pdf").exists()
