"""Writes every view of a class's results anew: the reports, the gradebook and the summary."""

import contextlib
import functools
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ... import files, result
from ...errors import UserError
from ...exercise.problems.drawing import Stored
from ...grade import max_score
from ...intake import submission
from ...reports.html import feedback_page
from ...result import BY_HAND, WORKSHEET, Result, tidy
from ..collect.hand_ins import Issue
from ..collect.matching import Matching
from ..folder import Course
from ..grading.manual_marks import HandMarks
from ..grading.policy import Policy
from ..grading.standing import Standing
from ..record.history import History
from ..record.memo import Memo, key_of
from ..release.worked_answers import add_worked_answers
from . import gradebook
from .alarms import alarms
from .changes import Changes
from .class_issues import ClassIssues
from .copying import Classmates
from .gradebook import AWAITING_MARKS, Entry
from .similar_code import Likeness, similar_code
from .summary import Summary

MISSING = "No work was found. To give a score anyway, use [overrides] in course.toml."
FAULT = "No score is given. Run grade-class again; if it recurs, see the report."


class Publisher:
    def __init__(self, course: Course, history: History, memo: Memo, jobs: int | None) -> None:
        self.course, self.history, self.memo, self.jobs = course, history, memo, jobs
        self.policy, self.marks = Policy(course), HandMarks(course)
        self.class_issues = ClassIssues(course, self.policy, self.marks)
        self.classmates, self.folder = Classmates(course), history.grades
        self.summary = Summary(course.config.title)
        self.changes = Changes(self.folder / "gradebook.csv")
        self.days_late: dict[str, int] = {}

    def result_file(self, id_: str | None) -> Path:
        return self.folder / f"results/{id_}.json"

    def stored_record(self, id_: str | None) -> dict[str, Any]:
        with contextlib.suppress(FileNotFoundError, files.Damaged):
            return files.read_json(self.result_file(id_), result.FORMAT)
        return {}

    def stored(self, id_: str | None) -> Result | None:
        with contextlib.suppress(KeyError, TypeError):
            return Result.from_json(self.stored_record(id_))
        return None

    def publish(self, standings: Iterable[Standing], matching: Matching, adding: bool) -> Summary:
        course, summary, standings = self.course, self.summary, list(standings)
        summary.layout, summary.issues = matching.layout, matching.issues
        for standing in self._as_they_were(standings) if adding else standings:
            record = self._with_policy(standing) if standing.status == "graded" else None
            entry = self._entry(standing, record)
            self.changes.compare(entry)
            summary.add(entry, record)
        for student in course.former:
            self.history.retire(self.folder / f"reports/{student.id}.html")
        summary.issues += self.class_issues.found(standings, summary.entries, matching.platform)
        summary.changes = self.changes.found
        summary.alarms = list(alarms(summary.entries, summary.changes, str(self.history.folder)))
        modules = course.modules + [WORKSHEET] * course.config.worksheet
        modules += [BY_HAND] * any(course.config.by_hand.values())
        text = gradebook.as_csv(summary.entries, modules)
        self.history.replace(self.folder / "gradebook.csv", text.encode())
        summary.similar = self._similar(standings)
        summary.moves_slip_days = self.policy.slip_days.record(self.days_late)
        files.write(self.folder / "index.html", summary.page())
        return summary

    def _as_they_were(self, standings: list[Standing]) -> list[Standing]:
        """Work that could not be read or placed is not held, but --add must not forget it."""
        with contextlib.suppress(UserError):
            last = {
                row.get("id"): row for row in gradebook.read_cells(self.folder / "gradebook.csv")
            }
            for standing in (each for each in standings if each.status == "missing"):
                row = last.get(standing.student.id, {})
                if row.get("status") in ("unreadable", "ambiguous"):
                    standing.status, standing.problem = row["status"], row.get("attention", "")
        return standings

    def _with_policy(self, standing: Standing) -> Result:
        student, receipt = standing.student, standing.receipt
        record = self.stored(student.id)
        assert record
        record.title, record.name = self.course.config.title, student.name
        self.marks.apply(record, student)
        when = receipt.time or standing.listed.time, receipt.flagged_late, standing.listed.due
        self.policy.apply(record, student, *when)
        self.days_late[student.id] = self.policy.lateness(student, *when).days
        applied = record.title, record.name, record.marks, record.adjustments, record.max_score
        key = key_of(standing.fingerprint, student.id, applied, record.faulty, self._everyone)
        paths = self.result_file(student.id), self.folder / f"reports/{student.id}.html"
        if self.memo.get(key) != _stamps(paths):
            record.staff_notes = self.classmates.notes(record, standing.group)
            worked = add_worked_answers(self.course, self._problems(standing), record)
            files.write(paths[0], files.as_json(record.to_json()))
            files.write(paths[1], feedback_page(record, self.course.rubric.exercises, worked))
            self.memo.put(key, _stamps(paths))
        return record

    def _problems(self, standing: Standing) -> list[Stored]:
        """Those that were marked. A group's are whichever member's its answers fit."""
        if not self.course.config.worked_answers:
            return []
        held = self.history.grades / f"submissions/{standing.student.id}.zip"
        exercises = self.course.rubric.exercises
        work = submission.read(held, exercises) if standing.group[1:] else submission.Submission()
        return self.course.job(work, standing.student, standing.group).problems

    @functools.cached_property
    def _everyone(self) -> str:
        """What a student's views depend on, beside their own result."""
        problems = sorted(path.name for path in self.course.place("problems").glob("*.json"))
        templates = [path.read_bytes() for path in sorted(files.ROOT.glob("templates/*.*"))]
        ids = [student.id for student in self.course.roster]
        return key_of(ids, problems, templates, self.course.config.worked_answers)

    def _similar(self, standings: list[Standing]) -> list[Likeness]:
        scored = {entry.student.id for entry in self.summary.entries if entry.by_module}
        groups = {s.student.id: s.group or [s.student] for s in standings if s.student.id in scored}
        key = key_of([(s.student.id, s.fingerprint) for s in standings if s.student.id in scored])
        if self.memo.get(key) is None:
            found = similar_code(self.course, groups, self.jobs)
            self.memo.put(key, [[each.share, each.module, each.who] for each in found])
        return [Likeness(*each) for each in self.memo.get(key)]

    def _entry(self, standing: Standing, record: Result | None) -> Entry:
        student, fixed = standing.student, self.policy.fixed_score(standing.student)
        if record and not record.faulty:
            entry = Entry(student, "graded", record.max_score)
            entry.take(record)
            reasons = self._reasons_to_look(standing, record)
            entry.attention = self.class_issues.doubts(standing, record)
            if record.unmarked and fixed is None:
                entry.status, entry.score = AWAITING_MARKS, None
        else:
            entry = self._without_result(standing, "grader fault" if record else standing.status)
            reasons = [(entry.status, self._why_blank(standing, entry.status))]
        if fixed is None:  # otherwise staff have looked
            entry.attention[:0] = [reason for _, reason in reasons]
            listed = (each for each in reasons if each[0] != "ambiguous")  # Matching lists those
            self.summary.issues += [Issue(kind, str(student), reason) for kind, reason in listed]
        else:
            entry.attention = []
        entry.ledger, entry.has_code = (record or standing).ledger, standing.has_code
        return entry

    def _reasons_to_look(self, standing: Standing, record: Result) -> list[tuple[str, str]]:
        doubts = filter(None, [*record.attention, standing.problem, *standing.doubts])
        reasons = [("look at", doubt) for doubt in doubts]
        if standing.listed.is_draft:
            reasons.append(("draft", "The LMS has it as a draft. It was graded."))
        if record.unmarked:
            reasons.append((AWAITING_MARKS, f"Mark {', '.join(record.unmarked)} in marks.csv."))
        return reasons

    def _without_result(self, standing: Standing, status: str) -> Entry:
        student, course = standing.student, self.course
        most = max_score(course.rubric, course.problems(student))
        most = tidy(most + sum(course.config.by_hand.values()))
        entry = Entry(student, status, most, self.policy.fixed_score(student))
        if entry.score is not None:
            entry.adjustments = f"Set by staff: {self.policy.overrides[student.id].reason}"
        if status != "grader fault":
            self.history.retire(self.folder / f"reports/{student.id}.html")
        return entry

    def _why_blank(self, standing: Standing, status: str) -> str:
        if status == "missing":
            earlier = (self.folder / f"submissions/{standing.student.id}.zip").exists()
            return MISSING + " Work from an earlier download is held: --add grades it." * earlier
        again = " Ask for the work again." * (status == "unreadable")
        return FAULT if status == "grader fault" else standing.problem.removesuffix(again) + again


def _stamps(paths: Iterable[Path]) -> list[int]:
    """They change when a file is written, by a regrade or by anyone else."""
    return [path.stat().st_mtime_ns if path.exists() else 0 for path in paths]
