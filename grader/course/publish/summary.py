"""What the class as a whole did: gathered one result at a time, shown as a page or for CI."""

import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from xml.etree import ElementTree

from ...lms.common.student import Student
from ...reports import outline
from ...reports.ci import as_text_in_markdown
from ...reports.render import render
from ...result import BY_HAND, WORKSHEET, CheckResult, Edited, Result
from ...text import counted, printable
from ..collect.hand_ins import Issue
from .changes import Change
from .gradebook import Entry
from .similar_code import Likeness

BINS = 10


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


class Summary:
    def __init__(self, title: str) -> None:
        self.title, self.layout, self.regraded = title, "", 0
        self.entries: list[Entry] = []
        self.moves_slip_days = False
        self.alarms: list[str] = []
        self.issues: list[Issue] = []
        self.changes: list[Change] = []
        self.similar: list[Likeness] = []
        self.staff_notes: list[str] = []
        self.outcomes: dict[str, Counter[str]] = defaultdict(Counter)  # by function
        self.stuck: dict[str, list[Student]] = defaultdict(list)
        self._mistakes: dict[tuple[str, str], Mistake] = {}
        self._faults: dict[tuple[str, str], Fault] = {}

    def add(self, entry: Entry, result: Result | None) -> None:
        self.entries.append(entry)
        if entry.score is not None and entry.score > entry.max_score:
            advice = f"An override gives {entry.score:g} of {entry.max_score:g}. Is that meant?"
            self.issues.append(Issue("above the maximum", str(entry.student), advice))
        if not result or result.faulty:
            return
        self.staff_notes += result.staff_notes
        for module in (each for each in outline.modules(result) if each.name != BY_HAND):
            for function in module.functions:
                self.outcomes[f"{module.name}.{function.name}"][function.status] += 1
        for check in result.checks:
            if check.mistake:
                # A file that does not load is one mistake, however many functions it has.
                place = (
                    f"{check.module}.py" if check.finding.startswith("Loading ") else check.function
                )
                mistake = self._mistakes.setdefault((place, check.mistake), Mistake(check, place))
                mistake.students += [entry.student] * (entry.student not in mistake.students[-1:])
        for edit in result.edits:
            kind = edit.function, edit.kind
            fault = self._faults.setdefault(kind, Fault(*kind))
            fault.students.setdefault(entry.student, []).append(edit)
        if (next_check := outline.next_check(result)) and next_check.module != WORKSHEET:
            self.stuck[next_check.function].append(entry.student)

    @property
    def mistakes(self) -> list[Mistake]:
        return sorted(self._mistakes.values(), key=lambda each: -len(each.students))

    @property
    def faults(self) -> list[Fault]:
        return sorted(self._faults.values(), key=lambda each: -len(each.students))

    @property
    def percentages(self) -> list[float]:
        return [100 * e.score / (e.max_score or 1) for e in self.entries if e.score is not None]

    @property
    def sections(self) -> dict[str, "Summary"]:
        """Nothing, unless the class has more than one."""
        parts: dict[str, Summary] = {}
        for entry in sorted(self.entries, key=lambda each: each.student.section):
            name = entry.student.section or "No section"
            parts.setdefault(name, Summary(name)).entries.append(entry)
        return parts if len(parts) > 1 else {}

    @property
    def histogram(self) -> list[int]:
        bins = Counter(min(int(percent * BINS / 100), BINS - 1) for percent in self.percentages)
        return [bins[index] for index in range(BINS)]

    @property
    def headline(self) -> str:
        scores = self.percentages
        median = f"; median {statistics.median(scores):.0f}%" if scores else ""
        return f"{len(scores):,} of {counted(len(self.entries), 'student')} with a score{median}."

    @property
    def issue_lines(self) -> list[str]:
        lines = [f"{issue.kind}: {issue.subject}. {issue.advice}" for issue in self.issues]
        lines = [f"WARNING: {alarm}" for alarm in self.alarms] + lines
        return lines + [f"score changed: {change}" for change in self.changes]

    def page(self) -> str:
        return render("staff/summary.html", summary=self)

    def markdown(self) -> str:
        scores = [
            f"{e.student.id:<20} {e.status if e.score is None else f'{e.score:g}/{e.max_score:g}'}"
            for e in self.entries
        ]
        # GitHub drops a summary of more than 1 MiB whole.
        blocks = ("\n".join(lines)[:40_000] for lines in (self.issue_lines, scores) if lines)
        return "\n\n".join([f"## {self.headline}", *map(as_text_in_markdown, blocks)]) + "\n"

    def junit(self) -> bytes:
        """One case for each student, which fails unless their score is safe to publish."""
        root = ElementTree.Element("testsuites")
        suite = ElementTree.SubElement(
            root, "testsuite", name="class", tests=str(len(self.entries))
        )
        for entry in self.entries:
            case = ElementTree.SubElement(
                suite, "testcase", classname="class", name=entry.student.id
            )
            tag = {"missing": "skipped", "grader fault": "error"}.get(entry.status, "failure")
            detail = ElementTree.SubElement(case, tag if entry.attention else "system-out")
            score = "" if entry.score is None else f": {entry.score:g}/{entry.max_score:g}"
            detail.text = printable(" ".join([entry.status + score, *entry.attention]))
        return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))
