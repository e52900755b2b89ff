"""What a kit's notebooks call: `check`, `hint`, `debug` and `pack`, on the cells as they stand."""

import contextlib
import functools
import importlib
import io
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..console import warn
from ..errors import UserError
from ..exercise.stubs import is_stub
from ..intake import notebooks
from ..intake.cell_labels import is_from_cells, label_of
from ..intake.work import Submission
from ..notices import Kind, to_student
from ..reports.outline import next_check
from ..reports.render import render
from ..reports.terminal import show_result
from ..result import Result
from ..text import decode
from .debug import debug
from .hint import hint
from .links import path_of, version_warnings
from .names import named
from .own_code import OwnFiles
from .pack import pack
from .start import start
from .workspace import find_workspace


def _command(method: Callable[..., None]) -> Callable[..., None]:
    """Wraps a method, so that an error the student can fix is a sentence, not a traceback."""

    @functools.wraps(method)
    def run(*args: Any, **options: Any) -> None:
        try:
            method(*args, **options)
        except UserError as error:
            warn(str(error))

    return run


def _saved_cells(path: Path) -> dict[str, str]:
    """Returns a notebook's code cells by id, or none if the file is missing or no notebook."""
    if not path.is_file():
        return {}
    return notebooks.cells_by_id(decode(path.read_bytes())) or {}


class Kit:
    """The `kit` of one module's notebook."""

    def __init__(self, root: Path, module: str) -> None:
        self.workspace = replace(find_workspace(root), in_notebook=True)
        self.module, self.file = module, f"{module}.py"
        self.path = f"notebooks/{module}.ipynb"
        self.functions = self.workspace.exercise_of(module).signatures
        self._ran: dict[str, str] = {}  # the cells that define something, by id
        self._last_ran = 0.0
        shell = importlib.import_module("IPython").get_ipython()  # only a notebook has it
        shell.events.register("pre_run_cell", self._note_cell)
        OwnFiles(self.workspace, self._work).install()  # for `from euclid import gcd`

    @_command
    def check(self, function: str = "") -> None:
        """Runs the public checks of one function, or of the whole module."""
        work, only = self._work(), self._name(function) if function else self.module
        result = self.workspace.check((only,), lambda result: None, work)
        result.set_notices(notice for notice in result.notices if notice.kind != Kind.READ_AS)
        warnings = version_warnings(self.workspace, work, (only,))
        result.tell(to_student(Kind.NEWER_PYTHON, warning) for warning in warnings)
        self._show(result)

    @_command
    def hint(self, function: str = "") -> None:
        """Shows a hint, and a stronger one each time."""
        hint(self.workspace, self._name(function), None)

    @_command
    def debug(self, function: str = "", *args: Any) -> None:
        """Steps through the smallest failing call, or through a call with these arguments."""
        debug(self.workspace, self._work(), self._name(function), list(args) or None)

    @_command
    def pack(self) -> None:
        """Makes submission.zip from these cells and the rest of the kit."""
        pack(self.workspace, self.workspace.root / "submission.zip", self._work())

    @_command
    def start(self, student_id: str) -> None:
        """Sets up your own worksheet, in a kit that the whole class shares."""
        print(start(self.workspace, str(student_id)))
        self.workspace = replace(find_workspace(self.workspace.root), in_notebook=True)

    def _name(self, function: Any) -> str:
        """Returns the "module.function" that is meant, or without one the next to work on."""
        if not function:
            check = next_check(self.workspace.check((self.module,), work=self._work()))
            if not check:
                raise UserError("Every public check of this module passes. Name a function.")
            return check.function
        return named(self.workspace, getattr(function, "__name__", function), prefer_function=True)

    def _note_cell(self, info: Any) -> None:
        key = getattr(info, "cell_id", None) or label_of(info.raw_cell, self.functions)
        if key in self._ran or notebooks.defines_something(info.raw_cell):
            self._ran[key], self._last_ran = info.raw_cell, time.time()

    def _work(self) -> Submission:
        """Returns the kit's work as it is saved, with this module taken from the cells."""
        work = self.workspace.submission()
        source = notebooks.module_from(self._cells(work), self.functions)
        if all(is_stub(source, function) for function in self.functions):
            if self.file in work.worked_on and not is_from_cells(work.sources[self.file]):
                note = f"No function is written here, so {work.worked_on[self.file]} is used."
                work.tell(Kind.NOTE, note, self.file)
                return work
        else:
            work.worked_on.setdefault(self.file, self.path)
        return replace(work, sources=work.sources | {self.file: source})

    def _cells(self, work: Submission) -> list[str]:
        """Returns the code of the notebook's cells.

        What is saved is what is handed in, so it counts unless a cell has been run since.
        """
        path = path_of(self.workspace, self.file, work)
        has_work = bool(path and path.suffix == ".ipynb")
        path = path if path and has_work else self.workspace.root / self.path
        saved = _saved_cells(path)
        if has_work and path.stat().st_mtime > self._last_ran:
            return list(saved.values())
        labels = {label_of(cell, self.functions) for cell in self._ran.values()}
        unrun = {
            key: cell
            for key, cell in saved.items()
            if key in self._ran or label_of(cell, self.functions) not in labels
        }
        return list((unrun | self._ran).values())

    def _show(self, result: Result) -> None:
        with contextlib.redirect_stdout(io.StringIO()) as text:
            show_result(result, advise=False)
        page = render("inline.html", result=result, exercises=self.workspace.rubric.exercises)
        views = {"text/plain": text.getvalue(), "text/html": page}
        importlib.import_module("IPython.display").display(views, raw=True)
