"""Checks that answers.txt can be read. A kit does not know whether the answers are right."""

from collections.abc import Sequence

from ..exercise import answers
from ..notices import Kind, to_student
from ..result import ANSWERS_FORM, WORKSHEET, CheckResult, Result

MOST_PROBLEMS, MOST_DOUBTS = 30, 10  # that are shown


def check_form(text: str | None, form: Sequence[answers.Field], result: Result) -> None:
    """Adds a check, worth no points, of whether each line of answers.txt can be read."""
    read = answers.parse(text or "", form)
    problems = read.problems if text is not None else ["answers.txt is missing."]
    title = "reading answers.txt"
    check = CheckResult(ANSWERS_FORM, f"{WORKSHEET}.answers_file", title, "passed", 0, 0)
    if problems:
        check.status, check.lines = "failed", problems[:MOST_PROBLEMS]
    elif not read.typed:
        check.status, check.finding = "todo", "No question is answered yet."
    result.checks.append(check)
    count = (
        f"answers.txt answers {len(read.typed)} of {len(form)} questions. "
        "Only their form is checked here; they are marked after you hand in."
    )
    texts = [*read.doubts[:MOST_DOUBTS], count]
    result.tell(to_student(Kind.ANSWERS, text, answers.ANSWERS) for text in texts)
