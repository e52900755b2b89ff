"""`grade-class`: records a download, works out every grade afresh, and publishes the views."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import UserError
from ..grade import require_confinement
from ..intake.submission import Submission
from ..lms.common.student import Student
from ..notices import internal_error
from .assignment import Assignment
from .collect.owners import Ownership
from .collect.receiving import Receiver
from .course import Course
from .grading.attempts import attempts_of
from .grading.candidates import candidates_of
from .grading.grades import Facts, Grader
from .grading.results import Machines, Results
from .grading.submissions import Submissions
from .people import lms_exports
from .publish import term
from .publish.publishing import Publisher
from .publish.summary import Summary
from .record.cache import Cache
from .record.facts import Download, Route
from .settings.own_exercises import prove_models


@dataclass(frozen=True)
class Request:
    """What staff have given for one assignment."""

    source: Path | None = None
    add: bool = False
    gradebook: Path | None = None  # the LMS's own export, which links its numbers to people
    withdraw: int | None = None  # the number of a download that was a mistake


def grade_class(
    course: Course, asked: Assignment | None, request: Request, machines: Machines
) -> list[Summary]:
    """Grades one assignment, or with None every one that has a download. It commits as a whole.

    The other assignments are brought up to date too, since they share the roster and the slip
    days. Their work is not graded again, and their summaries come last.
    """
    runs = finished_runs(course, asked, request, machines)
    summaries = [run.summary for run in runs]
    return sorted(summaries, key=lambda each: bool(asked and each.assignment != asked.name))


def finished_runs(
    course: Course, asked: Assignment | None, request: Request, machines: Machines
) -> list["ClassRun"]:
    """Does the work of `grade_class`, and returns each assignment's run."""
    runs = []
    with course.recording() as record:
        course.note_secret()
        record.graded_at = course.opened_at
        cache = Cache.of(course.path)
        for assignment in course.assignments:
            if assignment is asked:
                runs.append(ClassRun(assignment, cache, machines, True))
                runs[-1].run(request)
            elif record.has_grades(assignment.label):
                runs.append(ClassRun(assignment, cache, machines, may_regrade=asked is None))
                runs[-1].run(Request())
        if not runs:
            raise UserError("Nothing has been graded yet. Give a download, and --assignment.")
        if course.names:
            term.publish(course)
    return runs


class ClassRun:
    """One assignment's part of a run."""

    # These are known once it has run.
    summary: Summary
    grader: Grader
    facts: dict[int, Facts]  # of each enrolled student, by key

    def __init__(
        self, assignment: Assignment, cache: Cache, machines: Machines, may_regrade: bool
    ) -> None:
        self.assignment, self.course = assignment, assignment.course
        self.record, self.machines, self.may_regrade = self.course.record, machines, may_regrade
        self.submissions = Submissions(assignment, cache)

    def run(self, request: Request) -> Summary:
        assignment, course = self.assignment, self.course
        last = self.record.grades(assignment.label, course.roster)
        grader = Grader(Results(self.submissions, self.machines, last, self.may_regrade))

        if request.gradebook:
            lms_exports.keep(assignment, request.gradebook)
        directory = lms_exports.read_directory(assignment, request.gradebook)
        download = self._receive(request, directory)
        ownership = Ownership(assignment, directory)
        everyone = [self._facts(student, ownership) for student in course.everyone]
        enrolled = [facts for facts in everyone if not facts.student.is_dropped]

        regraded = self._grade_what_is_new(enrolled, grader)

        publisher = Publisher(grader, ownership, download)
        for facts in enrolled:
            if not facts.fault:
                with _isolated(facts):
                    publisher.add(facts, grader.grade(facts))
            if facts.fault:
                publisher.add(facts, grader.grade(facts))
        summary = publisher.finish(everyone)
        summary.regraded = regraded
        self.summary, self.grader = summary, grader
        self.facts = {facts.student.key: facts for facts in enrolled}
        return summary

    def _grade_what_is_new(self, enrolled: list[Facts], grader: Grader) -> int:
        """Grades the candidates that have no result yet. Returns for how many students."""
        needed = []
        for facts in enrolled:
            with _isolated(facts):
                needed += [(facts.student, candidate) for candidate in grader.needs_result(facts)]
        if missing := grader.results.missing(needed):
            self._require_sound_grader()
            grader.results.grade(missing)
        return len({student.key for student, _ in missing.values()})

    def _receive(self, request: Request, directory: lms_exports.Directory) -> Download | None:
        name = self.assignment.label
        numbers = [download.number for download in self.record.downloads(name)]
        if request.withdraw is not None:
            if request.withdraw not in numbers:
                raise UserError(
                    f"There is no download {request.withdraw}. The class summary lists them."
                )
            self.record.withdraw(name, request.withdraw)
        if request.source:
            route = Route.ADDED if request.add else Route.WHOLE
            return Receiver(self.assignment, directory).receive(request.source, route)
        if not numbers:
            raise UserError("No download has been recorded yet. Give one after the course.")
        return None

    def _facts(self, student: Student, ownership: Ownership) -> Facts:
        facts = Facts(student, ownership.directory.listed(student))
        with _isolated(facts):
            facts.attempts = attempts_of(ownership.of(student), self.assignment.config)
            if not student.is_dropped:
                facts.candidates = candidates_of(facts.attempts, facts.listed, self.submissions)
        return facts

    def _require_sound_grader(self) -> None:
        if not self.machines.scheduler:
            nobody = self.assignment.job(Submission(), None)
            require_confinement(replace(nobody, unconfined=self.machines.unconfined))
        prove_models(self.assignment.rubric)


@contextmanager
def _isolated(facts: Facts) -> Iterator[None]:
    """Turns an exception into one student's notice, unless it is the course's or the machine's."""
    try:
        yield
    except (UserError, OSError):
        raise
    except Exception as error:
        facts.fault = internal_error("working out this grade", error)
        facts.candidates = []
