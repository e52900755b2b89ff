"""`grade-class`: grades what has changed, then writes every view of the results anew."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from .. import files, lms, result
from ..console import tracked
from ..errors import UserError
from ..grade import Job, grade, max_score, require_confinement
from ..intake import downloads, submission
from ..lms.common.student import Student
from ..parallel import in_parallel
from ..reports.html import feedback_page
from ..result import WORKSHEET, CheckResult, Result
from . import gradebook, roster
from .changes import Changes
from .copying import Classmates
from .folder import LMS_EXPORT, Course
from .gradebook import Entry
from .hand_ins import HandIn, Issue
from .matching import Matching
from .own_exercises import prove_models
from .policy import Policy
from .similar_code import similar_code
from .summary import Summary

ADVICE = {
    "missing": "No work was found. To give a score anyway, use [overrides] in course.toml.",
    "grader fault": "No score is given. Run grade-class again; if it recurs, see the report.",
}


@dataclass(frozen=True)
class Options:
    jobs: int | None = None
    scheduler: str | None = None
    gradebook: Path | None = None  # the LMS's own export, which links its numbers to people
    unconfined: bool = False


class ClassRun:
    def __init__(self, course: Course, options: Options) -> None:
        self.course, self.options, self.folder = course, options, course.path / "grades"
        self.policy, self.roster = Policy(course), course.roster
        self.summary = Summary(course.config.title)
        self.changes = Changes(self.folder / "gradebook.csv")
        self.unreadable: dict[str, str] = {}
        self.times: dict[str, datetime | None] = {}
        self.drafts: dict[str, str] = {}  # which platform says so

    def run(self, source: Path) -> Summary:
        course, options = self.course, self.options
        if not options.scheduler:
            nobody = course.job(submission.Submission(), None)
            require_confinement(replace(nobody, unconfined=options.unconfined))
        prove_models(course.rubric)
        with course.locked(), downloads.opened(source) as download:
            self._read_lms_exports()
            matching = Matching(download, self.roster, course)
            if not matching.hand_ins and not matching.ambiguous:
                first = " ".join(matching.issues[0][1:]) if matching.issues else "It is empty."
                raise UserError(
                    f"Nothing in {source} matches a student, so no grade was touched. {first}"
                )
            self.summary.layout, self.summary.issues = matching.layout, matching.issues
            for _ in tracked(self._graded(matching.hand_ins), len(matching.hand_ins), "Grading"):
                pass
            self._publish(matching)
        return self.summary

    def _read_lms_exports(self) -> None:
        """They link the LMS's numbers to people, and some have the times."""
        given = self.options.gradebook
        if given:
            self.course.keep_lms_export(given)
        for path in filter(None, [*sorted(self.course.path.glob(f"{LMS_EXPORT}/[a-z]*")), given]):
            sheet = lms.read_sheet(path)
            people = [roster.student_in(sheet, row) for _, row in sheet.body]
            self.roster, _ = self.roster.completed_by(people)
            for person, (_, row) in zip(people, sheet.body, strict=True):
                platform, student = lms.platform_of(sheet), self.roster.same_as(person)
                if student and (facts := platform.hand_in(sheet, row)):
                    self.times[student.id], is_draft = facts
                    self.drafts |= {student.id: platform.title} if is_draft else {}

    def _result_file(self, id_: str | None) -> Path:
        return self.folder / f"results/{id_}.json"

    def _stored(self, id_: str | None) -> Result | None:
        with contextlib.suppress(FileNotFoundError, files.Damaged, KeyError, TypeError):
            return Result.from_json(files.read_json(self._result_file(id_), result.FORMAT))
        return None

    def _graded(self, hand_ins: dict[str, HandIn]) -> Iterator[None]:
        """Ticks once for each hand-in."""
        stale = []
        for student in self.roster:
            if student.id in hand_ins:
                job, old = self._job(student, hand_ins[student.id]), self._stored(student.id)
                if job and not (old and self._still_holds(old, job)):
                    stale.append(student)
                else:
                    yield
        # Jobs are made again as they are needed, so that only a few are ever in memory.
        jobs = filter(None, (self._job(student, hand_ins[student.id]) for student in stale))
        width = 1 if len(stale) < 2 else self.options.jobs
        scheduler = self.options.scheduler if stale else None
        for job, new in in_parallel(grade_or_flag, jobs, width, scheduler):
            if old := self._stored(job.student):
                self.changes.note_regrade(old, new)
            files.write(self.folder / f"submissions/{job.student}.zip", job.submission.as_zip())
            files.write(self._result_file(job.student), files.as_json(new.to_json()))
            self.summary.regraded += 1
            yield

    def _job(self, student: Student, hand_in: HandIn) -> Job | None:
        work = hand_in.read(self.course.rubric.exercises)
        if work.refusal or not (work.sources or (work.answers and self.course.config.worksheet)):
            reason = work.refusal or " ".join(dict.fromkeys(work.unusable.values()))
            self.unreadable[student.id] = reason or "It holds no file that the course grades."
            return None
        job = self.course.job(work, student, hand_in.group)
        return replace(job, unconfined=self.options.unconfined)

    def _still_holds(self, old: Result, job: Job) -> bool:
        confined = old.provenance.get("confinement", {}).get("reads") or self.options.unconfined
        return confined and not old.faulty and old.provenance["fingerprint"] == job.fingerprint()

    def _publish(self, matching: Matching) -> None:
        course, summary = self.course, self.summary
        classmates = Classmates(course)
        for student in self.roster:
            hand_in = matching.hand_ins.get(student.id)
            if hand_in and student.id not in self.unreadable:
                self._publish_result(student, hand_in, classmates)
            else:
                self._publish_absence(student, student.id in matching.ambiguous)
        for entry in summary.entries:
            self.changes.compare(entry)
        summary.changes = self.changes.found
        if warning := course.unreleased(self.roster.students):
            summary.issues.append(Issue("not released", "worksheets", warning))
        if modules := course.modules_in_no_kit():
            advice = "It counts, but is in no kit. Run `factorkit release` and send kits again."
            summary.issues.append(Issue("not released", ", ".join(modules), advice))
        self._note_unknown_times(matching)
        groups = {id_: hand_in.group for id_, hand_in in matching.hand_ins.items()}
        graded = {e.student.id: groups[e.student.id] for e in summary.entries if e.by_module}
        modules = course.modules + [WORKSHEET] * course.config.worksheet
        gradebook.write(self.folder / "gradebook.csv", summary.entries, modules)
        summary.similar = similar_code(course, graded, self.options.jobs)
        files.write(self.folder / "index.html", summary.page())

    def _publish_result(self, student: Student, hand_in: HandIn, classmates: Classmates) -> None:
        record = self._stored(student.id)
        assert record
        record.title, record.name = self.course.config.title, student.name
        time = hand_in.time or self.times.get(student.id)
        self.policy.apply(record, student, time, hand_in.flagged_late)
        record.staff_notes = classmates.notes(record, hand_in.group)
        files.write(self._result_file(student.id), files.as_json(record.to_json()))
        page = feedback_page(record, self.course.rubric.exercises)
        files.write(self.folder / f"reports/{student.id}.html", page)
        entry = Entry(student, "graded", record.max_score)
        if record.faulty:
            entry = self._without_result(student, "grader fault", ADVICE["grader fault"])
        else:
            entry.take(record)
            doubts = [("rival files", note) for note in record.notes if note.startswith("Both ")]
            if where := self.drafts.get(student.id):
                doubts.append(("draft", f"{where} has it as a draft. It was graded."))
            self.summary.issues += [Issue(kind, str(student), advice) for kind, advice in doubts]
        self.summary.add(entry, record)

    def _publish_absence(self, student: Student, ambiguous: bool) -> None:
        if student.id in self.unreadable:
            advice = f"{self.unreadable[student.id]} Ask for the work again."
            entry = self._without_result(student, "unreadable", advice)
        elif ambiguous:
            entry = self._without_result(student, "ambiguous", "")
        else:
            earlier = self.folder / f"submissions/{student.id}.zip"
            kept = f" Work from an earlier download is in {earlier}." * earlier.exists()
            entry = self._without_result(student, "missing", ADVICE["missing"] + kept)
        (self.folder / f"reports/{student.id}.html").unlink(missing_ok=True)
        self.summary.add(entry, None)

    def _without_result(self, student: Student, status: str, advice: str) -> Entry:
        most = max_score(self.course.rubric, self.course.problems(student))
        entry = Entry(student, status, most, self.policy.fixed_score(student))
        if entry.score is not None:
            entry.adjustments = f"Set by staff: {self.policy.overrides[student.id].reason}"
        elif advice:
            self.summary.issues.append(Issue(status, str(student), advice))
        return entry

    def _note_unknown_times(self, matching: Matching) -> None:
        hand_ins, platform = matching.hand_ins, matching.platform
        untimed = {
            id_: hand_in.flagged_late
            for id_, hand_in in sorted(hand_ins.items())
            if not (hand_in.time or self.times.get(id_) or id_ in self.policy.submitted)
        }
        config, fix = self.course.config, "Give times under [submitted] in course.toml"
        if late := [id_ for id_, flagged in untimed.items() if flagged]:
            days = config.late.days_if_flagged
            advice = f"{platform.title} does not say how late. {fix}, or set days_if_flagged "
            advice += f"(now {days}), which spares anyone with an extension."
            self.summary.issues.append(Issue("late", ", ".join(late), advice))
        elif untimed and config.deadline and not platform.flags_late:
            advice = f"The download does not say when, so no penalty applies. {fix}"
            advice = ", or ".join(filter(None, [advice, platform.other_source_of_times])) + "."
            self.summary.issues.append(
                Issue("time unknown", f"{len(untimed)} of the hand-ins", advice)
            )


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
