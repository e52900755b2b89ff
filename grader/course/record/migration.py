"""Makes the record of a course from before there were records, out of its files.

Nothing here changes those files. The record is built apart, and is put in the course only when
it is whole.
"""

import contextlib
import hashlib
import json
import re
import shutil
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import cast

from ... import files, result
from ...intake.archives import Gatherer, Refused
from ...intake.submission import refused
from ...lms.common.student import Student
from ...notices import Kind, to_marker
from ...result import Result
from ...text import folded
from ..people import identity, roster_file
from ..people.roster import Roster
from ..publish import gradebook
from . import receipts
from .facts import Arrival, Download, Grade, Role, Route, Status, key_of
from .receipts import RECEIPTS, Receipt
from .store import MarkedWork, Record, Report

OLD_RECORDS, OLD_FORMAT = ".generated/records.json", 1
KEPT_IN = "history/before-record"
VIEWS = (
    "gradebook.csv",
    "index.html",
    "term.csv",
    "term.html",
    "results",
    "reports",
    "submissions",
)
# These facts were stored only as words.
PENALISED = re.compile(r"late \((?:[^;)]*; )?(?:handed in ([\d: -]{16})|marked late)")
SLIP_DAYS_USED = re.compile(r"(\d+) slip days? used \(")
UNREAD_RESUBMISSION = " Other work of theirs was graded."


def migrated(course: Path) -> Record:
    """Returns a scratch record of all that the course's files say."""
    record = Record()
    old = (
        files.read_json(course / OLD_RECORDS, OLD_FORMAT) if (course / OLD_RECORDS).exists() else {}
    )
    with record.transaction():
        record.secret_check = old.get("secret", "")
        everyone = Roster(_students(course, [Student(**s) for s in old.get("enrolled", ())]))
        record.save_students(everyone, {})
        for assignment, folder in _graded_folders(course).items():
            _OldAssignment(record, everyone, course, assignment, folder).migrate()
    return record


def keep_old_files(course: Path) -> None:
    """Copies aside the files that later runs will write anew."""
    for folder in {course / "grades", *_graded_folders(course).values()}:
        for name in VIEWS:
            source, copy = folder / name, folder / KEPT_IN / name
            if source.is_dir():
                shutil.copytree(source, copy, dirs_exist_ok=True)
            elif source.exists():
                files.write(copy, source.read_bytes())


def _graded_folders(course: Path) -> dict[str, Path]:
    grades = course / "grades"
    folders = {"": grades} | {path.name: path for path in sorted(grades.glob("*/"))}
    return {
        name: folder
        for name, folder in folders.items()
        if (folder / "gradebook.csv").exists() or (folder / "submissions").exists()
    }


def _students(course: Path, enrolled: list[Student]) -> list[Student]:
    """Gives everyone a key. The old list has a renamed student twice, once under each id."""
    rows = roster_file.read(course / roster_file.ROSTER)[0]
    on_roster = {row.id for row in rows}
    listed = {student.id: student for student in enrolled}
    for student in _known_from_files(course, rows):
        listed.setdefault(student.id, student)
    students: list[Student] = []
    for entry in listed.values():
        same = [s for s in students if s.id not in on_roster and _was_renamed(s, entry)]
        if len(same) == 1:
            students[same[0].key - 1] = identity.updated(same[0], entry)
        else:
            students.append(identity.updated(replace(entry, key=len(students) + 1), entry))
    return [replace(student, is_dropped=student.id not in on_roster) for student in students]


def _was_renamed(before: Student, entry: Student) -> bool:
    return folded(before.id) == folded(entry.id) or identity.is_same_person(before, entry)


def _known_from_files(course: Path, rows: Roster) -> list[Student]:
    """Release 1.0 kept no list of students, so some are known only by what they left behind."""
    found = {}
    for path in sorted(course.glob("problems/**/*.json")):
        found[path.stem] = Student(path.stem)
    for folder in _graded_folders(course).values():
        found |= {path.stem: Student(path.stem) for path in folder.glob("submissions/*.zip")}
        for id_, cells in _old_gradebook(folder).items():
            found[id_] = Student(id_, cells.get("name", ""), cells.get("email", ""))
    today = {row.id: row for row in rows}
    return [today.get(id_, student) for id_, student in found.items()]


def _old_gradebook(folder: Path) -> dict[str, dict[str, str]]:
    path = folder / "gradebook.csv"
    rows = gradebook.read_cells(path) if path.exists() else []
    return {row["id"]: row for row in rows if row.get("id")}


class _OldAssignment:
    def __init__(
        self, record: Record, everyone: Roster, course: Path, name: str, folder: Path
    ) -> None:
        self.record, self.everyone, self.course = record, everyone, course
        self.name, self.folder = name, folder
        self.rows = _old_gradebook(folder)
        self.receipts = self._receipts(folder)
        self.held: dict[str, str] = {}  # the digest of the files that count, by id
        self.by_old_digest: dict[str, str] = {}

    def migrate(self) -> None:
        history = [path for path in self.folder.glob("history/*") if path.name.isdecimal()]
        for folder in sorted(history, key=lambda path: int(path.name)):
            self._set_aside(sorted(folder.glob("submissions/*.zip")), self._receipts(folder))
        zips = sorted(self.folder.glob("submissions/*.zip"))
        self._set_aside([path for path in zips if not self._counts(path.stem)], self.receipts)
        download = self._download(Route.WHOLE)
        for path in zips:
            if self._counts(path.stem):
                self._add_held(download, path)
        self._add_unread_work()
        self._add_grades()
        self._add_mail()
        for page in self.folder.glob("index.html"):  # which every run wrote last
            self.record.graded_at = max(self.record.graded_at, page.stat().st_mtime)

    def _counts(self, id_: str) -> bool:
        """Says whether the held work is what the student's row was, or would be, made from."""
        if id_ in self.rows:
            return self.rows[id_]["status"] not in ("missing", "unreadable", "ambiguous")
        student = self.everyone.with_id(id_)
        ids = (student.id, *student.former_ids) if student else ()
        return not any(other in self.rows for other in ids)

    def _receipts(self, folder: Path) -> dict[str, Receipt]:
        if (folder / "submissions" / RECEIPTS).exists():
            return receipts.read((folder / "submissions" / RECEIPTS).read_bytes())
        found = {}
        for id_, row in _old_gradebook(folder).items():
            if match := PENALISED.search(row.get("adjustments", "")):
                time = datetime.fromisoformat(match[1]) if match[1] else None
                found[id_] = Receipt(time, flagged_late=not time)
        return found

    def _download(self, route: Route) -> Download:
        return self.record.add_download(self.name, "earlier runs", route, "the work held")

    def _set_aside(self, zips: list[Path], known: dict[str, Receipt]) -> None:
        if zips:
            download = self._download(Route.SET_ASIDE)
            for path in zips:
                self._add_zip(download, path, known.get(path.stem, Receipt()))

    def _add_held(self, download: Download, path: Path) -> None:
        self.held[path.stem] = self._add_zip(
            download, path, self.receipts.get(path.stem, Receipt())
        )
        view = path.relative_to(self.course).as_posix()
        sha256 = hashlib.sha256(path.read_bytes()).hexdigest()
        self.record.run("INSERT INTO views VALUES (?, '', ?, '')", view, sha256)

    def _add_zip(self, download: Download, path: Path, receipt: Receipt) -> str:
        gatherer, refusal = Gatherer(keep_large=True), ""
        try:
            gatherer.add_path(path, path.name)
        except Refused as reason:
            gatherer, refusal = Gatherer(False, keep_large=True), refused(reason).refusal
            gatherer.add_path(path, path.name)
        digest = self.record.file_sets.keep(gatherer)
        arrival = replace(receipt.arrival(path.stem, digest), refusal=refusal)
        owners = receipt.owners(path.stem, self.everyone)
        self.record.add_arrival(self.name, download, arrival, owners)
        contents = self.record.file_sets.for_grading(digest)
        self.by_old_digest[key_of(sorted(contents.items()))] = digest
        return digest

    def _add_unread_work(self) -> None:
        """Work that could not be read was not kept, but its student must stay flagged."""
        download, nothing = None, self.record.file_sets.keep_listing({})
        for id_, row in self.rows.items():
            why, is_beside_other_work, _ = row.get("attention", "").partition(UNREAD_RESUBMISSION)
            student = self.everyone.with_id(id_)
            if student and (is_beside_other_work or row["status"] in ("unreadable", "ambiguous")):
                why = why.removesuffix(" Ask for the work again.") or "It could not be read."
                arrival = Arrival(f"the unread work of {id_}", nothing, refusal=why)
                download = download or self._download(Route.ADDED)
                self.record.add_arrival(self.name, download, arrival, {student.key: Role.OWNER})

    def _add_grades(self) -> None:
        grades = {}
        for id_, row in self.rows.items():
            if student := self.everyone.with_id(id_):
                grade = grades[student.key] = self._grade(student, row)
                self._add_report(id_, grade)
        self.record.save_grades(self.name, list(grades.values()))

    def _grade(self, student: Student, row: dict[str, str]) -> Grade:
        path = self.folder / "gradebook.csv"
        score, most, raw = (gradebook.number_in(path, row, each) for each in gradebook.SCORES)
        adjustments = row.get("adjustments", "")
        slip_days = SLIP_DAYS_USED.search(adjustments)
        receipt = self.receipts.get(row["id"], Receipt())
        grade = Grade(student, cast(Status, row["status"]), most or 0, score, raw, adjustments)
        if row.get("attention"):
            grade.notices.append(to_marker(Kind.LOOK_AT, row["attention"]))
        grade.slip_days_used = int(slip_days[1]) if slip_days else 0
        grade.is_penalised = bool(PENALISED.search(adjustments))
        grade.files = self.held.get(row["id"], "")
        grade.platform, grade.names = receipt.platform, receipt.pieces
        return grade

    def _add_report(self, id_: str, grade: Grade) -> None:
        """Takes over the result and the report, unless a stopped run left them out of step."""
        try:
            stored = files.read_json(self.folder / f"results/{id_}.json", result.FORMAT)
            final, page = Result.from_json(stored), self.folder / f"reports/{id_}.html"
            report = Report(_raw(stored), final, page.read_text("utf-8"))
        except (FileNotFoundError, files.Damaged, KeyError, TypeError, UnicodeError):
            return  # the next run grades the work again
        self._add_marked_work(id_, grade.student, final)
        if final.raw_score == grade.raw_score and grade.score in (None, final.score):
            self.record.save_report(self.name, grade.student, report)
            grade.has_report, grade.fingerprint = True, key_of("migrated", self.name, id_)

    def _add_marked_work(self, id_: str, student: Student, final: Result) -> None:
        path = self.folder / "marked-work.json"
        known = files.read_json(path, OLD_FORMAT)["marks"] if path.exists() else {}
        for mark in final.marks:
            if digests := known.get(key_of([id_, mark.item, mark.points, mark.comment])):
                worth = sum(check.max_score for check in final.checks_of(mark.item))
                work = MarkedWork(self.by_old_digest.get(digests[0], ""), worth)
                name = key_of(mark.item, mark.points, mark.comment)
                self.record.add_marked_work(self.name, student, name, work)

    def _add_mail(self) -> None:
        path = self.folder / "mailed.jsonl"
        for line in path.read_bytes().splitlines() if path.exists() else ():
            with contextlib.suppress(ValueError):  # the line at which a run was killed
                entry = json.loads(line)
                # The digest has the address in it, so it fits only the person who was mailed.
                for student in self._mailed_as(entry["id"]):
                    self.record.log_mail(self.name, student, entry["feedback"], entry["state"])

    def _mailed_as(self, id_: str) -> list[Student]:
        student = self.everyone.with_id(id_)
        return [student, *self.everyone.having("email", student.email)] if student else []


def _raw(stored: dict[str, object]) -> Result:
    """Returns a stored result as it was before manual marks and adjustments."""
    raw = Result.from_json(stored)
    for mark in reversed(raw.marks):
        for check, score in zip(raw.checks_of(mark.item), mark.replaced, strict=False):
            check.score = score
    raw.checks = [check for check in raw.checks if check.module != result.BY_HAND]
    for check in raw.checks:
        check.answer = ""
    return replace(raw, marks=[], adjustments=[], staff_notes=[], notices=[])
