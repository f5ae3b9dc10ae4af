"""Tables that pdflatex takes, whatever a user has named things."""

import shutil
import string
import subprocess

import pytest

from minsum.experiments.report.latex import Block, Bold, as_table, escape

AWKWARD = [string.punctuation, "[1]", "*", "a\n\nb--c", "Fränti ßłç ε λΩ 中 😀 \x00", Bold("≤ ∞")]


def test_text_stays_text():
    assert escape("a--b é α 中") == r"a-{}-b \'{e} $\alpha$ {[}U+4E2D{]}"
    assert all(escape(text).isascii() and "\n" not in escape(text) for text in AWKWARD)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_short_and_long_tables_compile(tmp_path):
    blocks = [Block(title, [[text, text] for text in AWKWARD]) for title in AWKWARD]
    tables = [as_table(AWKWARD[:2], part, " ".join(AWKWARD)) for part in (blocks[:1], blocks * 2)]
    assert "longtable" in tables[1] and "longtable" not in tables[0]
    start = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "t.tex").write_text("\n".join([start, *tables, r"\end{document}"]))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "Missing character" not in done.stdout, done.stdout
