"""A course folder: what all of its assignments share."""

import contextlib
import functools
import time
from collections.abc import Iterator
from pathlib import Path

import filelock

from ..errors import UserError, suggestion
from ..lms.common.student import Student
from .assignment import Assignment
from .people import roster_file
from .people.identity import Enrolment, enrol
from .people.roster import Roster
from .people.roster_file import ROSTER
from .record import migration, views
from .record.store import RECORD, Record
from .settings import secret as secrecy
from .settings.config_file import SETTINGS, read_term


class Course:
    def __init__(self, path: Path) -> None:
        self.path = path
        if not (path / SETTINGS).is_file():
            raise UserError(f"{path} has no {SETTINGS}. Start a course with `factorkit init`.")
        self.opened_at = time.time()
        self.term = read_term(path / SETTINGS)
        self.names = [name for name in self.term if name]  # empty, unless it has [assignments]
        self._assignments: dict[str | None, Assignment] = {}
        self._lock = filelock.FileLock(path / ".lock", blocking=False)

    # Its assignments.

    def assignment(self, typed: str | None) -> Assignment:
        """Returns the assignment of that name. None means the course as one assignment."""
        name = self._name(typed) if typed else None
        if name not in self._assignments:
            self._assignments[name] = Assignment(self, name)
        return self._assignments[name]

    def one_assignment(self, typed: str | None) -> Assignment:
        """Returns the assignment for a command that works on exactly one."""
        if typed or not self.names:
            return self.assignment(typed)
        if len(self.names) > 1:
            raise UserError(
                f"{self.path} has several assignments. Pass --assignment with one of: "
                f"{', '.join(self.names)}."
            )
        return self.assignment(self.names[0])

    @property
    def assignments(self) -> list[Assignment]:
        """All of them, in order."""
        return [self.assignment(name) for name in self.in_order] or [self.assignment(None)]

    @functools.cached_property
    def in_order(self) -> list[str]:
        """The assignments' names by deadline, if each has one, and else as they are listed."""
        due = {}
        for name in self.names:
            config = self.term[name]
            if not config.deadline:
                return self.names
            due[name] = config.placed(config.deadline).timestamp()
        return sorted(due, key=due.__getitem__)

    def _name(self, typed: str) -> str:
        if not self.names:
            raise UserError(f"{self.path / SETTINGS} has no [assignments]. Leave out --assignment.")
        for name in self.names:
            if name.lower() == typed.lower():
                return name
        raise UserError(f"There is no assignment {typed}. {suggestion(typed, self.names)}")

    # Its people.

    @functools.cached_property
    def everyone(self) -> Roster:
        """Everyone who was ever enrolled. Look names up here, so that none is misread."""
        return Roster(self._enrolment.everyone)

    @functools.cached_property
    def roster(self) -> Roster:
        """The students who are enrolled now."""
        return Roster(student for student in self.everyone if not student.is_dropped)

    def whom(self, label: str, where: str = "") -> Student | None:
        """Returns the student that staff mean by the label, or None if they have left."""
        student = self.everyone.named(label, where)
        return None if student.is_dropped else student

    @functools.cached_property
    def _enrolment(self) -> Enrolment:
        rows = roster_file.read(self.path / ROSTER)[0].students
        enrolment = enrol(rows, self.record.students(), self.term[None].renamed)
        self._require_whole_ids(enrolment.everyone)
        return enrolment

    def _require_whole_ids(self, everyone: list[Student]) -> None:
        """Stops if an id looks like a spreadsheet's copy of one that has a worksheet."""
        released = {path.stem for path in self.path.glob("problems/**/*.json")}
        enrolled = {student.id for student in everyone if not student.is_dropped}
        settled = set(self.term[None].renamed)
        orphans = {id_.lstrip("0").lower(): id_ for id_ in released - enrolled - settled}
        for id_ in sorted(enrolled - released):
            if was := orphans.get(id_.lstrip("0").lower()):
                raise UserError(
                    f"{self.path / ROSTER} has the id {id_}, but the problems were released "
                    f"to {was}. Spreadsheets drop leading zeros: restore the id in a text editor."
                )

    # Its secret.

    @functools.cached_property
    def secret(self) -> str:
        accepted = [config.new_secret for config in self.term.values()]
        return secrecy.read(self.path, self.record.secret_check, accepted)

    @property
    def is_secret_in_use(self) -> bool:
        has_output = any(self.path.glob("problems/*")) or (self.path / "grades").exists()
        return bool(self.record.secret_check) or has_output

    def note_secret(self) -> None:
        """Records which secret is in use, so that a change of it is noticed."""
        self.record.secret_check = secrecy.check_value(self.secret)

    def key(self, purpose: str, who: str) -> str:
        return secrecy.key(self.secret, purpose, who)

    # Its record.

    @functools.cached_property
    def record(self) -> Record:
        """The stored record. A course from before records has a scratch one until it is saved."""
        if (self.path / RECORD).exists():
            return Record(self.path / RECORD)
        return migration.migrated(self.path)

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other commands from changing the course."""
        try:
            lock = self._lock.acquire()
        except filelock.Timeout as error:
            raise UserError(
                f"Another run is working on {self.path}. Wait for it to end."
            ) from error
        with lock:
            yield

    def former_assignments(self) -> list[str]:
        """Returns the assignments that have work in the record, but are not in course.toml."""
        current = {assignment.label for assignment in self.assignments}
        return [name for name in self.record.assignments() if name not in current]

    def update_record(self) -> None:
        """Commits today's roster, and finishes what a stopped run left undone."""
        with self.recording():
            pass

    @contextlib.contextmanager
    def recording(self) -> Iterator[Record]:
        """Yields the record, with today's roster in it. It commits whole or not at all."""
        with self.locked():
            if not (self.path / RECORD).exists():
                migration.keep_old_files(self.path)
                self.record.copy_to(self.path / RECORD)
            for stale in ("record", "_enrolment", "everyone", "roster"):
                vars(self).pop(stale, None)  # they may have been read before the lock was taken
            views.put_in_place(self.record, self.path)  # in case the last run stopped at that
            with self.record.transaction():
                self.record.save_students(*self._enrolment)
                yield self.record
            views.put_in_place(self.record, self.path)
