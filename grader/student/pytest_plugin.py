"""Lets plain pytest run check files, with the same inputs and verdicts as `factorkit check`.

A kit's pytest.ini loads it. Elsewhere, from the folder that holds the work:
pytest -p factorkit.grader.student.pytest_plugin EXERCISE_FOLDER
"""

import functools
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest

from ..exercise.answers import ANSWERS
from ..exercise.folder import FIELDS, from_folder
from ..grade import Job, grade
from ..reports.outline import WORDS
from ..result import ANSWERS_FORM, WORKSHEET, CheckResult
from ..scoring.check_files import collect
from ..text import decode, loggable
from .links import clickable
from .pytest_debugging import run_again
from .workspace import MANIFEST, Workspace, find_workspace


class CheckFile(pytest.File):
    """A file of checks, or answers.txt. The grader imports the file, so pytest need not."""

    def __init__(self, *, workspace: Workspace, module: str, **options: Any) -> None:
        super().__init__(**options)
        self.workspace, self.module = workspace, module
        self.hidden = self.path.name == FIELDS["hidden"]

    def collect(self) -> Iterator["CheckItem"]:
        if self.module == WORKSHEET:
            yield CheckItem.from_parent(self, name="form", check=ANSWERS_FORM)
            return
        exercise = next(e for e in self.workspace.rubric.exercises if e.name == self.module)
        for check in collect(exercise, self.hidden):
            if check.hidden == self.hidden:
                name = f"test_{check.id.rpartition('.')[2]}"
                yield CheckItem.from_parent(self, name=name, check=check.id)

    @functools.cached_property
    def results(self) -> dict[str, CheckResult]:
        workspace, only = self.workspace, (self.module,)
        if self.hidden:
            result = grade(Job(workspace.submission(), workspace.rubric, only=only))
        else:
            work = workspace.submission()
            result = clickable(workspace, workspace.check(only, lambda result: None, work), work)
        return {check.id: check for check in result.checks}


class CheckItem(pytest.Item):
    """One check, which passes or fails as the grader says."""

    def __init__(self, *, check: str, **options: Any) -> None:
        super().__init__(**options)
        self.check = check

    def runtest(self) -> None:
        assert isinstance(self.parent, CheckFile)
        result = self.parent.results[self.check]
        uses_pdb = self.config.getoption("usepdb", False)
        if result.status == "todo" and (uses_pdb or result.id == ANSWERS_FORM):
            pytest.skip(result.finding)
        is_passed, ending = result.status == "passed", None
        if result.band and not self.parent.hidden:
            wants_post_mortem = uses_pdb and not is_passed
            ending = run_again(self.parent.workspace, result.function, result.id, wants_post_mortem)
        if not is_passed:
            verdict = f"{result.title}: {result.mistake or WORDS[result.status]}"
            text = loggable(f"{verdict}\n{result.message}")
            raise pytest.fail.Exception(text, pytrace=False).with_traceback(ending)

    def reportinfo(self) -> tuple[Path, int, str]:
        """Returns the check's file, line and name. An editor puts its run button at that line."""
        above, found, _ = decode(self.path.read_bytes()).partition(f"def {self.name}(")
        return self.path, above.count("\n") if found else 0, self.name


def pytest_configure(config: pytest.Config) -> None:
    """Makes any folder of a kit stand for all its checks, and a module for its own."""
    here = config.invocation_params.dir
    checks = config.rootpath / "checks"
    if not (config.rootpath / MANIFEST).is_file():
        return
    for at, path in enumerate([here / each for each in config.args]):
        if path.is_dir() and not checks.is_relative_to(path.resolve()):
            config.args += [str(config.rootpath / name) for name in config.getini("testpaths")]
        elif (own := checks / f"test_{path.stem}.py").is_file():
            config.args[at] = str(own)


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Puts the checks in the order of teaching, and not of the alphabet."""

    def place(item: pytest.Item) -> int:
        file = item.parent
        return file.workspace.modules.index(file.module) if isinstance(file, CheckFile) else 0

    items.sort(key=place)


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> CheckFile | None:
    """Collects a kit's answers.txt, so that its form is checked."""
    if file_path.name == ANSWERS and (kit := find_workspace(file_path.parent)).form:
        return CheckFile.from_parent(parent, path=file_path, workspace=kit, module=WORKSHEET)
    return None


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makemodule(module_path: Path, parent: pytest.Collector) -> CheckFile | None:
    """Collects the check files of a kit or an exercise, and leaves other tests to pytest."""
    folder, module = module_path.parent, module_path.stem.removeprefix("test_")
    workspace = find_workspace(folder)
    if module in ("public", "hidden") and (folder / FIELDS["solution"]).is_file():
        workspace, module = find_workspace(parent.config.invocation_params.dir), folder.name
        known = {each.name: each for each in (*workspace.rubric.exercises, from_folder(folder))}
        workspace = replace(
            workspace, rubric=replace(workspace.rubric, exercises=(*known.values(),))
        )
    elif folder.name != "checks" or module not in workspace.modules:
        return None
    return CheckFile.from_parent(parent, path=module_path, workspace=workspace, module=module)
