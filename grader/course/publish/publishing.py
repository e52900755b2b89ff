"""Saves one assignment's grades in the record, and writes every view of them."""

import functools
from collections.abc import Sequence

from ... import files
from ...exercise.problems.drawing import Stored
from ...intake.submission import Submission
from ...notices import Notice
from ...reports.html import feedback_page
from ...result import BY_HAND, WORKSHEET, Result
from ..collect.owners import Ownership
from ..grading.candidates import Candidate
from ..grading.grades import Facts, Graded, Grader
from ..people.identity import possible_renames
from ..record import receipts
from ..record.facts import Download, Grade, key_of
from ..record.receipts import RECEIPTS, Receipt
from ..record.store import Report
from ..record.views import Views
from ..release.worked_answers import add_worked_answers
from . import class_notices, gradebook
from .changes import Change, why_changed
from .copying import Classmates
from .similar_code import Likeness, similar_code
from .summary import Summary

STUDENTS_FILES = (
    "reports/*.html",
    "results/*.json",
    "submissions/*.zip",
    "attempts/*/*.zip",
    "unmatched/*.zip",
)


class Publisher:
    def __init__(self, grader: Grader, ownership: Ownership, download: Download | None) -> None:
        """`download` is the one that this run was given."""
        self.grader, self.ownership, self.download = grader, ownership, download
        self.assignment, self.results = grader.assignment, grader.results
        self.course, self.record = self.assignment.course, self.assignment.course.record
        self.views = Views(self.record, self.course.path, self.assignment.within("grades"))
        self.classmates = Classmates(self.assignment)
        self.summary = Summary(self.assignment.config.title, self.assignment.name)
        self.summary.downloads, self.summary.download = [*ownership.downloads.values()], download
        self._chosen: dict[str, Candidate] = {}  # by id

    def add(self, facts: Facts, graded: Graded) -> None:
        """Writes one student's own views. Only their grade is held on to, so memory stays flat."""
        grade, result, chosen = graded.grade, graded.result, graded.chosen
        change = self._change(graded)
        if result and chosen:
            copied = self._copied_answers(grade, result, chosen)
            result.tell(copied)
            grade.notices += copied
            self._write_report(grade, result, chosen)
            self._write_zip(f"submissions/{grade.student.id}.zip", grade.files, keep_old=True)
            self._chosen[grade.student.id] = chosen
        holder = result or facts.newest
        self.summary.add(grade, result, holder.ledger if holder else [])
        if change:
            self.summary.changes.append(change)

    def finish(self, everyone: Sequence[Facts]) -> Summary:
        """Writes the views of the class. `everyone` includes the students who have left."""
        summary, config = self.summary, self.assignment.config
        summary.notices += self._class_notices(everyone)
        summary.similar = self._similar_code()
        summary.is_outdated = self.results.is_any_outdated
        self.record.save_grades(self.assignment.label, summary.grades)
        self._write_other_attempts(everyone)
        self._write_receipts()
        modules = list(self.assignment.modules)
        if config.worksheet:
            modules.append(WORKSHEET)
        if any(config.by_hand.values()):
            modules.append(BY_HAND)
        self.views.write("gradebook.csv", gradebook.as_csv(summary.grades, modules), keep_old=True)
        self.views.write("index.html", summary.page())
        for pattern in STUDENTS_FILES:
            self.views.retire_others(pattern)
        return summary

    def _class_notices(self, everyone: Sequence[Facts]) -> list[Notice]:
        return [
            *class_notices.wrong_download(everyone),
            *class_notices.flag_near_zeros(self.summary.grades),
            *self.ownership.notices(self.download),
            *class_notices.not_in_download(everyone, self.download),
            *possible_renames(self.course.everyone),
            *class_notices.on_the_settings(self.grader),
            *class_notices.late_policy(self.summary.grades),
        ]

    def _change(self, graded: Graded) -> Change | None:
        new, student = graded.grade, graded.grade.student
        old = self.results.last.get(student.key)
        if not old or old.score is None or old.score == new.score:
            return None
        raw_results = None
        if old.has_report and graded.chosen and old.fingerprint != new.fingerprint:
            before = self.record.report(self.assignment.label, student).raw_result
            raw_results = before, self.results.raw(student, graded.chosen)
        return Change(student, old.score, new.score, why_changed(old, new, raw_results))

    # One student's views.

    def _write_report(self, grade: Grade, result: Result, chosen: Candidate) -> None:
        student = grade.student
        applied = result.title, result.name, result.marks, result.adjustments, result.notices
        by_hand = [(check.id, check.max_score) for check in result.checks_of(BY_HAND)]
        inputs = key_of(grade.fingerprint, student.key, applied, by_hand, self._presentation)
        names = f"results/{student.id}.json", f"reports/{student.id}.html"
        last = self.results.last.get(student.key)
        is_stored = last and last.has_report and "grader fault" not in (last.status, grade.status)
        if is_stored and all(self.views.is_current(name, inputs) for name in names):
            return
        worked = add_worked_answers(self.assignment, self._problems(grade, chosen), result)
        page = feedback_page(result, self.assignment.rubric.exercises, worked)
        report = Report(self.results.raw(student, chosen), result, page)
        self.record.save_report(self.assignment.label, student, report)
        self.views.write(names[0], files.as_json(result.to_json()), inputs)
        self.views.write(names[1], page, inputs)

    @functools.cached_property
    def _presentation(self) -> str:
        """A hash of what every report depends on, apart from its result."""
        templates = [path.read_bytes() for path in sorted(files.ROOT.glob("templates/*.*"))]
        return key_of(templates, self.assignment.config.worked_answers)

    def _problems(self, grade: Grade, chosen: Candidate) -> list[Stored]:
        """Returns the problems that the work was marked on, if the report shows their answers."""
        if not self.assignment.config.worked_answers:
            return []
        group = chosen.attempt.group
        work = self.results.submissions.read(grade.files) if len(group) > 1 else Submission()
        return self.assignment.job(work, grade.student, group).problems

    def _copied_answers(self, grade: Grade, result: Result, chosen: Candidate) -> list[Notice]:
        if not result.answers:
            return []
        cache, group = self.results.cache, chosen.attempt.group
        key = key_of("copied", grade.fingerprint, grade.student.id, self._worksheets)
        if (stored := cache.get(key)) is None:
            stored = [notice.to_json() for notice in self.classmates.notices(result, group)]
            cache.put(key, stored)
        return [Notice.from_json(each) for each in stored]

    @functools.cached_property
    def _worksheets(self) -> str:
        """A hash of who has a worksheet."""
        lacks = self.assignment.lacks_worksheet
        return key_of([student.id for student in self.course.roster if not lacks(student)])

    def _write_zip(self, name: str, digest: str, keep_old: bool = False) -> None:
        if not self.views.is_current(name, digest):
            self.views.write(name, self.record.file_sets.as_zip(digest), digest, keep_old)

    # The views of the class.

    def _write_other_attempts(self, everyone: Sequence[Facts]) -> None:
        """Writes every attempt as it came, unless its student's one zip has all that there is."""
        for facts in everyone:
            student, digests = facts.student, {each.arrival.files for each in facts.attempts}
            chosen = None if student.is_dropped else self._chosen.get(student.id)
            if chosen and digests == {chosen.work.files}:
                continue
            folder = f"{student.id}~{student.key}" if student.is_dropped else student.id
            for number, attempt in enumerate(sorted(facts.attempts, key=lambda a: a.number), 1):
                name = f"attempts/{folder}/{number}.zip"
                self._write_zip(name, attempt.arrival.files)
                self.summary.attempts[student.key].append((name, attempt))
        firsts = {arrival.files: arrival for arrival in reversed(self.ownership.unowned)}
        for digest, arrival in firsts.items():
            self._write_zip(name := f"unmatched/{arrival.number}.zip", digest)
            self.summary.unmatched.append((name, arrival))

    def _write_receipts(self) -> None:
        listed = {}
        for grade in self.summary.grades:
            if chosen := self._chosen.get(grade.student.id):
                when, group = chosen.handed_in, [each.id for each in chosen.attempt.group]
                listed[grade.student.id] = Receipt(
                    when.time, when.flagged_late, group, platform=grade.platform, pieces=grade.names
                )
        self.views.write(f"submissions/{RECEIPTS}", receipts.as_json(listed), keep_old=True)

    def _similar_code(self) -> list[Likeness]:
        """Compares the graded work of the class. One member stands for each group."""
        digests: dict[str, str] = {}
        for id_, chosen in sorted(self._chosen.items()):
            if not any(member.id in digests for member in chosen.attempt.group):
                digests[id_] = chosen.work.files
        submissions, cache = self.results.submissions, self.results.cache
        key = key_of("similar", digests, submissions.version)
        if (stored := cache.get(key)) is None:
            sources = {id_: submissions.sources(digest) for id_, digest in digests.items()}
            exercises = self.assignment.rubric.exercises
            stored = similar_code(exercises, sources, self.results.machines.jobs)
            cache.put(key, stored)
        return [Likeness(*each) for each in stored]
