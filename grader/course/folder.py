"""A course folder: its settings, roster, secret, and the problems that students were given."""

import contextlib
import functools
import importlib.util
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import filelock

from factorkit.exercises import TEACHING_ORDER

from .. import files, lms
from ..errors import UserError, suggestion
from ..exercise.folder import Exercise, built_in, module_named
from ..exercise.problems.drawing import PROBLEMS_FORMAT, kinds_of, posers, without_modules
from ..exercise.problems.marking import mark
from ..exercise.problems.problem import EDITION
from ..grade import Job, Rubric
from ..intake.submission import Submission
from ..lms.common.student import Student
from ..result import WORKSHEET, Result
from ..sandbox.host.process import Sandbox
from ..text import counted, decode
from .people import roster
from .people.roster import Roster
from .record.records import Records
from .settings import secret as secrecy
from .settings.config_file import read_term
from .settings.own_exercises import read_own, require_distinct_problems

SETTINGS, ROSTER, LMS_EXPORT = "course.toml", "roster.csv", "lms-export"


class Course:
    """With an assignment, everything is of that one. Without, it is of the course as a whole."""

    def __init__(self, path: Path, assignment: str | None = None) -> None:
        self.path = path
        if not (path / SETTINGS).is_file():
            raise UserError(f"{path} has no {SETTINGS}. Start a course with `factorkit init`.")
        self.term = read_term(path / SETTINGS)
        self.assignments = [name for name in self.term if name]
        self.assignment = self._assignment(assignment) if assignment else None
        self._siblings = {self.assignment: self}
        self.config = settings = self.term[self.assignment]
        exercises = self._exercises(settings.modules)
        require_distinct_problems(exercises)
        self.modules = [exercise.name for exercise in exercises]
        before = [module for name in self.earlier for module in self.term[name].modules]
        earlier = tuple(each for each in self._exercises(before) if each not in exercises)
        points = {self._item(name): worth for name, worth in settings.points.items()}
        for name in settings.allowed_imports:
            if not name.isidentifier() or not importlib.util.find_spec(name):
                raise UserError(
                    f"{path / SETTINGS}: allowed_imports has {name}, which cannot be imported "
                    "here. Install it, and list it under the name that `import` uses."
                )
        limits, allowed = settings.limits, tuple(settings.allowed_imports)
        sandbox = Sandbox(None, limits.memory_mb, limits.time_factor, allowed)
        self.rubric = Rubric(exercises, settings.title, points, sandbox, settings.python, earlier)

    @classmethod
    def one_assignment(cls, path: Path, assignment: str | None) -> "Course":
        """For a command that works on exactly one."""
        course = cls(path, assignment)
        if course.assignment or not course.assignments:
            return course
        if course.assignments[1:]:
            names = ", ".join(course.assignments)
            raise UserError(
                f"{path} has several assignments. Pass --assignment with one of: {names}."
            )
        return cls(path, course.assignments[0])

    def sibling(self, assignment: str | None) -> "Course":
        if assignment not in self._siblings:
            self._siblings[assignment] = Course(self.path, assignment)
        return self._siblings[assignment]

    def _assignment(self, typed: str) -> str:
        if not self.assignments:
            raise UserError(f"{self.path / SETTINGS} has no [assignments]. Leave out --assignment.")
        for name in self.assignments:
            if name.lower() == typed.lower():
                return name
        raise UserError(f"There is no assignment {typed}. {suggestion(typed, self.assignments)}")

    @functools.cached_property
    def in_order(self) -> list[str]:
        """The assignments by deadline, if each has one, and else as they are listed."""
        due = {n: self.term[n].placed(d) for n in self.assignments if (d := self.term[n].deadline)}
        is_dated = len(due) == len(self.assignments)
        return sorted(due, key=lambda name: due[name].timestamp()) if is_dated else self.assignments

    @property
    def earlier(self) -> list[str]:
        return self.in_order[: self.in_order.index(self.assignment)] if self.assignment else []

    def within(self, folder: str) -> str:
        """This assignment's part of one of the course's folders."""
        return f"{folder}/{self.assignment}" if self.assignment else folder

    def place(self, folder: str) -> Path:
        return self.path / self.within(folder)

    def _exercises(self, modules: Sequence[str]) -> tuple[Exercise, ...]:
        return tuple(dict.fromkeys(map(self._exercise, modules)))

    def _item(self, typed: str) -> str:
        """A module, a function, or a problem or question of the worksheet."""
        module, _, part = typed.removesuffix(".py").lower().partition(".")
        in_term = [name for each in self.term.values() for name in each.modules]
        module = self._module(
            module, [*map(str.lower, in_term), *TEACHING_ORDER, WORKSHEET], "points"
        )
        if not part:
            return module
        if module == WORKSHEET:
            known = [k.name for e in posers(self._exercises(in_term)).values() for k in kinds_of(e)]
        else:
            known = list(self._exercise(module).signatures)
        name, dot, step = part.partition(".")
        if not (found := [each for each in known if each.lower() == name]):
            hint = suggestion(name, known)
            raise UserError(f"{self.path / SETTINGS}, points: there is no {typed}. {hint}")
        return f"{module}.{found[0]}{dot}{step}"

    def _module(self, typed: str, known: Any, key: str) -> str:
        try:
            return module_named(typed, known)
        except UserError as error:
            raise UserError(f"{self.path / SETTINGS}, {key}: {error}") from error

    def _exercise(self, typed: str) -> Exercise:
        own = {folder.name: folder for folder in self.path.glob("exercises/*") if folder.is_dir()}
        name = self._module(typed, [*TEACHING_ORDER, *own], "modules")
        return read_own(own[name]) if name in own else built_in(name)

    @functools.cached_property
    def roster(self) -> Roster:
        students, _ = roster.read(self.path / ROSTER)
        released = {path.stem for path in self.path.glob("problems/**/*.json")}
        orphans = {id_.lstrip("0").lower(): id_ for id_ in released - {s.id for s in students}}
        for student in students:
            was = orphans.get(student.id.lstrip("0").lower())
            if was and student.id not in released:
                raise UserError(
                    f"{self.path / ROSTER} has the id {student.id}, but the problems were released "
                    f"to {was}. Spreadsheets drop leading zeros: restore the id in a text editor."
                )
        return students

    @functools.cached_property
    def secret(self) -> str:
        return secrecy.read(self.path, self.records.secret, self.config.new_secret)

    @functools.cached_property
    def records(self) -> Records:
        return Records(self.path)

    def keep_records(self) -> None:
        self.records.save(self.roster, self.secret)

    @functools.cached_property
    def former(self) -> Roster:
        """Those whose id is no longer on the roster."""
        return Roster(s for s in self.records.everyone() if not self.roster.having("id", s.id))

    def whom(self, label: str, where: str = "") -> Student | None:
        """None for someone who has been dropped. A label that was never anyone's is an error."""
        if not self.roster.known_as(label) and (was := self.former.known_as(label)):
            return self._now_called(was[0])
        return self.roster.named(label, where)

    def _now_called(self, former: Student) -> Student | None:
        return self.roster.same_as(replace(former, id=""))

    def key(self, purpose: str, who: str) -> str:
        return secrecy.key(self.secret, purpose, who)

    def problems_file(self, student: Student) -> Path:
        """A student whose id has been corrected keeps the worksheet that they were given."""
        ids = [student.id, *(s.id for s in self.former if self._now_called(s) == student)]
        paths = [self.place("problems") / f"{id_}.json" for id_ in ids]
        return next((path for path in paths if path.exists()), paths[0])

    def problems(self, student: Student) -> list[dict[str, Any]]:
        """What was released, less what belongs to a module that has since been removed."""
        path = self.problems_file(student)
        if not path.exists() or not self.config.worksheet:
            return []
        stored = files.read_json(path, PROBLEMS_FORMAT)
        if removed := [name for name in stored["modules"] if name not in self.modules]:
            key = self.key(stored.get("purpose", "problems"), stored["student"])
            return without_modules(stored["problems"], removed, key, self.rubric.exercises)
        return list(stored["problems"])

    @functools.cached_property
    def edition(self) -> int:
        """Of the worksheet. Whoever enrols late gets the one that the class has."""
        first = min(self.path.glob("problems/**/*.json"), default=None)
        return int(files.read_json(first, PROBLEMS_FORMAT).get("edition", 1)) if first else EDITION

    def job(self, work: Submission, student: Student | None, group: Sequence[Student] = ()) -> Job:
        """A group shares one seed, and is marked on whichever member's worksheet it solved."""
        members = sorted(group or filter(None, [student]), key=lambda each: each.id)
        sheets = [self.problems(member) for member in members] or [[]]
        return Job(
            work,
            self.rubric,
            self.key("checks", members[0].id if members else ""),
            student.id if student else None,
            student.name if student else "",
            max(sheets, key=lambda sheet: self._marks(sheet, work)) if sheets[1:] else sheets[0],
            private_files=((self.path / secrecy.SECRET).resolve(),),
        )

    def _marks(self, sheet: list[dict[str, Any]], work: Submission) -> float:
        result = Result()
        mark(sheet, work, result, self.rubric.exercises)
        return result.raw_score

    def unreleased(
        self, students: Sequence[Student], consequence: str = ", so only their code is graded"
    ) -> str:
        """A warning, if some of them have no worksheet to be marked on."""
        waiting = [
            s.id for s in students if self.config.worksheet and not self.problems_file(s).exists()
        ]
        return (
            f"No worksheet was released to {counted(len(waiting), 'student')} "
            f"({', '.join(waiting[:5])}){consequence}. Run `factorkit release`."
        ) * bool(waiting)

    def modules_in_no_kit(self) -> list[str]:
        if not (release := self.place("release")).is_dir():
            return []
        return [m for m in self.modules if not any(release.glob(f"*/exercises/{m}.py"))]

    def keep_lms_export(self, path: Path, encoding: str | None = None) -> None:
        """The newest export from each LMS serves every later command."""
        sheet, data = lms.read_sheet(path, encoding), path.read_bytes()
        if sheet.lms and not sheet.is_only_a_roster:
            named = encoding and not data.startswith(b"PK")  # later reads will not be told it
            files.write(self.lms_export(sheet.lms), decode(data, encoding) if named else data)

    def lms_export(self, platform: str) -> Path:
        is_own = lms.platforms()[platform].exports_one_assignment
        return (self.place(LMS_EXPORT) if is_own else self.path / LMS_EXPORT) / platform

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        try:
            lock = filelock.FileLock(self.path / ".lock", blocking=False).acquire()
        except filelock.Timeout as error:
            raise UserError(
                f"Another run is working on {self.path}. Wait for it to end."
            ) from error
        with lock:
            for leftover in self.place("grades").glob("**/.*.part"):  # from a run that was killed
                leftover.unlink()
            yield
