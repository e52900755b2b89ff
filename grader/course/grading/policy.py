"""Deadlines, slip days, late penalties and overrides. They are applied afresh to raw scores."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping
from datetime import datetime, timedelta
from typing import NamedTuple, TypeVar

from ...errors import UserError, suggestion
from ...lms.common.student import Student
from ...notices import Kind, to_student
from ...result import Adjustment, Result, tidy
from ...text import counted, folded
from ..assignment import Assignment
from ..course import Course

Setting = TypeVar("Setting")
DAY = timedelta(days=1)
BETWEEN_SECTIONS = r",? and |[,;] "  # Canvas writes "A and B", and "A, B, and C"


class HandedIn(NamedTuple):
    """What the LMS says of when one attempt was handed in."""

    time: datetime | None = None
    flagged_late: bool = False
    due: datetime | None = None  # the student's own deadline there
    takes_correction: bool = True  # whether a time under [submitted] is meant for it


class Lateness(NamedTuple):
    is_late: bool = False
    days: int = 0  # it can be 0 for late work, if the LMS does not say how late
    why: str = ""


class Cost(NamedTuple):
    """What lateness costs."""

    slip_days: int
    days_penalised: int
    percent: float
    points: float


def by_key(course: Course, heading: str, table: Mapping[str, Setting]) -> dict[int, Setting]:
    """Returns a table of course.toml with each student's key in place of what staff typed."""
    where, found = f"course.toml, {heading}: ", {}
    for label, value in table.items():
        student = course.everyone.named(label, where)
        if student.key in found:
            raise UserError(f"{where}{student} is listed under two names. Keep one.")
        found[student.key] = value
    return found


def sections_of(student: Student, known: Collection[str]) -> list[str]:
    """Returns those of the known sections, which are folded, that the student is in.

    A section's name can itself have a comma or an "and", so the longest names are taken first.
    """
    rest, found = folded(student.section), []
    for name in sorted(known, key=len, reverse=True):
        whole_name = rf"(^|{BETWEEN_SECTIONS}){re.escape(name)}(?=$|{BETWEEN_SECTIONS})"
        rest, count = re.subn(whole_name, r"\1*", rest)
        if count:
            found.append(name)
    return found


class Policy:
    def __init__(self, assignment: Assignment) -> None:
        self.config = config = assignment.config
        course, table = assignment.course, assignment.table
        self.extensions = by_key(course, table("extensions"), config.extensions)
        self.overrides = by_key(course, table("overrides"), config.overrides)
        self.settled = by_key(course, table("settled"), config.settled)
        self.submitted = by_key(course, table("submitted"), config.submitted)
        self.extra_slip_days = by_key(course, "[extra_slip_days]", config.extra_slip_days)
        self.sections = {folded(name): each.deadline for name, each in config.sections.items()}
        self._require_known_sections(assignment)
        self._spent_before: Counter[int] = Counter()
        for name in assignment.earlier:
            self._spent_before.update(course.record.slip_days(name))

    def _require_known_sections(self, assignment: Assignment) -> None:
        everyone = assignment.course.everyone
        for name in self.sections:
            if not any(sections_of(student, [name]) for student in everyone):
                known = {student.section for student in everyone} - {""}
                hint = suggestion(name, known) if known else "Give roster.csv a column `section`."
                where = f"course.toml, {assignment.table('sections')}"
                raise UserError(f"{where}: nobody is in the section {name}. {hint}")

    # When work is due, and how late it is.

    def deadline(self, student: Student) -> datetime | None:
        """Returns the student's deadline by course.toml, with any extension."""
        usual = [self.sections[name] for name in sections_of(student, self.sections)]
        if not usual and self.config.deadline:
            usual = [self.config.deadline]
        if not usual:
            return None
        deadline, extension = self._latest(*usual), self.extensions.get(student.key, 0)
        if isinstance(extension, datetime):  # the deadline may since have moved past it
            return self._latest(extension, deadline)
        return deadline + extension * DAY if extension else deadline  # by the clock on the wall

    def _own_deadline(self, student: Student, due: datetime | None) -> tuple[datetime | None, bool]:
        """Returns the later of our deadline and the LMS's, and whether it is an extension."""
        deadline = self.deadline(student)
        if deadline and due and self._local(due).timestamp() > deadline.timestamp():
            return self._local(due), True
        return deadline, student.key in self.extensions

    def time_of(self, student: Student, handed_in: HandedIn) -> datetime | None:
        """Returns when the attempt was handed in, as [submitted] corrects that."""
        if not handed_in.takes_correction:
            return handed_in.time
        return self.submitted.get(student.key, handed_in.time)

    def lateness(self, student: Student, handed_in: HandedIn) -> Lateness:
        time, late = self.time_of(student, handed_in), self.config.late
        deadline, is_extended = self._own_deadline(student, handed_in.due)
        if deadline and time:
            minute = self._local(time).replace(second=0, microsecond=0)  # 23:59:40 is still 23:59
            if minute.timestamp() - deadline.timestamp() > 60 * late.grace_minutes:
                why = f"handed in {self._shown(time)}, due {self._shown(deadline)}"
                return Lateness(True, max(1, math.ceil((minute - deadline) / DAY)), why)
        elif handed_in.flagged_late and not is_extended:
            return Lateness(True, late.days_if_flagged, "marked late in the LMS")
        return Lateness()

    def _latest(self, *moments: datetime) -> datetime:
        # Python compares times in one zone by the wall clock, which repeats an hour each year.
        return max(map(self._local, moments), key=datetime.timestamp)

    def _local(self, moment: datetime) -> datetime:
        return self.config.placed(moment).astimezone(self.config.zone)

    def _shown(self, moment: datetime) -> str:
        return f"{self._local(moment):%Y-%m-%d %H:%M} {self.config.timezone}"

    # What lateness costs.

    def slip_day_budget(self, student: Student) -> int:
        return self.config.late.slip_days + self.extra_slip_days.get(student.key, 0)

    def slip_days_left(self, student: Student) -> int:
        """Returns how many the earlier assignments have left them."""
        return max(0, self.slip_day_budget(student) - self._spent_before[student.key])

    def cost(self, student: Student, days_late: int, raw_score: float) -> Cost:
        """Spends slip days on the late days, unless that would not save the student a point."""
        usable = min(days_late, self.slip_days_left(student))
        if self.config.max_slip_days is not None:
            usable = min(usable, self.config.max_slip_days)
        if not raw_score or self._percent(days_late - usable) == self._percent(days_late):
            usable = 0
        percent = self._percent(days_late - usable)
        return Cost(usable, days_late - usable, percent, tidy(raw_score * percent / 100))

    def _percent(self, days: int) -> float:
        return min(days * self.config.late.percent_per_day, self.config.late.max_percent)

    def apply(self, result: Result, student: Student, handed_in: HandedIn) -> Cost:
        """Sets the result's adjustments, and tells the student what slip days they have left."""
        lateness = self.lateness(student, handed_in)
        cost = self.cost(student, lateness.days, result.raw_score)
        left = self.slip_days_left(student) - cost.slip_days
        result.adjustments = self._extension(student, handed_in)
        result.adjustments += _for_lateness(lateness, cost, left)
        override = self.overrides.get(student.key)
        if override and not override.excused:
            wanted = (result.score if override.score is None else override.score) + override.add
            change = tidy(max(wanted, 0) - result.score)
            reason = f"Changed by staff: {override.reason}"
            result.adjustments.append(Adjustment(reason, change, "override"))
        if self.slip_day_budget(student):
            result.slip_days_left = left
            text = f"You have {counted(left, 'slip day')} left after this assignment."
            result.tell([to_student(Kind.SLIP_DAYS, text)])
        return cost

    def _extension(self, student: Student, handed_in: HandedIn) -> list[Adjustment]:
        deadline, is_extended = self._own_deadline(student, handed_in.due)
        if deadline and is_extended:
            return [Adjustment(f"Extension until {self._shown(deadline)}", 0, "extension")]
        return []

    # What staff have settled.

    def is_excused(self, student: Student) -> bool:
        return student.key in self.overrides and self.overrides[student.key].excused

    def fixed_score(self, student: Student) -> float | None:
        """Returns a score that staff have set. It stands even where there is nothing to grade."""
        override = self.overrides.get(student.key)
        if override and override.score is not None:
            return tidy(max(override.score + override.add, 0))
        return None


def _for_lateness(lateness: Lateness, cost: Cost, left: int) -> list[Adjustment]:
    adjustments, why = [], lateness.why
    if cost.slip_days:
        reason = f"{counted(cost.slip_days, 'slip day')} used ({why}); {left} left"
        adjustments.append(Adjustment(reason, 0, "slip days"))
        why = f"beyond the slip days; {why}"
    if cost.percent:
        reason = f"{counted(cost.days_penalised, 'day')} late ({why}): {cost.percent:g}% off"
        adjustments.append(Adjustment(reason, tidy(-cost.points), "penalty"))
    return adjustments
