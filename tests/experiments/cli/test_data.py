import pytest

from minsum.experiments.cli import main
from minsum.experiments.datasets.library import download


@pytest.fixture(autouse=True)
def no_data(tmp_path, monkeypatch):
    monkeypatch.delenv("MINSUM_DATA", raising=False)
    monkeypatch.setattr(download, "user_cache_path", lambda _: tmp_path)


def test_the_list_and_the_records_need_no_data(capsys):
    assert main(["data", "list", "shuttle"]) == main(["data", "records", "--only", "G1/2"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert lines[1][:5] == ["shuttle", "adbench", "49,097", "9", "3,511"] and "no" in lines[1]
    assert lines[-2][0] == "G1/2/0" and "published best 7552" in " ".join(lines[-2])


def test_verifying_tells_what_it_could_not_confirm(capsys):
    assert main(["data", "verify", "--only", "wine/3/9", "gr17/2"]) == 1
    output = capsys.readouterr()
    assert "cost confirmed for 1 of 2" in output.out and "gr17/2/0" in output.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fetch", "gr17"], "save it as"),
        (["fetch", "gr71"], "did you mean"),
        (["regenerate", "--only", "gr"], "matches 'gr'"),
        (["regenerate", "--workers", "0"], "at least 1"),
    ],
)
def test_a_fault_gets_one_line(arguments, message, capsys):
    assert main(["data", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
