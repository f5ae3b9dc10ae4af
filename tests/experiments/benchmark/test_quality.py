import pytest

from minsum.experiments.cli.benchmark import main

HEADER = "data,metric,n,k,outliers,cost,kind"


def run(folder, rows, *flags):
    # Two pairs on a line: the optimum for k = 2 is 1² + 2² = 5.
    (folder / "pairs.csv").write_text("x,y\n0,0\n1,0\n10,0\n12,0\n")
    (folder / "reference.csv").write_text("\n".join(rows))
    return main(["quality", str(folder), "--seeds", "2", *flags])


@pytest.mark.parametrize(
    ("cost", "kind", "status", "result"),
    [
        (5, "exact", 0, "met"),
        (4.9999, "best known", 0, "met"),
        (4.999, "best known", 1, "missed"),
        (6, "best known", 0, "met; below the reference: 5"),
        (6, "exact", 1, "INVALID; below the reference: 5"),
    ],
)
def test_a_row_is_judged_by_its_cost(tmp_path, capsys, cost, kind, status, result):
    assert run(tmp_path, [HEADER, f"pairs.csv,sqeuclidean,4,2,0,{cost},{kind}"]) == status
    assert capsys.readouterr().out.splitlines()[1].endswith(f"  {result}")


def test_the_filter_takes_whole_parts_of_a_label(tmp_path, capsys):
    rows = [
        f"sklearn:iris,sqeuclidean,150,{k},0,{cost},exact" for k, cost in [(3, 3998.19), (30, 1)]
    ]
    assert run(tmp_path, [HEADER, *rows], "--only", "iris/3") == 0
    assert "1 of 1 targets met" in capsys.readouterr().out


def test_with_no_folder_the_rows_are_the_librarys(capsys):
    assert main(["quality", "--only", "wine/3", "--seeds", "1"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines[1:-1]] == ["wine/3/0", "wine/3/9"]


@pytest.mark.parametrize(
    ("rows", "flags", "message"),
    [
        ([HEADER], [], "has no rows"),
        (["data,k"], [], "lacks the columns metric, n, outliers"),
        ([HEADER, "pairs.csv,sqeuclidean,4,two,0,5,exact"], [], "line 2"),
        ([HEADER, "pairs.csv,sqeuclidean,5,2,0,5,exact"], [], "has 4 points"),
        ([HEADER, "absent.csv,sqeuclidean,4,2,0,5,exact"], [], "absent.csv"),
        ([HEADER, "pairs.csv,sqeuclidean,4,2,0,5,exact"], ["--only", "pair"], "matches 'pair'"),
    ],
)
def test_a_faulty_folder_gets_one_line(tmp_path, capsys, rows, flags, message):
    assert run(tmp_path, rows, *flags) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
