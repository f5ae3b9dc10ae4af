"""A user's text in a CSV file."""

import re

from minsum.io.tables.numbers import is_plain_number

_FORMULA_START = re.compile(r"\s*[-=+@＝＋－＠]")


def as_text_cell(text: str) -> str:
    """Spreadsheets run a CSV cell that begins like a formula, quoted or not."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")  # csv would leave a lone \r unquoted
    return f"'{text}" if _FORMULA_START.match(text) and not is_plain_number(text) else text


def from_text_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and as_text_cell(cell[1:]) == cell else cell
