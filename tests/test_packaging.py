import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
INSTALLED_AS = {
    "minsum": "minsum",
    "baselines": "minsum/baselines",
    "experiments": "minsum/experiments",
    "conf": "minsum/conf",
}


def test_the_wheel_holds_every_source_file_under_one_name(tmp_path):
    expected = set()
    for folder, target in INSTALLED_AS.items():
        copy = tmp_path / folder
        shutil.copytree(ROOT / folder, copy, ignore=shutil.ignore_patterns("__pycache__", ".*"))
        files = (path for path in copy.rglob("*") if path.is_file())
        expected |= {f"{target}/{path.relative_to(copy).as_posix()}" for path in files}
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True, capture_output=True)
    with zipfile.ZipFile(next((tmp_path / "dist").glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected


def test_the_library_loads_nothing_of_the_experiments():
    program = """
import sys
import minsum
assert not {"numba", "sklearn"} & set(sys.modules), "import minsum is heavy"
import minsum.io
from minsum import *
outside = {"hydra", "mlflow", "matplotlib", "minsum.baselines", "minsum.experiments"}
assert not outside & set(sys.modules), outside & set(sys.modules)
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
