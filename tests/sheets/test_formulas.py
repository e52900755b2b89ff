"""LaTeX in a course's own problem, in each format."""

import re
import shutil

import pypdf
import pytest
from support import make_course, ok, refusal, run, unwrapped, write

from factorkit.grader.sheets.mathematics import as_plain_text
from factorkit.grader.sheets.pieces import Piece, pieces_of
from factorkit.grader.sheets.typst_text import as_typst

TEXT = [
    r"Alone: $$x \equiv 1 \pmod{3}$$ and \[\sum_{i=1}^{k} \sqrt[3]{i}\] and \(y^2\), for \$5.",
    r"Solve $\begin{cases} x \equiv 71 \pmod{3} \\ x \equiv 72 \pmod{5} \end{cases}$ now.",
    r"$M = \begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}, \qquad \left(\frac{a}{p}\right) = 1$",
    r"$$\begin{aligned} \bar{x} &= \overline{ab} \\ \hat{y} &= \binom{n}{2} \end{aligned}$$",
]
PROBLEMS = """
from factorkit.grader.exercise.problems import Kind

def pose(problem, n):
    problem.title, problem.text = "Congruences", {text!r}
    problem.ask("n", "Write $$n$$.", [n])

PROBLEMS = [Kind("crt", lambda dice, level: {{"n": dice.between(100, 999)}}, pose)]
"""


def printing(tmp_path, text):
    """Returns the words of a command that prints a problem with this text."""
    course = make_course(tmp_path, "")
    ok("new-exercise", course, "crt")
    write(course, {"exercises/crt/problems.py": PROBLEMS.format(text=text)})
    write(tmp_path, {"set.toml": '[[problems]]\nkind = "crt"'})
    return "problems", tmp_path / "set.toml", "--course", course, "--unnamed", "--to"


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("a $x$$y$", [Piece("a "), Piece("x", True), Piece("y", True)]),
        ("$$x$$.", [Piece("x", True, True), Piece(".")]),
        (r"\[x\]\(y\)", [Piece("x", True, True), Piece("y", True)]),
        (r"\$5 or \$6", [Piece("$5 or $6")]),
        ("only $5", [Piece("only $5")]),
        (r"$a \\[2pt] \$$", [Piece(r"a \\[2pt] \$", True)]),
    ],
)
def test_formulas_are_told_from_prose(text, pieces):
    assert [piece for piece in pieces_of(text) if piece.text] == pieces


def test_displayed_formulas_and_cases_are_set_in_every_format(tmp_path):
    command, out = printing(tmp_path, TEXT), tmp_path / "set"
    for format_ in ("html", "pdf", "latex", "moodle"):
        ok(*command, format_)
    page = (out / "sheets/A.html").read_text("utf-8")
    assert page.count('class="formula displayed"') == 4 and "for $5." in page
    for name in ("sheets/A.tex", "moodle.xml"):
        assert r"\[x \equiv 1 \pmod{3}\]" in (out / name).read_text("utf-8")
    printed = pypdf.PdfReader(out / "sheets/A.pdf").pages[0].extract_text()
    assert "71" in printed and "for $5." in printed
    assert re.search(r"mat\(.*71.*;.*72", as_typst(TEXT[1]))  # a row for each case
    assert unwrapped(as_plain_text(TEXT[1])) == "Solve x = 71 (mod 3) ; x = 72 (mod 5) now."


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="`make latex` runs it")
def test_pdflatex_compiles_displayed_formulas(tmp_path):
    ok(*printing(tmp_path, TEXT), "latex")
    ran = run("pdflatex", "-interaction=nonstopmode", "A.tex", cwd=tmp_path / "set/sheets")
    assert ran.code == 0, ran.out[-2000:]


def test_a_formula_that_cannot_be_read_is_quoted(tmp_path):
    said = refusal(*printing(tmp_path, [r"$\left( x$"]), "html")
    assert r"$\left( x$ cannot be set" in said and r"\right" in said
