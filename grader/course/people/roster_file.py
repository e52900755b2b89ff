"""Reads a roster as people and LMSs save it, and writes roster.csv."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

from ... import lms
from ...errors import UserError
from ...lms.common import tables
from ...lms.common.columns import Sheet
from ...lms.common.student import Student
from ...lms.common.tables import Row
from ...text import folded
from .roster import FIELDS, Roster, details_of

ROSTER = "roster.csv"
USABLE_ID = re.compile(r"\w(?:[\w.@+'-]*[\w-])?")
RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.zip", re.IGNORECASE)
ROUNDED_BY_SPREADSHEET = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
MAX_ID_BYTES = 100
MOST_FAULTS = 10
STUDENT_ROLES = ("", "student", "learner", "s", "studentenrollment", "étudiant", "estudiante")
BETWEEN_SECTIONS = "; "


def read(path: Path, encoding: str | None = None) -> tuple[Roster, list[str]]:
    """Returns the students, and a sentence on each thing that was skipped or guessed."""
    sheet = lms.read_sheet(path, encoding)
    students: dict[str, Student] = {}
    first_row: dict[str, int] = {}
    notes, faults = [], []
    for number, row in sheet.body:
        if reason := not_a_student(sheet, row):
            notes.append(f"{path.name}, row {number}: skipped {reason}.")
            continue
        student = student_in(sheet, row)
        id_ = folded(student.id)
        if fault := _id_fault(student.id) or _quote_fault(sheet, row):
            faults.append(f"row {number}: {fault}")
        elif id_ not in students:
            students[id_], first_row[id_] = student, number
        elif merged := _in_both_sections(students[id_], student):
            students[id_] = merged
        else:
            faults.append(f"row {number}: the id {student.id} repeats that of row {first_row[id_]}")
    _require_no_faults(path, faults)
    if not students:
        raise UserError(f"{path} lists no student. Give a file with one student in each row.")
    roster = Roster(students.values())
    if sheet.table.guessed:
        notes.append(_guessed_encoding(path, sheet, roster))
    return roster, notes


def _require_no_faults(path: Path, faults: list[str]) -> None:
    if len(faults) > MOST_FAULTS:
        faults = [*faults[:MOST_FAULTS], f"and {len(faults) - MOST_FAULTS} more"]
    if faults:
        raise UserError(f"{path}, {'; '.join(faults)}. Correct the file and try again.")


def _guessed_encoding(path: Path, sheet: Sheet, roster: Roster) -> str:
    sample = next((student.name for student in roster if not student.name.isascii()), "")
    return (
        f"{path.name} was read as {sheet.table.encoding}. If a name such as {sample} looks "
        "wrong, save the file as UTF-8, or give init the right --encoding."
    )


def _in_both_sections(first: Student, second: Student) -> Student | None:
    """Merges two rows of one student. Returns None if they disagree on more than the section."""
    merged = {}
    for field in set(FIELDS) - {"section"}:
        one, other = getattr(first, field), getattr(second, field)
        if one and other and one != other:
            return None
        merged[field] = one or other
    sections = [*first.section.split(BETWEEN_SECTIONS), second.section]
    section = BETWEEN_SECTIONS.join(dict.fromkeys(filter(None, sections)))
    if not section:
        return None
    return replace(first, **merged, numbers=second.numbers | first.numbers, section=section)


def as_csv(roster: Roster) -> str:
    """Returns the text of roster.csv, without the optional columns that would be empty."""
    people = [details_of(student) for student in roster]
    always, optional = FIELDS[:3], (*FIELDS[3:], *lms.numbered())
    names = [*always, *(name for name in optional if any(each.get(name) for each in people))]
    rows = [names, *([person.get(name, "") for name in names] for person in people)]
    return "\ufeff" + tables.as_csv(rows)  # the mark is for Excel


def student_in(sheet: Sheet, row: Row) -> Student:
    """Returns the person that one row of a roster or an LMS's export describes."""

    def cell(meaning: str) -> str:
        return unicodedata.normalize("NFC", sheet.cell(row, meaning))

    platform, numbers = lms.platform_of(sheet), sheet.numbers_in(row)
    name = platform.display_name(cell("name") or f"{cell('first')} {cell('last')}".strip())
    if not name and " " in cell("identifier"):
        name = cell("identifier")
    identifier = re.sub(r"[\s,]+", "-", cell("identifier"))  # free text, and often a name
    labels = [identifier, cell("sid"), cell("login"), cell("email"), *numbers.values()]
    if platform.id_is_login:
        labels.insert(0, cell("login"))
    id_ = cell("id") if "id" in sheet.columns else _as_id(next(filter(None, labels), ""))
    return Student(id_, name, cell("email"), cell("sid"), cell("login"), numbers, cell("section"))


def _as_id(label: str) -> str:
    """Replaces what another system's identifier may hold and a folder's name cannot."""
    return re.sub(r"[:/\\|* ]+", "-", label)


def not_a_student(sheet: Sheet, row: Row) -> str:
    """Returns what the row is instead of a student, or "" if it is one."""
    student, role = student_in(sheet, row), sheet.cell(row, "role")
    if "points possible" in map(folded, row):
        return "a row about the assignments"
    if not any(folded(each) in STUDENT_ROLES for each in role.split(",")):
        return f"{student}, whose role is {role}"
    return "".join(each.not_a_student(sheet, student) for each in lms.platforms().values())


def _quote_fault(sheet: Sheet, row: Row) -> str:
    has_swallowed_rows = any("\n" in cell and sheet.table.separator in cell for cell in row[:3])
    return "a quote is opened and never closed" if has_swallowed_rows else ""


def _id_fault(id_: str) -> str:
    if not id_:
        return "there is no id"
    if ROUNDED_BY_SPREADSHEET.fullmatch(id_):
        return f"a spreadsheet has rounded the id to {id_}; export that column as text"
    letters = "".join("a" if unicodedata.category(c)[0] == "M" else c for c in id_)
    if (
        not USABLE_ID.fullmatch(letters)
        or RESERVED.fullmatch(id_)
        or len(id_.encode()) > MAX_ID_BYTES
    ):
        return f"{id_[:40]!r} cannot name a folder; use up to 100 letters, digits and . _ - @"
    return ""
