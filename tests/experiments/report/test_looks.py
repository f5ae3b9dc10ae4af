"""Labels, colours, order and the journal's style."""

import matplotlib
import pytest
from matplotlib.figure import Figure

from minsum.experiments.report import journal_style, plot_curves, tabulate, with_style
from minsum.experiments.report.groups import panels, series
from tests.experiments.records import record


def labels(groups):
    return [group.label.partition(", n =")[0] for group in groups]


def files(*paths):
    return tabulate([record(11, dataset="file", data=p, **{"dataset.path": p}) for p in paths])


def test_a_style_sets_label_colour_and_order(tmp_path):
    names = ("primal_dual", "hst", "mine")
    runs = tabulate([record(11, algorithm=name, k=k) for name in names for k in (2, 3)])
    path = tmp_path / "style.yaml"
    path.write_text("algorithm: {mine: {label: _$5, colour: '#123456'}, hst: no}\ndataset: {d: D}")
    styled = with_style(runs, path)
    assert labels(series(styled)) == ["_$5", "no", "primal-dual"]
    assert labels(panels(styled, "k")) == ["D"]
    entry = plot_curves(styled, "k", ax=Figure().subplots()).get_legend()
    assert entry.texts[0].get_text() == r" _\$5" and entry.get_lines()[0].get_color() == "#123456"
    assert labels(series(with_style(runs, {"algorithm": ["hst"]})))[:2] == ["HST", "primal-dual"]


def test_a_file_goes_by_its_name():
    runs = files("/x/a/points.csv", "/x/b/points.csv", "/x/b/towns.csv")
    assert labels(panels(runs)) == ["a/points.csv", "b/points.csv", "towns.csv"]
    assert labels(panels(with_style(runs, {"dataset": {"towns.csv": "Towns"}})))[0] == "Towns"


def test_versions_of_code_are_counted_and_not_hashed():
    runs = tabulate([record(11, code="ffe1"), record(12, code="09ab", seed=1)])
    assert labels(series(runs)) == ["primal-dual, version 1", "primal-dual, version 2"]


@pytest.mark.parametrize(
    ("style", "words"),
    [
        ({"algorithms": {}}, "algorithms.*algorithm"),
        ({"algorithm": {"hst": {"colour": "blurple"}}}, "no colour"),
        ({"algorithm": {"hst": {"lable": "x"}}}, "lable.*label"),
        ({"algorithm": {"hst": {"marker": "?"}}}, "a marker is one of"),
        ({"algorithm": "hst"}, "a list of names"),
        ("no/such/style.yaml", "cannot read"),
    ],
)
def test_a_wrong_style_is_explained(style, words):
    with pytest.raises(ValueError, match=words):
        with_style(tabulate([record(11, algorithm="hst")]), style)


def test_a_name_that_no_run_has_gets_a_warning():
    with pytest.warns(match=r"kmean.*kmeans"):
        with_style(tabulate([record(11, algorithm="kmeans")]), {"algorithm": ["kmean"]})


def test_the_journal_style_ends_with_its_block():
    before = matplotlib.rcParams["font.size"]
    with journal_style("two"):
        assert Figure().get_figwidth() == 7 and matplotlib.rcParams["pdf.fonttype"] == 42
    assert matplotlib.rcParams["font.size"] == before != 9
