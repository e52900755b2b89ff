"""What Gradescope's run_autograder starts, with the path of /autograder."""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from ... import files
from ...errors import UserError
from ...grade import grade
from ...intake import submission
from ...lms import gradescope
from ...lms.common.student import Student
from ..folder import Course
from ..grading.policy import Policy
from ..release.worked_answers import add_worked_answers

ASSIGNMENT = "assignment.txt"
NOT_ON_ROSTER = (
    "The submitter is not on the course's roster, as in a test by staff, so only the code was "
    "graded: no worksheet, and no extension but Gradescope's own. If you are a student, this score "
    "is not final. Ask the staff to add your email."
)


def results(root: Path) -> dict[str, Any]:
    named = root / "source" / ASSIGNMENT
    course = Course(root / "source/course", named.read_text("utf-8") if named.exists() else None)
    metadata = json.loads((root / "submission_metadata.json").read_bytes())
    users, submitters = {}, list(gradescope.submitters(metadata))
    for user in submitters:
        found = map(course.roster.known_as, user.labels)
        if student := next((each[0] for each in found if len(each) == 1), None):
            users[student] = user
    group = sorted(users, key=lambda student: student.id)
    work = submission.read(root / "submission", course.rubric.exercises)
    job = course.job(work, group[0] if group else None, group)
    result = grade(job)
    if result.faulty:
        fault = next(check.finding for check in result.checks if check.status == "error")
        raise UserError(fault)
    add_worked_answers(course, job.problems, result)
    if not group:
        result.notes.append(NOT_ON_ROSTER)
        result.attention.append(NOT_ON_ROSTER)
        users = {Student(""): user for user in submitters}
    # Gradescope gives a group one score, so the member with the most time decides.
    policy, time, outcomes = Policy(course), gradescope.time_of_upload(metadata), []
    for student, user in users.items():
        policy.apply(result, student, time, due=user.due)
        outcomes.append((result.score, result.adjustments))
    result.adjustments = max(outcomes, key=lambda outcome: outcome[0], default=(0, []))[1]
    if course.config.hidden_results == "visible":
        return gradescope.results_json(result)
    public = grade(replace(job, hidden=False, problems=[]))
    public.notes += [NOT_ON_ROSTER] * (not group)
    return gradescope.withheld(result, public, course.config.hidden_results)


def main(root: Path) -> None:
    try:
        record = results(root)
    except (UserError, OSError, ValueError) as error:
        record = gradescope.without_score(error)
    files.write(root / "results/results.json", files.as_json(record))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
