import os

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"


def pytest_addoption(parser):
    parser.addoption(
        "--matrices", type=int, default=15, help="with forbidden pairs, for each solver"
    )
