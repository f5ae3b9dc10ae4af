"""The arguments that say where stored runs are."""

import argparse
import os
from pathlib import Path


def add_store_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, nargs="?", default=Path("outputs"), help="output_dir of the runs"
    )
    parser.add_argument(
        "--tracking-uri",
        metavar="URI",
        default=os.environ.get("MLFLOW_TRACKING_URI"),
        help="read the runs from this MLflow server (default: $MLFLOW_TRACKING_URI, if set)",
    )
