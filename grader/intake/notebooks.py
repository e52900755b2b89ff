"""The code cells of a Jupyter notebook, as a module."""

import ast
import itertools
import json
import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from ..exercise.stubs import parsed, written_in
from .cell_labels import CELL, label_of
from .readings import without_magics

DEFINITIONS = (ast.FunctionDef, ast.ClassDef)
MOST_REORDERED = 200  # cells
KIT = "kit"  # what a kit's notebook runs its checks with


class Piece(NamedTuple):
    """One top-level statement of a cell, with the names that it sets."""

    cell: int
    statement: ast.stmt | None  # None for a whole cell that does not parse
    sets: set[str]


def cells_by_id(text: str) -> dict[str, str] | None:
    """Returns the text of each code cell by its id, or None if this is not a notebook."""
    try:
        found: dict[str, str] = {}
        for at, cell in enumerate(json.loads(text)["cells"]):
            key = str(cell.get("id", at))
            if cell["cell_type"] == "code":
                found[f"{key} {at}" if key in found else key] = "".join(cell["source"])
        return found
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None


def module_from(cells: Iterable[str], functions: Collection[str]) -> str:
    """Returns a module with only what the functions need from the cells.

    The rest is experiments that may stall or raise. Each cell follows a comment that names it, and
    its lines keep their distance from that.
    """
    plain = (re.sub("\r\n?", "\n", cell) for cell in cells)
    codes = [cell if parsed(cell).body else without_magics(cell) for cell in plain]
    pieces = [piece for item in enumerate(codes) for piece in _pieces(*item)]
    kept = _needed(_without_spare_stubs(pieces), functions)
    by_cell = [list(own) for _, own in itertools.groupby(kept, lambda piece: piece.cell)]
    return "".join(
        f"{CELL}{label_of(codes[own[0].cell], functions)}\n{_only(codes[own[0].cell], own)}\n\n"
        for own in _in_working_order(by_cell)
    )


def as_helper(text: str) -> str:
    """Returns the source of a file that is imported.

    A notebook, such as an earlier assignment's, gives all its functions.
    """
    if (cells := cells_by_id(text)) is None:
        return text
    return module_from(cells.values(), re.findall(r"(?m)^def (\w+)", "\n".join(cells.values())))


def defines_something(cell: str) -> bool:
    """Says whether the cell sets any name but the kit's own."""
    code = cell if parsed(cell).body else without_magics(cell)
    return any(piece.sets - {KIT} for piece in _pieces(0, code))


def _pieces(cell: int, code: str) -> list[Piece]:
    found = [Piece(cell, node, names_set_by(node)) for node in parsed(code).body]
    return found or [Piece(cell, None, set(re.findall(r"(?m)^def (\w+)", code)))]


def _without_spare_stubs(pieces: list[Piece]) -> list[Piece]:
    """Returns the pieces without the stubs of functions that are written elsewhere.

    Cells are run in any order, so a stub left further down replaces nothing.
    """
    defined = [each.statement for each in pieces if isinstance(each.statement, ast.FunctionDef)]
    written = {node.name for node in defined if written_in(node)}
    spare = [node for node in defined if node.name in written and not written_in(node)]
    return [each for each in pieces if each.statement not in spare]


def _needed(pieces: list[Piece], functions: Collection[str]) -> list[Piece]:
    """Returns the pieces that define the functions, or anything that those read.

    A cell that does not parse is kept only if it has the last definition of one of them.
    """
    needed, kept = set(functions), set[int]()
    while more := {at for at, each in enumerate(pieces) if each.sets & (needed | {"*"})} - kept:
        kept |= more
        needed |= {name for at in more if (read := pieces[at].statement) for name in _reads(read)}
    return _without_replaced_cells([pieces[at] for at in sorted(kept)], needed)


def _without_replaced_cells(pieces: list[Piece], needed: set[str]) -> list[Piece]:
    """Returns the pieces without any unparsed cell whose needed names are all set again later."""
    kept, set_later = [], set[str]()
    for piece in reversed(pieces):
        is_replaced = (piece.sets & needed) <= set_later
        if piece.statement or not is_replaced:
            kept.append(piece)
        set_later |= piece.sets
    return kept[::-1]


def _in_working_order(cells: list[list[Piece]]) -> list[list[Piece]]:
    """Returns the cells with each one after those that it reads from.

    A cell that was run first may stand further down. It moves up if that replaces nothing.
    """
    sets = [set[str]().union(*(piece.sets for piece in cell)) for cell in cells]
    waiting, ordered, known = list(range(len(cells))), [], set[str]()

    def place(at: int) -> None:
        waiting.remove(at)
        reads = {name for _, node, _ in cells[at] if node for name in _reads(node)} - sets[at]
        for other in list(waiting):
            if other in waiting and sets[other] & reads - known:
                if not any(sets[each] & sets[other] for each in (at, *waiting) if each < other):
                    place(other)
        ordered.append(cells[at])
        known.update(sets[at])

    while waiting and len(cells) <= MOST_REORDERED:
        place(waiting[0])
    return ordered or cells


def _only(code: str, pieces: list[Piece]) -> str:
    """Returns the cell's code with all statements but these blanked."""
    lines = code.split("\n")
    kept = [""] * len(lines)
    for _, node, _ in pieces:
        if node is None:
            return code
        first = min(each.lineno for each in (node, *getattr(node, "decorator_list", ()))) - 1
        rest = lines[(node.end_lineno or 1) - 1].encode(errors="replace")[node.end_col_offset :]
        after = rest.strip(b"; \t")
        if node.col_offset or (after and not after.startswith(b"#")):  # it shares a line
            kept[first] = "; ".join(filter(None, [kept[first], ast.unparse(node)]))
        else:
            kept[first : node.end_lineno] = lines[first : node.end_lineno]
    return "\n".join(kept).rstrip()


def names_set_by(statement: ast.AST) -> set[str]:
    """Returns the global names that the statement binds, or may change in place."""
    match statement:
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return {name}
        case ast.alias(name, other):
            return {other or name.partition(".")[0]}
        case ast.Name(name, ast.Store()):
            return {name}
        case ast.Subscript(ast.Name(name), _, ast.Store()):
            return {name}
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name)))):
            return {name}
    return set().union(*map(names_set_by, ast.iter_child_nodes(statement)))


def _reads(statement: ast.stmt) -> set[str]:
    """Returns the global names that the statement uses."""
    nodes = list(ast.walk(statement))
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    if not isinstance(statement, DEFINITIONS):
        return names
    shared = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
    return (names - _local_names(nodes)) | shared


def _local_names(nodes: list[ast.AST]) -> set[str]:
    """Returns the parameters among a definition's nodes, and the names that it assigns to."""
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return stored | {node.arg for node in nodes if isinstance(node, ast.arg)}
