"""Canvas: its gradebook export, "Download Submissions", and the gradebook import."""

import re
import unicodedata
from collections.abc import Iterator

from ..errors import UserError
from ..intake.downloads import Piece
from ..result import tidy
from .common.columns import Sheet
from .common.grade_file import GradeFile
from .common.platform import Claim, People, Platform
from .common.student import Student, name_key
from .common.tables import Row, plain

FILE_NAME = re.compile(r"(.*?)(_late)?_(\d+)_(?:\d+_(.+)|(?:text|link)\.html)", re.IGNORECASE)
ASSIGNMENT = re.compile(r"(.+) \(\d+\)()")
IDENTITY = "student lastname firstname id sisuserid sisloginid integrationid rootaccount section"
RESERVED = re.compile(r"(current|final) (score|grade|points)", re.IGNORECASE)


class Canvas(Platform):
    looseness = 2
    has_numbers = flags_late = True

    def adopts(self, sheet: Sheet) -> bool:
        names = set(sheet.names)
        typical = {"sisloginid", "sisuserid"} & names or {"student", "section"} <= names
        if "id" not in sheet.columns or not typical:
            return False
        sheet.numbers[self.name] = sheet.columns.pop("id")
        return True

    def display_name(self, name: str) -> str:
        if name.count(", ") != 1:
            return name
        last, first = name.split(", ")
        family_first = unicodedata.east_asian_width(name[0]) == "W"
        return f"{last} {first}" if family_first else f"{first} {last}"

    def not_a_student(self, sheet: Sheet, person: Student) -> str:
        if sheet.lms != self.name:
            return ""
        if not person.id:
            return "a row about the assignments"
        made_up = (
            re.fullmatch("[0-9a-f]{40}", person.login) or name_key(person.name) == "student test"
        )
        return "the test student" if made_up and not person.sid else ""

    def claims(self, pieces: list[Piece]) -> Iterator[Claim]:
        for piece in pieces:
            if not piece.is_folder and (match := FILE_NAME.fullmatch(piece.name)):
                name, late, user, file_name = match.groups()
                person = Student("", name, numbers={self.name: user})
                yield Claim(
                    piece, user, file_name or "entry.html", [person], flagged_late=bool(late)
                )

    def by_number(self, person: Student, roster: People) -> list[Student] | None:
        number = person.numbers[self.name]
        if any(self.name in student.numbers for student in roster):
            return roster.having(self.name, number)
        return roster.having("id", number) or None

    def by_name(self, person: Student, roster: People) -> list[Student]:
        return roster.having("run together", person.name)

    def identity(self, student: Student) -> dict[str, str]:
        return {
            "Student": student.name,
            "ID": student.numbers.get(self.name, ""),
            "SIS User ID": student.sid or student.id,
            "SIS Login ID": student.login,
            "Section": "",
        }

    def grade_rows(self, grades: GradeFile) -> list[Row]:
        header, names = grades.sheet.header, grades.sheet.names
        identity = [names.index(name) for name in IDENTITY.split() if name in names]
        if RESERVED.search(grades.title):
            raise UserError(
                f"Canvas ignores a column called {grades.title}. Choose another --column."
            )
        at, _ = grades.column(ASSIGNMENT)
        sheet = grades.sheet
        about = (row for _, row in sheet.body if not sheet.numbers_in(row))
        about = (row for row in about if not sheet.cell(row, "sid") + sheet.cell(row, "login"))
        points_row = next((row for row in about if plain(row[identity[0]])), None)
        points = str(tidy(grades.most)) if at is None else points_row[at] if points_row else ""
        rows = [[*(header[i] for i in identity), grades.title if at is None else header[at]]]
        rows += [["    Points Possible", *[""] * (len(identity) - 1), points]] * bool(points)
        for row, score, most in grades.scored:
            if at is not None and plain(row[at]) == "EX":
                grades.notes.append(f"Left out, as Canvas has them excused: {plain(row[0])}.")
            else:
                rows.append(
                    [*(plain(row[i]) for i in identity), grades.scaled(score, most, points)]
                )
        return rows
