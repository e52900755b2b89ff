"""How a grade is reached. It depends on one student's attempts, the settings and their marks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...feedback.attention import files_that_lost_points
from ...grade import unanswered
from ...intake.written import Written, item_of
from ...lms.common.platform import Listed
from ...lms.common.student import Student
from ...notices import Audience, Kind, Notice, to_marker, to_staff
from ...reports.outline import modules
from ...result import BY_HAND, GRADED, WORKSHEET, Result
from ..record.facts import Grade, Status, key_of
from .attempts import Attempt
from .candidates import (
    Candidate,
    contenders,
    export_mismatch,
    last_on_time,
    notices_on_choice,
    why_not_graded,
)
from .manual_marks import ManualMarks
from .marked_work import outdated_marks
from .policy import HandedIn, Policy
from .results import Results
from .submissions import Found

FAULT = "No score is given. Run grade-class again; if it recurs, see the report."
NO_WORKSHEET = "No worksheet was released to them, so their maximum is lower than the class's."
HOW_LATE = "The LMS says that this work is late, but not how late."
NEVER_SETTLED = (Kind.AWAITING_MARKS, Kind.GRADER_FAULT, Kind.NEAR_ZERO, Kind.AMBIGUOUS)
NO_DEADLINE = "They are in no section that has a deadline, so their work cannot be late."


@dataclass
class Facts:
    """All that is known of one student's work on the assignment."""

    student: Student
    listed: Listed
    attempts: list[Attempt] = field(default_factory=list)
    candidates: list[Candidate] = field(default_factory=list)
    fault: Notice | None = None  # if the grader failed in finding these out

    @property
    def newest(self) -> Found | None:
        """What is in their newest attempt, if it can be read."""
        return self.candidates[-1].found if self.candidates else None


@dataclass
class Graded:
    grade: Grade
    result: Result | None = None  # with marks and adjustments, if there is a report
    chosen: Candidate | None = None


class Grader:
    def __init__(self, results: Results) -> None:
        self.results, self.assignment = results, results.assignment
        self.policy, self.marks = Policy(self.assignment), ManualMarks(self.assignment)
        self._is_released = any(self.assignment.place(n).exists() for n in ("problems", "release"))

    def needs_result(self, facts: Facts) -> list[Candidate]:
        """Returns the candidates that must be graded before the student's grade can be given."""
        pool, rule = contenders(facts.candidates), self.assignment.config.attempt
        if not pool or self.policy.is_excused(facts.student):
            return []
        if rule == "best":
            return pool
        if rule == "last_on_time":
            lateness = self.policy.lateness
            return [last_on_time(pool, lambda when: lateness(facts.student, when).is_late)]
        return [pool[-1]]

    def grade(self, facts: Facts) -> Graded:
        student, pool = facts.student, self.needs_result(facts)
        if self.policy.is_excused(student):
            reason = self.policy.overrides[student.key].reason
            grade = Grade(student, "excused", self._blank(student).max_score, adjustments=reason)
            return Graded(grade)
        if pool:
            graded = self._with_result(facts, self._best(student, pool))
        else:
            graded = Graded(self._without_result(facts))
        self._settle(graded.grade)
        graded.grade.platform, graded.grade.names = _where_to_return(facts)
        return graded

    def _best(self, student: Student, pool: list[Candidate]) -> Candidate:
        """Returns the best after any penalty. Of equals, the less late counts, then the newer."""

        def merit(candidate: Candidate) -> tuple[float, int]:
            result = self.results.raw(student, candidate)
            if result.faulty:  # it may be the best, so no other score can be relied on
                return math.inf, 0
            self.marks.apply(result, student)  # since the penalty comes off these too
            days = self.policy.lateness(student, candidate.handed_in).days
            cost = self.policy.cost(student, days, result.raw_score)
            return round(result.raw_score - cost.points, 2), -days

        return pool[0] if len(pool) == 1 else max(reversed(pool), key=merit)

    def _with_result(self, facts: Facts, chosen: Candidate) -> Graded:
        student = facts.student
        result = self.results.raw(student, chosen)
        lost = files_that_lost_points(result)
        on_choice = notices_on_choice(chosen, facts.candidates, self.assignment)
        result.tell(n for n in on_choice if n.audience != Audience.MARKER or n.file in {"", *lost})
        self.marks.apply(result, student)
        cost = self.policy.apply(result, student, chosen.handed_in)

        grade = Grade(student, "graded", result.max_score, has_report=True)
        grade.files, grade.fingerprint = (
            chosen.work.files,
            self.results.fingerprint(student, chosen),
        )
        grade.slip_days_used = cost.slip_days
        grade.group = [member.key for member in chosen.attempt.group]
        if result.faulty:
            grade.status, grade.max_score = "grader fault", self._blank(student).max_score
            grade.notices = [to_marker(Kind.GRADER_FAULT, FAULT), *_for_staff(result)]
            return Graded(grade, result, chosen)
        _take_scores(grade, result)
        grade.notices = [n for n in result.notices if n.audience != Audience.STUDENT]
        grade.notices += self._on_result(facts, result, grade)
        grade.notices += self._on_time(student, chosen)
        grade.notices += self._on_one_time_for_several(facts, chosen)
        if self.policy.deadline(student) and student.key not in self.policy.submitted:
            grade.notices += export_mismatch(facts.candidates, facts.listed)
        if result.unmarked and self.policy.fixed_score(student) is None:
            grade.status, grade.score = "awaiting marks", None
        return Graded(grade, result, chosen)

    def _on_result(self, facts: Facts, result: Result, grade: Grade) -> Iterator[Notice]:
        student = facts.student
        last = self.results.last.get(student.key)
        yield from outdated_marks(student, result, grade.files, last, self.results.submissions)
        if facts.listed.is_draft:
            yield to_marker(Kind.DRAFT, "The LMS has it as a draft. It was graded.")
        if result.unmarked:
            text = f"Mark {', '.join(result.unmarked)} in marks.csv."
            if lacking := without_a_file(result, self.assignment.rubric.written):
                text += f" They handed in no file for {', '.join(lacking)}."
            yield to_marker(Kind.AWAITING_MARKS, text)
        if self._is_released and self.assignment.lacks_worksheet(student):
            if not result.checks_of(WORKSHEET):
                yield to_marker(Kind.NOT_RELEASED, NO_WORKSHEET)

    def _on_time(self, student: Student, chosen: Candidate) -> Iterator[Notice]:
        """Yields what staff should know if it is not clear whether the work was on time."""
        config, deadline = self.assignment.config, self.policy.deadline(student)
        if config.sections and not deadline:
            yield to_marker(Kind.NO_DEADLINE, NO_DEADLINE)
        if self.policy.time_of(student, chosen.handed_in):
            return
        fix = f"Give times under {self.assignment.table('submitted')} in course.toml"
        if chosen.handed_in.flagged_late:
            days = config.late.days_if_flagged
            text = (
                f"The LMS does not say how late. {fix}. Or set days_if_flagged (now {days}) to "
                "count all such work as that many days late, unless there is an extension."
            )
            yield to_staff(Kind.LATE, text)
            if deadline and not days and student.key not in self.policy.extensions:
                yield to_marker(Kind.LATE, HOW_LATE)
        elif deadline and not chosen.attempt.platform.flags_late:
            fixes = filter(None, [fix, chosen.attempt.platform.other_source_of_times])
            text = "The download does not say when work came, so no penalty applies. "
            text += f"{', or '.join(fixes)}."
            yield to_staff(Kind.TIME_UNKNOWN, text)

    def _on_one_time_for_several(self, facts: Facts, chosen: Candidate) -> Iterator[Notice]:
        """Yields a notice if [submitted] may have made late an attempt that was on time."""
        student = facts.student
        if self.assignment.config.attempt == "last" or student.key not in self.policy.submitted:
            return
        corrected = [c for c in facts.candidates if c.has_own_work and c.handed_in.takes_correction]
        if len(corrected) > 1 and self.policy.lateness(student, chosen.handed_in).is_late:
            text = (
                f"Their time under [submitted] was used for {len(corrected)} attempts, because "
                "the earlier work has no time of its own. If that was on time, use an override."
            )
            yield to_marker(Kind.LATE, text)

    def _without_result(self, facts: Facts) -> Grade:
        """Returns the grade of a student with nothing to grade. Manual marks still count."""
        student, blank = facts.student, self._blank(facts.student)
        status, notices = self._why_blank(facts)
        grade = Grade(student, status, blank.max_score, notices=notices)
        if any(mark.points is not None for mark in blank.marks) and not facts.fault:
            handed_in = facts.candidates[-1].handed_in if facts.candidates else HandedIn()
            grade.slip_days_used = self.policy.apply(blank, student, handed_in).slip_days
            _take_scores(grade, blank)
            if blank.unmarked:
                grade.score = None
        if blank.marks:
            text = (
                "Only their marks by hand can count. They get no report, and so will not see "
                "your comments."
            )
            grade.notices.append(to_marker(Kind.MANUAL_MARK, text))
        return grade

    def _why_blank(self, facts: Facts) -> tuple[Status, list[Notice]]:
        if facts.fault:
            return "grader fault", [to_marker(Kind.GRADER_FAULT, facts.fault.text)]
        if not facts.candidates:
            table = self.assignment.table("overrides")
            text = f"No work was found. To give a score anyway, use {table} in course.toml."
            if facts.attempts:
                text += f" Work that does not count is in attempts/{facts.student.id}."
            return "missing", [to_marker(Kind.MISSING, text)]
        newest = facts.candidates[-1]
        notice, others = why_not_graded(newest, self.assignment), newest.attempt.arrival.notices
        if notice.kind == Kind.AMBIGUOUS:
            return "ambiguous", [notice]
        text = f"{notice.text} Ask for the work again."
        return "unreadable", [to_marker(Kind.UNREADABLE, text), *others]

    def _blank(self, student: Student) -> Result:
        """Returns a result in which nothing but the student's manual marks has earned a point."""
        blank = unanswered(self.assignment.rubric, self.assignment.problems(student))
        self.marks.apply(blank, student)
        return blank

    def _settle(self, grade: Grade) -> None:
        """Drops the notices that staff have settled, or all of them if they have set the score."""
        settled = self.policy.settled.get(grade.student.key, ())
        grade.notices = [n for n in grade.notices if code_to_settle(n, grade) not in settled]
        fixed = self.policy.fixed_score(grade.student)
        if fixed is not None:
            grade.notices = [n for n in grade.notices if n.audience != Audience.MARKER]
        if fixed is not None and grade.status != "graded":
            grade.score = fixed
            grade.adjustments = f"Set by staff: {self.policy.overrides[grade.student.key].reason}"
        if grade.score is not None and grade.score > grade.max_score:
            text = f"An override gives {grade.score:g} of {grade.max_score:g}. Is that meant?"
            grade.notices.append(to_staff(Kind.ABOVE_MAXIMUM, text))


def code_to_settle(notice: Notice, grade: Grade) -> str | None:
    """Returns what [settled] lists to silence the notice, while the work stays the same."""
    if notice.audience != Audience.MARKER or notice.kind in NEVER_SETTLED:
        return None
    return f"{notice.kind.value} {key_of(notice.text, grade.files)[:8]}"


def without_a_file(result: Result, items: Sequence[Written]) -> list[str]:
    """Returns the unmarked items for which nothing at all was handed in that staff could read."""
    documents = [each for each in result.ledger if each.kind == "document"]
    if any(each.fate != GRADED for each in documents):  # it may be that, under another name
        return []
    found = {item_of(each.path, items) for each in documents}
    return [i.name for i in items if i.has_file and i.name in set(result.unmarked) - found]


def _take_scores(grade: Grade, result: Result) -> None:
    grade.score, grade.raw_score = result.score, result.raw_score
    grade.adjustments = "; ".join(adjustment.reason for adjustment in result.adjustments)
    grade.is_penalised = any(adjustment.kind == "penalty" for adjustment in result.adjustments)
    grade.by_module = {module.name: module.score for module in modules(result)}
    if result.unmarked:
        del grade.by_module[BY_HAND]


def _for_staff(result: Result) -> list[Notice]:
    return [notice for notice in result.notices if notice.audience == Audience.STAFF]


def _where_to_return(facts: Facts) -> tuple[str, list[str]]:
    """Returns the LMS and its names for the student's newest attempt, which is the one it holds."""
    was_ever_in_a_group = any(len(attempt.group) > 1 for attempt in facts.attempts)
    for candidate in reversed(facts.candidates):
        attempt = candidate.attempt
        if attempt.arrival.platform and not attempt.rivals:
            is_theirs_alone = not (was_ever_in_a_group or attempt.is_by_staff)
            return attempt.arrival.platform, list(attempt.arrival.names) if is_theirs_alone else []
    return "", []
