"""`grade-class`: takes in the work, grades what has changed, and has the results published."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from .. import files
from ..console import tracked
from ..errors import UserError
from ..exercise.answers import ANSWERS
from ..grade import Job, grade, require_confinement
from ..intake import downloads
from ..intake.submission import Submission
from ..lms.common.platform import Listed
from ..lms.common.student import Student
from ..parallel import in_parallel
from ..result import CheckResult, Result
from . import lms_exports
from .folder import Course
from .hand_ins import HandIn
from .held import Held, Receipt, receipts_in
from .history import History
from .matching import Matching
from .own_exercises import prove_models
from .publishing import Publisher, Standing
from .receiving import Receiving, Superseded
from .summary import Summary


@dataclass(frozen=True)
class Options:
    jobs: int | None = None
    scheduler: str | None = None
    gradebook: Path | None = None  # the LMS's own export, which links its numbers to people
    unconfined: bool = False
    add: bool = False


class ClassRun:
    def __init__(self, course: Course, options: Options) -> None:
        self.course, self.options = course, options
        self.history = History(course.path / "grades")
        self.publisher = Publisher(course, self.history, options.jobs)
        self.standings: dict[str, Standing] = {}

    def run(self, source: Path) -> Summary:
        course, options = self.course, self.options
        if not options.scheduler:
            nobody = course.job(Submission(), None)
            require_confinement(replace(nobody, unconfined=options.unconfined))
        prove_models(course.rubric)
        with course.locked(), downloads.opened(source) as download:
            course.keep_records()
            self.roster, self.listed = lms_exports.read_all(course, options.gradebook)
            matching = Matching(download, self.roster, course)
            if not matching.hand_ins and not matching.ambiguous:
                first = " ".join(matching.issues[0][1:]) if matching.issues else "It is empty."
                raise UserError(
                    f"Nothing in {source} matches a student, so no grade was touched. {first}"
                )
            self.receiving = Receiving(course, Held(self.history), options.add)
            stale = self._receive(matching, receipts_in(matching.folder))
            for _ in tracked(self._graded(stale), len(stale), "Grading"):
                self.publisher.summary.regraded += 1
            return self.publisher.publish(self.standings.values(), matching, options.add)

    def _receive(self, matching: Matching, receipts: dict[str, Receipt]) -> list[Student]:
        """Returns those whose stored result no longer holds."""
        stale, held = [], self.receiving.held
        try:
            for student in self.roster:
                standing = Standing(student, self.listed.get(student.id, Listed()))
                self.standings[student.id] = standing
                hand_in = matching.hand_ins.get(student.id)
                standing.status = "ambiguous" if student.id in matching.ambiguous else "missing"
                work = self._work(standing, hand_in, receipts.get(student.id))
                if work and self.receiving.is_gradable(work):
                    standing.status, standing.receipt = (
                        "graded",
                        held.receipts.get(student.id, Receipt()),
                    )
                    standing.group = [
                        s for id_ in standing.receipt.group for s in self.roster.having("id", id_)
                    ]
                    old = self.publisher.stored(student.id)
                    stale += [student] * (
                        not (old and self._still_holds(old, self._job(student, work)))
                    )
                if work:
                    standing.ledger, standing.has_code = (
                        work.ledger,
                        bool(work.worked_on.keys() - {ANSWERS}),
                    )
        finally:
            held.save()
        return stale

    def _work(
        self, standing: Standing, hand_in: HandIn | None, given: Receipt | None
    ) -> Submission | None:
        """With --add, held work stands wherever nothing gradable replaces it."""
        id_, work, problem = standing.student.id, None, ""
        if hand_in:
            time, group = hand_in.time or standing.listed.time, [s.id for s in hand_in.group]
            receipt = Receipt(time, hand_in.flagged_late, group, hand_in.notes, hand_in.doubts)
            try:
                work = self.receiving.take(id_, hand_in, given or receipt)
            except Superseded:
                problem = "What was added is older than the work held, or has nothing written."
            if work and self.receiving.is_gradable(work):
                return work
            if work:
                problem = work.refusal or " ".join(dict.fromkeys(d.text for d in work.doubts))
                problem = problem or "It holds no file that the course grades."
                standing.status = "unreadable"
        elif standing.status == "ambiguous":
            problem = "It is not clear which work in the download is theirs."
        standing.problem = problem
        if self.options.add and self.receiving.is_gradable(held := self.receiving.held_work(id_)):
            standing.problem += " The work held from before was graded." * bool(problem)
            return held
        return work

    def _graded(self, stale: list[Student]) -> Iterator[None]:
        # Jobs are made again as they are needed, so that only a few are ever in memory.
        jobs = (self._job(student, self.receiving.held_work(student.id)) for student in stale)
        width = 1 if len(stale) < 2 else self.options.jobs
        scheduler = self.options.scheduler if stale else None
        for job, new in in_parallel(grade_or_flag, jobs, width, scheduler):
            if old := self.publisher.stored(job.student):
                self.publisher.changes.note_regrade(old, new)
            files.write(self.publisher.result_file(job.student), files.as_json(new.to_json()))
            yield

    def _job(self, student: Student, work: Submission) -> Job:
        job = self.course.job(work, student, self.standings[student.id].group)
        return replace(job, unconfined=self.options.unconfined)

    def _still_holds(self, old: Result, job: Job) -> bool:
        confined = old.provenance.get("confinement", {}).get("reads") or self.options.unconfined
        return confined and not old.faulty and old.provenance["fingerprint"] == job.fingerprint()


def grade_or_flag(job: Job) -> Result:
    """Runs in a helper process or on a cluster. One fault must not stop the class."""
    try:
        return grade(job)
    except (UserError, KeyboardInterrupt):
        raise
    except BaseException as fault:  # pytest's outcomes are not Exceptions
        finding = f"The grader itself failed ({type(fault).__name__}: {str(fault)[:200]})."
        check = CheckResult("grader", "grader.run", "grading", "error", 0, 0, finding=finding)
        return Result([check], job.rubric.title, job.student, job.name)
