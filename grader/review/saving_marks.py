"""Writes marks into marks.csv. Every other row stays as it was typed."""

import csv
import io
import itertools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..course.grading import marks_file
from ..course.grading.marked_work import confirm_marks
from ..course.grading.marks_file import MARKS, Header, Row
from ..course.record.facts import key_of
from ..course.settings.config_file import BETWEEN_LINES
from ..errors import UserError
from ..lms.common import tables
from ..lms.common.student import Student
from ..result import BY_HAND
from .desk import Book, Desk
from .staff_files import CHANGED, StaffFile

FIRST_LINE = "id,item,points,comment\n"


class Mark(NamedTuple):
    points: str = ""
    lines: Sequence[str] = ()  # of the rubric
    comment: str = ""


def version_of(book: Book, student: Student, item: str) -> str:
    """Returns a hash of what a page showed: the student's work, and any mark that it had."""
    rows = book.marks.rows.get((student.key, item), ())
    marks = [(row.points, row.rubric_lines, row.comment) for row in rows]
    return key_of(book.grades[student.key].files, marks)


def save(desk: Desk, book: Book, item: str, mark: Mark, versions: dict[Student, str]) -> None:
    """Gives each student the mark in place of any that they had. An empty mark removes it."""
    for student, version in versions.items():
        if version != version_of(book, student, item):
            raise UserError(CHANGED.format("This mark, or the work that it is for,"))
    file = StaffFile(marks_file.find(desk.path) or desk.path / MARKS)
    if (file.content or b"").startswith(b"PK"):
        raise UserError(
            f"This page cannot write to {file.path.name}. Save it as marks.csv instead."
        )
    sheet = Sheet(file)
    if [row[1:] for row in sheet.rows] != [row[1:] for row in book.rows]:
        raise UserError(CHANGED.format(file.path.name))
    for student in versions:
        values = _values(book, student, item, mark) if any(mark) else {}
        sheet.put(book.marks.rows.get((student.key, item), ()), values)
    data, before = file.encoded(sheet.text), book.rows
    with file.draft(data) as draft:
        rows = marks_file.read_file(draft).rows
        sheet.require_others_intact(rows)
        desk.take_marks(rows, data)
    try:
        file.replace(data)
    except BaseException:
        desk.take_marks(before, file.content)
        raise
    for student in versions:
        _confirm(book, student, item)


def _confirm(book: Book, student: Student, item: str) -> None:
    """Notes which work was marked, if an earlier mark was for other work."""
    if book.grades[student.key].attention:
        graded = book.graded(student.key)
        if graded.result:
            confirm_marks(student, graded.result, item, graded.grade.files, book.assignment)
            book.graded(student.key)


def _values(book: Book, student: Student, item: str, mark: Mark) -> dict[str, str]:
    short = item.removeprefix(f"{BY_HAND}.")
    points = mark.points.strip().replace(",", ".")
    if mark.comment.strip().isdecimal():
        raise UserError("A comment that is only a number would be taken for points. Add a word.")
    return {
        "id": student.id,
        "item": short if book.marks.names(student, short) == item else item,
        "points": points,
        "comment": mark.comment.replace("\r\n", "\n").strip(),
        "assignment": book.assignment.label,
        "rubric_lines": f" {BETWEEN_LINES} ".join(mark.lines),
    }


class Sheet:
    """The text of marks.csv, as one piece for each of its rows."""

    def __init__(self, file: StaffFile) -> None:
        text = file.text if re.search(r"\w", file.text) else FIRST_LINE
        with file.draft(text.encode()) as draft:
            self.rows, _, header = marks_file.read_file(draft)
        assert header
        self.header: Header = header
        self.meanings = list(header.meanings)
        self.pieces = _pieces(text.removesuffix("\n") + "\n", header.separator)
        self._replaced: set[int] = set()

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def put(self, old: Sequence[Row], values: dict[str, str]) -> None:
        """Puts a row with these values where the first old row was, or else at the end."""
        for meaning, value in values.items():
            if value and meaning not in self.meanings:
                self._add_column(meaning)
        kept = self._cells(old[0].number) if old else []  # such as a column of staff's own
        kept += [""] * len(self.meanings)
        cells = [values.get(each, cell) for each, cell in zip(self.meanings, kept, strict=False)]
        for row in old:
            self._replaced.add(row.number)
            self.pieces[row.number - 1] = ""
        if values and old:
            self.pieces[old[0].number - 1] = self._line(cells)
        elif values:
            self.pieces.append(self._line(cells))

    def _add_column(self, meaning: str) -> None:
        """Adds it at the end. A last comment that had commas without quotes now needs them."""
        last, separator = len(self.meanings) - 1, self.header.separator
        for row in (row for row in self.rows if self.pieces[row.number - 1]):
            cells = self._cells(row.number)
            if len(cells) > len(self.meanings):
                ending = row.comment if self.meanings[last] == "comment" else cells[last]
                self.pieces[row.number - 1] = self._line([*cells[:last], ending])
        title = self.pieces[self.header.number - 1].rstrip(f" \n{separator}")
        self.pieces[self.header.number - 1] = f"{title}{separator}{meaning}\n"
        self.meanings.append(meaning)

    def _cells(self, number: int) -> list[str]:
        return next(_reader(self.pieces[number - 1], self.header.separator), [])

    def _line(self, cells: list[str]) -> str:
        return tables.as_csv([cells], self.header.separator).removesuffix("\r\n") + "\n"

    def require_others_intact(self, rows: list[Row]) -> None:
        now = set(map(_meaning_of, rows))
        kept = (row for row in self.rows if row.number not in self._replaced)
        if not now.issuperset(map(_meaning_of, kept)):
            raise UserError(
                "Saving this would disturb another row of marks.csv. Open that file in a "
                "spreadsheet and save it as CSV, and then try again."
            )


def _meaning_of(row: Row) -> Row:
    """Returns the row without its place in the file, or the spacing of its comment."""
    return row._replace(where="", number=0, comment=tables.plain(row.comment))


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _pieces(text: str, separator: str) -> list[str]:
    """Splits the text into its rows, of which one with a quoted line break has several lines."""
    lines, reader = list(io.StringIO(text)), _reader(text, separator)
    ends = [0, *(reader.line_num for _ in reader)]
    return ["".join(lines[start:end]) for start, end in itertools.pairwise(ends)]
