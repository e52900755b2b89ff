"""Late penalties, extensions and overrides. They are worked out anew from raw scores each time."""

import math
import re
from datetime import datetime, timedelta
from typing import NamedTuple, TypeVar

from ...errors import UserError, suggestion
from ...lms.common.student import Student
from ...result import Adjustment, Result, tidy
from ...text import counted, folded
from ..folder import Course
from .slip_days import SlipDays

Setting = TypeVar("Setting")
DAY = timedelta(days=1)


class Lateness(NamedTuple):
    days: int
    why: str
    extension: str


def _sections_of(student: Student) -> list[str]:
    """Canvas writes several as "A, B, and C"."""
    whole = folded(student.section)
    return [whole, *re.split(r",? and |, ", whole)]


class Policy:
    def __init__(self, course: Course) -> None:
        self.config = config = course.config

        def by_id(section: str, table: dict[str, Setting]) -> dict[str, Setting]:
            where = f"course.toml, [{section}]: "
            listed = [(course.whom(who, where), value) for who, value in table.items()]
            found = {student.id: value for student, value in listed if student}
            if len(found) < sum(1 for student, _ in listed if student):
                raise UserError(f"{where}one student is listed under two names. Keep one.")
            return found

        self.extensions = by_id("extensions", config.extensions)
        self.overrides = by_id("overrides", config.overrides)
        self.submitted = by_id("submitted", config.submitted)
        self.sections = {folded(name): each.deadline for name, each in config.sections.items()}
        known = {name for student in course.roster for name in _sections_of(student)} - {""}
        for name in self.sections.keys() - known:
            hint = suggestion(name, known) if known else "Give roster.csv a column `section`."
            raise UserError(f"course.toml, [sections]: nobody is in the section {name}. {hint}")
        self.slip_days = SlipDays(course)

    def deadline(self, student: Student) -> datetime | None:
        own = [self.sections[name] for name in _sections_of(student) if name in self.sections]
        if not (usual := own or list(filter(None, [self.config.deadline]))):
            return None
        deadline, extension = self._later(*usual), self.extensions.get(student.id, 0)
        if isinstance(extension, datetime):  # the deadline may since have moved past it
            return self._later(extension, deadline)
        return deadline + extension * DAY if extension else deadline  # by the clock on the wall

    def _later(self, *moments: datetime) -> datetime:
        """Python compares times in one zone by the wall clock, which repeats an hour each year."""
        return max(map(self._local, moments), key=datetime.timestamp)

    def _local(self, moment: datetime) -> datetime:
        return self.config.placed(moment).astimezone(self.config.zone)

    def _shown(self, moment: datetime) -> str:
        return f"{self._local(moment):%Y-%m-%d %H:%M} {self.config.timezone}"

    def lateness(
        self, student: Student, time: datetime | None, flagged_late: bool, due: datetime | None
    ) -> Lateness:
        """`due` is a personal deadline from the platform; the later of the two counts."""
        time, deadline = self.submitted.get(student.id, time), self.deadline(student)
        is_extended, late = student.id in self.extensions, self.config.late
        if deadline and due and self._later(deadline, due).timestamp() > deadline.timestamp():
            deadline, is_extended = self._local(due), True
        extension = f"Extension until {self._shown(deadline)}" if deadline and is_extended else ""
        if deadline and time:
            # 23:59:40 is still 23:59.
            handed_in = self._local(time).replace(second=0, microsecond=0)
            if handed_in.timestamp() - deadline.timestamp() > 60 * late.grace_minutes:
                why = f"handed in {self._shown(time)}, due {self._shown(deadline)}"
                return Lateness(max(1, math.ceil((handed_in - deadline) / DAY)), why, extension)
        elif flagged_late and not is_extended:
            return Lateness(late.days_if_flagged, "marked late in the LMS", extension)
        return Lateness(0, "", extension)

    def apply(
        self,
        result: Result,
        student: Student,
        time: datetime | None = None,
        flagged_late: bool = False,
        due: datetime | None = None,
    ) -> None:
        late, (days, why, extension) = (
            self.config.late,
            self.lateness(student, time, flagged_late, due),
        )
        result.adjustments = [Adjustment(extension, 0)] * bool(extension)
        left = self.slip_days.left(student.id)
        if used := min(days, left):
            reason = f"{counted(used, 'slip day')} used ({why}); {left - used} left"
            result.adjustments.append(Adjustment(reason, 0))
            days, why = days - used, f"beyond the slip days; {why}"
        if percent := min(days * late.percent_per_day, late.max_percent):
            reason = f"{counted(days, 'day')} late ({why}): {percent:g}% off"
            result.adjustments.append(Adjustment(reason, tidy(-result.raw_score * percent / 100)))
        if override := self.overrides.get(student.id):
            wanted = (result.score if override.score is None else override.score) + override.add
            change = tidy(max(wanted, 0) - result.score)
            result.adjustments.append(Adjustment(f"Changed by staff: {override.reason}", change))

    def fixed_score(self, student: Student) -> float | None:
        """A score that staff have set, which stands even where there is nothing to grade."""
        override = self.overrides.get(student.id)
        if override and override.score is not None:
            return tidy(max(override.score + override.add, 0))
        return None
