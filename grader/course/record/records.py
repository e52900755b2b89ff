"""What a course remembers in order to notice changes: its secret, and everyone ever enrolled."""

from collections.abc import Iterable
from pathlib import Path

from ... import files
from ...lms.common.student import Student
from ..people.roster import FIELDS
from ..settings.secret import check_value

FORMAT = 1
RECORDS = ".generated/records.json"


class Records:
    def __init__(self, course: Path) -> None:
        self.course, self.path = course, course / RECORDS
        stored = files.read_json(self.path, FORMAT) if self.path.exists() else {}
        self.secret: str = stored.get("secret", "")  # the check value, once the secret is in use
        self.enrolled = {each["id"]: Student(**each) for each in stored.get("enrolled", ())}

    def everyone(self) -> list[Student]:
        """A course from before these records has only its files to go by."""
        paths = (
            *self.course.glob("problems/**/*.json"),
            *self.course.glob("grades/results/*.json"),
        )
        return list(({path.stem: Student(path.stem) for path in paths} | self.enrolled).values())

    def save(self, students: Iterable[Student], secret: str = "") -> None:
        self.enrolled |= {student.id: student for student in students}
        self.secret = check_value(secret) if secret else self.secret
        people = [{name: getattr(s, name) for name in FIELDS} for s in self.enrolled.values()]
        record = {"format": FORMAT, "secret": self.secret, "enrolled": people}
        files.write(self.path, files.as_json(record))
