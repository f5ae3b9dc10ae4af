import os

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
# Also for the processes that tests start. Only the `server` fixture lifts it, for loopback alone.
os.environ["MINSUM_OFFLINE"] = "1"


def pytest_addoption(parser):
    parser.addoption(
        "--matrices", type=int, default=15, help="with forbidden pairs, for each solver"
    )
