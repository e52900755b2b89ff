"""Recognises the columns of a roster or gradebook export."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import UserError
from . import tables
from .tables import Row, Table, plain

HEADINGS = {
    "id": "id",
    "sid": "sid studentid sisuserid sisid studentsisid orgdefinedid idnumber "
    "studentnumber studentno userid idnummer matrikelnummer numerodidentification numerodeid",
    "login": "login username sisloginid loginid netid githubusername anmeldename",
    "identifier": "identifier rosteridentifier",
    "email": "email emailaddress mail emailadresse adressedecourriel courriel direcciondecorreo "
    "correo correoelectronico",
    "name": "name fullname student studentname vollstandigername nomcomplet nombrecompleto "
    "nomecompleto",
    "first": "firstname givenname first forename vorname prenom nombre",
    "last": "lastname surname familyname last nachname nom nomdefamille apellido apellidos",
    "role": "role",
    "section": "section sections sectionname",
    "status": "status",
    "submitted": "lastmodifiedsubmission",
    "due": "duedate",
    "extension": "extensionduedate",
    "group": "group grupo groupe gruppe",
}
MEANINGS = {heading: meaning for meaning, words in HEADINGS.items() for heading in words.split()}
IDENTIFYING = {"id", "sid", "login", "identifier", "email"}


def squashed(heading: str) -> str:
    text = unicodedata.normalize("NFKD", plain(heading).replace("(s)", "")).casefold()
    return "".join(filter(str.isalnum, text))


def meanings(header: Row) -> dict[str, int]:
    """Returns the first column for each meaning."""
    named = reversed(list(enumerate(map(squashed, header[:50]))))
    return {MEANINGS[name]: index for index, name in named if name in MEANINGS}


def _headings_in(row: Row) -> int:
    return len(meanings(row))


@dataclass
class Sheet:
    table: Table
    header: Row
    body: list[tuple[int, Row]]  # with row numbers; blank rows are left out
    columns: dict[str, int]  # by meaning
    lms: str | None = None
    numbers: dict[str, int] = field(default_factory=dict)  # columns of platforms' own numbers
    is_only_a_roster: bool = False  # no grade file can be cut from it
    prefix: str = ""  # what the platform puts before each id

    @property
    def names(self) -> list[str]:
        return [squashed(heading) for heading in self.header]

    def all_match(self, index: int, pattern: str) -> bool:
        cells = [plain(row[index]) for _, row in self.body if index < len(row)]
        return bool(cells) and all(re.fullmatch(pattern, cell) for cell in cells)

    def numbers_in(self, row: Row) -> dict[str, str]:
        found = {name: re.sub(r"\D", "", _cell(row, at)) for name, at in self.numbers.items()}
        return {name: number for name, number in sorted(found.items()) if number}

    def cell(self, row: Row, meaning: str) -> str:
        return _cell(row, self.columns.get(meaning, len(row))).removeprefix(self.prefix)


def _cell(row: Row, index: int) -> str:
    value = plain(row[index]) if index < len(row) else ""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", value)  # an id that passed through a float


def read(path: Path, encoding: str | None = None, numbered: Sequence[str] = ()) -> Sheet:
    """Reads a table of people. `numbered` are the platforms that may have a column of numbers."""
    table = tables.read(path, _headings_in, encoding)
    rows = _filled_rows(table)
    if not rows:
        raise UserError(f"{path} is empty. Give a file with one student in each row.")
    header, body = _header_and_body(rows)
    columns = meanings(header)
    if (only := _only_column([row for _, row in rows])) is not None:  # a list of ids
        return Sheet(table, ["id"], body if columns else rows, {"id": only})
    sheet = Sheet(table, header, body, columns)
    sheet.numbers = {name: sheet.names.index(name) for name in numbered if name in sheet.names}
    _find_emails(sheet)
    return sheet


def _filled_rows(table: Table) -> list[tuple[int, Row]]:
    return [
        (number, row)
        for number, row in enumerate(table.rows, 1)
        if any(map(plain, row)) and not row[0].strip().startswith("# ")
    ]


def _header_and_body(rows: list[tuple[int, Row]]) -> tuple[Row, list[tuple[int, Row]]]:
    """Leaves out any title above the header, and a spreadsheet's last line of totals."""
    at = max(range(min(30, len(rows))), key=lambda index: _headings_in(rows[index][1]))
    header, body = rows[at][1], rows[at + 1 :]
    if len(body) > 1 and squashed(body[-1][1][0]) in ("total", "totals", "sum", "average"):
        body.pop()
    return header, body


def _only_column(rows: list[Row]) -> int | None:
    """Returns the column that is filled, if every row has just one filled cell."""
    filled = [[at for at, cell in enumerate(row) if plain(cell)] for row in rows]
    return filled[-1][0] if all(len(columns) == 1 for columns in filled) else None


def _find_emails(sheet: Sheet) -> None:
    """Finds the column of emails by what it holds, since its heading may be in any language."""
    if "email" in sheet.columns:
        return
    found = (at for at in range(len(sheet.header)) if sheet.all_match(at, r"[^@\s]+@[^@\s]+"))
    at = next(found, None)
    if at is not None and at not in sheet.columns.values():
        sheet.columns["email"] = at


def require_ids(path: Path, sheet: Sheet) -> None:
    if not IDENTIFYING & set(sheet.columns) and not sheet.numbers:
        raise UserError(f"{path} has no column of ids. Give it the header line: id,name,email")
    if not _headings_in(sheet.header) and any("@" in cell for cell in sheet.header):
        raise UserError(f"{path} has no header line. Put one first, such as: id,name,email")
