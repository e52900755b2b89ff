"""The files that could be one module or the answers, and the choice between them."""

import ast
import functools
import re
import sys
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from ..exercise import answers
from ..exercise.stubs import parsed, written_in
from .archives import ARCHIVE, MAX_TEXT_BYTES
from .cells import cells_of
from .names import names_set_by
from .notebooks import FROM_CELLS, Notebook, read_notebook
from .readings import readings

# What browsers, file managers and LMSs add to a name: "a (1)", "a-2", "a - Copy", a UUID.
COPY_SUFFIX = r"(?:\s*\(\d+\)|[-_ ]\d+|[-_ ]+copy(?: \d+)?|-[0-9a-f-]{36})*"
OTHER_NAME, NEAR_NAME, EXACT_NAME = range(3)


@dataclass(frozen=True, eq=False)
class Candidate:
    """One reading of one file, as a wanted module or as the answers."""

    path: str
    text: str
    naming: int
    written: frozenset[str]  # the wanted functions, or the questions answered
    how: str = ""  # it was read
    is_code: bool = True
    notebook: Notebook | None = None  # if that is what the file is

    @functools.cached_property
    def parts(self) -> set[tuple[str, str]]:
        """The statements or answers that it holds, whatever its layout and comments."""
        if not self.is_code:
            return set(answers.filled_in(self.text).items())
        last = {getattr(n, "name", ast.dump(n)): n for n in parsed(self.text).body}
        kept = (
            (name, node)
            for name, node in last.items()
            if not isinstance(node, ast.Expr)
            if not isinstance(node, ast.FunctionDef) or written_in(node)
        )
        return {(name, ast.dump(node)) for name, node in kept} if last else {("", self.text)}

    @property
    def in_effect(self) -> frozenset[str]:
        """The written functions, less any that a stub further down replaces."""
        return self.written.intersection(name for name, _ in self.parts)

    def holds(self, other: "Candidate") -> bool:
        """Says whether this one has all the work that the other has."""
        return other.text == self.text or (
            other.written <= self.written and other.parts <= self.parts
        )

    @property
    def rank(self) -> tuple[bool, int, int, int, int]:
        """A key by which the likeliest candidate is the greatest.

        A loose file beats one in an archive beside it, which was probably packed earlier.
        """
        archives = sum(bool(ARCHIVE.search(part)) for part in self.path.split("/"))
        return bool(self.written), self.naming, -archives, len(self.written), -len(self.path)


def naming(path: str, wanted: str) -> int:
    """Returns how like the wanted name the file's is: EXACT_NAME, NEAR_NAME or OTHER_NAME."""
    name, (stem, _, extension) = path.rpartition("/")[2], wanted.partition(".")
    if not name.lower().startswith(stem.partition("_")[0].lower()):  # spares compiling a pattern
        return OTHER_NAME
    if name == wanted:
        return EXACT_NAME
    spelling = stem.replace("_", "[-_ ]?")
    extension = "(py|ipynb)" if extension == "py" else extension
    pattern = rf"{spelling}{COPY_SUFFIX}(\.{extension}{COPY_SUFFIX})+(\.txt)?"
    is_near = name == wanted.replace(".py", ".ipynb") or re.fullmatch(
        pattern, name[:120], re.IGNORECASE
    )
    return NEAR_NAME if is_near else OTHER_NAME


def as_module(path: str, text: str, wanted: str, functions: Collection[str]) -> Iterator[Candidate]:
    """Yields each reading of the file that could be the wanted module, by its name or its code."""
    named = naming(path, wanted)
    if not named and not re.search(rf"def\s+({'|'.join(functions)})\b", text):
        return
    for code, how, notebook in _code_in(text, functions, wanted.removesuffix(".py")):
        written = _written(code, functions, wanted if named else None)
        defines_one = re.search(rf"(?m)^def\s+({'|'.join(functions)})\b", code)
        if named or defines_one or (notebook and notebook.not_code):
            yield Candidate(path, code, named, written, how, notebook=notebook)


def _code_in(
    text: str, functions: Collection[str], module: str
) -> list[tuple[str, str, Notebook | None]]:
    """Returns the Python in a notebook or a text and how it was read, unless it is too long."""
    if (cells := cells_of(text)) is None:
        return [(*each, None) for each in readings(text)] if len(text) <= MAX_TEXT_BYTES else []
    notebook = read_notebook(cells, functions, module)
    return [(each.text, FROM_CELLS, notebook) for each in notebook.readings[:1]]


def _written(code: str, functions: Collection[str], module: str | None) -> frozenset[str]:
    """Returns those of the functions that the code has work for.

    A file that is named as the `module` may also take its functions from another own file.
    """
    if not (body := parsed(code).body):
        return frozenset(re.findall(r"(?m)^def\s+(\w+)", code)).intersection(functions)
    defined = [node for node in body if isinstance(node, ast.FunctionDef)]
    written = {node.name for node in defined if written_in(node)}
    if module:
        written |= _names_bound(body, functions, module) - {node.name for node in defined}
    return frozenset(written).intersection(functions)


def _names_bound(body: list[ast.stmt], functions: Collection[str], module: str) -> set[str]:
    """Returns the names that the code sets, but not from the standard library or from itself."""
    not_own = {*sys.stdlib_module_names, module.removesuffix(".py")}
    own = (node for node in body if getattr(node, "module", "") not in not_own)
    bound = {name for node in own for name in names_set_by(node)}
    return set(functions) if "*" in bound else bound


def as_answers(path: str, text: str) -> Iterator[Candidate]:
    """Yields the file as a candidate if it is named as the answers, or has some in it."""
    name, named = path.rpartition("/")[2].lower(), naming(path, answers.ANSWERS)
    is_code = re.search(r"(?m)^\s*(def|import|class) ", text) or name.endswith(
        (".ini", ".toml", "readme.md")
    )
    if len(text) <= MAX_TEXT_BYTES and (named or not is_code):
        keys = frozenset(key for key in answers.filled_in(text) if named or "." in key)
        if named or keys:
            yield Candidate(path, text, named, keys, is_code=False)


def choose(candidates: list[Candidate]) -> tuple[Candidate, list[Candidate]]:
    """Returns the one to grade, and the others that have work in them which it lacks."""
    if len(candidates) == 1:
        return candidates[0], []
    ranked = sorted(candidates, key=lambda each: (each.rank, each.path), reverse=True)
    best, with_work = ranked[0], [each for each in ranked if each.written]
    for other in with_work[1:]:
        if _is_later_draft(other, best):
            best = other
    return best, [each for each in with_work if each is not best and not best.holds(each)]


def _is_later_draft(draft: Candidate, earlier: Candidate) -> bool:
    """Says whether the draft has all the work of the earlier one, and more."""
    has_more = draft.written > earlier.written or draft.in_effect > earlier.in_effect
    return draft.holds(earlier) and has_more
