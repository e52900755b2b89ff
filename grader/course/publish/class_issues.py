"""What staff are told once for the class, about its release, its settings and its times."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...grade import unanswered
from ...lms.common.platform import Platform
from ...result import WORKSHEET, Result
from ..collect.hand_ins import Issue
from ..folder import Course
from ..grading.manual_marks import MARKS, HandMarks
from ..grading.policy import Policy
from ..grading.standing import Standing
from .gradebook import Entry

NO_WORKSHEET = "No worksheet was released to them, so their maximum is lower than the class's."
HOW_LATE = "It is marked late, and there is no time to tell how late."


class ClassIssues:
    def __init__(self, course: Course, policy: Policy, marks: HandMarks) -> None:
        self.course, self.policy, self.marks = course, policy, marks

    def doubts(self, standing: Standing, record: Result) -> list[str]:
        """Those of them that also go under one student's `attention`."""
        student, course, found = standing.student, self.course, []
        is_released = any(course.place(name).exists() for name in ("problems", "release"))
        if is_released and course.unreleased([student]) and not record.checks_of(WORKSHEET):
            found.append(NO_WORKSHEET)
        is_settled = course.config.late.days_if_flagged or student.id in self.policy.extensions
        if standing.receipt.flagged_late and self._is_untimed(standing) and not is_settled:
            found += [HOW_LATE] * bool(self.policy.deadline(student))
        return found

    def found(
        self, standings: Sequence[Standing], entries: Sequence[Entry], platform: Platform
    ) -> Iterator[Issue]:
        course = self.course
        if warning := course.unreleased(course.roster.students):
            yield Issue("not released", "worksheets", warning)
        if modules := course.modules_in_no_kit():
            advice = "It counts, but is in no kit. Run `factorkit release` and send kits again."
            yield Issue("not released", ", ".join(modules), advice)
        yield from self._unknown_times(list(filter(self._is_untimed, standings)), platform)
        yield from self._unknown_questions()
        if encoding := self.marks.guessed_encoding:
            advice = f"It was read as {encoding}. If a comment looks wrong, save it as UTF-8."
            yield Issue("encoding", MARKS, advice)
        penalised = [entry.student.id for entry in entries if " late (" in entry.adjustments]
        if penalised and platform.late_policy_warning:
            yield Issue("late policy", ", ".join(penalised), platform.late_policy_warning)

    def _is_untimed(self, standing: Standing) -> bool:
        is_given = standing.student.id in self.policy.submitted
        is_known = is_given or standing.receipt.time or standing.listed.time
        return standing.status == "graded" and not is_known

    def _unknown_times(self, untimed: list[Standing], platform: Platform) -> Iterator[Issue]:
        config, fix = self.course.config, "Give times under [submitted] in course.toml"
        if late := sorted(each.student.id for each in untimed if each.receipt.flagged_late):
            advice = f"The LMS does not say how late. {fix}, or set days_if_flagged "
            advice += f"(now {config.late.days_if_flagged}), which spares anyone with an extension."
            yield Issue("late", ", ".join(late), advice)
        elif untimed and (config.deadline or config.sections) and not platform.flags_late:
            advice = f"The download does not say when, so no penalty applies. {fix}"
            advice = ", or ".join(filter(None, [advice, platform.other_source_of_times])) + "."
            yield Issue("time unknown", f"{len(untimed)} of the hand-ins", advice)

    def _unknown_questions(self) -> Iterator[Issue]:
        """These keys of [points] cannot be checked sooner, since only a worksheet has the names."""
        course = self.course
        unknown = {item for item in course.rubric.points if item.count(".") > 1}
        for student in course.roster:
            if unknown:
                blank = unanswered(replace(course.rubric, points={}), course.problems(student))
                unknown -= {check.id for check in blank.checks}
        advice = "It is under [points] in course.toml, but on nobody's worksheet."
        return (Issue("no such question", item, advice) for item in sorted(unknown))
