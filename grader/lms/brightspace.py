"""Brightspace: its grade export and import, and an assignment's download."""

import re
from collections.abc import Iterator

from ..intake.downloads import Piece
from .common.columns import Sheet, squashed
from .common.grade_file import GradeFile
from .common.platform import Claim, Listed, People, Platform
from .common.student import Student, bare_name_key
from .common.tables import Row
from .common.times import prose_time

FILE_NAME = re.compile(
    r"(\d+-\d+) ?- (.+?) ?- ([^-]*?\d{4}(?:-\d\d-\d\d)?[^-]*? "
    r"\d{1,2}[:_ ]?\d\d(?:\s?[AP]M)?)(?: - (.+))?",
    re.IGNORECASE,
)
ASSIGNMENT = re.compile(r"(.+) Points Grade(?: <.*?MaxPoints:([\d.,]+).*>)?")


def _person(name: str, roster: People) -> Student:
    """Returns whom a folder names. A site can put a number or a username beside the name."""
    words = re.sub(r"[()]", " ", name).split()
    labels = [word for word in words if re.search(r"\d", word)]
    known = {
        s for label in labels for kind in ("sid", "id", "login") for s in roster.having(kind, label)
    }
    if len(known) == 1:
        return Student(known.pop().id)
    bare = " ".join(word for word in words if word not in labels and word != "-")
    return Student("", name if roster.having("name", name) else bare)


class Brightspace(Platform):
    knows_only_names = True
    upload_with = "Add Feedback Files"

    def adopts(self, sheet: Sheet) -> bool:
        if {"orgdefinedid", "endoflineindicator"}.isdisjoint(sheet.names):
            return False
        sheet.prefix = "#"
        return True

    def claims(self, pieces: list[Piece], roster: People) -> Iterator[Claim]:
        for piece in pieces:
            if match := FILE_NAME.fullmatch(piece.name):
                numbers, name, when, file_name = match.groups("")
                person = _person(name, roster)
                yield Claim(piece, numbers, file_name, [person], [], when, prose_time(when))

    def is_own_name(self, piece: str, student: Student, listed: Listed) -> bool:
        """A group's folder has the group's name in it, beside or in place of the sender's."""
        match = FILE_NAME.fullmatch(piece.removesuffix("/"))
        if not match:
            return False
        known = " ".join([student.name, student.id, student.sid, student.login])
        other_words = set(bare_name_key(match[2]).split()) - set(bare_name_key(known).split())
        return not other_words or " - " not in match[2]

    def feedback_file(self, pieces: list[str], page: str, text: str) -> tuple[str, bytes] | None:
        match = FILE_NAME.fullmatch(pieces[0].removesuffix("/"))
        after = "/" if pieces[0].endswith("/") else " - "
        return match and (f"{pieces[0][: match.end(3)]}{after}feedback.html", page.encode())

    def identity(self, student: Student) -> dict[str, str]:
        return {"OrgDefinedId": f"#{student.sid or student.id}"}

    def grade_rows(self, grades: GradeFile) -> list[Row]:
        header, (at, points) = grades.sheet.header, grades.column(ASSIGNMENT)
        identity = [i for i, h in enumerate(header) if squashed(h) in ("orgdefinedid", "username")]
        heading = f"{grades.title} Points Grade" if at is None else header[at].partition(" <")[0]
        rows = [[*(header[i] for i in identity), heading, "End-of-Line Indicator"]]
        for row, score, most in grades.scored:
            rows.append([*(row[i] for i in identity), grades.scaled(score, most, points), "#"])
        return rows
