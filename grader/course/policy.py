"""Late penalties, extensions and overrides. They are worked out anew from raw scores each time."""

import math
from datetime import datetime, timedelta
from typing import TypeVar

from ..errors import UserError
from ..lms.common.student import Student
from ..result import Adjustment, Result, tidy
from ..text import counted
from .folder import Course

Setting = TypeVar("Setting")
DAY = timedelta(days=1)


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

    def deadline(self, student: Student) -> datetime | None:
        extension = self.extensions.get(student.id, 0)
        if not self.config.deadline:
            return None
        if isinstance(extension, datetime):  # the deadline may since have moved past it
            return self._later(extension, self.config.deadline)
        deadline = self._local(self.config.deadline)
        return deadline + extension * DAY if extension else deadline  # by the clock on the wall

    def _later(self, *moments: datetime) -> datetime:
        """Python compares times in one zone by the wall clock, which repeats an hour each year."""
        return max(map(self._local, moments), key=datetime.timestamp)

    def _local(self, moment: datetime) -> datetime:
        return self.config.placed(moment).astimezone(self.config.zone)

    def _shown(self, moment: datetime) -> str:
        return f"{self._local(moment):%Y-%m-%d %H:%M} {self.config.timezone}"

    def apply(
        self,
        result: Result,
        student: Student,
        time: datetime | None = None,
        flagged_late: bool = False,
        due: datetime | None = None,
    ) -> None:
        """`due` is a personal deadline from the platform; the later of the two counts."""
        result.adjustments = []
        time, deadline = self.submitted.get(student.id, time), self.deadline(student)
        late, days, why = self.config.late, 0, ""
        is_extended = student.id in self.extensions
        if deadline and due and self._later(deadline, due).timestamp() > deadline.timestamp():
            deadline, is_extended = self._local(due), True
        if deadline and is_extended:
            result.adjustments.append(Adjustment(f"Extension until {self._shown(deadline)}", 0))
        if deadline and time:
            # 23:59:40 is still 23:59.
            handed_in = self._local(time).replace(second=0, microsecond=0)
            if handed_in.timestamp() - deadline.timestamp() > 60 * late.grace_minutes:
                days = max(1, math.ceil((handed_in - deadline) / DAY))
                why = f"handed in {self._shown(time)}, due {self._shown(deadline)}"
        elif flagged_late and not is_extended:
            days, why = late.days_if_flagged, "marked late in the LMS"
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
