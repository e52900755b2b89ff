"""All that one screen shows of one student."""

import functools
import re
from pathlib import PurePosixPath
from typing import NamedTuple

from markupsafe import Markup
from pygments import format as formatted
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from ..course.grading.grades import code_to_settle
from ..exercise import answers
from ..exercise.problems.drawing import pose
from ..intake.written import item_of
from ..lms.common.student import Student
from ..notices import Audience, Kind, Notice
from ..reports.outline import modules
from ..result import BY_HAND, WORKSHEET
from ..text import decode, printable
from .desk import Book
from .documents import Document, kind_of

HIDDEN = "[hidden]"
MOST_DOCUMENTS, MOST_COLOURED = 12, 30_000  # the second is in characters of one file


class Listing(NamedTuple):
    file: str
    lines: list[Markup]
    faulty: set[int]
    is_open: bool


class Answer(NamedTuple):
    key: str
    typed: str
    right: str
    score: float
    max_score: float


def label_of(student: Student, is_hidden: bool) -> str:
    return f"Student {student.key}" if is_hidden else str(student)


def masked(text: str, student: Student) -> str:
    """Returns the text without the student's names and ids."""
    labels = {
        student.email,
        student.id,
        student.sid,
        student.login,
        *re.findall(r"\w+", student.name),
    }
    telling = sorted((each for each in labels if len(each) > 2 or not each.isascii()), key=len)
    words = "|".join(map(re.escape, reversed(telling)))
    return re.sub(rf"(?<![^\W_])({words})(?![^\W_])", HIDDEN, text) if words else text


@functools.lru_cache(200)
def coloured(source: str) -> list[Markup]:
    """Returns each line of the code as HTML."""
    source = printable(source.rstrip())
    if len(source) > MOST_COLOURED:
        return [Markup.escape(line) for line in source.split("\n")]
    tokens = PythonLexer(stripnl=False).get_tokens(source)
    page = formatted(tokens, HtmlFormatter(nowrap=True))
    return [Markup(line) for line in page.split("\n")[: source.count("\n") + 1]]


class StudentView:
    def __init__(self, book: Book, key: int, is_hidden: bool) -> None:
        graded = book.graded(key)
        self.book, self.is_hidden, self.facts = book, is_hidden, book.run.facts[key]
        self.grade, self.result, self.student = graded.grade, graded.result, graded.grade.student
        self.label = label_of(self.student, is_hidden)
        self._chosen, self._file_sets = graded.chosen, book.assignment.course.record.file_sets

    def shown(self, text: str) -> str:
        return masked(text, self.student) if self.is_hidden else text

    @property
    def notices(self) -> list[tuple[Notice, str | None]]:
        """Each notice for staff, with the code that settles it if any does."""
        untold = (Kind.AWAITING_MARKS, *([Kind.COPIED_ANSWERS] if self.is_hidden else []))
        told = [n for n in self.grade.notices if n.audience != Audience.STUDENT]
        return [(n, code_to_settle(n, self.grade)) for n in told if n.kind not in untold]

    @property
    def items(self) -> list[str]:
        """What can be marked: the manual items, and then each module with its parts."""
        groups = (
            [each for each in modules(self.result) if each.name != BY_HAND] if self.result else []
        )
        names = list(self.book.manual_items)
        for module in groups:
            names += [module.name, *(f"{module.name}.{part.name}" for part in module.functions)]
        return names

    def documents(self, item: str) -> list[Document]:
        """Returns what they wrote. The item's own files come first."""
        if not self._chosen:
            return []
        work, written = self._chosen.work, self.book.assignment.rubric.written
        paths = [each.path for each in work.ledger if each.kind == "document"]
        paths.sort(key=lambda path: f"{BY_HAND}.{item_of(path, written)}" != item)
        numbers = {path: at for at, path in enumerate(sorted(self._file_sets.listing(work.files)))}
        found = []
        for path in [path for path in paths if path in numbers][:MOST_DOCUMENTS]:
            kind, text = kind_of(path, self._file_sets.content(work.files, path) or b"\0")
            name = self.shown(PurePosixPath(path).name)
            found.append(Document(name, numbers[path], kind, self.shown(text)))
        return found

    def listings(self, item: str) -> list[Listing]:
        """Returns their code. A file is open if it lost points, or is what is being marked."""
        if not (self._chosen and self.result):
            return []
        sources = self.book.run.submissions.sources(self._chosen.work.files)
        checks = self.result.checks
        places = [(c.located["file"], c.located["line"]) for c in checks if c.located]
        lost = {f"{check.module}.py" for check in checks if check.status == "failed"}
        lost.add(f"{item.partition('.')[0]}.py")
        return [
            Listing(
                self.shown(file),
                coloured(self.shown(source)),
                {line for place, line in places if place == file},
                file in lost,
            )
            for file, source in sources.items()
        ]

    @property
    def answers(self) -> list[Answer]:
        """What they typed for each question of the worksheet, beside the key."""
        if not (self._chosen and self.result and self.result.checks_of(WORKSHEET)):
            return []
        assignment, work, group = (
            self.book.assignment,
            self._chosen.work,
            self._chosen.attempt.group,
        )
        stored = assignment.problems(self.student)
        if len(group) > 1:
            whole = self.book.run.submissions.read(work.files)
            stored = assignment.job(whole, self.student, group).problems
        problems = [pose(each, exercises=assignment.rubric.exercises) for each in stored]
        path = work.worked_on.get(answers.ANSWERS, "")
        has_file = path in self._file_sets.listing(work.files)
        text = decode(self._file_sets.content(work.files, path) or b"") if has_file else ""
        typed = answers.as_typed(text, [field for each in problems for field in each.form])
        right = {each.key(q): q.shown for each in problems for q in each.questions}
        return [
            Answer(c.title, typed.get(c.title, ""), right.get(c.title, ""), c.score, c.max_score)
            for c in self.result.checks_of(WORKSHEET)
        ]

    @property
    def attempts(self) -> list[tuple[str, str]]:
        """A description of each attempt, oldest first, with the digest of its files."""
        found = []
        for attempt in self.facts.attempts:
            facts = [f"download {attempt.download}"]
            if attempt.time:
                facts.append(f"{attempt.time:%Y-%m-%d %H:%M %Z}".strip())
            if self._chosen and attempt is self._chosen.attempt:
                facts.append("the one that counts")
            elif not attempt.counts:
                facts.append("set aside")
            label = "An attempt" if self.is_hidden else attempt.arrival.label
            found.append((f"{label}: {', '.join(facts)}", attempt.arrival.files))
        return found
