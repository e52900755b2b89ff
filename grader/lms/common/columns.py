"""Recognises the columns of a roster or gradebook export, and which system wrote it."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from ...errors import UserError
from . import tables
from .tables import Row, Table, plain

HEADINGS = {
    "id": "id",
    "sid": "sid studentid sisuserid orgdefinedid idnumber studentnumber studentno userid idnummer "
    "matrikelnummer numerodidentification numerodeid",
    "login": "login username sisloginid loginid netid githubusername anmeldename",
    "identifier": "identifier rosteridentifier",
    "email": "email emailaddress mail emailadresse adressedecourriel courriel direcciondecorreo "
    "correo correoelectronico",
    "name": "name fullname student studentname vollstandigername nomcomplet nombrecompleto",
    "first": "firstname givenname first forename vorname prenom nombre",
    "last": "lastname surname familyname last nachname nom nomdefamille apellido apellidos",
    "role": "role",
    "status": "status",
    "submitted": "lastmodifiedsubmission",
    "canvas": "canvas",
    "moodle": "moodle",
}
MEANINGS = {heading: meaning for meaning, words in HEADINGS.items() for heading in words.split()}
IDENTIFYING = {"id", "sid", "login", "identifier", "email"}
PARTICIPANT = re.compile(r"\D*[ /]\D*\d+")  # "Participant 73019", "Teilnehmer/in73019"


def squashed(heading: str) -> str:
    text = unicodedata.normalize("NFKD", plain(heading).replace("(s)", "")).casefold()
    return "".join(filter(str.isalnum, text))


def meanings(header: Row) -> dict[str, int]:
    """The first column for each meaning."""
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

    def cell(self, row: Row, meaning: str) -> str:
        index = self.columns.get(meaning, len(row))
        value = plain(row[index]) if index < len(row) else ""
        value = re.sub(r"^(\d+)[.,]0+$", r"\1", value)  # an id that passed through a float
        if meaning == "moodle":
            return re.sub(r"\D", "", value)
        return value.removeprefix("#") if self.lms == "brightspace" else value


def read(path: Path, encoding: str | None = None) -> Sheet:
    table = tables.read(path, _headings_in, encoding)
    rows = [
        (number, row)
        for number, row in enumerate(table.rows, 1)
        if any(map(plain, row)) and not row[0].strip().startswith("# ")
    ]
    if not rows:
        raise UserError(f"{path} is empty. Give a file with one student in each row.")
    at = max(range(min(30, len(rows))), key=lambda index: _headings_in(rows[index][1]))
    header, body = rows[at][1], rows[at + 1 :]
    columns = meanings(header)
    if len(body) > 1 and squashed(body[-1][1][0]) in ("total", "totals", "sum", "average"):
        body.pop()  # a spreadsheet's last line
    if all(sum(1 for cell in row if plain(cell)) == 1 for _, row in rows):  # a list of ids
        column = next(index for index, cell in enumerate(rows[-1][1]) if plain(cell))
        return Sheet(table, ["id"], body if columns else rows, {"id": column})
    _find_by_content(header, body, columns)
    if not IDENTIFYING & set(columns) and "moodle" not in columns:
        raise UserError(f"{path} has no column of ids. Give it the header line: id,name,email")
    if not _headings_in(header) and any("@" in cell for cell in header):
        raise UserError(f"{path} has no header line. Put one first, such as: id,name,email")
    return with_lms(Sheet(table, header, body, columns))


def _find_by_content(header: Row, body: list[tuple[int, Row]], columns: dict[str, int]) -> None:
    """Moodle translates its headings."""

    def all_match(index: int, pattern: str | re.Pattern[str]) -> bool:
        cells = [plain(row[index]) for _, row in body if index < len(row)]
        return bool(cells) and all(re.fullmatch(pattern, cell) for cell in cells)

    if "email" not in columns:
        found = (i for i in range(len(header)) if all_match(i, r"[^@\s]+@[^@\s]+"))
        if (index := next(found, None)) is not None and index not in columns.values():
            columns["email"] = index
    at = columns.get("identifier", 0)
    if len(header) >= 5 and all_match(at, PARTICIPANT) and "github" not in str(header).lower():
        if len({re.sub(r"\d", "", plain("".join(row[at : at + 1]))) for _, row in body}) == 1:
            for meaning in [meaning for meaning, index in columns.items() if index == at]:
                del columns[meaning]
            columns["moodle"] = at
            if "email" in columns and at + 1 not in columns.values():
                columns.setdefault("name", at + 1)


def with_lms(sheet: Sheet) -> Sheet:
    names, columns = [squashed(heading) for heading in sheet.header], sheet.columns
    from_canvas = {"sisloginid", "sisuserid"} & set(names) or {"student", "section"} <= set(names)
    if "id" in columns and from_canvas:
        sheet.lms, columns["canvas"] = "canvas", columns.pop("id")
    elif "moodle" in columns and "id" not in columns:
        sheet.lms = "moodle"
    elif "orgdefinedid" in names or "endoflineindicator" in names:
        sheet.lms = "brightspace"
    elif names[:3] == ["lastname", "firstname", "username"]:
        sheet.lms = "blackboard"
    return sheet
