"""Whether what is given to an LMS for one student reaches that student alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ...lms.common.platform import Platform
from ...notices import Kind, Notice, to_staff
from ..assignment import Assignment
from ..people import lms_exports
from ..record.facts import Grade


class Addresses:
    """An LMS seldom says that work is a group's, so it must show that the work is one person's."""

    def __init__(self, assignment: Assignment, platform: Platform) -> None:
        self.platform, self.directory = platform, lms_exports.read_directory(assignment)
        arrivals = assignment.course.record.arrivals(assignment.label)
        uploads = [each for each in arrivals if each.platform == platform.name and each.serial]
        senders = defaultdict(set)
        for arrival in uploads:
            senders[arrival.serial].add(arrival.sender.code)
        # One upload under several names is a group's, whose members are graded one by one.
        self._shared = {n for each in uploads if len(senders[each.serial]) > 1 for n in each.names}

    def may_be_a_groups(self, grade: Grade) -> bool:
        """Says whether the LMS's names for the work leave it open that others share it."""
        if grade.platform != self.platform.name or not grade.names:
            return False
        if self._shared.intersection(grade.names):
            return True
        student = self.directory.everyone.with_id(grade.student.id) or grade.student
        listed = self.directory.listed(student)
        return not all(self.platform.is_own_name(name, student, listed) for name in grade.names)

    def overwritten_scores(self, grades: Sequence[Grade]) -> Iterator[Notice]:
        """Yields a warning if importing the scores could give one member's to a whole group."""
        if not self.platform.group_score_warning:
            return
        scores = {grade.student.key: grade.score for grade in grades}
        at_risk = [
            grade.student.id
            for grade in grades
            if len({scores.get(key) for key in grade.group}) > 1 or self.may_be_a_groups(grade)
        ]
        if at_risk:
            text = (
                f"Look before you import: {', '.join(at_risk)} may be in groups whose members have "
                f"different scores. {self.platform.group_score_warning}"
            )
            yield to_staff(Kind.WARNING, text)
