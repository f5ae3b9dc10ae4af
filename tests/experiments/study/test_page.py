import numpy as np
import pandas as pd

from minsum.experiments.study import read_results, words, writer
from minsum.experiments.study.page import compose
from minsum.experiments.study.parts import Picture
from minsum.experiments.study.questions import anomalies, growth, losses, practice, tradeoff
from minsum.experiments.study.results import results_of
from tests.experiments.study.made_up import TABLE, changed


def finding(question, table=TABLE):
    return question.answer(results_of(table)).finding


def test_the_standings_follow_the_runs():
    assert "less than trimmed k-means, the best of ten HSTs, one HST and" in finding(practice)
    assert "it costs 0.60 (95%: 0.60 to 0.60) times as much as one HST" in finding(practice)
    cheap = changed("practice", rival__kmeans__cost=120)
    assert "more than local search and trimmed k-means" in finding(practice, cheap)
    mixed = changed(
        "practice", rival__kmeans__cost=lambda r: np.where(r["dataset"] < "h", 140, 160)
    )
    assert "not told apart from trimmed k-means" in finding(practice, mixed)


def test_a_rival_that_beats_the_best_known_cost_raises_the_ratio():
    assert "median of 1.50" in finding(practice)
    assert "median of 1.56" in finding(practice, changed("practice", rival__search__cost=96))


def test_trends_follow_the_runs():
    assert "ratio is flat on a. That of one HST grows on a." in finding(growth)
    rising = changed("growth", cost=lambda r: 100 * np.log(r["n_points"]))
    assert "the primal-dual's ratio grows on a" in finding(growth, rising)
    assert "As ε grows its cost falls on a" in finding(tradeoff)
    assert "goes up and down" in finding(tradeoff, changed("real_epsilon", cost=[150, 160, 140]))


def test_the_factors_multiply_to_the_ratio():
    text = finding(losses)
    assert "mean 1.50, which is the product of 1.28 for the assignment of points, 1.25" in text
    assert "0.94 for rounding" in text and "further one in 2 (n = 200 to 2,000)" in text


def test_recalls_are_given_beside_the_rivals():
    assert "leaves out 80%" in finding(anomalies) and "10% for random labels" in finding(anomalies)


def test_ranges_hold_every_run():
    assert words.span(pd.Series([1.239, 1.1 + 0.2, 1.301])) == "1.23 to 1.31"
    assert words.span(pd.Series([1.1, 1.1])) == "1.10" and words.up(np.inf) == "∞"


def test_a_name_stays_text():
    assert writer.as_markdown("a_b | *c* <d> _e_") == r"a_b \| \*c\* \<d> \_e\_"


def test_there_are_ten_figures_and_each_has_data():
    parts = [part for section in compose(TABLE).sections for part in section.body]
    figures = [part.draw() for part in parts if isinstance(part, Picture)]
    assert len(figures) == 10 and all(ax.has_data() for each in figures for ax in each.axes)


def test_a_baseline_that_declines_leaves_its_run_out_of_the_comparison():
    gaps = changed(
        "practice", rival__hst__cost=lambda r: np.where(r["dataset"] == "a", np.nan, 220)
    )
    body = practice.answer(results_of(gaps)).body
    assert any("leaves out 3 runs" in part for part in body if isinstance(part, str))


def test_the_committed_page_follows_from_the_committed_results(request):
    reports = request.config.rootpath / "reports"
    table = read_results(reports / "results.csv")
    page, text = compose(table), (reports / "README.md").read_text("utf-8")
    sentences = [*(each for _, each in page.findings), *(v.measurement for v in page.verdicts)]
    assert [each for each in sentences if writer.as_markdown(each) not in text] == []
    assert sum(path.stat().st_size for path in reports.iterdir()) < 10e6
