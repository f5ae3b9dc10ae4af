"""The flags of ``minsum cluster``. Nothing heavy is imported, so --help is instant."""

import argparse
import math
import re
from pathlib import Path
from typing import NoReturn

# name: (module, function)
ALGORITHMS = {
    "search": ("minsum", "solve"),
    "primal_dual": ("minsum", "solve_primal_dual"),
    "exact": ("minsum", "solve_exact"),
    "ilp": ("minsum.baselines", "solve_ilp"),
    "hst": ("minsum.baselines", "solve_hst"),
    "kmeans": ("minsum.baselines", "solve_kmeans"),
    "fixed_k": ("minsum.baselines", "solve_fixed_k"),
}


class UsageError(Exception):
    """A mistake in the flags."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see minsum cluster --help)")


def parse_arguments(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="minsum cluster",
        usage="%(prog)s FILE -k K [options]",
        description="Cluster the points or distances in a file, and prove how near to optimal "
        "the answer is.",
        allow_abbrev=False,  # a later flag would break a script that abbreviates
    )
    parser.add_argument(
        "file",
        metavar="FILE",  # not a Path, which would make "-" of "./-"
        help="CSV, TSV, whitespace table, xlsx, Parquet, npy, npz, MATLAB, Matrix Market, ARFF, "
        "libsvm, TSPLIB, PHYLIP, OR-Library graph or edge list; it may be gzipped or a pipe, and "
        "- is standard input",
    )
    _add_problem(parser)
    _add_output(parser)
    _add_columns(parser)
    _add_layout(parser)
    arguments = parser.parse_args(argv)
    arguments.source, arguments.file = arguments.file, Path(arguments.file)
    return arguments


def _add_problem(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("clustering").add_argument
    add("-k", "--clusters", type=_positive, required=True, metavar="K", help="number of clusters")
    add(
        "--outliers",
        type=_outliers,
        default=0,
        metavar="Z",
        help="points to leave out: a count, or a share such as 0.05 or 5%% (default: 0)",
    )
    add(
        "--metric",
        metavar="M",
        help="sqeuclidean (the default for points), euclidean, cityblock, chebyshev, canberra, "
        "hamming, cosine, correlation; precomputed for distances; tsplib for such a file's own",
    )
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="search",
        metavar="A",
        help=f"{', '.join(ALGORITHMS)} (default: search)",
    )
    add("--epsilon", type=float, metavar="E", help="for primal_dual and fixed_k (default: 0.1)")
    add("--seed", type=_count, metavar="N", help="for random choices (default: 0)")
    add("--time-limit", type=_seconds, metavar="S", help="seconds for search, exact or ilp")
    add("--bound-time", type=_seconds, metavar="S", help="seconds for a stronger lower bound")


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", type=Path, metavar="PATH", help="write the labels: CSV, .tsv or .xlsx")
    add("--plot", type=Path, metavar="PATH", help="draw the clusters: .png, .pdf or .svg")
    add("--json", action="store_true", help="print one JSON object in place of the summary")


def _add_columns(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("columns", "By name or by number from 1, as in mass,4-7.")
    add = group.add_argument
    add("--columns", action="append", metavar="LIST", help="use only these as features")
    add("--ignore", action="append", metavar="LIST", help="leave these out")
    add("--id-column", metavar="COLUMN", help="names the rows in the output")
    add("--label-column", metavar="COLUMN", help="true labels, to compare the clusters with")
    add("--standardise", "--standardize", action="store_true", help="to mean 0 and variance 1")
    add("--drop-missing", action="store_true", help="leave out rows with a missing feature")
    add("--strip-flags", action="store_true", help="read a flagged value such as '21.0 b' as 21.0")


def _add_layout(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("layout", "Found from the file, unless it is ambiguous.")
    add = group.add_argument
    add("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    add("--skip-rows", type=_count, default=0, metavar="N", help="leave out the first N lines")
    add("--skip-footer", type=_count, metavar="N", help="leave out the last N filled rows")
    add("--delimiter", metavar="CHAR", help="one character, tab or space")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--sheet", metavar="NAME", help="of a workbook, by name or number")
    add("--array", metavar="NAME", help="the points, in an npz or MATLAB file")
    add(
        "--format",
        metavar="NAME",
        help="table, arff, libsvm, tsplib, phylip or orlib; edges for a graph's weights",
    )
    add(
        "--similarity",
        action=argparse.BooleanOptionalAction,
        help="whether a matrix holds similarities, which become distances such as 1 - s",
    )


def _count(text: str, least: int = 0) -> int:
    if not re.fullmatch("[0-9]{1,30}", text) or int(text) < least:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {least}")
    return int(text)


def _positive(text: str) -> int:
    return _count(text, least=1)


def _outliers(text: str) -> float:
    if re.fullmatch("[0-9]{1,30}", text):
        return int(text)
    # Through the exponent, because 7 / 100 need not be the double nearest to 0.07.
    share = _number(text[:-1] + "e-2" if text.endswith("%") else text)
    if not 0 <= share < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is neither a count nor a share below 1")
    return share


def _seconds(text: str) -> float:
    if not 0 <= _number(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")
    return float(text)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
