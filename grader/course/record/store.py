"""record.sqlite: the one place where a course keeps its facts. schema.sql describes the tables."""

import json
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import UserError
from ...lms.common.student import Student
from ...result import Result
from .database import Database
from .facts import Arrival, Download, Grade, Role, Route, student_from_json, student_to_json
from .file_sets import FileSets

RECORD = "record.sqlite"
VERSION = 1
TABLES_BY_STUDENT = ("owners", "marked_work", "mail", "grades", "reports", "slip_days")


class Report(NamedTuple):
    raw_result: Result  # before manual marks and adjustments
    result: Result
    page: str


class MarkedWork(NamedTuple):
    files: str  # "" if they are not known
    worth: float


class Record(Database):
    def __init__(self, path: Path | None = None) -> None:
        """Opens a stored record. Without a path, it makes an empty scratch one."""
        super().__init__(path)
        if path is None:
            schema = Path(__file__).with_name("schema.sql").read_text("utf-8")
            self.run_script(f"{schema}\nPRAGMA user_version = {VERSION};")
        version = self.one("PRAGMA user_version")
        if version > VERSION:
            raise UserError(f"{path} was written by a newer factorkit. Upgrade to read it.")
        if not version:
            raise UserError(f"{path} is damaged. Restore it from a backup.")

    @property
    def file_sets(self) -> FileSets:
        return FileSets(self)

    @property
    def secret_check(self) -> str:
        """The check value of the secret, or "" until the secret is in use."""
        return str(self.one("SELECT value FROM course WHERE setting = 'secret'") or "")

    @secret_check.setter
    def secret_check(self, value: str) -> None:
        if value != self.secret_check:
            self.run("INSERT OR REPLACE INTO course VALUES ('secret', ?)", value)

    @property
    def graded_at(self) -> float:
        """When the last finished run read the settings, in seconds since 1970."""
        return float(self.one("SELECT value FROM course WHERE setting = 'graded at'") or 0)

    @graded_at.setter
    def graded_at(self, seconds: float) -> None:
        self.run("INSERT OR REPLACE INTO course VALUES ('graded at', ?)", repr(seconds))

    # Students.

    def students(self) -> list[Student]:
        rows = self.run("SELECT details FROM students ORDER BY key")
        return [student_from_json(json.loads(details)) for (details,) in rows]

    def save_students(self, everyone: Iterable[Student], merged: Mapping[int, int]) -> None:
        """`merged` maps each key that is retired to the key that takes over its facts."""
        for retired, kept in merged.items():
            for table in TABLES_BY_STUDENT:
                self.run(
                    f"UPDATE OR REPLACE {table} SET student = ? WHERE student = ?", kept, retired
                )
            self.run("DELETE FROM students WHERE key = ?", retired)
        stored = dict(self.run("SELECT key, details FROM students"))
        for student in everyone:
            details = json.dumps(student_to_json(student))
            if details != stored.get(student.key):
                self.run("INSERT OR REPLACE INTO students VALUES (?, ?)", student.key, details)

    # Downloads and what arrived in them.

    def downloads(self, assignment: str) -> list[Download]:
        rows = self.run(
            "SELECT number, name, route, layout, is_withdrawn FROM downloads "
            "WHERE assignment = ? ORDER BY number",
            assignment,
        )
        return [
            Download(number, name, Route.SET_ASIDE if is_withdrawn else Route(route), layout)
            for number, name, route, layout, is_withdrawn in rows
        ]

    def add_download(self, assignment: str, name: str, route: Route, layout: str) -> Download:
        download = Download(len(self.downloads(assignment)) + 1, name, route, layout)
        values = assignment, download.number, name, route.value, layout
        self.run("INSERT INTO downloads VALUES (?, ?, ?, ?, ?, 0)", *values)
        return download

    def assignments(self) -> list[str]:
        """Returns the name of each assignment that has a download."""
        return [name for (name,) in self.run("SELECT DISTINCT assignment FROM downloads")]

    def rename_assignment(self, old: str, new: str) -> None:
        """Moves its facts. What was worked out from them is worked out again by the run."""
        for table in ("downloads", "arrivals", "marked_work", "mail"):
            self.run(f"UPDATE {table} SET assignment = ? WHERE assignment = ?", new, old)

    def withdraw(self, assignment: str, number: int) -> None:
        statement = "UPDATE downloads SET is_withdrawn = 1 WHERE assignment = ? AND number = ?"
        self.run(statement, assignment, number)

    def arrivals(self, assignment: str) -> list[Arrival]:
        """Returns them in the order in which they came."""
        query = "SELECT number, download, details FROM arrivals WHERE assignment = ? ORDER BY 2, 1"
        return [
            Arrival.from_json(json.loads(details) | {"number": number, "download": download})
            for number, download, details in self.run(query, assignment)
        ]

    def add_arrival(
        self, assignment: str, download: Download, arrival: Arrival, owners: Mapping[int, Role]
    ) -> None:
        details = json.dumps(arrival.to_json())
        self.run(
            "INSERT INTO arrivals VALUES (NULL, ?, ?, ?)", assignment, download.number, details
        )
        self.set_owners(self.one("SELECT last_insert_rowid()"), owners)

    def owners(self, assignment: str) -> dict[int, dict[int, Role]]:
        """Returns each student's role by their key, for each arrival by its number."""
        found: dict[int, dict[int, Role]] = defaultdict(dict)
        for arrival, student, role in self.run(
            "SELECT arrival, student, role FROM owners JOIN arrivals ON arrival = number "
            "WHERE assignment = ?",
            assignment,
        ):
            found[arrival][student] = Role(role)
        return found

    def set_owners(self, arrival: int, owners: Mapping[int, Role]) -> None:
        self.run("DELETE FROM owners WHERE arrival = ?", arrival)
        for student, role in owners.items():
            self.run("INSERT INTO owners VALUES (?, ?, ?)", arrival, student, role.value)

    # Manual marks and mail.

    def marked_work(self, assignment: str, student: Student, mark: str) -> MarkedWork | None:
        query = "SELECT files, worth FROM marked_work WHERE (assignment, student, mark) = (?, ?, ?)"
        rows = self.run(query, assignment, student.key, mark)
        return MarkedWork(*rows[0]) if rows else None

    def add_marked_work(
        self, assignment: str, student: Student, mark: str, work: MarkedWork, replace: bool = False
    ) -> None:
        values = assignment, student.key, mark, *work
        if_known = "REPLACE" if replace else "IGNORE"
        self.run(f"INSERT OR {if_known} INTO marked_work VALUES (?, ?, ?, ?, ?)", *values)

    def mail_log(self, assignment: str, student: Student) -> list[tuple[str, str]]:
        """Returns the digest of the feedback and the state of its mail, oldest first."""
        query = (
            "SELECT feedback, state FROM mail WHERE assignment = ? AND student = ? ORDER BY rowid"
        )
        return self.run(query, assignment, student.key)

    def log_mail(self, assignment: str, student: Student, feedback: str, state: str) -> None:
        self.run("INSERT INTO mail VALUES (?, ?, ?, ?)", assignment, student.key, feedback, state)

    # What the last finished run worked out.

    def grades(self, assignment: str, students: Iterable[Student]) -> dict[int, Grade]:
        """Returns the grades that these students have, by key and in the students' order."""
        query = "SELECT student, details FROM grades WHERE assignment = ?"
        stored = dict(self.run(query, assignment))
        return {
            student.key: Grade.from_json(student, json.loads(stored[student.key]))
            for student in students
            if student.key in stored
        }

    def has_grades(self, assignment: str) -> bool:
        return bool(self.one("SELECT 1 FROM grades WHERE assignment = ?", assignment))

    def save_grades(self, assignment: str, grades: Sequence[Grade]) -> None:
        for table in ("grades", "slip_days"):
            self.run(f"DELETE FROM {table} WHERE assignment = ?", assignment)
        for grade in grades:
            key, details = grade.student.key, json.dumps(grade.to_json())
            self.run("INSERT INTO grades VALUES (?, ?, ?)", assignment, key, details)
            self.set_slip_days(assignment, key, grade.slip_days_used)

    def slip_days(self, assignment: str) -> dict[int, int]:
        """Returns the days that each student used on the assignment, by key."""
        query = "SELECT student, days FROM slip_days WHERE assignment = ? ORDER BY student"
        return dict(self.run(query, assignment))

    def set_slip_days(self, assignment: str, key: int, days: int) -> None:
        if days:
            self.run("INSERT OR REPLACE INTO slip_days VALUES (?, ?, ?)", assignment, key, days)

    def report(self, assignment: str, student: Student) -> Report:
        """Returns the report of a student whose grade has one."""
        query = "SELECT raw_result, result, page FROM reports WHERE assignment = ? AND student = ?"
        raw, final, page = map(zlib.decompress, self.run(query, assignment, student.key)[0])
        results = (Result.from_json(json.loads(each)) for each in (raw, final))
        return Report(next(results), next(results), page.decode())

    def save_report(self, assignment: str, student: Student, report: Report) -> None:
        texts = json.dumps(report.raw_result.to_json()), json.dumps(report.result.to_json())
        blobs = (zlib.compress(text.encode()) for text in (*texts, report.page))
        statement = "INSERT OR REPLACE INTO reports VALUES (?, ?, ?, ?, ?)"
        self.run(statement, assignment, student.key, *blobs)

    def for_a_bundle(self, earlier: Iterable[str]) -> bytes:
        """Returns a record with only the students and the slip days of the earlier assignments."""
        extract = Record()
        extract.secret_check = self.secret_check
        extract.save_students(self.students(), {})
        for assignment in earlier:
            for key, days in self.slip_days(assignment).items():
                extract.set_slip_days(assignment, key, days)
        with tempfile.TemporaryDirectory() as folder:
            extract.copy_to(Path(folder, RECORD))
            return Path(folder, RECORD).read_bytes()
