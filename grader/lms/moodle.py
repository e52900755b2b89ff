"""Moodle: an assignment's grading worksheet, both ways, and "Download all submissions"."""

import re
from collections.abc import Iterator
from datetime import datetime

from ..errors import UserError
from ..intake.downloads import Piece
from .common.columns import Sheet, squashed
from .common.grade_file import GradeFile
from .common.platform import Claim, FileFormat, People, Platform
from .common.student import Student
from .common.tables import Row, Table, guarded, plain
from .common.times import prose_time

FILE_NAME = re.compile(r"(.*?)(?:_(\d+))?_assignsubmission_(?:file|onlinetext|\w+?)(?:_(.*))?")
PARTICIPANT = r"\D*[ /]\D*\d+"  # "Participant 73019", "Teilnehmer/in73019"
GRADE_HEADINGS = ("grade", "bewertung", "note", "calificacion", "cijfer", "valutazione", "nota")


class Moodle(Platform):
    has_numbers = True  # a participant's number belongs to one assignment
    other_source_of_times = "pass Moodle's grading worksheet as --gradebook"
    stale_export_warning = (
        "This is cut from an earlier worksheet, and would undo feedback comments written in "
        "Moodle since. If there are any, download it again and pass --gradebook FILE."
    )

    def adopts(self, sheet: Sheet) -> bool:
        """By what the cells hold, because Moodle translates its headings."""
        columns, at = sheet.columns, sheet.columns.get("identifier", 0)
        labels = {re.sub(r"\d", "", plain("".join(row[at : at + 1]))) for _, row in sheet.body}
        likely = len(sheet.header) >= 5 and "github" not in str(sheet.header).lower()
        if likely and len(labels) == 1 and sheet.all_match(at, PARTICIPANT):
            for meaning in [meaning for meaning, index in columns.items() if index == at]:
                del columns[meaning]
            sheet.numbers[self.name] = at
            if "email" in columns and at + 1 not in columns.values():
                columns.setdefault("name", at + 1)
        return self.name in sheet.numbers and "id" not in columns

    def hand_in(self, sheet: Sheet, row: Row) -> tuple[datetime | None, bool]:
        return prose_time(sheet.cell(row, "submitted")), sheet.cell(row, "status").startswith(
            "Draft"
        )

    def claims(self, pieces: list[Piece]) -> Iterator[Claim]:
        for piece in pieces:
            if match := FILE_NAME.fullmatch(piece.name):
                name, number, file_name = match.groups("")
                person = Student("", name, numbers={self.name: number})
                yield Claim(piece, f"{name}_{number}", file_name, [person])

    def by_number(self, person: Student, roster: People) -> list[Student] | None:
        numbered = roster.having(self.name, person.numbers[self.name])
        if not numbered:
            return None
        # A worksheet from another assignment gives the same numbers to other people.
        named = self.by_name(person, roster)
        return numbered if numbered[0] in named or not named else numbered + named

    def identity(self, student: Student) -> dict[str, str]:
        raise UserError(
            "Moodle imports only its own grading worksheet. Pass it as --gradebook FILE."
        )

    def grade_rows(self, grades: GradeFile) -> list[Row]:
        header, names = grades.sheet.header, grades.sheet.names
        at = next(
            (
                i
                for i, name in enumerate(names)
                if name in (*GRADE_HEADINGS, squashed(grades.title))
            ),
            None,
        )
        if at is None:
            raise UserError(
                "The worksheet's grade column was not found. Give --column its heading."
            )
        most_at = names.index("maximumgrade") if "maximumgrade" in names else at + 1
        for row, score, most in grades.scored:
            # Moodle silently skips a grade above its maximum.
            row[at] = grades.scaled(min(score, most), most, "".join(row[most_at : most_at + 1]))
        rows = [header, *(row for row, _, _ in grades.scored)]
        # A comment that had to be defused would replace the stored one; it need not be sent.
        if len(header) - 1 > most_at and any(guarded(row[-1]) != row[-1] for row in rows):
            return [row[:-1] for row in rows]
        return rows

    def file_format(self, export: Table) -> FileFormat:
        return super().file_format(export)._replace(separator=export.separator)
