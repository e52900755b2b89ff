"""What the class as a whole did: gathered one result at a time, shown as a page or for CI."""

import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from xml.etree import ElementTree

from ...lms.common.student import Student
from ...notices import Audience, Kind, Notice
from ...reports import outline
from ...reports.ci import as_text_in_markdown
from ...reports.render import render
from ...result import BY_HAND, WORKSHEET, CheckResult, Edited, Filed, Result
from ...text import counted, printable
from ..grading.attempts import Attempt
from ..record.facts import Arrival, Download, Grade
from .changes import Change
from .similar_code import Likeness

BINS = 10
MOST_IDS = 20  # in one line
MOST_MARKDOWN = 40_000  # characters of a block; GitHub drops a summary of over 1 MiB whole
# A marker's notice of these kinds has one line for the class, and not one for each student.
SAID_FOR_THE_CLASS = (Kind.NEAR_ZERO, Kind.NOT_RELEASED, Kind.LATE)


@dataclass
class Mistake:
    example: CheckResult
    place: str
    students: list[Student] = field(default_factory=list)


@dataclass
class Fault:
    """The students whose function was mended by the same kind of edit."""

    function: str
    kind: str
    students: dict[Student, list[Edited]] = field(default_factory=dict)


class Listed(NamedTuple):
    """One or more notices, as a line of the summary."""

    kind: str
    subject: str
    text: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.subject}. {self.text}"


class Summary:
    def __init__(self, title: str, assignment: str | None = None) -> None:
        self.title, self.assignment = title, assignment
        self.regraded, self.is_outdated = 0, False
        self.download: Download | None = None  # the one that this run was given
        self.downloads: list[Download] = []
        self.grades: list[Grade] = []
        self.notices: list[Notice] = []  # those that belong to no grade
        self.changes: list[Change] = []
        self.similar: list[Likeness] = []
        self.ledgers: dict[int, list[Filed]] = {}  # by key
        self.attempts: dict[int, list[tuple[str, Attempt]]] = defaultdict(list)  # each with its zip
        self.unmatched: list[tuple[str, Arrival]] = []
        self.outcomes: dict[str, Counter[str]] = defaultdict(Counter)  # by function
        self.stuck: dict[str, list[Student]] = defaultdict(list)
        self._mistakes: dict[tuple[str, str], Mistake] = {}
        self._faults: dict[tuple[str, str], Fault] = {}

    def add(self, grade: Grade, result: Result | None, ledger: list[Filed]) -> None:
        if result and not result.faulty:
            self._count_outcomes(grade.student, result)
            self._count_mistakes(grade.student, result)
        self.grades.append(grade)
        self.ledgers[grade.student.key] = ledger

    def _count_outcomes(self, student: Student, result: Result) -> None:
        for module in (each for each in outline.modules(result) if each.name != BY_HAND):
            for function in module.functions:
                self.outcomes[f"{module.name}.{function.name}"][function.status] += 1
        if (next_check := outline.next_check(result)) and next_check.module != WORKSHEET:
            self.stuck[next_check.function].append(student)

    def _count_mistakes(self, student: Student, result: Result) -> None:
        for check in result.checks:
            if check.mistake:
                # A file that does not load is one mistake, however many functions it has.
                place = f"{check.module}.py" if check.obstacle else check.function
                mistake = self._mistakes.setdefault((place, check.mistake), Mistake(check, place))
                if student not in mistake.students[-1:]:
                    mistake.students.append(student)
        for edit in result.edits:
            kind = edit.function, edit.kind
            fault = self._faults.setdefault(kind, Fault(*kind))
            fault.students.setdefault(student, []).append(edit)

    @property
    def mistakes(self) -> list[Mistake]:
        return sorted(self._mistakes.values(), key=lambda each: -len(each.students))

    @property
    def faults(self) -> list[Fault]:
        return sorted(self._faults.values(), key=lambda each: -len(each.students))

    # Scores.

    @property
    def percentages(self) -> list[float]:
        return [100 * g.score / (g.max_score or 1) for g in self.grades if g.score is not None]

    @property
    def sections(self) -> dict[str, "Summary"]:
        """A summary of each section's grades, if the class has more than one section."""
        parts: dict[str, Summary] = {}
        for grade in sorted(self.grades, key=lambda each: each.student.section):
            name = grade.student.section or "No section"
            parts.setdefault(name, Summary(name)).grades.append(grade)
        return parts if len(parts) > 1 else {}

    @property
    def awaiting(self) -> list[Grade]:
        return [grade for grade in self.grades if grade.status == "awaiting marks"]

    @property
    def histogram(self) -> list[int]:
        """How many scores are in each tenth. Work that awaits marks counts as it stands."""
        so_far = [100 * (g.raw_score or 0) / (g.max_score or 1) for g in self.awaiting]
        percentages = self.percentages + so_far
        bins = Counter(min(int(percent * BINS / 100), BINS - 1) for percent in percentages)
        return [bins[index] for index in range(BINS)]

    @property
    def headline(self) -> str:
        scores = self.percentages
        median = f"; median {statistics.median(scores):.0f}%" if scores else ""
        return f"{len(scores):,} of {counted(len(self.grades), 'student')} with a score{median}."

    # Notices.

    @property
    def _for_staff(self) -> list[Notice]:
        of_grades = [replace(n, student=g.student.id) for g in self.grades for n in g.notices]
        return [each for each in self.notices + of_grades if each.audience == Audience.STAFF]

    @property
    def warnings(self) -> list[str]:
        return [notice.text for notice in self.notices if notice.kind == Kind.WARNING]

    @property
    def copied_answers(self) -> list[str]:
        return [notice.text for notice in self._for_staff if notice.kind == Kind.COPIED_ANSWERS]

    @property
    def listed(self) -> list[Listed]:
        """What needs attention. One line stands for all students who have the same staff notice."""
        students: dict[Notice, list[str]] = defaultdict(list)
        for notice in self._for_staff:
            if notice.kind not in (Kind.WARNING, Kind.COPIED_ANSWERS):
                students[replace(notice, student="")].append(notice.student)
        lines = [
            Listed(n.kind.value, n.file or _some_of(ids), n.text) for n, ids in students.items()
        ]
        for grade in self.grades:
            for notice in grade.notices:
                if notice.audience == Audience.MARKER and notice.kind not in SAID_FOR_THE_CLASS:
                    lines.append(Listed(notice.kind.value, str(grade.student), notice.text))
        return list(dict.fromkeys(lines))

    @property
    def lines(self) -> list[str]:
        """The warnings, what needs attention and the changed scores, for a terminal."""
        lines = [f"{Kind.WARNING.value}: {text}" for text in self.warnings]
        lines += map(str, self.listed)
        return lines + [f"score changed: {change}" for change in self.changes]

    # Its forms.

    def page(self) -> str:
        return render("staff/summary.html", summary=self)

    def markdown(self) -> str:
        scores = [
            f"{grade.student.id:<20} {_out_of(grade) or grade.status}" for grade in self.grades
        ]
        blocks = ("\n".join(lines)[:MOST_MARKDOWN] for lines in (self.lines, scores) if lines)
        return "\n\n".join([f"## {self.headline}", *map(as_text_in_markdown, blocks)]) + "\n"

    def junit(self) -> bytes:
        """Returns one case for each student, which fails unless their score is safe to publish."""
        root = ElementTree.Element("testsuites")
        suite = ElementTree.SubElement(root, "testsuite", name="class", tests=str(len(self.grades)))
        for grade in self.grades:
            case = ElementTree.SubElement(
                suite, "testcase", classname="class", name=grade.student.id
            )
            tag = {"missing": "skipped", "grader fault": "error"}.get(grade.status, "failure")
            detail = ElementTree.SubElement(case, tag if grade.attention else "system-out")
            outcome = ": ".join(filter(None, [grade.status, _out_of(grade)]))
            detail.text = printable(" ".join([outcome, *grade.attention]))
        return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _out_of(grade: Grade) -> str:
    return "" if grade.score is None else f"{grade.score:g}/{grade.max_score:g}"


def _some_of(ids: list[str]) -> str:
    ids = list(dict.fromkeys(ids))
    more = f" and {len(ids) - MOST_IDS:,} more" if len(ids) > MOST_IDS else ""
    return ", ".join(ids[:MOST_IDS]) + more
