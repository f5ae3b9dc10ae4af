"""The flags, config keys and ``_target_``s of 0.1.0, as scripts and users' YAML hold them."""

import re
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest
import yaml

from minsum import Instance, Solution
from minsum.experiments.report import load_runs

CONF = yaml.safe_load(Path(__file__).with_name("released_conf.yaml").read_text("utf-8"))
GROUPS = ("dataset", "algorithm", "bound")
WORDS_IN_HELP = {
    "": "cluster run report check reproduce benchmark --version",
    "cluster": "-k --clusters --outliers --metric --algorithm --epsilon --seed --time-limit "
    "--bound-time -o --output --plot --json --columns --ignore --id-column --label-column "
    "--standardise --standardize --drop-missing --header --no-header --skip-rows --skip-footer "
    "--delimiter --decimal --encoding --sheet --format "
    "search primal_dual exact ilp hst kmeans fixed_k tsplib table arff phylip orlib",
    "report": "--width one two --experiment --report-dir --tracking-uri",
    "check": "--run --tracking-uri",
    "reproduce": "--quick --experiment --jobs --output-dir --report-dir "
    + " ".join(CONF["experiment"]),
    "benchmark quality": "--seeds --only",
    "benchmark speed": "--only search primal-dual million imports sweep growth",
    "benchmark bounds": "--only --full-time",
}

USERS_FILES = {
    "released_methods.py": """
import numpy as np
from minsum import Solution, TooLargeError
from minsum.experiments.datasets import Dataset

def line(gap):
    return Dataset(np.array([[0], [1], [2], [gap], [gap + 1], [500]]), [0, 0, 0, 1, 1, -1])

def halves(instance):
    promise = {"guarantee": "mine", "ratio_bound": 2}
    return Solution.from_labels(instance, [0, 0, 0, 1, 1, -1], diagnostics=promise)

def again(trial):
    same = trial.solve(trial.instance).cost == trial.solution.cost == trial.values["cost"]
    return {"same": int(same)}
""",
    "conf/dataset/line.yaml": "{_target_: released_methods.line, gap: 50}",
    "conf/algorithm/halves.yaml": "{_target_: released_methods.halves}",
    "conf/experiment/mine.yaml": """
description: Every key of an experiment.
grid: {dataset: line, k: 2, outliers: 1, seed: range(3)}
cases: [{algorithm: kmeans}]
quick: {grid: {seed: 0}, cases: [{algorithm: [halves, primal_dual]}]}
measures:
  again: {_target_: released_methods.again}
  slack: {_target_: minsum.experiments.measures.slack, opening_cost: 1}
  consistency: {_target_: minsum.experiments.measures.consistency, n_changes: 1}
  aspect_ratio: {_target_: minsum.experiments.measures.aspect_ratio}
figures:
  curves: {kind: curves, x: log_aspect_ratio, along: dataset.gap, log_x: true, where: {k: [2]},
           y: [cost, coverage, ratio, equal_ratio, guarantee], caption: A caption.}
  worst: {kind: clusters, largest: ratio_low}
  path: {kind: lambda_path}
""",
}


@pytest.mark.parametrize("command", WORDS_IN_HELP)
def test_the_flags(command, minsum_command):
    text = re.sub(r"(?<=\w-)\n\s*", "", minsum_command(f"{command} --help"))
    assert set(WORDS_IN_HELP[command].split()) <= set(re.findall(r"[\w-]+", text))


def test_the_exit_statuses(minsum_command):
    minsum_command("cluster absent.csv -k 2", status=1)
    minsum_command("cluster absent.csv -k two", status=2)
    minsum_command("benchmark quality absent", status=2)


def holds(today, released):
    """Whether a config has every released key, at its released value. A target may have moved."""
    if not isinstance(released, dict):
        return today == released
    return all(holds(today[key], value) for key, value in released.items() if key != "_target_")


def test_the_settings_and_their_defaults(minsum_command):
    choices = {"dataset": "blobs", "algorithm": "primal_dual", "bound": "neighbour"}
    released = CONF["settings"] | {group: CONF[group][name] for group, name in choices.items()}
    assert holds(yaml.safe_load(minsum_command("run --cfg job")), released)


@pytest.mark.parametrize("turn", range(len(CONF["dataset"])))  # the largest group
def test_each_option_of_each_group(turn, minsum_command):
    choices = {group: list(CONF[group])[turn % len(CONF[group])] for group in GROUPS}
    overrides = " ".join(f"{group}={name}" for group, name in choices.items())
    today = yaml.safe_load(minsum_command(f"run {overrides} --cfg job"))
    assert holds(today, {group: CONF[group][name] for group, name in choices.items()})


def call(node, *arguments, **changes):
    """As a user's copy of the node is called."""
    given = {"${seed}": 0, "${k}": 3, "${epsilon}": 0.1, "${metric}": None}
    options = {key: given.get(str(value), value) for key, value in (node | changes).items()}
    target = resolve_name(options.pop("_target_"))
    return target(*arguments, **options)


@pytest.mark.parametrize("name", CONF["dataset"])
def test_each_data_sets_target(name, format_1):
    node = CONF["dataset"][name]
    changes = {"adversarial": {"n_steps": 1}, "file": {"path": format_1 / "cluster/line.csv"}}
    sizes = {"iris": 150, "wine": 178, "digits": 1_797, "breast_cancer": 569}
    sizes |= {"file": 10, "ladder": 426, "star": 1_125}
    data = call(node, **changes.get(name, {}))
    assert len(data.X) == node.get("n_points", sizes.get(name))
    assert (data.metric == "precomputed") == (name in ("expander", "graph", "star", "tree"))


LINE = Instance([0, 1, 2, 50, 51], n_clusters=2)
BEST = Solution.from_labels(LINE, [0, 0, 0, 1, 1])


@pytest.mark.parametrize("name", CONF["algorithm"])
def test_each_algorithms_target(name):
    node = dict(CONF["algorithm"][name])
    if scheme := node.get("fixed_k"):
        scheme = {key: value for key, value in scheme.items() if key != "_partial_"}
        node["fixed_k"] = lambda instance: call(scheme, instance)
    answer = call(node, LINE)
    assert np.array_equal(getattr(answer, "labels", answer), BEST.labels)


@pytest.mark.parametrize("name", CONF["bound"])
def test_each_bounds_target(name):
    found = call(CONF["bound"][name], LINE, solution=BEST)
    assert 0 < (found.diagnostics["lower_bound"] if name == "exact" else found.value) <= BEST.cost


def test_a_users_experiment_joins_a_released_store(minsum_command, outputs):
    for name, text in USERS_FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    before = len(load_runs(outputs))
    minsum_command(
        "run -m experiment=mine --config-dir conf quick=true epsilon=0.2 polish=false timeout=600 "
        "metric=sqeuclidean max_jobs=2 output_dir=outputs tracking_uri=null hydra/launcher=basic"
    )
    runs = load_runs(outputs)
    mine = runs.query("experiment == 'mine'").set_index("algorithm")
    assert len(runs) == before + 2 and list(mine["outcome"]) == ["finished"] * 2
    expected = {
        **{"cost": 7, "n_clustered": 5, "n_target": 5, "coverage": 1, "promised_coverage": 1},
        **{"best_known": 7, "ratio_low": 1, "equal_best_known": 7, "equal_ratio_low": 1},
        **{"guarantee": "mine", "ratio_bound": 2, "guarantee_check": "proved"},
        **{"adjusted_rand": 1, "outlier_precision": 1, "outlier_recall": 1},
        **{"planted_cost": 7, "planted_ratio": 1, "same": 1, "unchanged": 1},
        **{"diagnostics.ratio_bound": 2, "log_aspect_ratio": pytest.approx(np.log10(500**2))},
    }
    assert {name: mine.loc["halves", name] for name in expected} == expected
    further = "lower_bound bound_method ratio_high ratio_kind equal_lower_bound equal_ratio_high "
    further += "equal_ratio_kind seconds cpu_seconds status theorem_10 lemma_4 discarded"
    assert mine.loc["primal_dual", further.split()].notna().all()
    files = outputs / "artifacts" / mine.loc["primal_dual", "run_id"] / "artifacts"
    names = {"config.yaml", "labels.npz", "data.npy", "certificate.npz", "diagnostics.npz"}
    assert names <= {path.name for path in files.iterdir()}
    with np.load(files / "labels.npz") as arrays:
        assert {"labels", "true_labels"} <= set(arrays)
