"""`grade-class`: takes in the work, grades what has changed, and has the results published."""

from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from .. import files
from ..console import tracked
from ..errors import UserError
from ..exercise.answers import ANSWERS
from ..grade import Job, grade, require_confinement
from ..intake import downloads
from ..intake.submission import Submission
from ..lms.common.platform import Listed, Platform
from ..lms.common.student import Student
from ..parallel import in_parallel
from ..result import CheckResult, Result
from .collect.hand_ins import HandIn
from .collect.matching import Matching
from .collect.receiving import Offer, Receiving, Unusable
from .folder import Course
from .grading.attempts import Attempts
from .grading.marked_work import MarkedWork
from .grading.standing import Standing
from .people import lms_exports
from .publish import gradebook
from .publish.publishing import Publisher
from .publish.summary import Summary
from .record.held import Held, Receipt, receipts_in
from .record.history import History
from .record.memo import Memo, key_of
from .settings.own_exercises import prove_models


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
        self.history = History(course.place("grades"))
        self.memo = Memo(self.history.grades / ".memo.json")
        self.publisher = Publisher(course, self.history, self.memo, options.jobs)
        self.attempts = Attempts(self.publisher.policy, self.memo, self._job)
        self.marked = MarkedWork(self.publisher.marks, self.history.grades / "marked-work.json")
        self.standings: dict[str, Standing] = {}

    def run(self, source: Path | None) -> Summary:
        """Without a source, those who were graded before are published again."""
        course, options = self.course, self.options
        if not options.scheduler:
            nobody = course.job(Submission(), None)
            require_confinement(replace(nobody, unconfined=options.unconfined))
        prove_models(course.rubric)
        opened = downloads.opened(source) if source else nullcontext(downloads.Piece(""))
        with course.locked(), opened as download:
            course.keep_records()
            self.roster, self.listed = lms_exports.read_all(course, options.gradebook)
            self.matching = matching = Matching(download, self.roster, course)
            if source and not matching.hand_ins and not matching.ambiguous:
                first = " ".join(matching.issues[0][1:]) if matching.issues else "It is empty."
                raise UserError(
                    f"Nothing in {source} matches a student, so no grade was touched. {first}"
                )
            self.given = receipts_in(matching.folder)
            self.receiving = Receiving(course, Held(self.history), options.add)
            self._score_attempts()
            stale = self._receive(self.roster if source else self._graded_before())
            for _ in tracked(self._graded(stale), len(stale), "Grading"):
                self.publisher.summary.regraded += 1
            standings = (self._standing(student) for student in self.roster)
            summary = self.publisher.publish(standings, matching, options.add)
            self.memo.save()
            return summary

    def _graded_before(self) -> list[Student]:
        rows = gradebook.read_cells(self.history.grades / "gradebook.csv")
        ids = {
            row["id"] for row in rows if row["status"] not in ("missing", "unreadable", "ambiguous")
        }
        return [student for student in self.roster if student.id in ids]

    def _standing(self, student: Student) -> Standing:
        blank = Standing(student, self.listed.get(student.id, Listed()))
        return self.standings.setdefault(student.id, blank)

    def _score_attempts(self) -> None:
        if self.course.config.attempt == "best":
            jobs = (j for s in self.roster for j in self.attempts.unscored(s, self._offers(s)))
            for job, result in in_parallel(
                grade_or_flag, jobs, self.options.jobs, self.options.scheduler
            ):
                self.attempts.note_score(job, result)

    def _offers(self, student: Student) -> list[Offer]:
        """Newest first. With --add, the work held is the oldest."""
        standing, hand_in, offers = (
            self._standing(student),
            self.matching.hand_ins.get(student.id),
            [],
        )
        if student.id in self.matching.ambiguous:
            standing.status = "ambiguous"
            standing.problem = "It is not clear which work in the download is theirs."
        others = hand_in.others if hand_in and self.course.config.attempt != "last" else []
        others = sorted(others, key=lambda each: str(each.time), reverse=True)
        for attempt in [hand_in, *others] if hand_in else ():
            try:
                offers.append(
                    self.receiving.offer(student.id, attempt, self._receipt(standing, attempt))
                )
            except Unusable as unusable:
                if attempt is hand_in:
                    standing.refuse(unusable.why, unusable.work)
        if self.options.add and (held := self.receiving.held_offer(student.id)).files:
            offers.append(held)
        return [o for o in offers if not offers[1:] or o is offers[0] or o.found.worked_on]

    def _receipt(self, standing: Standing, hand_in: HandIn) -> Receipt:
        if given := self.given.get(standing.student.id):
            return replace(given)
        time, group = hand_in.time or standing.listed.time, [each.id for each in hand_in.group]
        receipt = Receipt(time, hand_in.flagged_late, group, [*hand_in.notes], [*hand_in.doubts])
        if type(self.matching.platform) is not Platform:
            is_theirs_alone = not (group[1:] or hand_in.is_by_hand)
            receipt.platform = self.matching.platform.name
            receipt.pieces = [
                c.piece.name + "/" * c.piece.is_folder for c in hand_in.claims
            ] * is_theirs_alone
        return receipt

    def _receive(self, students: Iterable[Student]) -> list[Student]:
        """Returns those whose stored result no longer holds."""
        stale, held = [], self.receiving.held
        try:
            for student in students:
                if not (offers := self._offers(student)):
                    continue
                standing, earlier = self._standing(student), held.files(student.id)
                offer = self.attempts.choose(student, standing.listed, offers)
                standing.receipt, standing.group = offer.receipt, self._group(offer)
                if self._take(standing, offer):
                    standing.doubts = self.marked.outdated(student.id, earlier, offer.files)
                    held.keep(student.id, offer.files, offer.receipt)
                    stale += [student] * (not self._still_holds(standing))
        finally:
            held.save()
            self.marked.save()
        return stale

    def _take(self, standing: Standing, offer: Offer) -> bool:
        """What is in the files is found again only if they, or what grades them, have changed."""
        receipt, job = (
            offer.receipt,
            self.course.job(Submission(), standing.student, standing.group),
        )
        sheets = [self.course.problems(member) for member in standing.group[1:] and standing.group]
        key = key_of(offer.digest, receipt.notes, receipt.doubts, job.fingerprint(), sheets)
        if (known := self.memo.get(key)) is None:
            try:
                self.receiving.require_gradable(offer)
            except Unusable as unusable:
                standing.refuse(unusable.why, unusable.work)
                return False
            has_code = bool(offer.found.worked_on.keys() - {ANSWERS})
            self.memo.put(
                key, known := [self._job(standing.student, offer).fingerprint(), has_code]
            )
        standing.status, (standing.fingerprint, standing.has_code) = "graded", known
        standing.problem += " Other work of theirs was graded." * bool(standing.problem)
        return True

    def _group(self, offer: Offer) -> list[Student]:
        return [student for id_ in offer.receipt.group for student in self.roster.having("id", id_)]

    def _graded(self, stale: list[Student]) -> Iterator[None]:
        # Jobs are made again as they are needed, so that only a few are ever in memory.
        jobs = (self._job(student, self.receiving.held_offer(student.id)) for student in stale)
        width = 1 if len(stale) < 2 else self.options.jobs
        scheduler = self.options.scheduler if stale else None
        for job, new in in_parallel(grade_or_flag, jobs, width, scheduler):
            if old := self.publisher.stored(job.student):
                self.publisher.changes.note_regrade(old, new)
            files.write(self.publisher.result_file(job.student), files.as_json(new.to_json()))
            yield

    def _job(self, student: Student, offer: Offer) -> Job:
        job = self.course.job(offer.work, student, self._group(offer))
        return replace(job, unconfined=self.options.unconfined)

    def _still_holds(self, standing: Standing) -> bool:
        record = self.publisher.stored_record(standing.student.id)
        made = {} if record.get("faulty", True) else record.get("provenance", {})
        is_confined = made.get("confinement", {}).get("reads") or self.options.unconfined
        return bool(is_confined and made.get("fingerprint") == standing.fingerprint)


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
