"""The raw result of each candidate. It is graded once, and saved as soon as it is finished."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ...console import tracked
from ...errors import UserError
from ...grade import Job, grade, max_score
from ...intake.submission import Submission
from ...lms.common.student import Student
from ...notices import internal_error
from ...parallel import in_parallel
from ...result import CheckResult, Result, tidy
from ..record.facts import Grade, key_of
from ..release.wheels import packages_imported_by
from .candidates import Candidate
from .submissions import Submissions

UNCONFINED = "-unconfined"  # ends the fingerprint of a result that the sandbox did not guard


@dataclass(frozen=True)
class Machines:
    """Where and how student code is run."""

    jobs: int | None = None
    scheduler: str | None = None
    unconfined: bool = False


class Results:
    def __init__(
        self,
        submissions: Submissions,
        machines: Machines,
        last: Mapping[int, Grade],
        may_regrade: bool,
    ) -> None:
        """Without `may_regrade`, work keeps its last result unless the maximum has changed."""
        self.submissions, self.assignment = submissions, submissions.assignment
        self.cache, self.machines = submissions.cache, machines
        self.last, self.may_regrade = last, may_regrade
        self.is_any_outdated = False
        self._faults: dict[str, Result] = {}  # never stored, so that the next run tries again
        self._wanted: dict[Candidate, str] = {}
        self._maxima: dict[int, float] = {}

    def missing(
        self, needed: Sequence[tuple[Student, Candidate]]
    ) -> dict[str, tuple[Student, Candidate]]:
        """Returns what has still to be graded, by fingerprint. A group's work is there once."""
        return {self._want(*each): each for each in needed if not self.fingerprint(*each)}

    def grade(self, missing: Mapping[str, tuple[Student, Candidate]]) -> None:
        """Grades the candidates. Only a few jobs are in memory at once."""
        if not missing:
            return
        tasks = ((key, self._job(*each)) for key, each in missing.items())
        width = 1 if len(missing) == 1 else self.machines.jobs
        rubric, packages = self.assignment.rubric, tuple[str, ...]()
        if self.machines.scheduler:
            packages = rubric.sandbox.allowed_imports + packages_imported_by(rubric.exercises)
        done = in_parallel(grade_task, tasks, width, self.machines.scheduler, packages)
        for _ in tracked(self._saved(done), len(missing), "Grading"):
            pass

    def _saved(self, done: Iterator[tuple[tuple[str, Job], Result]]) -> Iterator[None]:
        for (key, _), result in done:
            if result.faulty:
                self._faults[key] = result
            elif result.provenance["confinement"]["reads"]:
                self.cache.put(key, result.to_json())
            else:
                self.cache.put(key + UNCONFINED, result.to_json())
            yield

    def fingerprint(self, student: Student, candidate: Candidate) -> str:
        """Returns the fingerprint of the result to use, or "" if there is none yet."""
        wanted, last = self._want(student, candidate), self._last_of(student)
        usable = [wanted, wanted + UNCONFINED] if self.machines.unconfined else [wanted]
        if last and last.fingerprint in usable:
            return last.fingerprint
        if last and not self.may_regrade and self._is_like(last, candidate):
            self.is_any_outdated = True
            return last.fingerprint
        return next((key for key in usable if key in self._faults or key in self.cache), "")

    def raw(self, student: Student, candidate: Candidate) -> Result:
        """Returns a new copy of the candidate's result, before marks and adjustments."""
        key = self.fingerprint(student, candidate)
        if key in self._faults:
            result = Result.from_json(self._faults[key].to_json())
        elif stored := self.cache.get(key):
            result = Result.from_json(stored)
        else:
            record = self.assignment.course.record
            result = record.report(self.assignment.label, student).raw_result
        result.title = self.assignment.config.title
        result.student, result.name = student.id, student.name
        return result

    def _last_of(self, student: Student) -> Grade | None:
        last = self.last.get(student.key)
        return last if last and last.has_report and last.status != "grader fault" else None

    def _is_like(self, last: Grade, candidate: Candidate) -> bool:
        """Says whether the last grade was for the same files, and out of the same maximum."""
        if last.files != candidate.work.files:
            return False
        key, assignment = last.student.key, self.assignment
        if key not in self._maxima:
            most = max_score(assignment.rubric, assignment.problems(last.student))
            self._maxima[key] = tidy(most + sum(assignment.config.by_hand.values()))
        return last.max_score == self._maxima[key]

    def _want(self, student: Student, candidate: Candidate) -> str:
        """Returns a hash of everything that the candidate's result depends on."""
        if candidate not in self._wanted:
            group = sorted(candidate.attempt.group or [student], key=lambda each: each.id)
            settings = self.assignment.job(Submission(), group[0]).fingerprint()
            other_sheets = [self.assignment.problems(member) for member in group[1:]]
            self._wanted[candidate] = key_of(candidate.work.files, settings, other_sheets)
        return self._wanted[candidate]

    def _job(self, student: Student, candidate: Candidate) -> Job:
        work = self.submissions.read(candidate.work.files)
        job = self.assignment.job(work, student, candidate.attempt.group)
        return replace(job, unconfined=self.machines.unconfined)


def grade_task(task: tuple[str, Job]) -> Result:
    """Grades one job, in a helper process or on a cluster. One fault must not stop the class."""
    _, job = task
    try:
        return grade(job)
    except (UserError, KeyboardInterrupt):
        raise
    except BaseException as fault:  # pytest's outcomes are not Exceptions
        finding = f"The grader itself failed ({type(fault).__name__}: {str(fault)[:200]})."
        check = CheckResult("grader", "grader.run", "grading", "error", 0, 0, finding=finding)
        notices = [internal_error("grading", fault)]
        return Result([check], job.rubric.title, job.student, job.name, notices=notices)
