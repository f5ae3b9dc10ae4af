from inspect import signature
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from markupsafe import escape

import minsum.conf
from minsum import Instance, solve_primal_dual
from minsum.experiments.cli import main
from minsum.experiments.config import FigureSpec, build
from minsum.experiments.datasets.ladder import ladder
from minsum.experiments.scoring import Trial, measures
from minsum.experiments.study import CLAIMS, EXPERIMENTS, comparisons, judge, theorems
from minsum.experiments.sweep import open_grid
from tests.oracles import small_instance


def test_every_experiment_is_in_the_study_and_has_a_claim():
    files = Path(minsum.conf.__file__).with_name("experiment").glob("*.yaml")
    assert {path.stem for path in files} == set(EXPERIMENTS) == {c.experiment for c in CLAIMS}


def test_every_experiment_calls_its_functions_rightly():
    narrow = ["quick=true", "seed=0", "k=2", "epsilon=1", "algorithm=primal_dual"]
    with open_grid([f"experiment={','.join(EXPERIMENTS)}", *narrow], None) as grid:
        specs = [spec for spec, _ in grid.runs()]
    assert {spec.experiment for spec in specs} == set(EXPERIMENTS)
    for spec in specs:
        signature(build(spec.config["dataset"])).bind()
        for node in spec.config["experiment"]["measures"].values():
            signature(build(node)).bind("trial")
        assert [FigureSpec.from_config(*item) for item in spec.layout["figures"].items()]


def table(**columns):
    return pd.DataFrame({name.replace("__", "."): values for name, values in columns.items()})


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [(1, 3080, "not refuted"), (1, 3081, "undecided"), (3081, 3081, "fails")],
)
def test_the_ratio_claim_follows_the_data(low, high, verdict):
    runs = table(
        ratio_low=[1, low], ratio_high=[1, high], ratio_kind="exact", epsilon=1, diagnostics__base=4
    )
    assert theorems.ratio_bound(runs.assign(n_points=9))[1] == verdict


@pytest.mark.parametrize(
    ("sizes", "power", "verdict"),
    [([1, 2, 4], 1, "undecided"), ([10, 20, 40], 1, "holds"), ([1, 2, 4], 4, "fails")],
)
def test_a_growth_claim_holds_only_where_an_exponential_would_fail(sizes, power, verdict):
    runs = table(log_size=sizes, cpu_seconds=np.power(sizes, power))
    assert theorems.growth(runs, lambda runs: runs["log_size"])[1] == verdict


@pytest.mark.parametrize(("costs", "verdict"), [([5, 6], "holds"), ([6, 6], "undecided")])
def test_one_case_shows_that_rings_can_be_optimal(costs, verdict):
    shape = {"dataset__inner_radius": 0.1, "dataset__inner_share": 0.8}
    runs = table(planted_cost=costs, best_known=5, ratio_kind="exact", **shape)
    assert comparisons.some_rings_are_optimal(runs)[1] == verdict


def test_the_committed_verdicts_follow_from_the_committed_results(request):
    reports = request.config.rootpath / "reports"
    runs = pd.read_csv(reports / "results.csv", low_memory=False)
    settings = r"^(dataset|algorithm|bound)(\.|$)|^(k|outliers|metric|epsilon|polish|seed)$"
    runs["_identity"] = runs.groupby(list(runs.filter(regex=settings)), dropna=False).ngroup()
    text, page = ((reports / name).read_text("utf-8") for name in ("README.md", "index.html"))
    for _, claim, measurement, verdict in (judge(claim, runs) for claim in CLAIMS):
        assert f"| {claim} | {measurement} | **{verdict}** |" in text
        assert f"<td>{escape(claim)}</td><td>{escape(measurement)}</td>" in page


@pytest.mark.parametrize(
    ("decide", "column", "good", "bad"),
    [
        (theorems.coverage, "coverage", 0.9, 0.89),
        (theorems.discards, "discarded", 0.3, 0.34),
        (theorems.theorem_10, "theorem_10", 1, 1.01),
        (theorems.monotone_path, "path_rises", 0, 1),
        (comparisons.is_consistent, "unchanged", 1, 0.9),
        (comparisons.rings_are_optimal, "planted_cost", 5, 5.01),
    ],
)
def test_one_bad_run_refutes_a_claim(decide, column, good, bad):
    fixed = {
        "epsilon": 0.1,
        "algorithm__base": 4,
        "most_blocked": 1,
        "path_steps": 3,
        "n_changes": 10,
        "diagnostics__n_discarded": 0,
    }
    fixed |= {"status": "optimal", "best_known": 5, "ratio_kind": "exact"}
    verdicts = [decide(table(**{column: [good, last]}, **fixed))[1] for last in (good, bad)]
    assert verdicts == ["holds", "fails"]


@pytest.mark.parametrize(
    ("ours", "verdict"), [([1, 1.1, 1], "holds"), ([4, 4, 4.1], "fails"), ([1, 4, 2], "undecided")]
)
def test_a_comparison_needs_a_clear_difference(ours, verdict):
    algorithms = ["primal_dual"] * 3 + ["hst"] * 3
    runs = table(
        equal_ratio_low=[*ours, 2, 2, 2],
        algorithm=algorithms,
        dataset="graph",
        data_hash=list("abcabc"),
        k=2,
        n_target=9,
    )
    assert comparisons.as_good_as(runs, "hst")[1] == verdict


def test_a_consistent_change_is_one():
    rng, labels = np.random.default_rng(0), np.array([0, 0, 0, 1, 1, 1, -1, -1])
    before = small_instance(0, min_points=8, max_points=8).distance_matrix()
    together = (labels[:, None] == labels) & (labels >= 0)
    changes = np.array(
        [measures.consistent_change(before, labels, rng) - before for _ in range(20)]
    )
    assert changes[:, together].max() == 0 > changes[:, together].min()
    assert changes[:, ~together].min() >= 0 and np.array_equal(changes, changes.transpose(0, 2, 1))


def test_the_slack_measure_sees_a_ladder_block_and_discard():
    instance = Instance(ladder().X, 6)
    solution = solve_primal_dual(instance, 1)
    found = measures.slack(Trial(instance, solution, {"best_known": 1, "lower_bound": 1}, None))
    assert found["most_blocked"] > 0 and 0 < found["discarded"] < 1 / 3


def test_a_quick_study_writes_verdicts_and_leaves_reports_alone(project):
    arguments = ["--quick", "--experiment", "star", "--jobs", "1", "--output-dir", "outputs"]
    assert main(["reproduce", *arguments]) == 0
    text = (project / "outputs/report/README.md").read_text()
    assert "**fails**" in text and "(star_slack.png)" in text
    assert not (project / "reports").exists()
