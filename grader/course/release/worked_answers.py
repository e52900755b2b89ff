"""Adds the answers of a student's own worksheet to their report, once the course allows it."""

from ...errors import UserError
from ...exercise.problems.drawing import Stored
from ...result import WORKSHEET, Result
from ..assignment import Assignment


def add_worked_answers(assignment: Assignment, problems: list[Stored], result: Result) -> str:
    """Fills in each question's `answer`. Returns the working, as HTML."""
    marked = {check.id: check for check in result.checks_of(WORKSHEET)}
    if not (assignment.config.worked_answers and marked):
        return ""
    try:
        from ...sheets.worksheet import Sheet
    except ImportError as error:  # a bundle installs only what its settings needed
        raise UserError(f"worked_answers needs {error.name}. Export the bundle again.") from error

    sheet = Sheet.posing("", "", "", problems, assignment.rubric.exercises)
    for problem in sheet.problems:
        for question in problem.questions:
            if (key := f"{WORKSHEET}.{problem.key(question)}") in marked:
                marked[key].answer = question.shown
    sheet.problems = [
        each for each in sheet.problems if result.checks_of(f"{WORKSHEET}.{each.name}")
    ]
    return sheet.worked()
