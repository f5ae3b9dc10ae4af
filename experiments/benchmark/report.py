"""What ``minsum report`` costs on a large store."""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from .startup import SMALL_RUN, python
from .workloads import Measurement

_GRID = ("algorithm=primal_dual,hst,kmeans,search", "epsilon=0.1,0.5", "k=3,4", "tracking_uri=null")
_REPORT = """
import time
from minsum.experiments.cli import main
from minsum.experiments.benchmark.workloads import peak_bytes
assert main(["report", "outputs", "--tracking-uri", ""]) == 0
print(time.process_time(), peak_bytes())
"""
_IS_SEED = "key = 'seed' OR key LIKE '%.random_state'"
_NEW_VALUES = {
    "params": f"CASE WHEN {_IS_SEED} THEN :seed ELSE value END",
    "tags": "CASE WHEN key = 'minsum.data_hash' THEN value || :seed ELSE value END",
}


def measure_report(n_runs: int) -> Measurement:
    """CPU time and peak memory, on copies of ten real runs that pass for other seeds' data."""
    with TemporaryDirectory() as folder:
        python(folder, "-m", "minsum.experiments", "run", "-m", *SMALL_RUN, *_GRID)
        _copy_runs(Path(folder, "outputs"), n_runs)
        seconds, peak = python(folder, "-c", _REPORT).split()[-2:]
    return Measurement(float(seconds), int(peak), None)


def _copy_runs(outputs: Path, n_runs: int) -> None:
    """In SQL, as MLflow takes ten minutes to log 10,000 runs."""
    with closing(sqlite3.connect(outputs / "mlflow.db")) as database, database:
        originals = [name for (name,) in database.execute("SELECT run_uuid FROM runs")]
        copies = [
            {"old": name, "new": f"{seed:08x}{name[8:]}", "seed": str(seed)}
            for seed in range(1, n_runs // len(originals))
            for name in originals
        ]
        for table in ("runs", "params", "tags", "metrics", "latest_metrics"):
            changes = {"run_uuid": ":new", "value": _NEW_VALUES.get(table, "value")}
            columns = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]
            cells = ", ".join(changes.get(name, f'"{name}"') for name in columns)
            query = f"INSERT INTO {table} SELECT {cells} FROM {table} WHERE run_uuid = :old"
            database.executemany(query, copies)
    for copy in copies:
        (outputs / "artifacts" / copy["new"]).symlink_to(copy["old"], target_is_directory=True)
