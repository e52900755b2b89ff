"""The term's budget of free late days. Assignments spend it in the order of their deadlines."""

from collections import Counter

from ... import files
from ..folder import Course

FORMAT = 1
DAYS_LATE = "days-late.json"  # in each assignment's grades


def days_late(course: Course, assignment: str | None) -> dict[str, int]:
    path = course.path / "grades" / (assignment or "") / DAYS_LATE
    return dict(files.read_json(path, FORMAT)["days"]) if path.exists() else {}


class SlipDays:
    def __init__(self, course: Course) -> None:
        self.course, self.spent = course, Counter[str]()
        for name in course.earlier:
            budget = course.term[name].late.slip_days
            for id_, days in days_late(course, name).items():
                self.spent[id_] = max(self.spent[id_], min(budget, self.spent[id_] + days))

    def left(self, id_: str) -> int:
        return max(0, self.course.config.late.slip_days - self.spent[id_])

    def record(self, days: dict[str, int]) -> bool:
        """Whether that changes what later assignments have left."""
        days = {id_: number for id_, number in days.items() if number}
        if days == days_late(self.course, self.course.assignment):
            return False
        record = files.as_json({"format": FORMAT, "days": days})
        files.write(self.course.place("grades") / DAYS_LATE, record)
        return self.course.config.late.slip_days > 0
