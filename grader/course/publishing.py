"""Writes every view of a class's results anew: the reports, the gradebook and the summary."""

import contextlib
import functools
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from .. import files, result
from ..errors import UserError
from ..grade import max_score, unanswered
from ..intake.work import Submission
from ..lms.common.platform import Listed, Platform
from ..lms.common.student import Student
from ..reports.html import feedback_page
from ..result import BY_HAND, WORKSHEET, Filed, Result, tidy
from . import gradebook
from .alarms import alarms
from .changes import Changes
from .copying import Classmates
from .folder import Course
from .gradebook import AWAITING_MARKS, Entry
from .hand_ins import Issue
from .hand_marks import HandMarks
from .held import Receipt
from .history import History
from .matching import Matching
from .memo import Memo, key_of
from .policy import Policy
from .similar_code import Likeness, similar_code
from .summary import Summary

MISSING = "No work was found. To give a score anyway, use [overrides] in course.toml."
FAULT = "No score is given. Run grade-class again; if it recurs, see the report."
NO_WORKSHEET = "No worksheet was released to them, so their maximum is lower than the class's."
HOW_LATE = "It is marked late, and there is no time to tell how late."


@dataclass
class Standing:
    """What a run knows of one student, beside their result."""

    student: Student
    listed: Listed
    status: str = "missing"
    problem: str = ""  # with what this download has for them
    receipt: Receipt = field(default_factory=Receipt)
    group: list[Student] = field(default_factory=list)
    ledger: list[Filed] = field(default_factory=list)
    has_code: bool = False
    fingerprint: str = ""
    doubts: list[str] = field(default_factory=list)

    def refuse(self, why: str, work: Submission | None) -> None:
        self.problem = why
        if work:
            self.status, self.ledger = "unreadable", work.ledger


class Publisher:
    def __init__(self, course: Course, history: History, memo: Memo, jobs: int | None) -> None:
        self.course, self.history, self.memo, self.jobs = course, history, memo, jobs
        self.policy, self.marks = Policy(course), HandMarks(course)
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
        self._note_class_issues(standings, matching)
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
            files.write(paths[0], files.as_json(record.to_json()))
            files.write(paths[1], feedback_page(record, self.course.rubric.exercises))
            self.memo.put(key, _stamps(paths))
        return record

    @functools.cached_property
    def _everyone(self) -> str:
        """What a student's views depend on, beside their own result."""
        problems = sorted(path.name for path in self.course.place("problems").glob("*.json"))
        templates = [path.read_bytes() for path in sorted(files.ROOT.glob("templates/*.*"))]
        return key_of([student.id for student in self.course.roster], problems, templates)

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
            entry.attention += filter(None, [standing.problem, *standing.doubts])
            issues = [("look at", reason) for reason in entry.attention]
            if standing.listed.is_draft:
                issues.append(("draft", "The LMS has it as a draft. It was graded."))
                entry.attention.append(issues[-1][1])
            entry.attention += self._class_wide_doubts(standing, record)
            if record.unmarked and fixed is None:
                entry.status, entry.score = AWAITING_MARKS, None
                issues.append((AWAITING_MARKS, f"Mark {', '.join(record.unmarked)} in marks.csv."))
                entry.attention.append(issues[-1][1])
        else:
            status = "grader fault" if record else standing.status
            most = max_score(self.course.rubric, self.course.problems(student))
            most = tidy(most + sum(self.course.config.by_hand.values()))
            entry = Entry(
                student, status, most, fixed, attention=[self._why_blank(standing, status)]
            )
            issues = [(status, entry.attention[0])] * (
                status != "ambiguous" or not standing.problem
            )
            if not record:
                self.history.retire(self.folder / f"reports/{student.id}.html")
            if fixed is not None:
                entry.adjustments = f"Set by staff: {self.policy.overrides[student.id].reason}"
        if fixed is not None:  # staff have looked
            entry.attention, issues = [], []
        self.summary.issues += [Issue(kind, str(student), advice) for kind, advice in issues]
        entry.ledger, entry.has_code = (
            record.ledger if record else standing.ledger,
            standing.has_code,
        )
        return entry

    def _why_blank(self, standing: Standing, status: str) -> str:
        if status == "missing":
            earlier = (self.folder / f"submissions/{standing.student.id}.zip").exists()
            return MISSING + " Work from an earlier download is held: --add grades it." * earlier
        again = " Ask for the work again." * (status == "unreadable")
        return FAULT if status == "grader fault" else standing.problem.removesuffix(again) + again

    def _class_wide_doubts(self, standing: Standing, record: Result) -> list[str]:
        """These are listed once for the class, by _note_class_issues."""
        student, config = standing.student, self.course.config
        is_released = any(self.course.place(name).exists() for name in ("problems", "release"))
        has_worksheet = any(check.module == WORKSHEET for check in record.checks)
        lacks_worksheet = is_released and not has_worksheet and self.course.unreleased([student])
        is_unsettled = self._is_untimed(standing) and standing.receipt.flagged_late
        is_unsettled &= not config.late.days_if_flagged and student.id not in self.policy.extensions
        return [NO_WORKSHEET] * bool(lacks_worksheet) + [HOW_LATE] * (
            is_unsettled and bool(self.policy.deadline(student))
        )

    def _is_untimed(self, standing: Standing) -> bool:
        known = standing.receipt.time or standing.listed.time
        return standing.status == "graded" and not (
            known or standing.student.id in self.policy.submitted
        )

    def _note_class_issues(self, standings: list[Standing], matching: Matching) -> None:
        course, issues = self.course, self.summary.issues
        if warning := course.unreleased(course.roster.students):
            issues.append(Issue("not released", "worksheets", warning))
        if modules := course.modules_in_no_kit():
            advice = "It counts, but is in no kit. Run `factorkit release` and send kits again."
            issues.append(Issue("not released", ", ".join(modules), advice))
        issues += self._unknown_times(
            [s for s in standings if self._is_untimed(s)], matching.platform
        )
        issues += self._unknown_questions()
        if encoding := self.marks.guessed_encoding:
            advice = f"It was read as {encoding}. If a comment looks wrong, save it as UTF-8."
            issues.append(Issue("encoding", "marks.csv", advice))
        penalised = [e.student.id for e in self.summary.entries if " late (" in e.adjustments]
        if penalised and (warning := matching.platform.late_policy_warning):
            issues.append(Issue("late policy", ", ".join(penalised), warning))

    def _unknown_questions(self) -> list[Issue]:
        """Course could not check these keys of [points], since only a worksheet has the names."""
        course = self.course
        unknown = {item for item in course.rubric.points if item.count(".") > 1}
        for student in course.roster:
            if unknown:
                blank = unanswered(replace(course.rubric, points={}), course.problems(student))
                unknown -= {check.id for check in blank.checks}
        advice = "It is under [points] in course.toml, but on nobody's worksheet."
        return [Issue("no such question", item, advice) for item in sorted(unknown)]

    def _unknown_times(self, untimed: list[Standing], platform: Platform) -> list[Issue]:
        config, fix = self.course.config, "Give times under [submitted] in course.toml"
        if late := sorted(each.student.id for each in untimed if each.receipt.flagged_late):
            advice = f"The LMS does not say how late. {fix}, or set days_if_flagged "
            advice += f"(now {config.late.days_if_flagged}), which spares anyone with an extension."
            return [Issue("late", ", ".join(late), advice)]
        if untimed and config.deadline and not platform.flags_late:
            advice = f"The download does not say when, so no penalty applies. {fix}"
            advice = ", or ".join(filter(None, [advice, platform.other_source_of_times])) + "."
            return [Issue("time unknown", f"{len(untimed)} of the hand-ins", advice)]
        return []


def _stamps(paths: Iterable[Path]) -> list[int]:
    """They change when a file is written, by a regrade or by anyone else."""
    return [path.stat().st_mtime_ns if path.exists() else 0 for path in paths]
