"""What a kit's notebooks call: `check`, `hint`, `debug` and `pack`, on the cells as they stand."""

import base64
import contextlib
import functools
import importlib
import io
import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..console import tell, warn
from ..errors import UserError
from ..exercise.answers import ANSWERS
from ..intake import submission
from ..intake.cell_labels import cells_in, is_from_cells
from ..intake.cells import Cell
from ..intake.work import Submission
from ..notices import Kind, to_student
from ..reports.outline import next_check
from ..reports.render import render
from ..reports.terminal import show_result
from ..result import Result
from .debug import debug
from .hint import hint
from .links import path_of, version_warnings
from .live_cells import CellLog, from_colab, is_in_colab, saved_in
from .names import named
from .own_code import OwnFiles
from .pack import pack
from .start import start
from .workspace import find_workspace

COLAB_WIPES = (
    "Colab deletes every file here when it disconnects, and that includes {path}. Write your "
    "worksheet answers in a copy on your own computer. Upload it to that place before you pack, or "
    "hand it in beside this notebook."
)
COLAB_PACKS_ALONE = (
    "In Colab the zip has only this notebook, and any others that you have uploaded to {folder}."
)
CANNOT_SEE = (
    "Colab did not hand over this notebook, so your cells were taken as you last ran them, even "
    "any that you have since deleted. Hand in the zip that kit.pack() makes: it holds that code."
)


def _display(text: str, page: str) -> None:
    views = {"text/plain": text, "text/html": page}
    importlib.import_module("IPython.display").display(views, raw=True)


def _as_file(cells: list[Cell]) -> bytes:
    stored = [
        {
            "cell_type": each.kind,
            "source": each.source,
            "execution_count": each.execution_count,
            "id": each.id,
        }
        for each in cells
    ]
    return json.dumps({"cells": stored}).encode()


def _command(method: Callable[..., None]) -> Callable[..., None]:
    """Wraps a method, so that an error the student can fix is a sentence, not a traceback."""

    @functools.wraps(method)
    def run(*args: Any, **options: Any) -> None:
        try:
            method(*args, **options)
        except UserError as error:
            warn(str(error))

    return run


class Kit:
    """The `kit` of one module's notebook."""

    def __init__(self, root: Path, module: str) -> None:
        self.workspace = replace(find_workspace(root), in_notebook=True)
        self.module, self.file = module, f"{module}.py"
        self.path = f"notebooks/{module}.ipynb"
        self.functions = self.workspace.exercise_of(module).signatures
        self._log = CellLog.of_this_kernel(self.functions)
        self._can_see_cells = True
        OwnFiles(self.workspace, self.workspace.submission).install()  # for earlier modules
        self._warn_of_wiping()

    @_command
    def check(self, function: str = "") -> None:
        """Runs the public checks of one function, or of the whole module."""
        work, only = self._work(), self._name(function) if function else self.module
        result = self.workspace.check((only,), lambda result: None, work)
        result.set_notices(notice for notice in result.notices if notice.kind != Kind.READ_AS)
        warnings = version_warnings(self.workspace, work, (only,))
        result.tell(to_student(Kind.NEWER_PYTHON, warning) for warning in warnings)
        self._show(result, work)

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
        """Makes submission.zip from these cells and the rest of the kit, and offers it to save."""
        target = self.workspace.root / "submission.zip"
        pack(self.workspace, target, self._work())
        if is_in_colab():
            tell(COLAB_PACKS_ALONE.format(folder=self.workspace.root / "notebooks"))
            importlib.import_module("google.colab.files").download(str(target))
        content = base64.b64encode(target.read_bytes()).decode()
        _display(f"Download {target}", render("download.html", name=target.name, content=content))

    @_command
    def start(self, student_id: str) -> None:
        """Sets up your own worksheet, in a kit that the whole class shares."""
        print(start(self.workspace, str(student_id)))
        self.workspace = replace(find_workspace(self.workspace.root), in_notebook=True)
        self._warn_of_wiping()

    def _warn_of_wiping(self) -> None:
        if is_in_colab() and self.workspace.form:
            tell(COLAB_WIPES.format(path=self.workspace.root / ANSWERS))

    def _name(self, function: Any) -> str:
        """Returns the "module.function" that is meant, or without one the next to work on."""
        if not function:
            check = next_check(self.workspace.check((self.module,), work=self._work()))
            if not check:
                raise UserError("Every public check of this module passes. Name a function.")
            return check.function
        return named(self.workspace, getattr(function, "__name__", function), prefer_function=True)

    def _work(self) -> Submission:
        """Returns the kit's work as it is saved, with this module read from the cells."""
        work = self.workspace.submission()
        exercise = self.workspace.exercise_of(self.module)
        own = submission.assemble({self.path: _as_file(self._cells(work))}, [exercise])
        is_in_a_file = self.file in work.worked_on and not is_from_cells(work.sources[self.file])
        if self.file not in own.worked_on and is_in_a_file:
            note = f"No function is written here, so {work.worked_on[self.file]} is used."
            work.tell(Kind.NOTE, note, self.file)
            return work
        work = work.with_module_from(own, self.file)
        if not self._can_see_cells:
            work.tell(Kind.NOTE, CANNOT_SEE, self.file)
        return self.workspace.settled(work, self.module)

    def _cells(self, work: Submission) -> list[Cell]:
        """Returns the notebook's cells.

        What is saved is what is handed in, so it counts unless a cell has been run since.
        """
        if is_in_colab():
            live = from_colab()
            self._can_see_cells = live is not None
            if live:
                return live
        path = path_of(self.workspace, self.file, work)
        if path and path.suffix == ".ipynb" and not is_in_colab():
            return self._log.over(saved_in(path), path.stat().st_mtime)
        return self._log.over(saved_in(self.workspace.root / self.path), 0)

    def _show(self, result: Result, work: Submission) -> None:
        with contextlib.redirect_stdout(io.StringIO()) as text:
            show_result(result, advise=False)
        exercises = self.workspace.rubric.exercises
        listing = _listing(result, work.sources.get(self.file, ""))
        page = render("inline.html", result=result, exercises=exercises, listing=listing)
        _display(text.getvalue(), page)


def _listing(result: Result, source: str) -> dict[str, list[str]]:
    """Returns the lines of each cell that the feedback counts lines in, by the cell's label.

    Notebooks do not show line numbers unless they are asked to.
    """
    said = " ".join(check.message for check in result.checks if check.status != "passed")
    named = ((label, code) for label, code in cells_in(source) if f"{label}, line" in said)
    return {label: code.rstrip().split("\n") for label, code in named}
