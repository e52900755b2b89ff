"""Why staff should look at a score before it is used. Full marks never need a look."""

import platform
from collections.abc import Iterator

from ..exercise import answers
from ..intake.work import ANY_FILE, Submission
from ..result import WORKSHEET, CheckResult, Result
from .newer_python import too_new

IN_THE_WAY = {
    "defined-twice": "is written, but a stub of the same name below it is what runs",
    "code-below-the-raise": "is written below the stub's raise, so it never runs",
    "renamed-function": "seems to be there under another name",
}


def needs_attention(result: Result, work: Submission) -> list[str]:
    lost = [check for check in result.checks if check.score < check.max_score]
    files = {_file_of(check) for check in lost}
    if any(_file_of(c) not in work.worked_on or c.status == "todo" for c in lost):
        files.add(ANY_FILE)
    reasons = [doubt.text for doubt in work.doubts if doubt.file in files]
    if lost and not work.worked_on.keys() - {answers.ANSWERS}:
        reasons.append(work.refusal or "No written code was found. Were these the right files?")
    return list(dict.fromkeys([*reasons, *_obstacles(lost), *_unfitting_answers(result, work)]))


def version_notes(result: Result, work: Submission) -> list[str]:
    """For a failure that the Python which graded it may be the cause of."""
    errors = ("SyntaxError", "AttributeError", "ImportError", "TypeError", "standard library")
    if not any(word in check.finding for check in result.checks for word in errors):
        return []
    return [text for _, text in too_new(work.sources, platform.python_version().rpartition(".")[0])]


def _file_of(check: CheckResult) -> str:
    return answers.ANSWERS if check.module == WORKSHEET else f"{check.module}.py"


def _obstacles(lost: list[CheckResult]) -> Iterator[str]:
    for check in lost:
        if check.finding.startswith("Loading ") and check.status == "failed":
            yield f"{_file_of(check)} does not load, so none of it could be marked."
        elif check.mistake in IN_THE_WAY:
            yield f"{check.function} {IN_THE_WAY[check.mistake]}."


def _unfitting_answers(result: Result, work: Submission) -> Iterator[str]:
    marked = [check for check in result.checks if check.module == WORKSHEET and check.max_score]
    if marked and answers.ANSWERS in work.worked_on and all(c.status == "todo" for c in marked):
        yield f"{work.worked_on[answers.ANSWERS]} answers none of this worksheet's questions."
