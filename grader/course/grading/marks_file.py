"""Reads marks.csv as a spreadsheet or a person saves it. What could be misread is an error."""

import re
from pathlib import Path
from typing import NamedTuple

from ...errors import UserError
from ...lms.common import tables
from ...lms.common.columns import squashed

MARKS = "marks.csv"
FORMAT = 1
POINTS = ("points", "point", "pts", "score", "scores", "mark", "marks", "grade")
SPELLINGS = {
    "id": "id student studentid",
    "item": "item",
    "points": " ".join(POINTS),
    "comment": "comment comments feedback remark remarks",
    "assignment": "assignment",
    "rubric_lines": "rubriclines",
    "format": "format",
}
HEADINGS = {word: meaning for meaning, words in SPELLINGS.items() for word in words.split()}
READABLE = re.compile(r"marks(\.(csv|tsv|txt|xlsx))+", re.IGNORECASE)
LOOKS_MEANT = re.compile(r"marks\b.*\.(csv|tsv|xlsx?|xlsm|ods|numbers)", re.IGNORECASE)


class Row(NamedTuple):
    where: str
    id: str = ""
    item: str = ""
    points: str = ""
    comment: str = ""
    assignment: str = ""
    rubric_lines: str = ""
    number: int = 0  # in the file, from 1


class MarksFile(NamedTuple):
    rows: list[Row]
    guessed_encoding: str = ""
    header: "Header | None" = None


def find(course: Path) -> Path | None:
    """Returns the course's file of marks, in whichever letter case and format it was saved."""
    names = sorted(path.name for path in course.iterdir() if path.is_file())
    readable = [name for name in names if READABLE.fullmatch(name)]
    if len(readable) > 1:
        raise UserError(f"{course} has both {' and '.join(readable)}. Keep the marks in one.")
    if readable:
        return course / readable[0]
    if meant := [name for name in names if LOOKS_MEANT.fullmatch(name)]:
        raise UserError(f"{course / meant[0]} is not read. Save it as marks.csv or marks.xlsx.")
    return None


def read(course: Path) -> MarksFile:
    path = find(course)
    return read_file(path) if path else MarksFile([])


def read_file(path: Path) -> MarksFile:
    table = tables.read(path, lambda row: sum(squashed(cell) in HEADINGS for cell in row))
    filled = [(n, row) for n, row in enumerate(table.rows, 1) if any(map(tables.plain, row))]
    if not filled:
        return MarksFile([])
    at = _header_among(path, [row for _, row in filled])
    header = Header(path, *filled[at], table.separator if table.is_text else "")
    rows = [header.row(number, cells) for number, cells in filled[at + 1 :]]
    return MarksFile(rows, table.encoding if table.guessed else "", header)


def _header_among(path: Path, rows: list[list[str]]) -> int:
    """Returns the index of the header, which may have a title above it."""
    for at, cells in enumerate(rows):
        if {"id", "item"} <= {HEADINGS.get(squashed(cell)) for cell in cells}:
            return at
    raise UserError(f"{path} needs the header line: id,item,points,comment")


class Header:
    def __init__(self, path: Path, number: int, cells: list[str], separator: str) -> None:
        while not tables.plain(cells[-1]):
            cells = cells[:-1]
        self.path, self.number, self.separator = path, number, separator
        self.titles = [tables.plain(cell) for cell in cells]
        names = [squashed(cell) for cell in cells]
        self.meanings = [_meaning(name, names) for name in names]
        for meaning in SPELLINGS:
            if self.meanings.count(meaning) > 1:
                raise UserError(f"{path} has two columns that could be `{meaning}`. Rename one.")

    def row(self, number: int, cells: list[str]) -> Row:
        where = f"{self.path}, row {number}"
        self._require_whole_number(where, cells)
        self._require_nothing_unread(where, cells)
        values = {m: tables.plain(c) for m, c in zip(self.meanings, cells, strict=False) if m}
        if "comment" in values:
            values["comment"] = self._comment(cells)
        if values.pop("format", "") not in ("", str(FORMAT)):
            raise UserError(f"{self.path} was written for a newer factorkit. Upgrade to read it.")
        return Row(where, **values, number=number)

    def _comment(self, cells: list[str]) -> str:
        """Returns the comment with its line breaks. In the last column, commas need no quotes."""
        at = self.meanings.index("comment")
        if at == len(self.meanings) - 1:
            text = (self.separator or " ").join(cells[at:]).strip(f" \n{self.separator}")
        else:
            text = cells[at].strip() if "\n" in cells[at].strip() else tables.plain(cells[at])
        return re.sub(r"^'(?=[=+\-@])", "", text)  # which kept a spreadsheet from seeing a formula

    def _require_whole_number(self, where: str, cells: list[str]) -> None:
        """Stops at 2,5 without quotes, which a comma-separated file reads as two cells."""
        if self.separator != "," or "points" not in self.meanings:
            return
        at = self.meanings.index("points")
        pair = [cell.strip() for cell in cells[at : at + 2]]
        is_next_a_number = self.meanings[at + 1 : at + 2] in ([""], ["format"], ["assignment"])
        if is_next_a_number and len(cells) <= len(self.meanings):
            return
        if len(pair) == 2 and all(cell.isdecimal() for cell in pair):
            raise UserError(
                f"{where}: {','.join(pair)} is read as two cells. For that many points, write "
                f"{'.'.join(pair)}."
            )

    def _require_nothing_unread(self, where: str, cells: list[str]) -> None:
        beyond = any(map(tables.plain, cells[len(self.meanings) :]))
        if beyond and self.meanings[-1] != "comment":
            raise UserError(f"{where} has more cells than the header. Put text in double quotes.")
        row = list(zip(self.meanings, self.titles, cells, strict=False))
        if any(meaning == "points" and tables.plain(cell) for meaning, _, cell in row):
            return
        for meaning, title, cell in row:
            could_be_points = "points" not in self.meanings or squashed(title) in POINTS
            if not meaning and could_be_points and re.search(r"\d", cell):
                raise UserError(
                    f"{where}: the column {title[:40]!r} is not read. Put the points under "
                    "the heading `points`."
                )


def _meaning(name: str, names: list[str]) -> str:
    """Returns what a heading means. Beside the usual heading, another spelling means nothing."""
    meaning = HEADINGS.get(name, "")
    return "" if name != meaning and meaning in names else meaning
