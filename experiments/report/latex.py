"""Booktabs tables that pdflatex compiles, whatever text is in them."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

_ROWS_ON_A_PAGE = 45
_COMMANDS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # a row's \\ would read them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "–": "--",
    "—": "---",
    "’": "'",
    **{
        character: f"${formula}$"
        for character, formula in {
            "ε": r"\varepsilon",
            "λ": r"\lambda",
            "Λ": r"\Lambda",
            "ο": "o",
            "′": "'",
            "∞": r"\infty",
            "±": r"\pm",
            "×": r"\times",
            "−": "-",
            "≤": r"\le",
            "≥": r"\ge",
            "²": "^2",
        }.items()
    },
}
_GREEK = "αβγδζηθικμνξπρστυφχψωΓΔΘΞΠΣΥΦΨΩ"
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvc", strict=True))
_LETTERS = {"ß": "ss", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "æ": "ae", "Æ": "AE", "œ": "oe"}


class Bold(str):
    """A cell that is the best of its kind."""


class Block(NamedTuple):
    """Rows under one title, which may be empty."""

    title: str
    rows: list[list[str]]


def as_table(headings: Sequence[str], blocks: list[Block], note: str) -> str:
    """One too long for a page is a longtable. The `note` is a comment, to make a caption from."""
    is_long = sum(len(block.rows) + 1 for block in blocks) > _ROWS_ON_A_PAGE
    kind = "longtable" if is_long else "tabular"
    packages = "booktabs,longtable" if is_long else "booktabs"
    lines = [
        f"% Needs \\usepackage{{{packages}}}. {escape(note)}",
        f"\\begin{{{kind}}}{{l{'r' * (len(headings) - 1)}}}",
        r"\toprule",
        _row(headings) + (r" \endhead" if is_long else ""),
    ]
    for block in blocks:
        title = f"\\multicolumn{{{len(headings)}}}{{l}}{{\\emph{{{escape(block.title)}}}}} \\\\"
        lines += [r"\midrule", *[title + "*" * is_long] * bool(block.title), *map(_row, block.rows)]
    return "\n".join([*lines, r"\bottomrule", f"\\end{{{kind}}}", ""])


def escape(text: str) -> str:
    """A character that LaTeX's own fonts lack is given by its code, as in U+4E2D."""
    pieces = re.split(r"(?<=-)(?=-)", unicodedata.normalize("NFC", text))  # -- would be a dash
    return "{}".join("".join(map(_character, piece)) for piece in pieces)


def _row(cells: Sequence[str]) -> str:
    texts = [f"\\textbf{{{escape(c)}}}" if isinstance(c, Bold) else escape(c) for c in cells]
    return " & ".join(texts) + r" \\"


def _character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    if character in _LETTERS:
        return f"\\{_LETTERS[character]}{{}}"
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1]
        return f"$\\{name.title() if character.isupper() else name.lower()}$"
    parts = unicodedata.normalize("NFD", character)
    letter, mark = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and mark in _ACCENTS:
        return f"\\{_ACCENTS[mark]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"
