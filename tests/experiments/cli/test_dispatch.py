import os
import subprocess
import sys

from minsum.experiments.cli import main


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from minsum.experiments.cli import main; main(['--help']); print(*sys.modules)"
    )
    words = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "reproduce" in words
    assert not {"mlflow", "sklearn", "matplotlib", "numba", "hydra"} & set(words)


def test_an_unknown_command_is_named(capsys):
    assert main(["frobnicate"]) == 2
    assert "'frobnicate'" in capsys.readouterr().err


def test_hydra_flags_work(run, capsys):
    assert run("experiment=mine", "--cfg", "job") == 0
    assert "largest_vs_k" in capsys.readouterr().out


def test_a_reader_that_has_left_ends_the_command_quietly(monkeypatch, capsys):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        assert main(["data", "records"]) == 141
    assert capsys.readouterr().err == ""
