"""Small changes to whole statements: their keyword, their place, and one that is missing."""

import ast
import itertools
import re
from collections.abc import Iterator

from ..exercise.stubs import is_stubs_raise
from .expression_edits import SIGNS, other_signs
from .unit import Edit, Unit

KEYWORDS = {"if": ("while", "elif"), "while": ("if",), "elif": ("if",)}
KEYWORDS |= {"break": ("continue",), "continue": ("break",)}


def statement_edits(unit: Unit) -> Iterator[Edit]:
    for parent in ast.walk(unit.tree.body[0]):
        for block in (getattr(parent, field, None) for field in ("body", "orelse")):
            for index, node in enumerate(block if isinstance(block, list) else ()):
                yield from (unit.replacing(node, *change) for change in _reworded(unit, node))
                yield from _keywords(unit, node)
                if _has_own_lines(unit, node) and isinstance(block, list):
                    yield from _moved(unit, block, index)
                    yield from _inserted(unit, block, index)


def _has_own_lines(unit: Unit, node: ast.stmt) -> bool:
    line = unit.lines[node.lineno - 1]
    return not line[: node.col_offset].strip() and not line.lstrip().startswith("elif")


def _keywords(unit: Unit, node: ast.stmt) -> Iterator[Edit]:
    start, word = unit.span(node)[0], re.split(r"\W", unit.text(node), maxsplit=1)[0]
    for other in KEYWORDS.get(word, ()):
        yield Edit(1.5, "keyword", unit.line + node.lineno - 1, start, start + len(word), other)


def _reworded(unit: Unit, node: ast.stmt) -> Iterator[tuple[str, str, float]]:
    text, variables = unit.text, unit.variables(node)
    match node:
        case ast.AugAssign(target, op, value):
            old = SIGNS[type(op)]
            for sign, kind, cost in other_signs(old):
                yield f"{text(target)} {sign}= {text(value)}", kind, cost
            yield f"{text(target)} = {text(value)}", "update", 1.8
            yield f"{text(target)} = {text(target)} {old} {text(value)}", "brackets", 1.8
            yield f"{text(target)}.append({text(value)})", "update", 2.2
        case ast.Assign([target], value):
            for sign in ("+", "*", "-", "^", "//", "%"):
                yield (
                    f"{text(target)} {sign}= {text(value)}",
                    "update",
                    1.6 if sign in "+*" else 2.6,
                )
            yield f"{text(target)} = {text(target)} + {text(value)}", "update", 2
            if isinstance(value, ast.Call):
                yield text(value), "in place", 1
            yield f"{text(target)}[:] = {text(value)}", "update", 2.8
        case ast.Expr(ast.Compare(left, [ast.Eq()], [right])):
            yield f"return {text(node)}", "thrown away", 1.3
            yield f"{text(left)} = {text(right)}", "thrown away", 0.8
        case ast.Expr(ast.Call(ast.Name("print"), [*_, value])):
            yield f"return {text(value)}", "printed", 1.2
        case ast.Expr(value) if not isinstance(value, ast.Constant):
            yield f"return {text(value)}", "thrown away", 1.3
            yield from ((f"{name} = {text(value)}", "thrown away", 1.2) for name in variables)
        case ast.Return(value):
            yield from ((word, "keyword", 2.6) for word in ("break", "continue"))
            if value is None:
                yield from ((f"return {name}", "constant", 2) for name in (*variables, "[]"))
    if is_stubs_raise(node):
        yield from ((f"return {name}", "leftover", 1) for name in ("None", *variables))
    if not hasattr(node, "body") and not isinstance(node, ast.Pass):
        yield "pass", "extra", 2.4
        if not isinstance(node, ast.Return | ast.Raise | ast.Break | ast.Continue):
            yield f"{text(node)}; {text(node)}", "missing line", 3
    elif isinstance(node, ast.If) and not node.orelse and not text(node).startswith("elif"):
        yield "pass", "extra", 2.9


def _lines(unit: Unit, node: ast.stmt, indent: str | None = None) -> str:
    lines = unit.lines[node.lineno - 1 : node.end_lineno]
    if indent is not None:
        lines = [indent + line.removeprefix(_indent(unit, node)) for line in lines]
    return "".join(f"{line}\n" for line in lines)


def _indent(unit: Unit, node: ast.stmt) -> str:
    line = unit.lines[node.lineno - 1]
    return line[: len(line) - len(line.lstrip())]


def _move(unit: Unit, node: ast.stmt, before: int, indent: str, kind: str, cost: float) -> Edit:
    """Puts the statement before a line of the unit."""
    start, end = unit.offset(node.lineno), unit.offset((node.end_lineno or 0) + 1)
    to, moved, line = unit.offset(before), _lines(unit, node, indent), unit.line + node.lineno - 1
    block = next(
        b for _, b in ast.iter_fields(unit.parents[node]) if isinstance(b, list) and node in b
    )
    hole = f"{_indent(unit, node)}pass\n" * (len(block) == 1)
    if to <= start:
        return Edit(cost, kind, line, to, end, moved + unit.source[to:start] + hole)
    return Edit(cost, kind, line, start, to, hole + unit.source[end:to] + moved)


def _moved(unit: Unit, block: list[ast.stmt], index: int) -> Iterator[Edit]:
    node, own = block[index], _indent(unit, block[index])
    for at, other in enumerate(block):
        if at != index and _has_own_lines(unit, other):
            place = other.lineno if at < index else (other.end_lineno or 0) + 1
            yield _move(unit, node, place, own, "place", 1.9 if abs(at - index) == 1 else 3)
    outer, cost = unit.parents[node], 1.4 if node is block[-1] else 2.6
    while isinstance(outer, ast.stmt) and not isinstance(outer, ast.FunctionDef):  # out of a block
        if _has_own_lines(unit, outer):
            indent = _indent(unit, outer)
            yield _move(unit, node, (outer.end_lineno or 0) + 1, indent, "indent", cost)
            yield _move(unit, node, outer.lineno, indent, "place", 2.2)
            cost += 0.2
        outer = unit.parents[outer]
    inner = block[index - 1] if index else None
    while inner and hasattr(inner, "body") and not isinstance(inner, ast.FunctionDef):  # into one
        for last in filter(None, (inner.body, getattr(inner, "orelse", None))):
            yield _move(
                unit, node, (last[-1].end_lineno or 0) + 1, _indent(unit, last[-1]), "indent", 1.5
            )
        inner = (getattr(inner, "orelse", None) or inner.body)[-1]
    for loop in block[index + 1 :]:
        if isinstance(loop, ast.For | ast.While):
            yield _move(unit, node, loop.body[0].lineno, _indent(unit, loop.body[0]), "place", 2.2)


def _inserted(unit: Unit, block: list[ast.stmt], index: int) -> Iterator[Edit]:
    """After the statement. The line to point at is the one that the new line would follow."""
    node, variables = block[index], unit.variables(block[index])
    if isinstance(node, ast.Return | ast.Raise | ast.Break | ast.Continue):
        return
    is_last, numbers = node is block[-1], unit.variables(node, "number")
    pairs = list(itertools.permutations(variables, 2))
    alike = [(a, b) for a, b in pairs if unit.sorts.get(a) == unit.sorts.get(b)]
    texts = {f"{name} += 1": 3.0 for name in numbers} | {f"{name} -= 1": 3.8 for name in numbers}
    texts |= {f"{name} = {start}": 3.9 for name in numbers for start in ("0", "1")}
    texts |= {f"{a} = {b}": 3.9 for a, b in alike}
    texts |= {f"{a} {sign}= {b}": 4.9 for a, b in alike for sign in ("+", "//", "^") if is_last}
    for a, b in pairs:
        if unit.sorts.get(a) == "collection":
            texts |= {f"{a}.{method}({b})": 4.2 for method in ("append", "remove", "add")}
    for other in ast.walk(unit.tree):  # a step that is done elsewhere, and is due here too
        if (
            isinstance(other, ast.Expr | ast.AugAssign | ast.Assign)
            and other.lineno == other.end_lineno
        ):
            texts.setdefault(unit.text(other), 3.7)
    if is_last:
        texts |= {f"return {name}": 2.6 for name in (*variables, "True", "False", "[]")}
        texts["break"] = 2.8
    at, line = unit.offset((node.end_lineno or 0) + 1), unit.line + (node.end_lineno or 0) - 1
    indent = _indent(unit, node)
    for text, cost in texts.items():
        # A step most often goes missing at the end of a loop, and a fresh start before one.
        cost += len(indent) / 100 if " = " in text else 0.2 * (not is_last)
        yield Edit(cost, "missing line", line, at, at, f"{indent}{text}\n")
