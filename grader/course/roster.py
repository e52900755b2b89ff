"""Who is in the course, and every name by which some system knows them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path

from ..errors import UserError, suggestion
from ..lms.common import columns
from ..lms.common.columns import Sheet
from ..lms.common.tables import Row, as_csv
from ..text import folded

USABLE_ID = re.compile(r"\w(?:[\w.@+'-]*[\w-])?")
RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.zip", re.IGNORECASE)
ROUNDED_BY_SPREADSHEET = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
MAX_ID_BYTES = 100
STUDENT_ROLES = ("", "student", "learner", "s", "studentenrollment", "étudiant", "estudiante")
ALIASES = ("id", "sid", "login", "email")


@dataclass(frozen=True)
class Student:
    id: str
    name: str = ""
    email: str = ""
    sid: str = ""
    login: str = ""
    canvas: str = ""  # Canvas's own user number
    moodle: str = ""  # the participant number, which belongs to one assignment

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name else self.id


def name_key(name: str) -> str:
    """The same for "Núñez, Zoë" and "zoe nunez"."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", folded(name)))
    return " ".join(sorted(re.split(r"[\s,_]+", plain.strip(" ,"))))


class Roster:
    def __init__(self, students: Iterable[Student]) -> None:
        self.students = list(students)
        self._index: dict[tuple[str, str], list[Student]] = defaultdict(list)
        for student in self.students:
            for kind in (*ALIASES, "canvas", "moodle"):
                self._index[kind, folded(getattr(student, kind))].append(student)
            self._index["name", name_key(student.name)].append(student)
            self._index["mailbox", folded(student.email).partition("@")[0]].append(student)
            words = folded(student.name).replace(",", " ").split()
            for turned in {"".join(words[i:] + words[:i]) for i in range(len(words))}:
                self._index["sortable", re.sub(r"\W", "", turned)].append(student)  # as Canvas does
            for number in {student.id, student.sid}:
                self._index["unpadded", number.lstrip("0")].append(student)

    def __iter__(self) -> Iterator[Student]:
        return iter(self.students)

    def __len__(self) -> int:
        return len(self.students)

    def having(self, kind: str, value: str) -> list[Student]:
        key = name_key(value) if kind == "name" else folded(value)
        return self._index.get((kind, key), []) if key else []

    def known_as(self, label: str) -> list[Student]:
        """By id, else by any other identifier; never by name."""
        kinds = [(kind, label) for kind in (*ALIASES, "mailbox")]
        kinds += [("unpadded", label.lstrip("0"))] * label.isdecimal()
        return next(filter(None, (self.having(*kind) for kind in kinds)), [])

    def named(self, label: str, where: str = "") -> Student:
        found = self.known_as(label)
        if len(found) != 1:
            hint = suggestion(label, (student.id for student in found or self))
            raise UserError(f"{where}{label} is not the id of one student on the roster. {hint}")
        return found[0]

    def same_as(self, other: Student) -> Student | None:
        """The one student who shares an identifier with a row of some other file."""
        matches = [self.known_as(getattr(other, kind)) for kind in ("sid", "login", "email")]
        if other.id not in (other.canvas, other.moodle):  # those numbers mean nothing elsewhere
            matches.insert(0, self.known_as(other.id))
        matches += [self.having(kind, getattr(other, kind)) for kind in ("canvas", "moodle")]
        return next((found[0] for found in matches if len(found) == 1), None)

    def completed_by(self, others: Iterable[Student]) -> tuple["Roster", list[Student]]:
        """With the others' details filled in; and those of them who are not here."""
        updated, strangers = {student.id: student for student in self}, []
        for other in others:
            same_id = self.having("id", other.id)
            known = same_id[0] if same_id else self.same_as(other)
            # A shared mailbox or a dropped zero does not make two numbered students one.
            if not known or (
                not same_id and _number(known) and _number(other) not in ("", _number(known))
            ):
                strangers.append(other)
                continue
            details = {
                f.name: getattr(known, f.name) or getattr(other, f.name) for f in fields(other)
            }
            updated[known.id] = replace(Student(**details), moodle=other.moodle or known.moodle)
        return Roster(updated.values()), strangers

    def as_csv(self) -> str:
        names = [field.name for field in fields(Student)]
        used = [i for i, name in enumerate(names) if i < 3 or any(getattr(s, name) for s in self)]
        rows = [names, *map(astuple, self)]
        return "\ufeff" + as_csv([row[i] for i in used] for row in rows)  # the mark is for Excel


def _number(student: Student) -> str:
    is_number = student.id.isdecimal() and student.id not in (student.canvas, student.moodle)
    return (student.sid or student.id * is_number).lstrip("0")


def read(path: Path, encoding: str | None = None) -> tuple[Roster, list[str]]:
    """The students, and notes on what was skipped or guessed."""
    sheet = columns.read(path, encoding)
    students, notes, faults = [], [], []
    first_row: dict[str, int] = {}
    for number, row in sheet.body:
        if reason := not_a_student(sheet, row):
            notes.append(f"{path.name}, row {number}: skipped {reason}.")
            continue
        student = student_in(sheet, row)
        earlier = first_row.setdefault(folded(student.id), number)
        if fault := _id_fault(student.id):
            faults.append(f"row {number}: {fault}")
        elif any("\n" in cell and sheet.table.separator in cell for cell in row[:3]):
            faults.append(f"row {number}: a quote is opened and never closed")
        elif earlier != number:
            faults.append(f"row {number}: the id {student.id} repeats that of row {earlier}")
        students.append(student)
    if faults:
        more = f"; and {len(faults) - 10} more" if faults[10:] else ""
        raise UserError(f"{path}, {'; '.join(faults[:10])}{more}. Correct the file and try again.")
    if not students:
        raise UserError(f"{path} lists no student. Give a file with one student in each row.")
    if sheet.table.guessed:
        sample = next((s.name for s in students if not s.name.isascii()), "")
        notes.append(
            f"{path.name} was read as {sheet.table.encoding}. If a name such as {sample} looks "
            "wrong, save the file as UTF-8, or give init the right --encoding."
        )
    return Roster(students), notes


def student_in(sheet: Sheet, row: Row) -> Student:
    def cell(meaning: str) -> str:
        return unicodedata.normalize("NFC", sheet.cell(row, meaning))

    name = cell("name") or f"{cell('first')} {cell('last')}".strip()
    if sheet.lms == "canvas" and name.count(", ") == 1:
        last, first = name.split(", ")
        family_first = unicodedata.east_asian_width(name[0]) == "W"
        name = f"{last} {first}" if family_first else f"{first} {last}"
    # Classroom's identifier is free text, and often a name.
    identifier = re.sub(r"[\s,]+", "-", cell("identifier"))
    chosen = [cell("login")] if sheet.lms == "blackboard" else []
    chosen += [identifier, *map(cell, ("sid", "login", "email", "canvas", "moodle"))]
    id_ = cell("id") if "id" in sheet.columns else next(filter(None, chosen), "")
    name = name or (cell("identifier") if " " in cell("identifier") else "")
    return Student(id_, name, *map(cell, ("email", "sid", "login", "canvas", "moodle")))


def not_a_student(sheet: Sheet, row: Row) -> str:
    student, role = student_in(sheet, row), sheet.cell(row, "role")
    if "points possible" in map(folded, row) or (sheet.lms == "canvas" and not student.id):
        return "a row about the assignments"
    if not any(folded(each) in STUDENT_ROLES for each in role.split(",")):
        return f"{student}, whose role is {role}"
    generated = (
        re.fullmatch("[0-9a-f]{40}", student.login) or name_key(student.name) == "student test"
    )
    if sheet.lms == "canvas" and generated and not student.sid:
        return "the test student"
    return "the preview user" if student.login.endswith("_previewuser") else ""


def _id_fault(id_: str) -> str:
    if not id_:
        return "there is no id"
    if ROUNDED_BY_SPREADSHEET.fullmatch(id_):
        return f"a spreadsheet has rounded the id to {id_}; export that column as text"
    if not USABLE_ID.fullmatch(id_) or RESERVED.fullmatch(id_) or len(id_.encode()) > MAX_ID_BYTES:
        return f"{id_[:40]!r} cannot name a folder; use up to 100 letters, digits and . _ - @"
    return ""
