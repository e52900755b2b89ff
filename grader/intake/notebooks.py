"""A notebook's cells as a module, with only what the graded functions need.

The cells do not always say which definition the author meant, so there can be several readings.
"""

import ast
import itertools
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..exercise.stubs import parsed, written_in
from . import statements
from .archives import MAX_TEXT_BYTES
from .cell_labels import CELL, label_of
from .cells import Cell, cells_of
from .magics import as_plain
from .names import names_set_by
from .readings import Reading
from .statements import ANY_NAME, NOTEBOOK_NAMES, Piece

__all__ = ["Notebook", "as_helper", "module_from", "names_set_by", "read_notebook"]

MOST_REORDERED = 200  # cells
MOST_CODE = 4 * MAX_TEXT_BYTES  # in all the cells, experiments included
FROM_CELLS = "from its code cells"
AS_RUN = "from its code cells, in the order that they were run"
TOP_TO_BOTTOM = "from its code cells, top to bottom"
FIRST_DEFINITIONS = "from its code cells, with the first definition of each name"
NOTEBOOK_PACKAGES = ("IPython", "google")
# A function may show things with these, and they make no difference to what it returns.
STAND_INS = """what Jupyter provides
class _DoesNothing:
    def __getattr__(self, name): return self
    def __call__(self, *args, **options): return self
{} = _DoesNothing()

"""


class Notebook(NamedTuple):
    """What a notebook holds for one module."""

    readings: list[Reading]  # all different, the likeliest first
    files: dict[str, str]  # that its cells write with %%writefile, by name
    left_out: list[int]  # the cells with code that is in no reading, counted from 1
    not_code: list[tuple[str, int, str]]  # a function, and the number and kind of its cell


def read_notebook(cells: Sequence[Cell], functions: Collection[str], module: str = "") -> Notebook:
    """Returns each way of reading the cells. There is none if they hold too much code."""
    if sum(len(cell.source) for cell in cells if cell.kind == "code") > MOST_CODE:
        return Notebook([], {}, [], [])
    codes, files = _codes_and_files(cells, module)
    everything = statements.pieces_of(codes, functions)
    pieces = statements.without_experiments(everything, functions, module)
    found: dict[str, Reading] = {}
    used: set[Piece] = set()
    for how, order in _orders(pieces, cells):
        kept = statements.needed(order, functions)
        used.update(kept)
        source = _module(kept, codes, functions)
        found.setdefault(_meaning(kept), Reading(source, how))
    readings = [each for each in found.values() if len(each.text) <= MAX_TEXT_BYTES]
    if len(readings) == 1:
        readings = [readings[0]._replace(how=FROM_CELLS)]
    unused = (each for each in everything if each not in used)
    left_out = {each.cell for each in unused if statements.may_matter(each, functions)}
    left_out |= {at for at, code in enumerate(codes) if _never_runs(cells[at], code, functions)}
    numbers = sorted(at + 1 for at in left_out)
    return Notebook(readings, files, numbers, list(_outside_code(cells, functions)))


def module_from(cells: Iterable[str], functions: Collection[str]) -> str:
    """Returns the likeliest module in these code cells.

    Each cell follows a comment that names it, and its lines keep their distance from that.
    """
    readings = read_notebook([Cell(source) for source in cells], functions).readings
    return readings[0].text if readings else ""


def as_helper(text: str) -> str:
    """Returns the source of a file that is imported.

    A notebook, such as an earlier assignment's, gives all its functions.
    """
    if (cells := cells_of(text)) is None:
        return text
    code = "\n".join(as_plain(cell.source).code for cell in cells if cell.kind == "code")
    functions = set(re.findall(r"(?m)^def (\w+)", code)) - statements.KIT_NAMES
    readings = read_notebook(cells, functions).readings
    return readings[0].text if readings else ""


def _codes_and_files(cells: Sequence[Cell], module: str) -> tuple[list[str], dict[str, str]]:
    """Returns the Python of each cell, and the files that cells write."""
    codes, files = [], dict[str, str]()
    for cell in cells:
        plain = as_plain(cell.source if cell.kind == "code" else "")
        if plain.file.rpartition("/")[2] == f"{module}.py":  # it is the module itself
            codes.append(f"\n{plain.content}")
            continue
        codes.append(plain.code)
        if plain.file:
            earlier = files.get(plain.file, "") if plain.appends else ""
            files[plain.file] = earlier + plain.content
    return codes, files


def _orders(pieces: list[Piece], cells: Sequence[Cell]) -> Iterator[tuple[str, list[Piece]]]:
    """Yields the statements as each reading takes them, with the words for that reading."""
    if any(cell.execution_count is not None for cell in cells):
        yield AS_RUN, _as_run(pieces, cells)
    yield TOP_TO_BOTTOM, pieces
    yield FIRST_DEFINITIONS, _first_definitions(pieces)


def _as_run(pieces: list[Piece], cells: Sequence[Cell]) -> list[Piece]:
    """Returns what the kernel ran, in that order, and then whatever only the other cells set."""
    ran = [
        each for each in pieces if each.statement and cells[each.cell].execution_count is not None
    ]
    ran.sort(key=lambda each: cells[each.cell].execution_count or 0)
    bound = {name for each in ran for name in each.binds}
    return ran + [each for each in pieces if not (each.sets & bound or each in ran)]


def _first_definitions(pieces: list[Piece]) -> list[Piece]:
    """Returns the pieces without those that start a name afresh which an earlier cell set."""
    kept, first_cell = [], dict[str, int]()
    for piece in pieces:
        is_update = isinstance(piece.statement, ast.AugAssign | ast.For | ast.While)
        is_again = any(first_cell.get(name, piece.cell) < piece.cell for name in piece.binds)
        if piece.is_import or is_update or not is_again:
            kept.append(piece)
        if piece.statement and not piece.is_import:
            for name in piece.binds:
                first_cell.setdefault(name, piece.cell)
    return kept


def _meaning(pieces: list[Piece]) -> str:
    """Returns a text that is the same for two readings in which each name ends up the same."""
    setters: dict[str, list[int]] = {}
    for piece in pieces:
        if isinstance(piece.statement, ast.FunctionDef):  # it replaces all that came before
            setters.pop(piece.statement.name, None)
        for name in piece.sets:
            setters.setdefault(name, []).append(id(piece))
    return str(sorted(setters.items()))


def _module(pieces: list[Piece], codes: list[str], functions: Collection[str]) -> str:
    provided = [each for each in pieces if _is_from_the_notebook(each)]
    pieces = [each for each in pieces if each not in provided]
    # Such an import would replace the student's own function, so it goes before it.
    early = [each for each in pieces if each.is_import and each.binds & {*functions, ANY_NAME}]
    early = [each for each in early if _follows_a_definition(each, pieces, functions)]
    rest = [each for each in pieces if each not in early]
    groups = [list(own) for _, own in itertools.groupby(rest, lambda piece: piece.cell)]
    texts = [
        f"{CELL}{label_of(codes[own[0].cell], functions)}\n{_only(codes[own[0].cell], own)}\n\n"
        for own in [*([each] for each in early), *_in_working_order(groups)]
    ]
    names = {name for each in provided for name in each.binds} - {ANY_NAME}
    names |= NOTEBOOK_NAMES & {name for each in pieces for name in each.reads}
    if names:
        texts.insert(0, CELL + STAND_INS.format(" = ".join(sorted(names))))
    return "".join(texts)


def _follows_a_definition(piece: Piece, pieces: list[Piece], functions: Collection[str]) -> bool:
    above = (each.statement for each in pieces[: pieces.index(piece)])
    written = (node for node in above if isinstance(node, ast.FunctionDef) and written_in(node))
    return any(node.name in functions for node in written)


def _is_from_the_notebook(piece: Piece) -> bool:
    match piece.statement:
        case ast.ImportFrom(str(package)) | ast.Import([ast.alias(package)]):
            return package.partition(".")[0] in NOTEBOOK_PACKAGES
    return False


def _in_working_order(cells: list[list[Piece]]) -> list[list[Piece]]:
    """Returns the cells with each one after those that it reads from.

    A cell that was run first may stand further down. It moves up if that replaces nothing.
    """
    sets = [set[str]().union(*(piece.sets for piece in cell)) for cell in cells]
    binds = [set[str]().union(*(piece.binds for piece in cell)) for cell in cells]
    waiting, ordered, known = list(range(len(cells))), [], set[str]()

    def place(at: int) -> None:
        waiting.remove(at)
        reads = {name for piece in cells[at] for name in piece.reads} - binds[at]
        for other in list(waiting):
            if other in waiting and binds[other] & reads - known:
                if not any(binds[each] & sets[other] for each in (at, *waiting) if each < other):
                    place(other)
        ordered.append(cells[at])
        known.update(binds[at])

    while waiting and len(cells) <= MOST_REORDERED:
        place(waiting[0])
    return ordered or cells


def _only(code: str, pieces: list[Piece]) -> str:
    """Returns the cell's code with all statements but these blanked."""
    lines = code.split("\n")
    kept = [""] * len(lines)
    for node in (piece.statement for piece in pieces):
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


def _functions_in(text: str, functions: Collection[str]) -> list[str]:
    return [name for name in re.findall(r"(?m)^\s*def +(\w+)\(", text) if name in functions]


def _never_runs(cell: Cell, code: str, functions: Collection[str]) -> bool:
    """Says whether a code cell has one of the functions under a magic such as %%timeit."""
    is_silenced = cell.kind == "code" and not parsed(code).body
    return is_silenced and bool(_functions_in(cell.source, functions)) and not code.strip()


def _outside_code(
    cells: Sequence[Cell], functions: Collection[str]
) -> Iterator[tuple[str, int, str]]:
    for number, cell in enumerate(cells, 1):
        if cell.kind != "code" and not cell.id.startswith("handout"):
            for name in dict.fromkeys(_functions_in(cell.source, functions)):
                yield name, number, "Markdown" if cell.kind == "markdown" else "raw"
