"""Sets $...$ as MathML for pages, and as Typst for PDFs. Neither needs a script or a network."""

import functools
import json
import re
from xml.etree import ElementTree

from latex2mathml.converter import convert
from markupsafe import Markup, escape

from ..text import printable

RELATIONS, SIGNS = ("=", "≡", "≢", "<", "≤", ">", "≥", "←"), ("−", "±")
LONG = 9  # symbols
TYPST_SHAPES = {
    "msup": "attach({}, t: {})",
    "msub": "attach({}, b: {})",
    "msubsup": "attach({}, b: {}, t: {})",
    "mfrac": "frac({}, {})",
}


@functools.lru_cache(2000)
def mathml(latex: str, block: bool = False) -> Markup:
    # Browsers draw no overlay for \not, and give \bmod, \gcd and \ln the wrong spacing.
    latex = latex.replace(r"\not\equiv", "≢").replace(r"\bmod", r"\;\text{mod}\;")
    latex = latex.replace(r"\gcd", r"\text{gcd}").replace(r"\ln", r"\,\text{ln}\,")
    latex = re.sub(r"\\pmod\{(.*?)\}", r"\\;\\;(\\text{mod}\\;\1)", latex)
    markup = convert(latex, display="block" if block else "inline")
    return Markup(markup.replace("<mi>≢</mi>", "<mo>≢</mo>"))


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
    for latex, plain in {r"\ge": ">=", r"\equiv": "=", r"\pm ": "+-", r"\bmod": "mod"}.items():
        text = text.replace(latex, plain)
    return re.sub(r"[${}\\]", "", text)
