"""Sets LaTeX formulas as MathML, which needs no script or network, and as plain text."""

import functools
import html
import re
from xml.etree import ElementTree

from latex2mathml.converter import convert
from markupsafe import Markup, escape

from ..errors import UserError
from .pieces import pieces_of

RELATIONS, SIGNS = ("=", "≡", "≢", "<", "≤", ">", "≥", "←"), ("−", "±")
LONG = 9  # symbols
ALIGNED, CENTRED = r"(?:aligned|align|split|flalign)\*?", r"(?:gathered|gather|multline)\*?"
OTHER_ENVIRONMENTS = (
    r"(?:equation|eqnarray|displaymath|[pbvBV]?matrix)\*?|d?cases|array|smallmatrix"
)
# What the converter or a browser would get wrong, and what to give them in its place.
REWRITES = {
    r"\\not\s*\\equiv": "≢",
    r"\\not\s*=": r"\\neq ",
    r"\\bmod": r"\\;\\text{mod}\\;",
    r"\\gcd": r"\\text{gcd}",
    r"\\ln(?![a-z])": r"\\,\\text{ln}\\,",
    r"\\pmod\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\\?\w+))": r"\\;\\;(\\text{mod}\\;\1\2)",
    r"\\(mathbb|mathcal|mathbf|mathfrak)\s+(\w)": r"\\\1{\2}",
    r"\\text\{([^{}$]*)\$([^$]*)\$": r"\\text{\1}\2\\text{",
    r"\\(?:nonumber|notag|qedhere)\b|\\label\{.*?\}": "",
    r"\\\\\[[\d.]+\w\w\]": r"\\\\",
    r"\\(?:begin|end)\{(?:equation|displaymath)\*?\}": "",
    r"\\begin\{eqnarray\*?\}": r"\\begin{array}{rcl}",
    r"\\end\{eqnarray\*?\}": r"\\end{array}",
    rf"\\(begin|end)\{{{ALIGNED}\}}": r"\\\1{align*}",
    rf"\\(begin|end)\{{{CENTRED}\}}": r"\\\1{matrix}",
    r"\\(begin|end)\{dcases\}": r"\\\1{cases}",
}
# Any other command is written as its name, as \sigma is.
IN_ASCII = {"ge": ">=", "geq": ">=", "le": "<=", "leq": "<=", "ne": "!=", "neq": "!=", "pm": "+-"}
IN_ASCII |= {"equiv": "=", "bmod": "mod", "varphi": "phi", "cdot": "*", "times": "*"}
IN_ASCII |= {"dots": "...", "ldots": "...", "cdots": "...", "left": "", "right": ""}


@functools.lru_cache(2000)
def mathml(latex: str, block: bool = False) -> Markup:
    for pattern, replacement in REWRITES.items():
        latex = re.sub(pattern, replacement, latex)
    markup = convert(latex, display="block" if block else "inline")
    markup = re.sub(r"<(mtext)>(.*?)</\1>", _escaped_text, markup)
    return Markup(re.sub("<mi>(≢|&#x027F[89A];)</mi>", r"<mo>\1</mo>", markup))


def _escaped_text(element: re.Match[str]) -> str:
    """The converter copies what \\text holds as it is, even < and &."""
    return f"<mtext>{escape(html.unescape(element[2]))}</mtext>"


def fault_in(latex: str) -> str:
    """Returns why a formula cannot be set as its author meant, or ""."""
    bare = re.sub(r"\\[\\{}]", "", latex)
    if bare.count("{") != bare.count("}"):
        return "its braces do not match"
    for name in re.findall(r"\\begin\{(.*?)\}", latex):
        if not re.fullmatch(f"{ALIGNED}|{CENTRED}|{OTHER_ENVIRONMENTS}", name):
            return f"the environment {name} is not known. Use aligned, cases, array or a matrix"
    try:
        root = ElementTree.fromstring(mathml(latex))
    except Exception:  # the converter has an exception of its own for each slip
        return (
            "it cannot be read. Look for a missing argument, \\right or \\end, or a stray &. If "
            "there is none, write it with plainer commands"
        )
    for node in root.iter():
        if unknown := re.search(r"\\[A-Za-z]+", node.text or ""):
            return (
                f"{unknown[0]} is not known. Define it with \\newcommand, or write it another way"
            )
    return ""


def parsed(latex: str, block: bool = False) -> ElementTree.Element:
    """Returns the formula as a tree of MathML elements."""
    try:
        return ElementTree.fromstring(re.sub(' xmlns=".*?"', "", mathml(latex, block)))
    except Exception as error:  # the converter has an exception of its own for each slip
        reason = fault_in(latex)
        raise UserError(f"The formula ${latex[:80]}$ cannot be set: {reason}.") from error


@functools.lru_cache(2000)
def formula(latex: str, block: bool = False) -> Markup:
    """Returns the formula as HTML. A long one is several math elements, so that it can wrap."""
    root = parsed(latex, block)
    start = '<math displaystyle="true">' if block else "<math>"
    markups = (
        "".join(ElementTree.tostring(node, "unicode") for node in run)
        for run in _unbreakable_runs(list(root[0]))
    )
    whole = "<wbr>".join(f"{start}<mrow>{each}</mrow></math>" for each in markups)
    classes = "formula displayed" if block else "formula"
    return Markup(f'<span class="{classes}">{whole}</span>')


def _unbreakable_runs(nodes: list[ElementTree.Element]) -> list[list[ElementTree.Element]]:
    """Splits a long formula before each relation and plus sign, and marks each sign's form."""
    runs: list[list[ElementTree.Element]] = [[]]
    for before, node in zip([None, *nodes], nodes, strict=False):
        if node.text in SIGNS and (before is None or before.text in (*RELATIONS, "(", ",")):
            node.tag, node.attrib["form"] = "mo", "prefix"
        elif node.text in (*RELATIONS, "+") and len(nodes) > LONG and runs[-1]:
            node.attrib["form"] = "infix"
            runs.append([])
        runs[-1].append(node)
    return runs


def as_html(text: str) -> Markup:
    return Markup().join(
        formula(piece.text, piece.is_displayed) if piece.is_formula else escape(piece.text)
        for piece in pieces_of(text)
    )


def as_plain_text(text: str) -> str:
    """Returns the text in ASCII, for the comments of an answers file."""
    pieces = pieces_of(" ".join(text.splitlines()))
    return "".join(_in_ascii(piece.text) if piece.is_formula else piece.text for piece in pieces)


def _in_ascii(text: str) -> str:
    text = re.sub(r"\\(?:begin|end)\{.*?\}|&", "", text).replace("\\\\", ";")
    text = re.sub(r"\\q?quad\b|\\[,;:!]", " ", text)
    text = re.sub(r"\\sqrt\{(.*?)\}", r"sqrt(\1)", text)
    text = re.sub(r"\\pmod\{(.*?)\}", r"(mod \1)", text)
    text = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", text.replace(r"\pm ", "+-"))
    text = re.sub(r"\\[dt]?binom\{([^{}]*)\}\{([^{}]*)\}", r"binomial(\1, \2)", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda command: IN_ASCII.get(command[1], command[1]), text)
    return re.sub(r"[${}\\]", "", text)


# The names by which templates call these functions.
FILTERS = {"math": as_html, "plain_math": as_plain_text}
