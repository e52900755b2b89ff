"""Sets $...$ as MathML for pages, and as Typst for PDFs. Neither needs a script or a network."""

import functools
import html
import json
import re
from collections.abc import Callable
from xml.etree import ElementTree

from latex2mathml.converter import convert
from markupsafe import Markup, escape

from ..reports.scripts import with_scripts
from ..text import printable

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
TYPST_SHAPES = {
    "msup": "attach({}, t: {})",
    "msub": "attach({}, b: {})",
    "msubsup": "attach({}, b: {}, t: {})",
    "mfrac": "frac({}, {})",
}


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
        return "it cannot be read. Look for a missing argument, \\right or \\end, or a stray &"
    for node in root.iter():
        if unknown := re.search(r"\\[A-Za-z]+", node.text or ""):
            return (
                f"{unknown[0]} is not known. Define it with \\newcommand, or write it another way"
            )
    return ""


@functools.lru_cache(2000)
def formula(latex: str, block: bool = False) -> Markup:
    """Returns the formula as HTML. A long one is several math elements, so that it can wrap."""
    root = ElementTree.fromstring(re.sub(' xmlns=".*?"', "", mathml(latex, block)))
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
    parts = enumerate(text.split("$"))
    return Markup().join(formula(part) if index % 2 else escape(part) for index, part in parts)


def typst_string(text: object) -> str:
    return json.dumps(printable(str(text)).replace("\t", " "), ensure_ascii=False)


def working_as_typst(text: object) -> str:
    """Returns a line of a worked solution, with its powers raised and its indices lowered."""
    return with_scripts(
        str(text),
        lambda part: f"#{typst_string(part)}",
        "#raised[{}]".format,
        "#lowered[{}]".format,
    )


def as_typst(text: object) -> str:
    return "".join(
        f"${_typst(ElementTree.fromstring(mathml(part)))}$"
        if index % 2
        else f"#{typst_string(part)}"
        for index, part in enumerate(str(text).split("$"))
    )


def _typst(node: ElementTree.Element) -> str:
    tag, text = node.tag.rpartition("}")[2], node.text or ""
    parts = [_typst(child) for child in node]
    if tag == "mfrac" and node.get("linethickness") == "0":
        return "vec(delim: #none, {}, {})".format(*parts)
    if tag in TYPST_SHAPES:
        return TYPST_SHAPES[tag].format(*parts)
    if tag == "msqrt":
        return f"sqrt({' '.join(parts)})"
    if tag == "mspace":
        return "thin"
    if tag == "mo" and len(text) == 1:
        return f"\\u{{{ord(text):x}}}"
    if re.fullmatch(r"\d+|[^\W\d]", text):
        return text
    return typst_string(text) if text else " ".join(parts)


def as_plain_text(text: str) -> str:
    """Returns the text in ASCII, for the comments of an answers file."""
    text = re.sub(r"\\sqrt\{(.*?)\}", r"sqrt(\1)", text)
    text = re.sub(r"\\pmod\{(.*?)\}", r"(mod \1)", text)
    text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1)/(\2)", text.replace(r"\pm ", "+-"))
    text = re.sub(r"\\([A-Za-z]+)", lambda command: IN_ASCII.get(command[1], command[1]), text)
    return re.sub(r"[${}\\]", "", text)


# The names by which templates call these functions.
FILTERS: dict[str, Callable[..., str]] = {
    "math": as_html,
    "plain_math": as_plain_text,
    "typst": as_typst,
    "typst_string": typst_string,
    "typst_working": working_as_typst,
}
