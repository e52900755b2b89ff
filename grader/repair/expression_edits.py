"""Small changes within one expression. A cost of 1 is the commonest kind of slip."""

import ast
import itertools
from collections.abc import Iterator, Sequence

from .unit import Edit, Sort, Unit

SIGNS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%"}
SIGNS |= {ast.FloorDiv: "//", ast.Pow: "**", ast.BitXor: "^", ast.BitOr: "|", ast.BitAnd: "&"}
SIGNS |= {ast.LShift: "<<", ast.RShift: ">>", ast.And: "and", ast.Or: "or", ast.MatMult: "@"}
SIGNS |= {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
SIGNS |= {ast.In: "in", ast.NotIn: "not in", ast.Is: "is", ast.IsNot: "is not"}
FAMILIES = [
    ["<", "<=", ">", ">=", "==", "!="],
    ["in", "not in"],
    ["+", "-", "*", "//", "%", "**"],
    ["^", "|", "&", "<<", ">>", "-", "+"],
]
# Where one sign is often typed for another, with the kind of slip that it is.
CONFUSED = {("<", "<="): "boundary", ("<=", "<"): "boundary", (">", ">="): "boundary"}
CONFUSED |= {(">=", ">"): "boundary", ("/", "//"): "division", ("/", "%"): "operator"}
CONFUSED |= {("^", "**"): "caret", ("is", "=="): "identity", ("is not", "!="): "identity"}
CONFUSED |= {("and", "or"): "logic", ("or", "and"): "logic"}
ALIKE_NAMES = [
    *("min max sum len", "any all", "list sorted set reversed", "floor ceil round int"),
    *("append extend add remove", "union update", "pop remove", "lower upper", "sort reverse"),
    *("keys values items", "index count find", "strip split", "isalpha isdigit isalnum"),
    *("islower isupper isalpha", "ord chr", "sum prod", "gcd lcm", "startswith endswith"),
]
IN_PLACE = {"sort": "sorted({})", "reverse": "{}[::-1]", "append": "{} + [{}]", "extend": "{} + {}"}
# What may have been left off an expression of each sort, with its cost.
ADDITIONS: dict[Sort, dict[str, float]] = {
    "number": {
        **{"abs({})": 2, "int({})": 3, "[{}]": 3, "str({})": 4, "-{}": 3.3, "1 - {}": 3.3},
        **{"{} % 2": 3, "{} // 2": 3.5, "{} * 2": 3.3, "{} ** 2": 3.5},
    },
    "collection": {
        **{"len({})": 3, "sorted({})": 2.5, "list({})": 3, "set({})": 3.5, "[{}]": 3.3},
        **{"sum({})": 4, "max({})": 4, "min({})": 4, "{}[0]": 3.2, "{}[-1]": 3.2, "{}[:]": 3.3},
        **{"{}[::-1]": 3.3, "{}[1:]": 3.6, "{}[:-1]": 3.6, "{}.split()": 3.8, "{}.lower()": 3.8},
    },
}
# The same with a variable: the expression's sort, the variable's, the text, the kind and the cost.
COMBINATIONS: list[tuple[Sort, Sort, str, str, float]] = [
    ("number", "number", "{0} % {1}", "remainder", 2.7),
    ("number", "collection", "{1}[{0}]", "position", 2.9),
    ("number", "number", "{0} - {1}", "missing part", 3.7),
    ("number", "number", "{0} + {1}", "missing part", 3.7),
    ("number", "number", "{0} * {1}", "missing part", 4.1),
    ("number", "number", "{0} // {1}", "missing part", 4.3),
    ("collection", "number", "{0}[:{1}]", "missing part", 3),
    ("collection", "number", "{0}[{1}]", "position", 3.5),
    ("collection", "collection", "{0} + {1}", "missing part", 3.8),
]


def expression_edits(unit: Unit, functions: Sequence[str]) -> Iterator[Edit]:
    """`functions` are the names that the student's file can call."""
    for node in _expressions(unit.tree):
        yield from _signs(unit, node)
        yield from _names(unit, node, functions)
        for text, kind, cost in itertools.chain(
            _constants(unit, node),
            _rearranged(unit, node),
            _shortened(unit, node),
            _calls(unit, node),
            _exact(unit, node),
            _conditions(unit, node),
            _lengthened(unit, node, functions),
        ):
            yield unit.replacing(node, text, kind, cost)


def _expressions(node: ast.AST) -> Iterator[ast.expr]:
    for field, value in ast.iter_fields(node):
        if field not in ("annotation", "returns", "decorator_list", "exc", "msg"):
            for child in value if isinstance(value, list) else [value]:
                is_print = isinstance(child, ast.Expr) and ast.unparse(child).startswith("print(")
                if isinstance(child, ast.AST) and not (
                    isinstance(child, ast.JoinedStr) or is_print
                ):
                    if isinstance(child, ast.expr):
                        yield child
                    yield from _expressions(child)


def other_signs(old: str) -> Iterator[tuple[str, str, float]]:
    yield from ((new, kind, 1) for (was, new), kind in CONFUSED.items() if was == old)
    family = next((each for each in FAMILIES if old in each), FAMILIES[2] * (old == "/"))
    for new in family:
        if new != old and (old, new) not in CONFUSED:
            yield new, "comparison" if family in FAMILIES[:2] else "operator", 1.6


def _signs(unit: Unit, node: ast.expr) -> Iterator[Edit]:
    match node:
        case ast.BinOp(left, op, right):
            operands, signs = [left, right], list[ast.AST]([op])
        case ast.BoolOp(op, values):
            operands, signs = values, [op] * (len(values) - 1)
        case ast.Compare(left, ops, rest):
            operands, signs = [left, *rest], list(ops)
        case _:
            return
    for sign, (a, b) in zip(signs, itertools.pairwise(operands), strict=True):
        old = SIGNS[type(sign)]
        yield from (unit.between(a, b, old, *other) for other in other_signs(old))


def _is_called(unit: Unit, node: ast.expr) -> bool:
    return getattr(unit.parents[node], "func", None) is node


def _names(unit: Unit, node: ast.expr, functions: Sequence[str]) -> Iterator[Edit]:
    if not isinstance(node, ast.Name | ast.Attribute):
        return
    name = node.id if isinstance(node, ast.Name) else node.attr
    owner = "" if isinstance(node, ast.Name) else f"{unit.operand(node.value)}."
    if _is_called(unit, node):
        alike = [other for group in ALIKE_NAMES if name in group.split() for other in group.split()]
        for other in dict.fromkeys([*alike, *(functions if not owner else ())]):
            if other != name:
                yield unit.replacing(
                    node, owner + other, "function", 1.8 if other in alike else 2.4
                )
    elif owner or name in functions:
        yield unit.replacing(node, f"{unit.text(node)}()", "not called", 1)
        for other in unit.variables(node):
            yield unit.replacing(node, f"{unit.text(node)}({other})", "not called", 1.5)
    if not owner:
        is_known = name in unit.variables(node) or _is_called(unit, node)
        for other in unit.variables(node):
            if other != name:
                cost = 3.5 if _is_called(unit, node) else 2 if is_known else 1.2
                cost += 0.9 * (len({unit.sorts.get(name), unit.sorts.get(other)} - {None}) > 1)
                yield unit.replacing(
                    node, other, "variable", cost + 0.3 * isinstance(node.ctx, ast.Store)
                )


def _constants(unit: Unit, node: ast.expr) -> Iterator[tuple[str, str, float]]:
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and not _is_called(unit, node):
        yield from ((text, "variable", 3.4) for text in ("0", "1", "2"))
    is_empty = isinstance(node, ast.List | ast.Tuple | ast.Dict) and len(unit.text(node)) == 2
    if not (isinstance(node, ast.Constant) or is_empty):
        return
    value, variables = getattr(node, "value", []), unit.variables(node)
    if type(value) is bool:
        yield str(not value), "constant", 1.2
    elif type(value) is int:
        yield from ((str(value + step), "constant", 1.2) for step in (1, -1))
        others = {0, 1, 2, -1, -value, 2 * value} - {value - 1, value, value + 1}
        yield from ((str(other), "constant", 2) for other in sorted(others))
    elif type(value) is str:
        used = (n.value for n in _expressions(unit.tree) if isinstance(n, ast.Constant))
        texts = {text for text in used if isinstance(text, str)} | {"", " ", value.swapcase()}
        yield from ((repr(text), "constant", 2) for text in sorted(texts - {value}))
    for text in ("None", "[]", "0", "[0]", "[1]", "False", "True"):
        yield text, "constant", 3
    for name in variables:
        yield name, "constant", 2.4
        forms = ["{} == 0"] if unit.sorts.get(name) == "number" else ["{}[0]", "len({})", "not {}"]
        yield from ((form.format(name), "constant", 3.2) for form in forms)
    if isinstance(unit.parents[node], ast.Return):
        yield from ((f"{a} + {b}", "constant", 4) for a, b in itertools.combinations(variables, 2))


def _rearranged(unit: Unit, node: ast.expr) -> Iterator[tuple[str, str, float]]:
    operand = unit.operand
    if isinstance(node, ast.BinOp):
        sign, left, right = SIGNS[type(node.op)], node.left, node.right
        yield f"{operand(right)} {sign} {operand(left)}", "order", 1.8
        if isinstance(right, ast.BinOp):
            inner = f"{operand(left)} {sign} {operand(right.left)}"
            yield f"({inner}) {SIGNS[type(right.op)]} {operand(right.right)}", "brackets", 1.3
        if isinstance(left, ast.BinOp):
            inner = f"{operand(left.right)} {sign} {operand(right)}"
            yield f"{operand(left.left)} {SIGNS[type(left.op)]} ({inner})", "brackets", 1.3
    if isinstance(node, ast.NamedExpr) and isinstance(node.value, ast.Compare):
        end = unit.span(node.value.left)[1] - unit.span(node)[0]
        yield f"({unit.text(node)[:end]}){unit.text(node)[end:]}", "brackets", 1
    if isinstance(node, ast.BoolOp):
        yield f" {SIGNS[type(node.op)]} ".join(map(operand, node.values[::-1])), "order", 2
    parts = getattr(node, "elts", None) or (node.args if isinstance(node, ast.Call) else [])
    start = unit.span(node)[0]
    for first, second in itertools.combinations(parts[:4], 2):
        (a, b), (c, d) = ((at - start for at in unit.span(each)) for each in (first, second))
        text = unit.text(node)
        yield text[:a] + text[c:d] + text[b:c] + text[a:b] + text[d:], "order", 1.7


def _shortened(unit: Unit, node: ast.expr) -> Iterator[tuple[str, str, float]]:
    parts: list[ast.expr] = []
    match node:
        case ast.BinOp(left, _, right):
            parts = [left, right]
            if isinstance(right, ast.Constant) and right.value == 1:
                yield unit.text(left), "one out", 1.3
        case ast.BoolOp(_, values):
            parts = values
        case ast.UnaryOp(_, operand):
            parts = [operand]
        case ast.Call(ast.Attribute(value), args):
            parts = [value, *args]
        case ast.Call(_, args):
            parts = args
        case ast.Subscript(value, index, ast.Load()):
            parts = [value, index]
        case ast.IfExp(_, body, otherwise):
            parts = [body, otherwise]
        case ast.List([only]):
            parts = [only]
        case ast.Compare(left, [_, second], [middle, right]):
            yield (
                f"{unit.operand(middle)} {SIGNS[type(second)]} {unit.operand(right)}",
                "extra",
                2.5,
            )
            yield unit.source[unit.span(left)[0] : unit.span(middle)[1]], "extra", 2.5
    yield from (
        (unit.text(part), "extra", 2.1) for part in parts if not isinstance(part, ast.Slice)
    )
    if parts and isinstance(node, ast.BinOp | ast.Subscript | ast.Call):
        yield from ((name, "variable", 3.6) for name in unit.variables(node, unit.sort_of(node)))


def _calls(unit: Unit, node: ast.expr) -> Iterator[tuple[str, str, float]]:
    if isinstance(node, ast.Slice):
        low, high = (unit.text(part) if part else "" for part in (node.lower, node.upper))
        yield from ((text, "range", 2.2) for text in (f"{high}:{low}", f"{low}:", f":{high}"))
        for end in ("1", "-1", *unit.variables(node)):
            yield from (
                (text, "range", 2.8) for text in (f"{low or end}:{high}", f"{low}:{high or end}")
            )
    if not isinstance(node, ast.Call):
        return
    name, args = unit.text(node.func), [*map(unit.text, node.args), *map(unit.text, node.keywords)]

    def called(*parts: str) -> str:
        return f"{name}({', '.join(parts)})"

    for index in range(len(args)):
        yield called(*args[:index], *args[index + 1 :]), "range" if name == "range" else "extra", 2
    if name == "range" and len(args) == 1:
        yield from ((called(start, *args), "range", 2) for start in ("1", "2"))
        yield called(f"{args[0]} - 1", "-1", "-1"), "range", 3
    if name == "range" and len(args) == 2:
        yield from ((called(*args, step), "range", 2.5) for step in ("-1", "2"))
    if name.endswith(("sort", "sorted")) and "reverse" not in unit.text(node):
        yield called(*args, "reverse=True"), "order", 2
    for other in ("0", *unit.variables(node)):
        yield called(*args, other), "missing part", 3.2
        if name == "range":
            yield from ((called(start, *args), "range", 3) for start in (other, f"{other} + 1"))
    if isinstance(node.func, ast.Attribute) and node.func.attr in IN_PLACE:
        if not isinstance(unit.parents[node], ast.Expr):
            yield (
                IN_PLACE[node.func.attr].format(unit.operand(node.func.value), *args, ""),
                "in place",
                0.8,
            )


def _exact(unit: Unit, node: ast.expr) -> Iterator[tuple[str, str, float]]:
    """The same sum without rounding, in the terms of sandbox/variants.py."""
    match node:
        case ast.BinOp(left, ast.Div(), right):
            yield f"__exact__({unit.text(left)}) / {unit.operand(right)}", "float", 1.4
        case ast.BinOp(left, ast.Pow(), right) if ast.unparse(right) in ("0.5", "1 / 2"):
            yield f"__root__({unit.text(left)})", "float", 1.4
            yield f"int(__root__({unit.text(left)}))", "float", 1.5
        case ast.Call(function, [value, *rest]):
            name, text = ast.unparse(function).removeprefix("math."), unit.text(value)
            if name == "sqrt":
                yield from (
                    (form.format(text), "float", 1.4)
                    for form in ("__root__({})", "int(__root__({}))")
                )
            if name == "float":
                yield f"__exact__({text})", "float", 1.4
            if name == "pow" and len(rest) == 1:
                yield f"{unit.operand(value)} ** {unit.operand(rest[0])}", "float", 1.4


def _conditions(unit: Unit, node: ast.expr) -> Iterator[tuple[str, str, float]]:
    parent, text, variables = unit.parents[node], unit.operand(node), unit.variables(node)
    is_test = getattr(parent, "test", None) is node or node in getattr(parent, "ifs", ())
    if not (is_test or isinstance(parent, ast.BoolOp) or isinstance(node, ast.Compare)):
        return
    yield f"not {text}", "logic", 2
    if not isinstance(node, ast.Compare | ast.BoolOp):
        is_negated = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        tested = (
            unit.operand(node.operand) if isinstance(node, ast.UnaryOp) and is_negated else text
        )
        for ending in ("is None" if is_negated else "is not None", "== 0", "> 1"):
            yield f"{tested} {ending}", "logic", 2.2
        yield from ((f"{name} == {text}", "logic", 2.5) for name in variables)
    if is_test:
        numbers, collections = unit.variables(node, "number"), unit.variables(node, "collection")
        in_test = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
        extras = dict.fromkeys(collections, 3.4)
        for a in numbers:
            cost = 3.2 if a in in_test else 4.4  # a second bound on what is tested already
            extras |= {f"{a} > 1": cost, f"{a} != 0": cost}
            extras |= {f"{a} {sign} {b}": cost for b in numbers if b != a for sign in ("<", "!=")}
            extras |= {f"{a} < len({b})": cost for b in collections if b != a}
        for extra, cost in extras.items():
            yield f"{extra} and {text}", "missing part", cost
            yield f"not ({extra}) or {text}", "missing part", cost + 0.5


def _lengthened(
    unit: Unit, node: ast.expr, functions: Sequence[str]
) -> Iterator[tuple[str, str, float]]:
    parent = unit.parents[node]
    is_value = not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del) and not _is_called(
        unit, node
    )
    if (
        not is_value
        or isinstance(parent, ast.Expr)
        or isinstance(node, ast.Compare | ast.BoolOp | ast.Slice | ast.Starred | ast.Lambda)
    ):
        return
    text, bare = unit.operand(node), unit.text(node)
    if isinstance(node, ast.Constant):
        yield f"[{bare}]", "missing part", 3
        yield from ((f"{bare} * {name}", "missing part", 4) for name in unit.variables(node))
        return
    is_end = (
        isinstance(parent, ast.Slice | ast.Subscript)
        or getattr(getattr(parent, "func", None), "id", "") == "range"
    )
    for step in ("+ 1", "- 1") if unit.sort_of(node) != "collection" else ():
        yield f"{text} {step}", "range" if is_end else "one out", 1.3 if is_end else 2.3
    if getattr(parent, "iter", None) is node:
        yield f"range(len({bare}))", "range", 2
        yield from ((form.format(bare), "range", 2.6) for form in ("range({})", "enumerate({})"))
        if bare.startswith("range(len("):
            yield bare.removeprefix("range(len")[:-1], "range", 2
    if bare.startswith("range("):
        return
    sort = unit.sort_of(node)
    extra = 0.4 * isinstance(parent, ast.BinOp) - 0.3 * _is_returned(unit, node)
    for wanted, forms in ADDITIONS.items():
        for form, cost in forms.items() if sort in (None, wanted) else ():
            yield form.format(bare if "({})" in form else text), "missing part", cost + extra
    for wanted, other, form, kind, cost in COMBINATIONS:
        for name in unit.variables(node, other) if sort in (None, wanted) else ():
            yield form.format(text, name), kind, cost + extra
    unseen = [name for name in unit.variables(node) if name not in unit.sorts]
    yield from ((f"{name}({bare})", "missing part", 3.9 + extra) for name in (*unseen, *functions))


def _is_returned(unit: Unit, node: ast.expr) -> bool:
    parent = unit.parents[node]
    return isinstance(unit.parents[parent] if isinstance(parent, ast.Tuple) else parent, ast.Return)
