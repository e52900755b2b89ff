"""Blackboard's Original view: the Grade Center's download and upload, and assignment files."""

import re
from collections.abc import Iterator

from ..intake.downloads import Piece
from ..text import decode
from .common.columns import Sheet
from .common.grade_file import GradeFile
from .common.platform import Claim, FileFormat, People, Platform
from .common.student import Student
from .common.tables import Row, Table
from .common.times import valid_time

FILE_NAME = re.compile(r"(.+)_attempt_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)")
ASSIGNMENT = re.compile(r"(.+?) ?(?:\[Total Pts: (?:up to )?([\d.,]+).*\])? ?\|\d+")


class Blackboard(Platform):
    looseness = 1
    id_is_login = True

    def adopts(self, sheet: Sheet) -> bool:
        return sheet.names[:3] == ["lastname", "firstname", "username"]

    def not_a_student(self, sheet: Sheet, person: Student) -> str:
        return "the preview user" if person.login.endswith("_previewuser") else ""

    def claims(self, pieces: list[Piece], roster: People) -> Iterator[Claim]:
        matches = [(piece, match) for piece in pieces if (match := FILE_NAME.fullmatch(piece.name))]
        receipts = {
            (match[1], match[2]): decode(piece.read(2**18))
            for piece, match in matches
            if not match[3]
        }
        for piece, match in matches:
            receipt = receipts.get((match[1], match[2]), "")
            # Only the first line and the last section: the student writes what lies between.
            login = re.match(r"[^\n]*\(([^()\n]+)\)[ \t]*\n", receipt)
            files = receipt.rpartition("\nFiles:")[2]
            listed = re.findall(r"Original filename: *(.+)\n\s*Filename: *(.+)", files)
            originals = {stored.strip(): original.strip() for original, stored in listed}
            parts = match[1].split("_")
            logins = [login[1]] if login else ["_".join(parts[i:]) for i in range(1, len(parts))]
            file_name = str(originals.get(piece.name, match[3] or "receipt.log"))
            time = valid_time(*map(int, match[2].split("-")))
            yield Claim(
                piece, match[1], re.split(r"[/\\]", file_name)[-1], [], logins, match[2], time
            )

    def identity(self, student: Student) -> dict[str, str]:
        first, _, last = student.name.rpartition(" ")
        return {"Last Name": last, "First Name": first, "Username": student.login or student.id}

    def grade_rows(self, grades: GradeFile) -> list[Row]:
        header, (at, points) = grades.sheet.header, grades.column(ASSIGNMENT)
        wanted = ("last", "first", "login", "sid")
        identity = sorted(grades.sheet.columns[k] for k in wanted if k in grades.sheet.columns)
        rows = [[*(header[i] for i in identity), grades.title if at is None else header[at]]]
        for row, score, most in grades.scored:
            rows.append([*(row[i] for i in identity), grades.scaled(score, most, points)])
        return rows

    def file_format(self, export: Table) -> FileFormat:
        if export.separator == "\t":
            return FileFormat("xls", "\t", export.encoding, quote_all=True)
        return super().file_format(export)._replace(separator=export.separator, quote_all=True)
