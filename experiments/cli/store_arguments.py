"""The arguments that say where stored runs and their data are."""

import argparse
import os
from pathlib import Path

from ..config import import_from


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


def add_own_code_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--own-code",
        type=Path,
        nargs="?",
        const=Path(),
        metavar="CONFIG_DIR",
        help="to rebuild data that was too large to store, call whatever function a run names; "
        "it is imported as by `minsum run --config-dir`",
    )


def allow_own_code(arguments: argparse.Namespace) -> bool:
    if arguments.own_code is not None:
        import_from(arguments.own_code)
    return arguments.own_code is not None
