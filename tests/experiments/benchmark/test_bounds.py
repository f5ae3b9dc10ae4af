from minsum.bounds import Bound
from minsum.experiments.benchmark import bounds
from minsum.experiments.cli.benchmark import main

# Two pairs on a line: the optimum for k = 2 is 1² + 2² = 5.
POINTS = "x,y\n0,0\n1,0\n10,0\n12,0\n"


def run(folder, *rows, flags=()):
    lines = ["data,metric,n,k,outliers,cost,kind"]
    for name, cost in rows:
        (folder / f"{name}.csv").write_text(POINTS)
        lines.append(f"{name}.csv,sqeuclidean,4,2,0,{cost},exact")
    (folder / "reference.csv").write_text("\n".join(lines))
    return main(["bounds", str(folder), *flags])


def verdicts(capsys):
    return [line.split()[-1] for line in capsys.readouterr().out.splitlines()[1:-1]]


def test_each_row_is_judged_against_its_own_target(tmp_path, capsys):
    assert (
        run(tmp_path, ("ruspini", 5), ("gr48", 5.01), ("near", 5.01), ("far", 6), ("low", 4)) == 1
    )
    assert verdicts(capsys) == ["met", "missed", "met", "missed", "INVALID"]


def test_the_filter_leaves_out_the_row_that_misses(tmp_path, capsys):
    assert run(tmp_path, ("near", 5), ("far", 6), flags=["--only", "near", "--full-time"]) == 0
    assert verdicts(capsys) == ["met"]


def test_a_bound_that_its_certificate_does_not_prove_is_invalid(tmp_path, capsys, monkeypatch):
    empty = {"format_version": 1, "method": "neighbour", "multiplier": 0, "blocks": [0] * 4}
    monkeypatch.setattr(bounds, "lower_bound", lambda *_, **__: Bound(5.0, "neighbour", empty))
    assert run(tmp_path, ("near", 5)) == 1
    assert verdicts(capsys) == ["INVALID"]


def test_rows_without_a_target_are_not_called_met(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(bounds, "target_of", lambda row: None)
    assert run(tmp_path, ("large", 5)) == 2
    assert "has a target" in capsys.readouterr().err
