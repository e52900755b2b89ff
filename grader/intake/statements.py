"""The top-level statements of a notebook's cells, and which of them the graded functions need."""

import ast
import builtins
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from ..exercise.stubs import parsed, written_in
from .names import (
    names_bound_by,
    names_changed_by,
    names_changed_by_calling,
    names_read_by,
)

KIT_NAMES = {"kit", "set_up"}  # what a kit's notebook runs its checks with
ANY_NAME = "*"  # set by a statement that may matter to any function
NOTEBOOK_NAMES = {"display", "get_ipython"}  # which Jupyter defines for every cell


@dataclass(frozen=True, eq=False)
class Piece:
    """One top-level statement of a cell, with the names that it sets and reads."""

    cell: int
    statement: ast.stmt | None  # None for a whole cell that does not parse
    binds: frozenset[str]
    changes: frozenset[str] = frozenset()
    reads: frozenset[str] = frozenset()

    @property
    def sets(self) -> frozenset[str]:
        return self.binds | self.changes

    @property
    def is_import(self) -> bool:
        return isinstance(self.statement, ast.Import | ast.ImportFrom)


def pieces_of(codes: Sequence[str], functions: Collection[str]) -> list[Piece]:
    """Returns the statements of all the cells, from top to bottom."""
    pieces = [piece for item in enumerate(codes) for piece in _in_cell(*item)]
    helpers = {
        node.name: node
        for node in (piece.statement for piece in pieces)
        if isinstance(node, ast.FunctionDef) and node.name not in functions
    }
    imports = (piece for piece in pieces if isinstance(piece.statement, ast.Import))
    modules = {name for piece in imports for name in piece.binds}
    return [_with_its_effects(piece, helpers, modules) for piece in pieces]


def _in_cell(cell: int, code: str) -> Iterator[Piece]:
    body = parsed(code).body
    for node in body:
        try:
            names = names_bound_by(node), names_changed_by(node), names_read_by(node)
        except RecursionError:  # a sum of thousands of terms, which is still valid Python
            words = set(re.findall(r"\w+", ast.get_source_segment(code, node) or ""))
            names = {ANY_NAME}, set(), words
        yield Piece(cell, node, *map(frozenset, names))
    if not body and re.search(r"(?m)^\s*[^#\s]", code):
        yield Piece(cell, None, frozenset(re.findall(r"(?m)^ ?def (\w+)", code)))


def _with_its_effects(
    piece: Piece, helpers: dict[str, ast.FunctionDef], modules: set[str]
) -> Piece:
    """Returns the piece with what it really changes: more through calls, and less in modules."""
    if piece.statement is None or isinstance(piece.statement, ast.FunctionDef):
        return piece
    changes = set(piece.changes)
    if isinstance(piece.statement, ast.Expr):
        changes -= modules  # math.gcd(4, 6) does nothing to math
    if re.search(r"\b(setrecursionlimit|set_int_max_str_digits|getcontext)$", _callee(piece)):
        changes.add(ANY_NAME)
    for helper in _helpers_run_by(piece, helpers):
        changed = names_changed_by_calling(helper) - modules
        parameters = {each.arg for each in helper.args.args}
        changes |= changed - parameters
        if changed & parameters:
            changes |= piece.reads - helpers.keys()
    return replace(piece, changes=frozenset(changes))


def _callee(piece: Piece) -> str:
    """Returns the function that a statement such as `f(x)` or `f().prec = 9` calls."""
    match piece.statement:
        case ast.Expr(ast.Call(function)) | ast.Assign([ast.Attribute(ast.Call(function))]):
            return getattr(function, "attr", getattr(function, "id", ""))
    return ""


def _helpers_run_by(piece: Piece, helpers: dict[str, ast.FunctionDef]) -> list[ast.FunctionDef]:
    reached = set(piece.reads & helpers.keys())
    while more := {n for each in reached for n in names_read_by(helpers[each])} - reached:
        if not (more := more & helpers.keys()):
            break
        reached |= more
    return [helpers[name] for name in reached]


def without_experiments(
    pieces: list[Piece], functions: Collection[str], module: str
) -> list[Piece]:
    """Returns the pieces without those that could only spoil a written function."""
    definitions = [each.statement for each in pieces if isinstance(each.statement, ast.FunctionDef)]
    defined = {node.name for node in definitions}
    written = {node.name for node in definitions if written_in(node)}
    graded = written.intersection(functions)

    def is_spoiler(piece: Piece) -> bool:
        match piece.statement:
            case None | ast.ClassDef():
                return False
            case ast.FunctionDef(name) as node:  # a stub that is left further down
                return name in written and not written_in(node)
            case ast.ImportFrom(source) if source == module:
                return True
            case ast.Assign(_, value) if piece.binds & graded:
                return not _may_be_a_function(value, defined)
        is_a_definition = any(isinstance(n, ast.FunctionDef) for n in ast.walk(piece.statement))
        if piece.is_import or is_a_definition:
            return False
        return bool(piece.binds & graded) or "input" in piece.reads

    return [piece for piece in pieces if not is_spoiler(piece)]


def _may_be_a_function(value: ast.expr, defined: set[str]) -> bool:
    """Says whether the value is a lambda, a function, or a function passed through a decorator."""
    match value:
        case ast.Name(name):
            return name in defined
        case ast.Call(_, args):
            return any(_may_be_a_function(each, defined) for each in args)
    return isinstance(value, ast.Lambda)


def needed(pieces: list[Piece], functions: Collection[str]) -> list[Piece]:
    """Returns the pieces that define the functions, or anything that those read.

    A cell that does not parse is kept only if it has the last definition of one of them.
    """
    wanted, kept = {*functions, ANY_NAME}, set[Piece]()
    while more := {each for each in pieces if each.sets & wanted} - kept:
        kept |= more
        wanted |= {name for each in more for name in each.reads}
    found, set_later = [], set[str]()
    for piece in reversed([each for each in pieces if each in kept]):
        is_replaced = (piece.sets & wanted) <= set_later
        if piece.statement or not is_replaced:
            found.append(piece)
        set_later |= piece.sets
    return found[::-1]


def may_matter(piece: Piece, functions: Collection[str]) -> bool:
    """Says whether leaving the piece out could change a function. Showing a value cannot."""
    if piece.statement is None:
        return True
    if isinstance(piece.statement, ast.FunctionDef):
        return bool(written_in(piece.statement)) and piece.statement.name not in KIT_NAMES
    if piece.is_import or piece.reads & KIT_NAMES:
        return False
    harmless = {*functions, *vars(builtins), *NOTEBOOK_NAMES} - {"exec", "eval", "globals"}
    return bool(piece.sets or piece.reads - harmless)
