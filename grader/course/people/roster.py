"""Who is in the course."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from ... import lms
from ...errors import UserError, suggestion
from ...lms.common.columns import Sheet
from ...lms.common.student import Student, name_key
from ...lms.common.tables import Row, as_csv
from ...text import folded

USABLE_ID = re.compile(r"\w(?:[\w.@+'-]*[\w-])?")
RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.zip", re.IGNORECASE)
ROUNDED_BY_SPREADSHEET = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
MAX_ID_BYTES = 100
STUDENT_ROLES = ("", "student", "learner", "s", "studentenrollment", "étudiant", "estudiante")
FIELDS = ("id", "name", "email", "sid", "login", "section")
ALIASES = ("id", "sid", "login", "email")


class Roster:
    def __init__(self, students: Iterable[Student]) -> None:
        self.students = list(students)
        self._index: dict[tuple[str, str], list[Student]] = defaultdict(list)
        for student in self.students:
            for kind, value in _details(student).items():
                self._index[kind, name_key(value) if kind == "name" else folded(value)].append(
                    student
                )
            self._index["mailbox", folded(student.email).partition("@")[0]].append(student)
            words = folded(student.name).replace(",", " ").split()
            for turned in {"".join(words[i:] + words[:i]) for i in range(len(words))}:
                self._index["run together", re.sub(r"\W", "", turned)].append(student)
            for number in {student.id, student.sid}:
                self._index["unpadded", number.lstrip("0")].append(student)

    def __iter__(self) -> Iterator[Student]:
        return iter(self.students)

    def __len__(self) -> int:
        return len(self.students)

    def having(self, kind: str, value: str) -> list[Student]:
        key = name_key(value) if kind == "name" else folded(value)
        return self._index.get((kind, key), []) if key else []

    def also_known(self, student: Student, kind: str, name: str) -> None:
        """By a name that only an LMS's export gives."""
        found = self._index[kind, folded(name)]
        found += [student] * (student not in found)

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
        if other.id not in other.numbers.values():  # those numbers mean nothing elsewhere
            matches.insert(0, self.known_as(other.id))
        matches += [self.having(*number) for number in other.numbers.items()]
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
            details = {name: getattr(known, name) or getattr(other, name) for name in FIELDS}
            updated[known.id] = Student(**details, numbers=known.numbers | other.numbers)
        return Roster(updated.values()), strangers

    def as_csv(self) -> str:
        people = [_details(student) for student in self]
        rest = (name for name in (*FIELDS[3:], *lms.numbered()) if any(p.get(name) for p in people))
        names = [*FIELDS[:3], *rest]
        rows = [names, *([person.get(name, "") for name in names] for person in people)]
        return "\ufeff" + as_csv(rows)  # the mark is for Excel


def _details(student: Student) -> dict[str, str]:
    return {name: getattr(student, name) for name in FIELDS} | student.numbers


def _number(student: Student) -> str:
    is_number = student.id.isdecimal() and student.id not in student.numbers.values()
    return (student.sid or student.id * is_number).lstrip("0")


def read(path: Path, encoding: str | None = None) -> tuple[Roster, list[str]]:
    """The students, and notes on what was skipped or guessed."""
    sheet = lms.read_sheet(path, encoding)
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

    platform, numbers = lms.platform_of(sheet), sheet.numbers_in(row)
    name = platform.display_name(cell("name") or f"{cell('first')} {cell('last')}".strip())
    identifier = re.sub(r"[\s,]+", "-", cell("identifier"))  # free text, and often a name
    chosen = [cell("login")] * platform.id_is_login
    chosen += [identifier, *map(cell, ("sid", "login", "email")), *numbers.values()]
    id_ = cell("id") if "id" in sheet.columns else _as_id(next(filter(None, chosen), ""))
    name = name or (cell("identifier") if " " in cell("identifier") else "")
    return Student(id_, name, cell("email"), cell("sid"), cell("login"), numbers, cell("section"))


def _as_id(label: str) -> str:
    """Another system's identifier may hold what a folder's name cannot."""
    return re.sub(r"[:/\\|* ]+", "-", label)


def not_a_student(sheet: Sheet, row: Row) -> str:
    student, role = student_in(sheet, row), sheet.cell(row, "role")
    if "points possible" in map(folded, row):
        return "a row about the assignments"
    if not any(folded(each) in STUDENT_ROLES for each in role.split(",")):
        return f"{student}, whose role is {role}"
    return "".join(each.not_a_student(sheet, student) for each in lms.platforms().values())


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
