"""Sets a problem's text and its working as Typst, for PDFs. Formulas go by way of MathML."""

import json
import re
from xml.etree.ElementTree import Element

from ..reports.scripts import with_scripts
from ..text import printable
from .mathematics import parsed
from .pieces import Piece, pieces_of

SHAPES = {
    "msup": "attach({}, t: {})",
    "msub": "attach({}, b: {})",
    "msubsup": "attach({}, b: {}, t: {})",
    "mover": "attach(limits({}), t: {})",
    "munder": "attach(limits({}), b: {})",
    "munderover": "attach(limits({}), b: {}, t: {})",
    "mfrac": "frac({}, {})",
    "mroot": "root({1}, {0})",
}
BRACKETS = {("(", ")"), ("[", "]"), ("{", "}"), ("|", "|"), ("‖", "‖")}
ACCENTS = {"¯": "macron", "―": "overline", "^": "hat", "~": "tilde", "→": "arrow", "˙": "dot"}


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
    return "".join(_piece(piece) for piece in pieces_of(str(text)) if piece.text)


def _piece(piece: Piece) -> str:
    if not piece.is_formula:
        return f"#{typst_string(piece.text)}"
    formula = _typst(parsed(piece.text, piece.is_displayed))
    return f"$ {formula} $" if piece.is_displayed else f"${formula}$"


def _typst(node: Element) -> str:
    tag, text = node.tag, node.text or ""
    if tag == "mtable":
        return _table(node)
    parts = [_typst(child) for child in node]
    if tag == "mfrac" and node.get("linethickness") == "0":
        return "vec(delim: #none, {}, {})".format(*parts)
    if tag == "mover" and (accent := ACCENTS.get(node[1].text or "")):
        return f"{accent}({parts[0]})"
    if tag == "munder" and node[1].text == "―":
        return f"underline({parts[0]})"
    if tag in SHAPES:
        return SHAPES[tag].format(*parts)
    if tag == "msqrt":
        return f"sqrt({' '.join(parts)})"
    if tag == "mspace":
        width = node.get("width", "")
        return f"#h({width})" if re.fullmatch(r"\d+(\.\d+)?em", width) else "thin"
    if tag == "mo" and len(text) == 1:
        return f"\\u{{{ord(text):x}}}"
    if re.fullmatch(r"\d+|[^\W\d]", text):
        return text
    if text:
        return typst_string(text)
    if len(node) and node[0].get("fence"):
        return f"lr({' '.join(parts)})"
    return " ".join(_with_tall_brackets(list(node), parts)) or '""'


def _with_tall_brackets(nodes: list[Element], parts: list[str]) -> list[str]:
    """Returns the parts, with the brackets on both sides of a matrix made as tall as it is."""
    parts = list(parts)
    for at in range(1, len(nodes) - 1):
        before, node, after = nodes[at - 1 : at + 2]
        if node.tag == "mtable" and (before.text, after.text) in BRACKETS:
            parts[at - 1] = f"lr({parts[at - 1]}"
            parts[at + 1] = f"{parts[at + 1]})"
    return parts


def _table(table: Element) -> str:
    rows = (", ".join(map(_typst, row)) for row in table)
    is_centred = not any(cell.get("columnalign") for cell in table.iter("mtd"))
    align = "center" if is_centred else "left"
    return f"display(mat(delim: #none, align: #{align}, {'; '.join(rows)}))"


# The names by which templates call these functions.
FILTERS = {"typst": as_typst, "typst_string": typst_string, "typst_working": working_as_typst}
