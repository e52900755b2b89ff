"""Marks a worksheet step by step. A slip costs once: later steps may follow from it."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any, Protocol

from ...notices import Kind, to_student
from ...result import WORKSHEET, CheckResult, Result
from .. import answers
from ..folder import Exercise
from .algebra import as_numbers
from .drawing import Stored, pose
from .problem import Numbers, Problem, Question, commas

MOST_SLIPS = 2  # in one answer; beyond that it is a guess, and nothing follows from it


class Work(Protocol):
    answers: str | None

    def why_missing(self, name: str) -> str: ...


def is_right(question: Question, given: Numbers) -> bool:
    return question.accepts(given) if question.accepts and given else given == question.answer


def slips(question: Question, given: Numbers) -> list[int] | None:
    """Where a wrong answer strays, counting from 1. None if it is no attempt at the method."""
    right = question.answer
    if question.formula:  # such as an exponent or a constant that is one out
        near = len(given) == len(right) and all(
            abs(ours - theirs) <= theirs and 3 * ours >= theirs
            for ours, theirs in zip(given, right, strict=True)
        )
        return [1] if near else None
    if question.last_decides and given[-1:] != right[-1:]:
        return None
    if len(right) == 1 == len(given):
        return [1] if abs(given[0] - right[0]) <= max(2, right[0] // 50) else None
    found: list[int] = []
    for change, start, stop, first, last in SequenceMatcher(None, right, given).get_opcodes():
        if change != "equal":
            found += range(first + 1, first + 1 + max(stop - start, last - first))
    if question.rule and (given[-1] == 0 or right[-1] != 0):  # a chain must reach its end
        with contextlib.suppress(ZeroDivisionError):
            broken = [i + 1 for i, x in enumerate(given) if x != question.rule(given[:i])]
            # A chain that is wrong from both its first entries is somebody else's.
            if broken and broken[:2] != [1, 2]:
                found = min(found, broken, key=len)
    attempted = len(found) <= min(MOST_SLIPS, len(right) // 2) and 2 * len(given) >= len(right)
    return found if attempted else None


@dataclass
class Following(Problem):
    """Poses a problem again, going on from the student's answers where they are usable."""

    given: dict[str, Numbers] = field(default_factory=dict)
    through_slips: bool = False
    followed: set[str] = field(default_factory=set)  # the questions whose answers were usable

    def ask(self, name: str, prompt: str, answer: Numbers, **options: Any) -> Numbers:
        super().ask(name, prompt, answer, **options)
        question = self.questions[-1]
        own = self.given.get(self.key(question))
        # A near miss is a slip only in work that was on track; otherwise it is a guess.
        follows = question.formula or all(q.name in self.followed for q in self.questions[-2:-1])
        if not own or (question.needs_working and not follows):
            return answer
        if is_right(question, own) or (self.through_slips and follows and slips(question, own)):
            self.followed.add(name)
            return own
        return answer


def mark(
    problems: list[Stored], submission: Work, result: Result, exercises: Sequence[Exercise] = ()
) -> None:
    posed = [pose(stored, None, exercises) for stored in problems]
    read = answers.parse(submission.answers or "", [each for p in posed for each in p.form])
    for key, question in ((p.key(each), each) for p in posed for each in p.questions):
        if key in read.formulas:
            read.values[key] = as_numbers(read.formulas[key], question)
    strays = [text for text in read.problems if text not in read.unreadable.values()]
    result.tell(to_student(Kind.ANSWERS, text, answers.ANSWERS) for text in strays[:10])
    for stored in problems:
        strict = pose(stored, Following(stored["kind"], given=read.values), exercises)
        lenient = Following(stored["kind"], given=read.values, through_slips=True)
        with contextlib.suppress(ArithmeticError, LookupError, ValueError):
            pose(stored, lenient, exercises)  # a slip can lead where no next step exists
        for question in strict.questions:
            key = strict.key(question)
            function = f"{WORKSHEET}.{strict.name}"
            check = CheckResult(f"{WORKSHEET}.{key}", function, key, "failed", 0, question.points)
            if key in read.values:
                typed = read.typed[key] if key in read.formulas else commas(read.values[key])
                _judge(check, read.values[key], typed, question, lenient)
                if not is_right(question, read.values[key]) and not question.formula:
                    result.answers[key] = [str(number) for number in read.values[key]]
            elif key in read.unreadable:
                check.finding = read.unreadable[key]
            elif submission.answers is None:
                check.status, check.finding = "todo", submission.why_missing(answers.ANSWERS)
            else:
                check.status, check.finding = "todo", f"{key} was not answered."
            result.checks.append(check)


def _judge(
    check: CheckResult, given: Numbers, typed: str, question: Question, lenient: Following
) -> None:
    """Never shows the right answer, since students may hand in again."""
    carried = next((each for each in lenient.questions if each.name == question.name), question)
    if is_right(question, given) or is_right(carried, given):
        if question.needs_working and question.name not in lenient.followed:
            check.finding = "This counts only with the working of the step before it."
            return
        check.status, check.score = "passed", check.max_score
        if not is_right(question, given):
            check.finding = "This follows from your earlier slip, which is not counted again."
        return
    check.finding = f"You wrote {typed[:200]}, which is not right."
    for name, (numbers, advice) in question.traps.items():
        if given == numbers:
            check.mistake, check.advice = name, advice
    if question.formula or not given:
        return
    places = min(
        filter(None, (slips(each, given) for each in (question, carried))), key=len, default=[]
    )
    if len(question.answer) > 1 and places and not (question.accepts and question.count):
        is_cut_short = places[0] > len(given)
        check.finding += (
            " It ends too soon." if is_cut_short else f" Look again at entry {places[0]}."
        )
        if len(places) == 1 and question.name in lenient.followed and not check.mistake:
            check.score = check.max_score / 2
