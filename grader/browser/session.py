"""Runs in the grader's Python inside the page, and does what the page's buttons ask for."""

import base64
import contextlib
import functools
import io
import json
import re
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import files
from ..errors import UserError
from ..exercise import answers
from ..feedback.findings import own_lines, what_happened
from ..intake import submission
from ..notices import Kind, to_student
from ..reports.outline import modules
from ..reports.render import render
from ..result import CheckResult, Result
from ..sandbox.host.calls import Caller
from ..sandbox.host.outcome import BROWSER_LIMIT, Outcome
from ..sandbox.host.process import Program
from ..student import pack, start
from ..student.links import version_warnings
from ..student.workspace import Workspace, find_workspace
from .back_end import Box, BrowserWorker

Reply = dict[str, Any]
Work = dict[str, str]  # by path in the kit. Python files are text, and others are base64.
KIT, OPENED, ZIP = Path("/kit"), Path("/opened"), Path("/tmp/submission.zip")
CONSOLE_SECONDS = 20
# Added to the student's module. As at Python's prompt, the last expression's value is shown.
CONSOLE = """
def _console(text):
    import ast
    *first, last = ast.parse(text, "<typed>").body
    exec(compile(ast.Module(first, []), "<typed>", "exec"), globals())
    exec(compile(ast.Interactive([last]), "<typed>", "single"), globals())
"""
NOT_A_VERDICT = (
    "A limit of this browser stopped the checks, so they say nothing about your points. The same "
    "code may pass where it is graded. To check it here, write that part another way."
)
STUCK = (
    "A call ran past its time limit inside one step that a browser cannot interrupt, such as "
    "sum() of an endless sequence. It had to be stopped from outside."
)


class Session:
    def __init__(self, box: Box, emit: Callable[[str], None]) -> None:
        """`emit` sends the page an early reply, ahead of the last one."""
        self.box, self.emit = box, emit
        self.blank_answers = ""
        self._written: list[Path] = []
        self._reopen()

    def _reopen(self) -> None:
        found = find_workspace(KIT)
        sandbox = replace(found.rubric.sandbox, back_end=functools.partial(BrowserWorker, self.box))
        self.workspace: Workspace = replace(found, rubric=replace(found.rubric, sandbox=sandbox))
        if self.workspace.form:
            self.blank_answers = (KIT / answers.ANSWERS).read_text("utf-8")

    def handle(self, text: str) -> str:
        """Returns the reply to one request of the page. Both are JSON."""
        request = json.loads(text)
        try:
            if "work" in request:
                self._save(request.pop("work"), request.pop("answers"))
            return json.dumps(getattr(self, request.pop("action"))(**request))
        except UserError as error:
            return json.dumps({"error": str(error)})

    def _save(self, work: Work, typed: dict[str, str]) -> None:
        """Puts the page's work into the kit's folder, where the student's commands look for it."""
        for path in self._written:
            path.unlink(missing_ok=True)
        self._written = [KIT / name for name in work]
        for name, text in work.items():
            is_code = name.endswith(".py")
            files.write(KIT / name, text.encode(errors="replace") if is_code else _decoded(text))
        if self.workspace.form:
            lines = self.blank_answers.split("\n")
            filled = (line + typed.get(line.removesuffix(" = "), "") for line in lines)
            files.write(KIT / answers.ANSWERS, "\n".join(filled).encode(errors="replace"))

    def start(self, label: str) -> Reply:
        """Sets up one student's worksheet, in the kit that the class shares."""
        (KIT / answers.ANSWERS).unlink(missing_ok=True)
        said = start.start(self.workspace, label)
        self._reopen()
        sheet = (KIT / "worksheet.html").read_text("utf-8") if self.workspace.form else ""
        return {"said": said, "owner": start.owner(self.workspace), "worksheet": sheet}

    def check(self, module: str, stuck: list[str]) -> Reply:
        """Checks the module, but for the `stuck` functions, which have hung the page's Python."""
        functions = self.workspace.exercise_of(module).signatures
        only = tuple(f"{module}.{name}" for name in functions if name not in stuck)
        work = self.workspace.submission()

        def view(result: Result) -> Reply:
            checks = [*result.checks, *(_stuck_check(module, name) for name in stuck)]
            return self._view(replace(result, checks=checks), module)

        if not only:
            return view(Result())
        result = self.workspace.check(only, lambda early: self.emit(json.dumps(view(early))), work)
        warnings = version_warnings(self.workspace, work, only)
        result.tell(to_student(Kind.NEWER_PYTHON, warning) for warning in warnings)
        return view(result)

    def _view(self, result: Result, module: str) -> Reply:
        limited = {check.function for check in result.checks if check.error == BROWSER_LIMIT}
        checks = [_without_blame(c) if c.function in limited else c for c in result.checks]
        result = replace(result, checks=checks)
        functions = [function for each in modules(result) for function in each.functions]
        places = (check.located for check in checks if check.located)
        exercises = self.workspace.rubric.exercises
        return {
            "html": render("browser/check.html", result=result, exercises=exercises),
            "progress": {f"{module}.{each.name}": each.status for each in functions},
            "lines": sorted({at["line"] for at in places if at["file"] == f"{module}.py"}),
        }

    def run(self, module: str, text: str) -> Reply:
        """Runs the student's own lines after their module, and returns all that they print."""
        work, file = self.workspace.submission(), f"{module}.py"
        sources = work.sources | {file: work.sources.get(file, "") + "\n" + CONSOLE}
        program = Program(sources, data=work.data)
        with contextlib.closing(
            Caller(program, self.workspace.rubric.sandbox, module, text)
        ) as own:
            if own.loaded.ending != "returned":
                return {"said": _trouble(f"Loading {file}", own.loaded, work.sources)}
            call = own.call("_console", (text,), CONSOLE_SECONDS, repeats=True)
        trouble = "" if call.returned else _trouble("It", call.outcome, work.sources)
        return {"said": call.outcome.printed + trouble or "(Nothing was printed or returned.)"}

    def read_answers(self, typed: dict[str, str]) -> Reply:
        """Returns what is to be said of each answer that cannot be read, or was read oddly."""
        remarks = {}
        for field in self.workspace.form:
            read = answers.parse(f"{field.key} = {typed.get(field.key, '')}", [field])
            for text in read.problems + read.doubts:
                said = text.removeprefix("answers.txt, line 1").lstrip(": ")
                remarks[field.key] = re.sub("^(?=was )", "This ", re.sub("^can", "Can", said))
        return {"remarks": remarks}

    def pack(self) -> Reply:
        """Sends the zip first, so that no check can keep it from the student."""
        work = pack.write_zip(self.workspace, ZIP)
        self.emit(json.dumps({"zip": base64.b64encode(ZIP.read_bytes()).decode()}))
        with contextlib.redirect_stdout(io.StringIO()) as said:
            pack.tell_what_is_packed(self.workspace, work)
        return {"said": said.getvalue()}

    def open(self, chosen: dict[str, str]) -> Reply:
        """Returns the work that the grader finds in the files that the student chose."""
        shutil.rmtree(OPENED, ignore_errors=True)
        for name, text in chosen.items():
            files.write(OPENED / Path(name).name, _decoded(text))
        rubric = self.workspace.rubric
        found = submission.read(OPENED, rubric.earlier + rubric.exercises, rubric.written)
        stubs = {f"{each.name}.py": each.stub for each in rubric.earlier + rubric.exercises}
        work = {f"exercises/{n}": text for n, text in found.sources.items() if text != stubs.get(n)}
        others = found.data | {path: data for path, data in found.documents.items() if data}
        work |= {path: base64.b64encode(data).decode() for path, data in others.items()}
        typed = answers.as_typed(found.answers or "", self.workspace.form)
        if not (work or typed):
            raise UserError(found.refusal or "Those files hold no work for this assignment.")
        return {"work": work, "answers": typed, "said": "\n".join(found.notes)}


def _decoded(text: str) -> bytes:
    return base64.b64decode(text)


def _stuck_check(module: str, function: str) -> CheckResult:
    name = f"{module}.{function}"
    return CheckResult(name, name, f"{function} comes to an end", "failed", 0, 0, finding=STUCK)


def _without_blame(check: CheckResult) -> CheckResult:
    """Returns the check with no mark, line or mistake, since the browser may be at fault."""
    bare = CheckResult(check.id, check.function, check.title, check.status, 0, check.max_score)
    return replace(bare, finding=check.finding, lines=check.lines, marking=NOT_A_VERDICT)


def _trouble(subject: str, outcome: Outcome, sources: dict[str, str]) -> str:
    return "\n".join([f"{subject} {what_happened(outcome)}.", *own_lines(outcome.frames, sources)])
