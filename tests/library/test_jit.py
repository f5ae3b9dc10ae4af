import os
import subprocess
import sys

PROGRAM = """
from minsum import progress
from minsum.jit import kernel

__name__ = "minsum.trial"

@kernel
def twice(x):
    return 2 * x

with progress.shown():
    print(twice(21))
"""


def test_a_kernel_runs_and_says_so_where_no_cache_can_be_written(tmp_path):
    # Files stand where the folders would be, which stops root too.
    (tmp_path / "trial.py").write_text(PROGRAM)
    (tmp_path / "__pycache__").touch()
    home = str(tmp_path / "trial.py")
    environment = os.environ | {"HOME": home, "XDG_CACHE_HOME": home, "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, tmp_path / "trial.py"]
    result = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert result.stdout == "42\n", result.stderr
    assert "NUMBA_CACHE_DIR" in result.stderr
    assert "compiling" in result.stderr
