"""Across instances: a case worked by hand, other libraries' answers, and what counts as what."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import wilcoxon

from minsum.experiments.report import plot_profile, plot_ranks, tabulate
from minsum.experiments.report.comparison.scores import MOST_CONTENDERS, compare
from minsum.experiments.report.comparison.statistics import paired_tests, rank
from minsum.experiments.report.comparison.tables import by_instance, p_value, scope, summary
from minsum.experiments.report.runs import attempted
from minsum.experiments.store import Outcome
from tests.experiments.records import drawn, failure, measured, record

# The best known cost is 10. Of a and b, b wins once, by the smallest margin, and one is a tie.
COSTS = {
    "a": [10, 10, 10, 10, 10, 10.5, 10, 10],
    "b": [11, 12, 13, 14, 15, 10, 10, 30],
    "c": [20, 21, 22, 23, 24, 25, 26, None],
}


def on(number, cost, algorithm, **changes):
    changes = {"dataset": f"d{number}", "data": str(number), "algorithm": algorithm} | changes
    return failure(**changes) if cost is None else record(cost, **changes)


def runs_of(costs):
    return [on(number, cost, name) for name in costs for number, cost in enumerate(costs[name])]


def compared(runs):
    return compare(attempted(tabulate(runs)))


def share_at(points, tau):
    return max(share for x, share in points if x <= tau)


def test_ranks_and_tests_by_hand():
    scores = compared(runs_of(COSTS)).scores
    ranking = rank(scores)
    assert list(ranking.mean_ranks * 8) == [9.5, 14.5, 24]
    # χ² = ((9.5² + 14.5² + 24²) / 8 − 96) / (1 − 1/32) = 14, with two degrees of freedom.
    assert ranking.p == pytest.approx(math.exp(-7))
    assert ranking.critical_difference == pytest.approx(2.343 / 2, abs=1e-3)  # Demšar's table 5
    # Of 2⁷ signs, 4 are as extreme as those of a and b. Of 2⁸, 2 are as extreme as a clean sweep.
    assert [pair[2:] for pair in paired_tests(scores)] == [
        (6, 1, 1, 4 / 128, 4 / 128),
        (8, 0, 0, 1 / 128, 3 / 128),
        (8, 0, 0, 1 / 128, 3 / 128),
    ]


def test_the_table_by_hand():
    found = compared(runs_of(COSTS))
    table = summary(found, rank(found.scores), paired_tests(found.scores))
    assert table.as_latex().splitlines()[5:8] == [
        r"a & \textbf{1.000 (1.000--1.000)} & 1.000 & 1.0 & 0 & \textbf{1.19} & - & - \\",
        r"b & 1.250 (1.075--1.425) & 1.000 & 1.0 & 0 & 1.81 & 1/1/6 & 0.032{*} \\",
        r"c & 2.350 (2.175--2.525) & 1.000 & 1.0 & 1 & 3.00 & 0/0/8 & 0.024{*} \\",
    ]
    assert by_instance(found).rows[7][1:] == ["1.000", "3.000", "failed 1/1"]
    assert "1 of 24 runs failed" in table.note and p_value(0.0004) == "< 0.001"


def test_the_profile_by_hand():
    found = drawn(plot_profile(tabulate(runs_of(COSTS)), ax=Figure().subplots()))
    assert found["a"][:-1] == [[1, 7 / 8], [1.05, 1]]
    steps = zip((1, 1.1, 1.2, 1.3, 1.4, 1.5, 3), np.arange(2, 9) / 8, strict=True)
    assert found["b"][:-1] == [[tau, share] for tau, share in steps]
    assert [share_at(found["c"], tau) for tau in (1.99, 2, 2.35, 1e9)] == [0, 1 / 8, 4 / 8, 7 / 8]


def test_profiles_that_coincide_keep_their_markers_apart():
    ax = plot_profile(tabulate(runs_of({name: [10] * 5 for name in "abc"})), ax=Figure().subplots())
    assert all(set(line.get_ydata()) == {1} for line in ax.lines)
    assert len({line.get_xdata()[line.get_markevery()[0]] for line in ax.lines}) == 3


def test_the_diagram_by_hand():
    ax = plot_ranks(tabulate(runs_of(COSTS)), ax=Figure().subplots())
    rows = dict(zip(ax.get_yticks(), (n.get_text() for n in ax.get_yticklabels()), strict=True))
    assert {rows[y]: x * 8 for ((x, y),) in drawn(ax).values()} == {"a": 9.5, "b": 14.5, "c": 24}
    bars = [list(line.get_xdata()) for line in ax.lines if line.get_label() == "_clique"]
    assert bars == [[9.5 / 8, 14.5 / 8]]  # b and c are 1.19 apart, and 1.17 is critical


def table_of(n_instances):
    row, column = np.ogrid[:n_instances, :4]
    return 1 + (row * row * (column + 3) + 7 * row * column + 5 * column) % 23 / 50 + 0.08 * column


# From autorank 1.3.0, and posthoc_wilcoxon of scikit-posthocs 0.19.0 with Holm's correction.
@pytest.mark.parametrize(
    ("n_instances", "ranks", "friedman", "difference", "corrected", "cliques"),
    [
        (
            12,
            [4 / 3, 7 / 3, 2.625, 89 / 24],
            9.78082337e-05,
            1.35399,
            [0.08203125, 0.005859375, 0.0078125, 0.365234375, 0.005859375, 0.08203125],
            [(0, 2), (2, 3)],
        ),
        (
            40,
            [1.375, 2.575, 2.65, 3.4],
            4.30860878e-11,
            0.74161,
            [4.3304495e-5, 3.9249276e-6, 1.0216349e-6, 0.38411952, 7.4901936e-4, 4.3585022e-3],
            [(1, 2)],
        ),
    ],
)
def test_ranks_and_tests_agree_with_other_libraries(
    n_instances, ranks, friedman, difference, corrected, cliques
):
    ranking = rank(scores := table_of(n_instances))
    assert list(ranking.mean_ranks) == pytest.approx(ranks)
    assert ranking.p == pytest.approx(friedman, rel=1e-6, abs=0)
    assert ranking.critical_difference == pytest.approx(difference, abs=1e-4)
    assert [pair.corrected_p for pair in paired_tests(scores)] == pytest.approx(corrected)
    assert ranking.cliques() == [(ranks[first], ranks[last]) for first, last in cliques]


def test_the_profile_agrees_with_another_library():
    costs = dict(zip("abcd", (10 * table_of(12)).round(1).T.tolist(), strict=True))
    costs["a"][3] = costs["d"][5] = None
    found = drawn(plot_profile(tabulate(runs_of(costs)), ax=Figure().subplots()))
    counts = [[12 * share_at(found[name], tau) for name in costs] for tau in (1, 1.11, 1.33, 2)]
    # From perprof-py 1.1.4.
    assert counts == [[9, 4, 2, 1], [10, 5, 3, 1], [11, 11, 10, 6], [11, 12, 12, 11]]


def test_equal_differences_get_scipys_exact_test():
    gaps = np.array([1, 1, -1, 2, 3, 3, 4, 0.0])
    (pair,) = paired_tests(np.column_stack([np.exp(gaps), np.ones(8)]))
    assert pair.p == wilcoxon(gaps).pvalue


def test_no_difference_is_claimed_unless_all_together_differ():
    ranking = rank(np.ones((6, 3)))
    assert ranking.p == 1 and ranking.cliques() == [(2, 2)]
    assert ranking._replace(mean_ranks=np.array([1, 2, 3]), p=0.06).cliques() == [(1, 3)]


def test_dropping_points_wins_nothing():
    runs = runs_of({"whole": [11] * 5, "dropper": [6] * 5})
    for run in runs[5:]:
        measured(run, n_clustered=7, coverage=7 / 9, equal_best_known=4, equal_lower_bound=1)
    found = compared(runs)
    assert found.labels == ["dropper", "whole"] and found.scores.tolist() == [[1.5, 1.1]] * 5


def test_seeds_on_one_data_set_are_one_instance():
    runs = [on(0, 10 + seed, name, seed=seed) for name in "ab" for seed in range(9)]
    assert compared(runs) is None
    found = compared(runs + runs_of({"a": [10] * 5, "b": [10] * 5}))
    assert len(found.instances) == 5 and list(found.scores[0]) == pytest.approx([1.4, 1.4])
    assert by_instance(found).rows[0][1] == "1.400 ± 0.274"


@pytest.mark.parametrize(("sample", "n_instances"), [(None, 5), (100, 0)])
def test_generated_data_is_an_instance_for_each_seed_and_samples_are_not(sample, n_instances):
    runs = []
    for name, seed in ((name, seed) for name in "ab" for seed in range(5)):
        options = {"dataset.random_state": seed, "dataset.sample": sample}
        runs.append(record(11, algorithm=name, seed=seed, data=str(seed), **options))
        runs[-1].derived["dataset.random_state"] = "${seed}"
    found = compared(runs)
    assert len(set(found.instances) if found else ()) == n_instances


def test_instances_on_the_same_data_are_not_passed_off_as_independent():
    runs = [record(11, algorithm=name, k=k) for name in "ab" for k in range(2, 7)]
    found = compared(runs)
    printed = summary(found, rank(found.scores), paired_tests(found.scores)).as_latex()
    assert "5 instances of 1 data set are not independent" in printed.partition("\n")[2]
    assert "not independent" not in scope(compared(runs_of(COSTS)))


@pytest.mark.parametrize("outcome", [each for each in Outcome if each != Outcome.FINISHED])
def test_one_seed_without_a_sound_result_loses_the_instance(outcome):
    runs = [*runs_of({"a": [10] * 5, "b": [90] * 5}), on(0, 90, "b", seed=1)]
    runs.append(on(0, 10 if outcome == Outcome.VIOLATED else None, "a", seed=1))
    runs[-1].outcome = outcome
    if outcome == Outcome.FAILED:  # its worker died
        runs[-1].facts, runs[-1].metrics = {}, {}
    (pair,) = paired_tests(compared(runs).scores)
    assert (pair.wins, pair.ties, pair.losses) == (4, 0, 1)


def test_two_failures_and_rounding_are_ties():
    costs = {"a": [None, 12, 11, 11, 11], "b": [None, 12 * (1 + 1e-12), 12, 12, 12]}
    (pair,) = paired_tests(compared(runs_of(costs)).scores)
    assert (pair.wins, pair.ties, pair.losses, pair.p) == (3, 2, 0, 0.25)


def test_only_shared_instances_count_and_the_rest_is_named():
    found = compared(runs_of({"a": [10] * 7, "b": [11] * 5, "c": [12] * 2}))
    assert found.labels == ["a", "b"] and len(found.instances) == 5
    assert "Not compared: c. Instances that only some were run on: 2." in scope(found)
    assert compared(runs_of({"a": [10] * 7, "b": [11] * 4})) is None
    with pytest.raises(ValueError, match="two algorithms"):
        plot_ranks(tabulate(runs_of({"a": [10] * 7})))


def test_variants_are_not_pooled_and_the_best_is_not_picked():
    runs = [on(n, 30 - e, "a", epsilon=e / 20) for n in range(5) for e in range(1, 21)]
    found = compared(runs + runs_of({"b": [10] * 5}))
    assert len(found.labels) == MOST_CONTENDERS and found.left_out == ["5 variants of a"]
    assert {"a, ε = 0.05", "a, ε = 1", "b"} <= set(found.labels)
