"""Canvas: its gradebook export, "Download Submissions", and the gradebook import."""

import gzip
import io
import json
import re
import tarfile
import unicodedata
from collections.abc import Iterator
from pathlib import PurePosixPath

from ..errors import UserError
from ..files import as_zip
from ..intake.downloads import Piece
from ..notices import Kind
from ..result import tidy
from .common.columns import Sheet
from .common.grade_file import GradeFile
from .common.platform import Claim, Listed, People, Platform
from .common.student import Student, name_key
from .common.tables import Row, plain

AFTER_THE_NAME = re.compile(r"(_late)?_(\d+)_(?:(\d+)_(.+)|(?:text|link)\.html)", re.IGNORECASE)
ANONYMOUS = re.compile(r"(late_)?(anon_[a-z\d]{5})_(?:\d+_(.+)|(?:text|link)\.html)", re.IGNORECASE)
NOT_SAID = (
    "Canvas leaves the names out of an anonymous assignment's download. Turn off anonymous "
    "grading, download again, or else say whose it is."
)
# Its other reports head Canvas's own number, and the SIS id, like this.
ROSTER_REPORTS = (
    ("studentid", "studentsisid"),
    ("canvasuserid", "sisid"),
    ("canvasuserid", "userid"),
)
ASSIGNMENT = re.compile(r"(.+) \(\d+\)()")
IDENTITY = "student lastname firstname id sisuserid sisloginid integrationid rootaccount section"
SORTABLE = "Canvas name"
RESERVED = re.compile(r"(current|final) (score|grade|points)", re.IGNORECASE)


class Canvas(Platform):
    looseness = 2
    has_numbers = flags_late = True
    upload_with = "Re-Upload Submissions"
    late_policy_warning = (
        "These scores have late penalties in them. If Canvas's own late policy is on, it takes "
        "them off twice: turn it off, or set max_percent = 0 under [late]."
    )
    group_score_warning = (
        "In a group assignment Canvas gives the last member's score to them all, unless "
        '"Assign Grades to Each Student Individually" is ticked in its settings. Tick that first.'
    )

    def adopts(self, sheet: Sheet) -> bool:
        names = set(sheet.names)
        for number, sid in ROSTER_REPORTS:
            if {number, sid} <= names:
                sheet.numbers[self.name], sheet.columns["sid"] = map(
                    sheet.names.index, (number, sid)
                )
                sheet.is_only_a_roster = True
                return True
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

    def claims(self, pieces: list[Piece], roster: People) -> Iterator[Claim]:
        for piece in (each for each in pieces if not each.is_folder):
            if match := ANONYMOUS.fullmatch(piece.name):
                late, owner, file_name = match.groups("")
                yield Claim(
                    piece,
                    owner,
                    file_name or "entry.html",
                    flagged_late=bool(late),
                    why_unknown=NOT_SAID,
                )
            elif readings := list(self._readings(piece)):
                yield max(readings, key=lambda claim: self._fit(claim.people[0], roster))

    def _readings(self, piece: Piece) -> Iterator[Claim]:
        """Yields each way to read the name. A group's name and a file's can have numbers too."""
        for start in [each.start() for each in re.finditer(r"(?i)(_late)?_\d+(?=_)", piece.name)][
            :2
        ]:
            if match := AFTER_THE_NAME.fullmatch(piece.name, start):
                late, user, attachment, file_name = match.groups()
                person = Student("", piece.name[:start], numbers={self.name: user})
                yield Claim(
                    piece,
                    user,
                    file_name or "entry.html",
                    [person],
                    flagged_late=bool(late),
                    serial=int(attachment) if attachment else None,
                )

    def _fit(self, person: Student, roster: People) -> tuple[bool, bool, bool]:
        numbered, named = self.by_number(person, roster) or [], self.by_name(person, roster)
        is_short = len(person.numbers[self.name]) < 3  # more likely a group's than a user's
        return bool(numbered and numbered[0] in named), bool(numbered or named), not is_short

    def by_number(self, person: Student, roster: People) -> list[Student] | None:
        number = person.numbers[self.name]
        if any(self.name in student.numbers for student in roster):
            return roster.having(self.name, number)
        return roster.having("id", number) or None

    def by_name(self, person: Student, roster: People) -> list[Student]:
        return roster.having("run together", person.name)

    def listed(self, sheet: Sheet, row: Row) -> Listed | None:
        if "student" not in sheet.names:
            return None
        return Listed(names=((SORTABLE, plain(row[sheet.names.index("student")])),))

    def is_own_name(self, piece: str, student: Student, listed: Listed) -> bool:
        """A group's files are under the group's name, with one member's number."""
        names = [name for kind, name in listed.names if kind == SORTABLE and name]
        if not names:
            words = student.name.replace(",", " ").split()
            names = ["".join(words[first:] + words[:first]) for first in range(len(words))]
        own = {spelling for name in names for spelling in _spellings(name)}
        readings = self._readings(Piece(piece))
        return any(own & _spellings(claim.people[0].name) for claim in readings)

    def feedback_file(self, pieces: list[str], page: str, text: str) -> tuple[str, bytes] | None:
        """Returns the report in the type of one of the student's files, whose name it will get."""
        by_type = _in_each_type(page, text)
        for ending, content in by_type.items():
            for piece in pieces:
                if piece.lower().endswith(ending) and (name := self._name_to_upload(piece)):
                    return name, content
        return None

    def _name_to_upload(self, piece: str) -> str:
        """Returns a name from which Canvas reads the right user and file, or "" if it has no file.

        Canvas takes the first two numbers between underscores, and ignores what ends as a link.
        """
        claim = next(self._readings(Piece(piece)), None)
        if not (claim and claim.serial):
            return ""
        fields, meant = piece.split("_"), [claim.owner, str(claim.serial)]
        is_read_right = [each for each in fields if each.isdecimal()][:2] == meant
        if is_read_right and not fields[-1].startswith("link"):
            return piece
        return f"student_{claim.owner}_{claim.serial}_feedback{PurePosixPath(piece).suffix}"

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
        if at is None:
            heading, points = grades.title, str(tidy(grades.most))
        else:
            heading, points = header[at], _points_possible(grades.sheet, identity[0], at)
        rows = [[*_cells(header, identity), heading]]
        if points:
            rows.append(["    Points Possible", *[""] * (len(identity) - 1), points])
        for row, score, most in grades.scored:
            if at is not None and plain(row[at]) == "EX":
                text = f"Left out, as Canvas has them excused: {plain(row[0])}."
                grades.tell(Kind.LEFT_OUT, text)
            else:
                who = map(plain, _cells(row, identity))
                rows.append([*who, grades.scaled(score, most, points)])
        return rows


def _spellings(name: str) -> set[str]:
    """Returns the name's letters without their accents, and without the letters that have any."""
    letters = re.sub(r"[\W\d_]", "", unicodedata.normalize("NFC", name).lower())
    return {name_key(letters), letters.encode("ascii", "ignore").decode()} - {""}


def _in_each_type(page: str, text: str) -> dict[str, bytes]:
    """Returns the report as a file with each ending, the best first. The last fits any name."""
    cell = {"cell_type": "raw", "metadata": {}, "source": text}
    notebook = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    tar = _as_tar("feedback.html", page.encode())
    return {
        ".zip": as_zip({"feedback.html": page.encode()}),
        ".txt": text.encode(),
        ".py": "".join(f"# {line}\n" for line in text.splitlines()).encode(),
        ".ipynb": json.dumps(notebook).encode(),
        ".tar": tar,
        **dict.fromkeys((".tar.gz", ".tgz"), gzip.compress(tar, mtime=0)),
        ".html": page.encode(),
        "": text.encode(),
    }


def _as_tar(name: str, content: bytes) -> bytes:
    entry, packed = tarfile.TarInfo(name), io.BytesIO()
    entry.size = len(content)
    with tarfile.open(fileobj=packed, mode="w") as tar:
        tar.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def _cells(row: Row, columns: list[int]) -> Row:
    return [row[at] for at in columns]


def _points_possible(sheet: Sheet, first_column: int, at: int) -> str:
    """Returns a column's maximum, from the row that has a label and belongs to no student."""
    for _, row in sheet.body:
        is_a_student = sheet.numbers_in(row) or sheet.cell(row, "sid") or sheet.cell(row, "login")
        if not is_a_student and plain(row[first_column]):
            return row[at]
    return ""
