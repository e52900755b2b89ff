"""What Gradescope's run_autograder starts, with the path of /autograder."""

import json
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ... import files
from ...errors import UserError
from ...grade import grade
from ...intake import submission
from ...lms import gradescope
from ...lms.common.student import Student
from ...lms.gradescope import Submitter
from ...notices import Kind, to_marker
from ...result import Adjustment, Result
from ..course import Course
from ..grading.policy import HandedIn, Policy
from ..release.worked_answers import add_worked_answers

ASSIGNMENT = "assignment.txt"
FOR_A_GROUP = {"penalty": "Handed in late", "override": "Changed by staff"}
NOT_ON_ROSTER = (
    "The submitter is not on the course's roster, as in a test by staff, so only the code was "
    "graded: no worksheet, and no extension but Gradescope's own. If you are a student, this score "
    "is not final. Ask the staff to add your email."
)


def results(root: Path) -> dict[str, Any]:
    """Grades the submission under `root`, and returns the content of results.json."""
    named = root / "source" / ASSIGNMENT
    course = Course(root / "source/course")
    assignment = course.assignment(named.read_text("utf-8") if named.exists() else None)
    metadata = json.loads((root / "submission_metadata.json").read_bytes())
    submitters = list(gradescope.submitters(metadata))
    users = _on_roster(course, submitters)
    group = sorted(users, key=lambda student: student.id)
    work = submission.read(
        root / "submission", assignment.rubric.exercises, assignment.rubric.written
    )
    if not group:
        work.tell(Kind.ROSTER, NOT_ON_ROSTER)
    job = assignment.job(work, group[0] if group else None, group)
    result = _sound(grade(job))
    add_worked_answers(assignment, job.problems, result)
    if not group:
        result.tell([to_marker(Kind.ROSTER, NOT_ON_ROSTER)])
        users = {Student(""): user for user in submitters}
    result = _adjusted(result, Policy(assignment), users, gradescope.time_of_upload(metadata))
    if len(submitters) > 1:
        _hide_what_is_personal(result)
    if assignment.config.hidden_results == "visible":
        return gradescope.results_json(result)
    public = grade(replace(job, hidden=False, problems=[]))
    public.tell(n for n in result.notices if n.kind == Kind.SLIP_DAYS)
    return gradescope.withheld(result, public, assignment.config.hidden_results)


def _sound(result: Result) -> Result:
    if result.faulty:
        raise UserError(next(check.finding for check in result.checks if check.status == "error"))
    return result


def _on_roster(course: Course, submitters: list[Submitter]) -> dict[Student, Submitter]:
    users = {}
    for user in submitters:
        found = (course.everyone.known_as(label) for label in user.labels)
        student = next((each[0] for each in found if len(each) == 1), None)
        if student and not student.is_dropped:
            users[student] = user
    return users


def _adjusted(
    result: Result, policy: Policy, users: dict[Student, Submitter], time: datetime | None
) -> Result:
    """Gradescope gives a group one score, so the member whom the policy treats best decides."""
    outcomes = []
    for student, user in users.items():
        outcomes.append(own := replace(result))
        policy.apply(own, student, HandedIn(time, due=user.due))
    return max(outcomes, key=lambda outcome: outcome.score, default=result)


def _hide_what_is_personal(result: Result) -> None:
    """Every member sees the result, so it must not tell one's reasons, deadline or slip days."""
    result.set_notices(notice for notice in result.notices if notice.kind != Kind.SLIP_DAYS)
    result.adjustments = [
        Adjustment(FOR_A_GROUP[each.kind], each.points, each.kind)
        for each in result.adjustments
        if each.kind in FOR_A_GROUP
    ]


def main(root: Path) -> None:
    try:
        record = results(root)
    except (UserError, OSError, ValueError) as error:
        record = gradescope.without_score(error)
    files.write(root / "results/results.json", files.as_json(record))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
