"""Finds everything about an exercise by its name."""

import ast
import functools
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from factorkit.exercises import TEACHING_ORDER

from ..errors import UserError, suggestion
from ..seam import REFERENCE, ROOT
from ..text import decode
from .stubs import make_stub, public_functions


@dataclass(frozen=True)
class Exercise:
    """The text of each part, so that it can be hashed or sent to another machine."""

    name: str
    stub: str
    public: str
    hints: str = ""
    handout: str = ""
    symptoms: str = ""
    # These are empty in a student kit.
    solution: str = ""
    hidden: str = ""
    mistakes: str = ""

    @functools.cached_property
    def signatures(self) -> dict[str, tuple[list[str], str]]:
        """Each function's parameter names and return annotation, in the stub's order."""
        return {
            f.name: ([a.arg for a in f.args.args], ast.unparse(f.returns) if f.returns else "")
            for f in public_functions(self.stub)
        }

    @property
    def is_built_in(self) -> bool:
        return self.name in TEACHING_ORDER and self.solution == built_in(self.name).solution

    def module(self, part: str) -> ModuleType:
        """One of the trusted Python parts, imported."""
        return _imported(f"{self.name}/{part}.py", getattr(self, part))


@functools.cache
def _imported(label: str, source: str) -> ModuleType:
    module = sys.modules[label] = ModuleType(label)
    exec(compile(source, label, "exec"), vars(module))
    return module


def _text(path: Path) -> str:
    return decode(path.read_bytes()) if path.is_file() else ""


@functools.cache
def built_in(name: str) -> Exercise:
    solution = _text(REFERENCE / f"solutions/{name}.py")
    return Exercise(
        name,
        # In a checkout, exercises/ may hold somebody's work by now.
        stub=make_stub(solution) if solution else _text(ROOT / f"exercises/{name}.py"),
        public=_text(ROOT / f"grader/public/test_{name}.py"),
        hints=_text(ROOT / f"grader/hints/{name}.toml"),
        handout=_text(ROOT / f"templates/handouts/{name}.md"),
        symptoms=_text(ROOT / f"grader/symptoms/{name}.py"),
        solution=solution,
        hidden=_text(REFERENCE / f"hidden/test_{name}.py"),
        mistakes=_text(REFERENCE / f"mistakes/{name}.py"),
    )


def from_folder(folder: Path) -> Exercise:
    """An exercise written by staff."""
    for needed in ("solution.py", "test_public.py", "handout.md"):
        if not (folder / needed).is_file():
            raise UserError(f"{folder / needed} is missing; every exercise needs one.")
    solution = _text(folder / "solution.py")
    try:
        stub = make_stub(solution)
    except (SyntaxError, ValueError) as error:
        raise UserError(f"{folder / 'solution.py'}: {error}.") from error
    return Exercise(
        folder.name,
        stub,
        public=_text(folder / "test_public.py"),
        hints=_text(folder / "hints.toml"),
        handout=_text(folder / "handout.md"),
        solution=solution,
        hidden=_text(folder / "test_hidden.py"),
        mistakes=_text(folder / "mistakes.py"),
    )


def default_exercises() -> tuple[Exercise, ...]:
    return tuple(built_in(name) for name in TEACHING_ORDER)


def module_named(typed: str, names: Iterable[str]) -> str:
    """Accepts `rho`, `Rho.py` and `exercises/rho.py`."""
    known = list(names)
    name = Path(typed).name.lower().removesuffix(".py").replace("-", "_")
    if name not in known:
        raise UserError(f"There is no module {typed}. {suggestion(name, known)}")
    return name
