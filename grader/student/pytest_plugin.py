"""Lets plain pytest run check files, with the same inputs and verdicts as `factorkit check`.

A kit's pytest.ini loads it. Elsewhere: pytest -p factorkit.grader.pytest_plugin CHECKS
"""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from ..grade import Job, grade
from ..intake.submission import ANSWERS
from ..reports.outline import WORDS
from ..result import WORKSHEET, CheckResult
from ..scoring.check_files import check_id
from ..text import loggable
from .workspace import find_workspace


@functools.cache
def _results(folder: Path, module: str, hidden: bool) -> dict[str, CheckResult]:
    workspace = find_workspace(folder)
    if hidden:
        result = grade(Job(workspace.submission(), workspace.rubric, only=(module,)))
    else:
        result = workspace.check((module,))
    return {check.id: check for check in result.checks}


class CheckItem(pytest.Item):
    def __init__(self, *, module: str, hidden: bool, check: str, **options: Any) -> None:
        super().__init__(**options)
        self.module, self.hidden, self.check = module, hidden, check

    def runtest(self) -> None:
        folder = self.config.invocation_params.dir
        if find_workspace(self.path.parent).student:
            folder = self.path.parent
        result = _results(folder, self.module, self.hidden)[self.check]
        if result.status != "passed":
            verdict = f"{result.title}: {result.mistake or WORDS[result.status]}"
            pytest.fail(loggable(f"{verdict}\n{result.message}"), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


class AnswersFile(pytest.File):
    def collect(self) -> Iterator[CheckItem]:
        check = f"{WORKSHEET}.form"
        yield CheckItem.from_parent(self, name="form", module=WORKSHEET, hidden=False, check=check)


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> AnswersFile | None:
    if file_path.name == ANSWERS and find_workspace(file_path.parent).form:
        return AnswersFile.from_parent(parent, path=file_path)
    return None


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(collector: pytest.Module, name: str, obj: object) -> CheckItem | None:
    if not (name.startswith("test_") and hasattr(obj, "terms")):
        return None
    module = collector.path.stem.removeprefix("test_")
    hidden = collector.path.parent.name == "hidden"
    check = check_id(module, hidden, name)
    return CheckItem.from_parent(collector, name=name, module=module, hidden=hidden, check=check)
