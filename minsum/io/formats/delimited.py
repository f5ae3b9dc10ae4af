"""Splitting the lines of a CSV, TSV or whitespace table into cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise

from minsum.io.formats.text import Line, TextFile
from minsum.io.limits import check_shape
from minsum.io.options import ReadOptions
from minsum.io.record import FileError
from minsum.io.tables.grid import Grid, Row, build_grid, describe_rows
from minsum.io.tables.numbers import is_number

_WHITESPACE = " "
_CANDIDATES = ("\t", ";", "|", ",")  # of equally good ones the first wins
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_COMMENT = re.compile(r"#( |#|$)|% |```")  # "#1" and "#N/A" are cells
_EXCEL_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_TRIAL_CELLS = 50  # of each line in the sample


def read_delimited(file: TextFile, options: ReadOptions) -> tuple[Grid, list[str]]:
    """The cells, and notes on what was left out."""
    sample = file.sample()
    hint = _EXCEL_HINT.fullmatch(sample[0])
    sample = [text for text in sample[bool(hint) :] if not _COMMENT.match(text)]
    delimiter = options.delimiter or (hint[1] if hint else _guess_delimiter(sample, options))
    if sample and file.n_lines > 1000:
        check_shape(file.n_lines - 1, _sure_width(sample, delimiter))
    comments: list[Line] = []
    rows = _split(file.all_lines(), delimiter, comments)
    if hint:
        next(rows, None)
    grid = build_grid(_with_commented_header(rows, comments, delimiter), delimiter)
    skipped = describe_rows(number for number, _ in comments)
    return grid.without_empty_rows(), [f"skipped as comments: {skipped}"] if comments else []


def _split(lines: Iterable[Line], delimiter: str, comments: list[Line]) -> Iterator[Row]:
    lines = iter(lines)
    opening: list[str] = []
    # csv takes further lines itself while a quote is open.
    records = csv.reader(
        _pushed_back(opening, lines), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    padded_quote = re.compile(f'(?<!")" +(?={re.escape(delimiter)}|$)')  # csv would refuse it
    for number, text in lines:
        if text[:1] in "#%`" and _COMMENT.match(text):
            comments.append((number, text))
        elif not text or text.isspace():
            continue
        elif '"' not in text:
            yield number, text.split(None if delimiter == _WHITESPACE else delimiter)
        elif delimiter == _WHITESPACE:
            yield number, [bare or inner.replace('""', '"') for inner, bare in _WORD.findall(text)]
        else:
            opening.append(padded_quote.sub('"', text) if '" ' in text else text)
            try:
                yield number, next(records)
            except csv.Error as error:
                raise FileError(f"row {number} has a stray or unclosed quote ({error})") from None


def _pushed_back(first: list[str], lines: Iterator[Line]) -> Iterator[str]:
    while line := (0, first.pop()) if first else next(lines, None):
        yield line[1]


def _with_commented_header(
    rows: Iterator[Row], comments: list[Line], delimiter: str
) -> Iterator[Row]:
    """numpy's savetxt writes the header as a comment."""
    first = next(rows, None)
    if first is None:
        return
    if comments and any(is_number(cell.strip()) for cell in first[1]):
        number, text = comments[-1]
        names = _trial([text.lstrip("#% ")], delimiter) if text[0] != "`" else []
        if names and len(names[0]) == len(first[1]) and not any(map(is_number, names[0])):
            comments.pop()
            yield number, names[0]
    yield first
    yield from rows


def _trial(sample: list[str], delimiter: str) -> list[list[str]]:
    """The sample's rows, as far as this delimiter makes sense of their quotes."""
    rows = []
    for text in sample:
        with suppress(FileError):
            rows += [
                [cell.strip() for cell in row] for _, row in _split([(0, text)], delimiter, [])
            ]
    return rows


def _sure_width(sample: list[str], delimiter: str) -> int:
    return min(map(len, _trial(sample, delimiter)), default=1)


def _guess_delimiter(sample: list[str], options: ReadOptions) -> str:
    """The delimiter that gives a header above numbers, or else the most digits within numbers."""
    commas_are_decimal = options.decimal == "," and not any('"' in text for text in sample)
    trials = {
        delimiter: _trial(sample, delimiter)
        for delimiter in _CANDIDATES
        if 3 * sum(delimiter in text for text in sample) >= min(len(sample), 20) > 0
        and not (delimiter == "," and commas_are_decimal)
    }
    scores = {delimiter: _score(rows, delimiter) for delimiter, rows in trials.items()}
    if not scores:
        return _WHITESPACE
    best = max(scores, key=lambda delimiter: scores[delimiter])
    # Commas within one column, as in Eurostat's key, also seem to give a header above numbers.
    for rival, rows in trials.items():
        if scores[rival][1] > scores[best][1] and _splits_evenly(rows, trials[best]):
            best = rival
    spaced = _score(_trial(sample, _WHITESPACE), _WHITESPACE)
    # "Plot 1,5" splits into numbers at the space too, so spaces win only with more evidence.
    evident = spaced[0] > scores[best][0] or not scores[best][1] or _joins_numbers(trials[best])
    return _WHITESPACE if spaced > scores[best] and evident else best


def _score(rows: list[list[str]], delimiter: str) -> tuple[bool, float]:
    digits = in_numbers = 0
    has_numbers = []
    for row in rows:
        has_numbers.append(False)
        for cell in row[:_TRIAL_CELLS]:
            count = sum(map(str.isdigit, cell))
            digits += count
            if is_number(cell) and not (delimiter == "," and " " in cell):
                in_numbers += count
                has_numbers[-1] = True
    first = has_numbers.index(True) if in_numbers else 0
    widths = [len(row) for row in rows[max(first - 1, 0) : first + 3]]
    has_header = first > 0 and widths[0] > 1 and all(a == b for a, b in pairwise(widths))
    return has_header, in_numbers / max(digits, 1)


def _splits_evenly(rows: list[list[str]], others: list[list[str]]) -> bool:
    """Whether `rows` have one width wherever the other delimiter makes a table, header and all."""
    if len(rows) != len(others) or not rows:
        return False
    usual = len(others[len(others) // 2])
    widths = {len(row) for row, other in zip(rows, others, strict=True) if len(other) == usual}
    return len(widths) == 1 and min(widths) > 1


def _joins_numbers(rows: list[list[str]]) -> bool:
    """Whether some cell is nothing but several numbers with spaces between them."""
    cells = (cell.split() for row in rows for cell in row[:_TRIAL_CELLS])
    return any(len(words) > 1 and all(map(is_number, words)) for words in cells)
