"""Turns text into LaTeX that pdflatex can set, and that a person can edit."""

import re
import unicodedata

from ..reports.scripts import with_scripts
from ..text import printable
from .pieces import Piece, pieces_of

SPECIAL = {sign: f"\\{sign}" for sign in "#$%&_{}"}
SPECIAL |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
SPECIAL |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\`{}"}
SPECIAL |= {"[": "{[}", "]": "{]}", "\u00a0": "~", "…": r"\dots{}", "–": "--", "—": "---"}
SPECIAL |= {"“": "``", "”": "''", "‘": "`", "’": "'", '"': r"\textquotedbl{}"}
MATHEMATICS = {"×": r"\times", "·": r"\cdot", "−": "-", "≡": r"\equiv", "≢": r"\not\equiv"}
MATHEMATICS |= {"→": r"\to", "←": r"\gets", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "±": r"\pm"}
MATHEMATICS |= {"⌈": r"\lceil", "⌉": r"\rceil", "⌊": r"\lfloor", "⌋": r"\rfloor", "√": r"\surd"}
MATHEMATICS |= {"²": "{}^2", "³": "{}^3", "≈": r"\approx", "∞": r"\infty", "∣": r"\mid"}
MATHEMATICS |= {"∑": r"\sum", "∏": r"\prod", "∈": r"\in", "∤": r"\nmid", "÷": r"\div"}
MATHEMATICS |= {"α": r"\alpha", "β": r"\beta", "γ": r"\gamma", "δ": r"\delta", "ε": r"\epsilon"}
MATHEMATICS |= {"ζ": r"\zeta", "θ": r"\theta", "λ": r"\lambda", "μ": r"\mu", "π": r"\pi"}
MATHEMATICS |= {"ρ": r"\rho", "σ": r"\sigma", "τ": r"\tau", "φ": r"\varphi", "χ": r"\chi"}
MATHEMATICS |= {"ψ": r"\psi", "ω": r"\omega", "Δ": r"\Delta", "Σ": r"\Sigma", "Ω": r"\Omega"}
# The letters beyond ASCII that LaTeX reads as they are, with T1 fonts.
LETTERS = {chr(code) for code in range(0xC0, 0x17F)} - set("×÷ĦħĸĿŀŉŦŧ") | set("ȘșȚț¡¿§°«»„£€")
ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "="}
ACCENTS |= {"\u0306": "u", "\u0307": ".", "\u0308": '"', "\u030c": "v", "\u0323": "d"}
ROOT = re.compile(r"√(\w+)")


def as_latex_text(text: object) -> str:
    """Returns a name or a title as LaTeX. Nothing in it can act as a command."""
    line = re.sub(r"[\n\t]", " ", printable(unicodedata.normalize("NFC", str(text))))
    return "".join(_character(each) or "?" for each in line)


def _character(character: str) -> str:
    """Returns the LaTeX for one character, or "" if there is none."""
    if character in SPECIAL:
        return SPECIAL[character]
    if character in MATHEMATICS:
        return f"\\({MATHEMATICS[character]}\\)"
    if character.isascii() or character in LETTERS:
        return character
    parts = unicodedata.normalize("NFD", character)
    latex, accents = parts[0], parts[1:]
    if not (latex.isascii() and latex.isalpha()):
        return ""
    for accent in filter(ACCENTS.__contains__, accents):
        latex = f"\\{ACCENTS[accent]}{{{latex}}}"
    return latex


def loses_letters(text: str) -> bool:
    """Says whether pdflatex lacks a letter or an accent of the text."""
    composed = unicodedata.normalize("NFC", text)
    beyond = "".join(each for each in composed if each not in {*SPECIAL, *MATHEMATICS, *LETTERS})
    return any(not (c.isascii() or c in ACCENTS) for c in unicodedata.normalize("NFD", beyond))


def as_latex(text: str) -> str:
    """Returns a problem's own text, in which $...$ is LaTeX already."""
    return "".join(map(_piece, pieces_of(text)))


def _piece(piece: Piece) -> str:
    if piece.is_displayed:
        return rf"\[{piece.text}\]"
    return f"${piece.text}$" if piece.is_formula else as_latex_text(piece.text)


def working_as_latex(text: str) -> str:
    """Returns a line of a worked solution, with its powers raised and its indices lowered."""
    raised, lowered = r"\textsuperscript{{{}}}", r"\textsubscript{{{}}}"
    return with_scripts(text, _with_roots, raised.format, lowered.format)


def _with_roots(text: str) -> str:
    latex = ""
    for index, part in enumerate(ROOT.split(text)):
        is_under_a_root = index % 2
        escaped = as_latex_text(part)
        latex += rf"\(\sqrt{{\text{{{escaped}}}}}\)" if is_under_a_root else escaped
    return latex
