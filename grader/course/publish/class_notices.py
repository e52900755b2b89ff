"""What staff are told once for the class. None of it changes a score or reaches a student."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from ... import lms
from ...grade import unanswered
from ...notices import Kind, Notice, to_marker, to_staff
from ...text import counted
from ..assignment import Assignment
from ..grading.grades import Facts, Grader
from ..grading.submissions import Found
from ..record.facts import Download, Grade, Route

NEAR_ZERO = 0.1
NEAR_ZEROS = "Most of the class scored near zero."


def wrong_download(everyone: Sequence[Facts]) -> Iterator[Notice]:
    """Warns if most students' newest attempts have no code for this assignment."""
    readable = [facts.newest for facts in everyone if facts.newest]
    without = [found for found in readable if not found.has_code]
    names = _other_modules(without)
    if 2 * len(without) > len(readable) and (names or len(without) > 1):
        held = f" They hold {names}." if names else ""
        yield to_staff(
            Kind.WARNING,
            f"This looks like the download of another assignment: {len(without)} of "
            f"{counted(len(readable), 'hand-in')} have no code written for this one.{held} "
            "Check the download before you export.",
        )


def _other_modules(submissions: Sequence[Found]) -> str:
    """Lists the commonest modules in them that this assignment does not grade."""
    filed = (each for found in submissions for each in found.ledger if each.kind == "other module")
    counts = Counter(PurePosixPath(each.path).name.lower() for each in filed)
    return ", ".join(name for name, _ in counts.most_common(4))


def flag_near_zeros(grades: Sequence[Grade]) -> list[Notice]:
    """Flags the lowest grades and returns a warning, if most of the class scored near zero."""
    scored = [grade for grade in grades if grade.has_report and grade.raw_score is not None]
    low = [grade for grade in scored if (grade.raw_score or 0) < NEAR_ZERO * grade.max_score]
    if len(low) < 2 or 2 * len(low) <= len(scored):
        return []
    for grade in low:
        grade.notices.append(to_marker(Kind.NEAR_ZERO, NEAR_ZEROS))
    text = (
        f"{len(low)} of {counted(len(scored), 'student')} scored near zero, under "
        f"{NEAR_ZERO:.0%}. Check the download and `modules` before you export."
    )
    return [to_staff(Kind.WARNING, text)]


def not_in_download(everyone: Sequence[Facts], download: Download | None) -> Iterator[Notice]:
    """Lists the students whose newest work is not in the whole download that was just given."""
    if not download or download.route != Route.WHOLE or download.is_partial:
        return
    for facts in (each for each in everyone if each.candidates):
        newest = facts.candidates[-1].attempt
        is_in_it = any(attempt.download == download.number for attempt in facts.attempts)
        if newest.download != download.number and not (is_in_it and newest.is_added):
            text = (
                f"Their newest work came in download {newest.download}, and still counts. If that "
                f"download was a mistake, run grade-class with --withdraw {newest.download}."
            )
            yield to_staff(Kind.NOT_IN_DOWNLOAD, text, facts.student.id)


def late_policy(grades: Sequence[Grade]) -> Iterator[Notice]:
    """Warns where the LMS may take a late penalty off a second time."""
    for grade in grades:
        platform = lms.platforms().get(grade.platform)
        if grade.is_penalised and platform and platform.late_policy_warning:
            yield to_staff(Kind.LATE_POLICY, platform.late_policy_warning, grade.student.id)


def on_the_settings(grader: Grader) -> Iterator[Notice]:
    """Yields what looks like a slip in the release or the settings."""
    assignment, course = grader.assignment, grader.assignment.course
    if warning := assignment.unreleased(course.roster.students):
        yield to_staff(Kind.NOT_RELEASED, warning, file="worksheets")
    if modules := _modules_in_no_kit(assignment):
        text = "This is graded, but is in no kit. Run `factorkit release`, and send the new kits."
        yield to_staff(Kind.NOT_RELEASED, text, file=", ".join(modules))
    for item in sorted(_unknown_questions(assignment)):
        text = "It is under [points] in course.toml, but on nobody's worksheet."
        yield to_staff(Kind.NO_SUCH_QUESTION, text, file=item)
    if encoding := grader.marks.guessed_encoding:
        text = f"It was read as {encoding}. If a comment looks wrong, save it as UTF-8."
        yield to_staff(Kind.ENCODING, text, file="marks.csv")
    for name in course.former_assignments():
        folder = PurePosixPath("grades", name, "submissions")
        text = (
            "This is the work of an assignment that course.toml no longer names, so its scores "
            "and slip days do not count. Put the name back, or give this folder to grade-class "
            "with the new name as --assignment."
        )
        yield to_staff(Kind.SETTINGS, text, file=str(folder))
    if len(course.names) > 1 and course.term[None].extensions:
        text = (
            "These days are added to the deadline of every assignment. For this one alone, "
            f"use {assignment.table('extensions')}."
        )
        yield to_staff(Kind.SETTINGS, text, file="[extensions]")


def _modules_in_no_kit(assignment: Assignment) -> list[str]:
    release = assignment.place("release")
    if not release.is_dir():
        return []
    return [name for name in assignment.modules if not any(release.glob(f"*/exercises/{name}.py"))]


def _unknown_questions(assignment: Assignment) -> set[str]:
    """Returns the questions under [points] that no worksheet has. Only worksheets name them."""
    unknown = {item for item in assignment.rubric.points if item.count(".") > 1}
    unweighted = replace(assignment.rubric, points={})
    for student in assignment.course.roster:
        if not unknown:
            break
        blank = unanswered(unweighted, assignment.problems(student))
        unknown -= {check.id for check in blank.checks}
    return unknown
