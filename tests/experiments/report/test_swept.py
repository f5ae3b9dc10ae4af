"""Which figures a sweep gets, and where its runs lie in them."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from minsum.experiments.config import CommandError
from minsum.experiments.report import plot_curves, plot_heat_map, tabulate
from minsum.experiments.report.figures.curve_sheets import curve_sheets
from minsum.experiments.report.figures.heat_map_sheets import heat_map_sheets
from minsum.experiments.report.plan import wanted_figures
from tests.experiments.records import drawn, failure, measured, record

SHEETS = {"curves": curve_sheets, "heat_map": heat_map_sheets}


def figures(runs, *x):
    wanted, _ = wanted_figures(tabulate(runs), {"test": {"figures": {}}}, x)
    return {
        each.name: sheet.figure
        for each in wanted
        if each.spec.kind in SHEETS
        for sheet in SHEETS[each.spec.kind](each.spec, each.runs, "auto")
    }


def grid():
    return [
        measured(
            record(10 + 10 * e + z + seed, epsilon=e, outliers=z, seed=seed),
            **{"n_outliers": z, "n_target": 9 - z, "n_clustered": 9 - z},
        )
        for e in (0.1, 0.5, 1)
        for z in (0, 2)
        for seed in (0, 2)
    ]


def texts(labels):
    return [label.get_text() for label in labels]


def test_an_option_is_a_curve_beside_the_rules_of_those_that_lack_it():
    runs = [record(10 + 100 / n, algorithm="mine", **{"algorithm.n": n}) for n in (1, 10, 100)]
    found = figures([*runs, record(15, algorithm="hst"), record(17, epsilon=1)])
    assert list(found) == ["cost_vs_n"]
    ax = found["cost_vs_n"].axes[0]
    assert drawn(ax)["mine"] == [[1, 110], [10, 20], [100, 11]]
    assert drawn(ax)["HST"] == [[1, 15], [100, 15]]
    assert ax.get_xscale() == "log" and list(ax.get_xticks()) == [1, 10, 100]
    assert [line.get_marker() for line in ax.lines if line.get_label() == "HST"] == ["None"]


def test_words_are_places():
    runs = [record(c, **{"algorithm.init": name}) for name, c in (("far", 11), ("any", 13))]
    costs, times = figures(runs)["cost_vs_init"].axes
    assert drawn(costs)["primal-dual"] == [[0, 13], [1, 11]]
    assert texts(times.get_xticklabels()) == ["any", "far"]


def test_two_settings_give_a_heat_map():
    found = figures([*grid(), record(15, algorithm="hst")])
    assert set(found) == {"cost_vs_epsilon", "cost_vs_outliers", "heat_map_epsilon_outliers"}
    ax = found["heat_map_epsilon_outliers"].axes[0]
    means = np.array([[1.2, 1.6, 2.1], [1.4, 1.8, 2.3]])
    assert ax.collections[0].get_array().data == pytest.approx(means)
    assert texts(ax.get_xticklabels()) == ["0.1", "0.5", "1"]
    assert texts(ax.get_yticklabels()) == ["0", "2"]
    assert {text.get_position(): text.get_text() for text in ax.texts}[2, 0] == "2.10"


def test_a_heat_map_marks_its_missing_runs():
    runs = [record(10 * k, epsilon=e, k=k) for e, k in ((0.5, 2), (0.5, 3), (1, 2))]
    runs += [failure(epsilon=1, k=3), failure(epsilon=1, k=2, seed=1)]
    ax = plot_heat_map(tabulate(runs), "epsilon", "k", ax=Figure().subplots())
    cells = {text.get_position(): text.get_text() for text in ax.texts}
    assert cells == {(0, 0): "2.00", (0, 1): "3.00", (1, 0): "2.00*", (1, 1): "×"}
    with pytest.raises(ValueError, match="both swept"):
        plot_heat_map(tabulate(runs[:2]), "epsilon", "k")


def test_no_axis_has_one_value():
    assert not figures([record(11, epsilon=0.5, seed=seed) for seed in range(3)])
    assert list(figures([record(11, epsilon=0.5, k=k) for k in (2, 3)])) == ["cost_vs_k"]
    pair = [record(11, epsilon=0.5), record(12, algorithm="hst")]
    assert list(figures(pair)) == ["cost_vs_algorithm"]


def test_of_many_variants_evenly_spaced_ones_are_drawn():
    runs = [record(10 + e, epsilon=e / 100, k=k) for e in range(1, 16) for k in (2, 3)]
    ax = figures(runs, "k")["cost_vs_k"].axes[0]
    assert [points[0][1] for points in drawn(ax).values()] == [*range(11, 26, 2), 5]
    assert len({line.get_color() for line in ax.lines}) == 9


def test_x_chooses_and_is_checked():
    assert list(figures(grid(), "outliers")) == ["cost_vs_outliers"]
    assert list(figures(grid(), "outliers", "epsilon")) == ["heat_map_outliers_epsilon"]
    with pytest.raises(CommandError, match=r"epsilom.*epsilon"):
        figures(grid(), "epsilom")
    with pytest.raises(CommandError, match="two different"):
        figures(grid(), "k", "k")


def test_a_cost_below_the_bound_has_the_optimum_for_its_points_beside_it():
    runs = [record(12e6, best=1e7, epsilon=0.5), record(4, best=1e7, epsilon=1)]
    measured(runs[1], n_clustered=6, coverage=6 / 9, equal_best_known=3, equal_lower_bound=2)
    ax = plot_curves(tabulate(runs), "epsilon", ax=Figure().subplots())
    assert drawn(ax)["best known for points kept"] == [[0.5, 1e7], [1, 3]]
    assert ax.lines[0].get_drawstyle() == "steps-mid"


def test_large_costs_get_a_unit():
    runs = [record(cost, best=1e6, k=k) for k, cost in ((2, 4e6), (3, 2e6))]
    for run in runs:
        measured(run, lower_bound=1e6)
    ax = plot_curves(tabulate(runs), "k", ax=Figure().subplots())
    assert ax.get_ylabel() == "cost / $10^{6}$" and ax.yaxis.get_major_formatter()(4e6) == "4"
