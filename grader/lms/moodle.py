"""Moodle: an assignment's grading worksheet, both ways, and "Download all submissions"."""

import re
from collections.abc import Iterator

from ..errors import UserError
from ..intake.downloads import Piece
from ..notices import Kind
from .common.columns import Sheet, squashed
from .common.grade_file import GradeFile
from .common.platform import Claim, FileFormat, Listed, People, Platform
from .common.student import Student, bare_name_key, name_key
from .common.tables import Row, Table, guarded, plain
from .common.times import prose_time

FILE_NAME = re.compile(r"(.*?)(?:_(\d+))?_assignsubmission_(?:file|onlinetext|\w+?)(?:_(.*))?")
# "Participant 73019", "Teilnehmer/in73019", "Participante73019"
PARTICIPANT = r"(\D*[ /]\D*|\D{6,}|[^\x00-\x7f]+)\d+"
EXTENSION = re.compile(r"extension granted until:?(.*?\d:\d\d(?:\s?[ap]m)?)", re.IGNORECASE)
GRADE_HEADINGS = (
    "grade",
    "bewertung",
    "note",
    "calificacion",
    "cijfer",
    "valutazione",
    "nota",
    "avaliacao",
)
SCALE_HEADINGS = ("scale", "skala", "bareme", "escala", "schaal", "scala")
LISTED_AS, GROUP = "Moodle name", "Moodle group"


def _as_in_a_path(name: str) -> str:
    return re.sub(r"[\W_]", "", name)


def _has_participants(sheet: Sheet, at: int) -> bool:
    """Says whether each cell of the column is the same word and then a number."""
    if len(sheet.header) < 5 or "github" in str(sheet.header).lower():
        return False
    is_own_id = at in map(sheet.columns.get, ("id", "sid", "login"))  # such as student001
    if is_own_id and not sheet.all_match(at, r"\D*[ /]\D*\d+"):
        return False
    words = {re.sub(r"\d", "", plain("".join(row[at : at + 1]))) for _, row in sheet.body}
    return len(words) == 1 and sheet.all_match(at, PARTICIPANT)


def _grade_column(grades: GradeFile) -> int:
    for at, name in enumerate(grades.sheet.names):
        if name in (*GRADE_HEADINGS, squashed(grades.title)):
            return at
    raise UserError("The worksheet's grade column was not found. Give --column its heading.")


def _require_points(headings: list[str], maximum: str) -> None:
    has_words = not maximum[:1].isdecimal() and len(maximum) > 3
    if has_words or set(SCALE_HEADINGS) & set(headings):
        raise UserError(
            "This assignment is marked on a scale, and Moodle would ignore points. Set its "
            "grade type to Point, download the worksheet again, and pass it as --gradebook."
        )


class Moodle(Platform):
    has_numbers = True  # a participant's number belongs to one assignment
    exports_one_assignment = True
    upload_with = "Upload multiple feedback files in a zip"
    other_source_of_times = "pass Moodle's grading worksheet as --gradebook"
    stale_export_warning = (
        "This file is made from an earlier worksheet, so it would undo any feedback comments "
        "written in Moodle since. To keep those, download it again and pass --gradebook FILE."
    )

    def adopts(self, sheet: Sheet) -> bool:
        """Knows its worksheet by what the cells hold, because Moodle translates the headings."""
        columns, at = sheet.columns, sheet.columns.get("identifier", 0)
        if _has_participants(sheet, at):
            for meaning in [meaning for meaning, index in columns.items() if index == at]:
                del columns[meaning]
            sheet.numbers[self.name] = at
            if "email" in columns and at + 1 not in columns.values():
                columns.setdefault("name", at + 1)
        return self.name in sheet.numbers and "id" not in columns

    def listed(self, sheet: Sheet, row: Row) -> Listed:
        status = sheet.cell(row, "status")
        dates = [sheet.cell(row, "due"), sheet.cell(row, "extension"), *EXTENSION.findall(status)]
        participant = re.sub(r"\d", "", row[sheet.numbers[self.name]])  # in blind marking
        names = ((LISTED_AS, sheet.cell(row, "name")), (LISTED_AS, participant))
        return Listed(
            prose_time(sheet.cell(row, "submitted")),
            max(filter(None, map(prose_time, dates)), default=None),
            status.lower().startswith("draft"),
            tuple(
                (kind, _as_in_a_path(name))
                for kind, name in (*names, (GROUP, sheet.cell(row, "group")))
            ),
        )

    def claims(self, pieces: list[Piece], roster: People) -> Iterator[Claim]:
        for piece in pieces:
            if match := FILE_NAME.fullmatch(piece.name):
                name, number, file_name = match.groups("")
                members = [Student(each.id) for each in roster.having(GROUP, _as_in_a_path(name))]
                people = members or [Student("", name, numbers={self.name: number})]
                why = f"{name} is not on the roster. If it is a group, pass a grading worksheet "
                why += "with a Group column as --gradebook, or list its members."
                yield Claim(
                    piece,
                    f"{name}_{number}",
                    file_name,
                    people,
                    why_unknown=why,
                    is_listed_group=bool(members),
                )

    def by_number(self, person: Student, roster: People) -> list[Student] | None:
        """Returns who has the number, if the name fits too. A number may be a group's, or stale."""
        numbered = roster.having(self.name, person.numbers[self.name])
        if not numbered:
            return None
        named = self.by_name(person, roster)
        if numbered[0] in named + roster.having(LISTED_AS, _as_in_a_path(person.name)):
            return numbered
        shared_words = set(name_key(person.name).split()) & set(name_key(numbered[0].name).split())
        if named:
            return numbered + named
        return numbered if any(len(word) > 2 for word in shared_words) else []

    def is_own_name(self, piece: str, student: Student, listed: Listed) -> bool:
        """A group's number is a group's to some Moodles and a participant's to others."""
        match = FILE_NAME.fullmatch(piece.removesuffix("/"))
        if not match or any(kind == GROUP and name for kind, name in listed.names):
            return False
        if number := student.numbers.get(self.name):
            return number == match[2]
        return bare_name_key(match[1]) == bare_name_key(student.name)

    def feedback_file(self, pieces: list[str], page: str, text: str) -> tuple[str, bytes] | None:
        match = FILE_NAME.fullmatch(pieces[0].removesuffix("/"))
        if not (match and match[2]):
            return None
        name = re.sub("[~_]", " ", match[1]).lstrip(".")  # or Moodle would ignore the file
        return f"{name}_{match[2]}_assignsubmission_file/feedback.html", page.encode()

    def identity(self, student: Student) -> dict[str, str]:
        raise UserError(
            "Moodle imports only its own grading worksheet. Pass it as --gradebook FILE."
        )

    def grade_rows(self, grades: GradeFile) -> list[Row]:
        header, names = grades.sheet.header, grades.sheet.names
        at = _grade_column(grades)
        most_at = names.index("maximumgrade") if "maximumgrade" in names else at + 1
        for row, score, most in grades.scored:
            theirs = plain("".join(row[most_at : most_at + 1]))
            _require_points(names, theirs)
            if score > most:
                grades.tell(
                    Kind.ABOVE_MAXIMUM,
                    f"Cut to the maximum, as Moodle skips a grade above it: {plain(row[1])}, "
                    f"from {score:g} to {most:g}. Give the extra credit in Moodle's gradebook.",
                )
            row[at] = grades.scaled(min(score, most), most, theirs)
        rows = [header, *(row for row, _, _ in grades.scored)]
        # A comment that had to be defused would replace the stored one; it need not be sent.
        if len(header) - 1 > most_at and any(guarded(row[-1]) != row[-1] for row in rows):
            return [row[:-1] for row in rows]
        return rows

    def file_format(self, export: Table) -> FileFormat:
        return super().file_format(export)._replace(separator=export.separator)
