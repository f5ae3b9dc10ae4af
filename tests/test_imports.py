"""The import rules of pyproject.toml.

import-linter reads packages from folders, and knows nothing of setuptools' `package-dir`. So it
gets a copy of the source, laid out as it is installed.
"""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]
LINT = (
    "import sys; from importlinter.cli import lint_imports; sys.exit(lint_imports(no_cache=True))"
)
FORBIDDEN = {
    "minsum.bounds.portfolio": "minsum.exact",
    "minsum.bounds.checker.sdp": "minsum.bounds.sdp.value",
    "minsum.bounds.checker.replay": "minsum.ordering",
    "minsum.io.tables.roles": "minsum.io.formats.arff",
    "minsum.solution": "minsum.baselines.kmeans",
    "minsum.objective": "hydra",
    "minsum.instance": "mlflow",
    "minsum.checks": "matplotlib",
    "minsum.baselines.kmeans": "minsum.experiments.datasets",
    "minsum.experiments.scoring.ratios": "minsum.baselines.kmeans",
    "minsum.experiments.store.details": "minsum.experiments.sweep.grid",
    "minsum.experiments.report.tables": "argparse",
}


@pytest.fixture
def installed(tmp_path):
    for package, folder in PROJECT["setuptools"]["package-dir"].items():
        place = tmp_path.joinpath(*package.split("."))
        shutil.copytree(ROOT / folder, place, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    return tmp_path


def lint(folder):
    done = subprocess.run([sys.executable, "-c", LINT], cwd=folder, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def test_the_rules_hold(installed):
    status, output = lint(installed)
    assert status == 0, output


def test_each_rule_can_be_broken(installed):
    for importer, imported in FORBIDDEN.items():
        path = installed.joinpath(*importer.split(".")).with_suffix(".py")
        path.write_text(f"{path.read_text('utf-8')}\ndef late():\n    import {imported}\n", "utf-8")
    (installed / "minsum/experiments/loose.py").touch()
    status, output = lint(installed)
    output = " ".join(output.split())
    assert status == 1 and "minsum.experiments.loose" in output
    for importer, imported in FORBIDDEN.items():
        assert f"{importer} -> {imported}" in output
