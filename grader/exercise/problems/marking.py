"""Marks a worksheet step by step. A slip costs once: later steps may follow from it."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Protocol

from ...notices import Kind, to_student
from ...result import WORKSHEET, CheckResult, Result
from .. import answers
from ..folder import Exercise
from .algebra import as_numbers
from .drawing import Stored, name_of, pose
from .problem import Numbers, Problem, Question, commas

MOST_SLIPS = 2  # in one answer; beyond that it is a guess, and nothing follows from it
# A single number is a slip if it is out by at most 2, or by one part in 50.
NEAR_DISTANCE, NEAR_PARTS = 2, 50
MOST_STRAY_LINES = 10  # of answers.txt, that a student is told about
MOST_QUOTED = 200  # characters of a wrong answer


class Work(Protocol):
    """What marking needs of a submission."""

    answers: str | None

    def why_missing(self, name: str) -> str: ...


def is_right(question: Question, given: Numbers) -> bool:
    """Says whether the numbers are the question's answer, or another that it accepts."""
    return question.accepts(given) if question.accepts and given else given == question.answer


def slips(question: Question, given: Numbers) -> list[int] | None:
    """Returns the places where a wrong answer strays, counting from 1.

    Returns None if the answer is so far out that it is no attempt at the method.
    """
    right = question.answer
    if question.words:
        return None
    if question.formula:
        return [1] if _is_near_formula(given, right) else None
    if question.last_decides and given[-1:] != right[-1:]:
        return None
    if len(right) == 1 == len(given):
        is_near = abs(given[0] - right[0]) <= max(NEAR_DISTANCE, right[0] // NEAR_PARTS)
        return [1] if is_near else None
    found = _differing_places(given, right)
    if broken := _breaks_of_the_rule(question, given):
        found = min(found, broken, key=len)
    return found if _is_an_attempt(len(found), given, right) else None


def _is_near_formula(given: Numbers, right: Numbers) -> bool:
    """Says whether each value is from a third to twice the right one.

    An exponent or a constant that is one out gives such values.
    """
    return len(given) == len(right) and all(
        abs(ours - theirs) <= theirs and 3 * ours >= theirs
        for ours, theirs in zip(given, right, strict=True)
    )


def _differing_places(given: Numbers, right: Numbers) -> list[int]:
    """Returns the places of the entries that were changed, added or left out."""
    places: list[int] = []
    for change, start, stop, first, last in SequenceMatcher(None, right, given).get_opcodes():
        if change != "equal":
            places += range(first + 1, first + 1 + max(stop - start, last - first))
    if len(given) != len(right):
        return places
    # Where values repeat, the matcher can read one changed entry as one added and one left out.
    changed = [at + 1 for at in range(len(right)) if given[at] != right[at]]
    return min(changed, places, key=len)


def _breaks_of_the_rule(question: Question, given: Numbers) -> list[int]:
    """Returns the places in a chain where an entry does not follow from those before it.

    Returns none if the question has no rule, or the answer cannot be judged by it.
    """
    if not question.rule:
        return []
    if given[-1] != 0 and question.answer[-1] == 0:  # a chain must reach its end
        return []
    try:
        broken = [i + 1 for i, x in enumerate(given) if x != question.rule(given[:i])]
    except ZeroDivisionError:
        return []
    # A chain that is wrong from both its first entries is somebody else's.
    return [] if broken[:2] == [1, 2] else broken


def _is_an_attempt(slip_count: int, given: Numbers, right: Numbers) -> bool:
    """Says whether an answer has few slips, and at least half the entries that it should."""
    return slip_count <= min(MOST_SLIPS, len(right) // 2) and 2 * len(given) >= len(right)


@dataclass
class Following(Problem):
    """Poses a problem again, going on from the student's answers where they are usable."""

    given: dict[str, Numbers] = field(default_factory=dict)
    through_slips: bool = False
    followed: set[str] = field(default_factory=set)  # the questions whose answers were usable

    def add(self, question: Question) -> Numbers:
        """Adds the question, and returns the student's answer if usable, or else the right one."""
        answer = super().add(question)
        own = self.given.get(self.key(question))
        # A near miss is a slip only in work that was on track; otherwise it is a guess.
        follows = question.formula or self._is_on_track()
        if not own or (question.needs_working and not follows):
            return answer
        if is_right(question, own) or (self.through_slips and follows and slips(question, own)):
            self.followed.add(question.name)
            return own
        return answer

    def _is_on_track(self) -> bool:
        """Says whether the latest question is the first, or comes after a usable answer."""
        return len(self.questions) == 1 or self.questions[-2].name in self.followed


def mark(
    problems: list[Stored], submission: Work, result: Result, exercises: Sequence[Exercise] = ()
) -> None:
    """Adds one check to the result for each question of the worksheet."""
    read = _read_answers(submission, [pose(stored, None, exercises) for stored in problems])
    strays = [text for text in read.problems if text not in read.unreadable.values()]
    result.tell(
        to_student(Kind.ANSWERS, text, answers.ANSWERS) for text in strays[:MOST_STRAY_LINES]
    )
    for stored in problems:
        # The strict version goes on from right answers only, and the lenient one from slips too.
        strict = pose(stored, Following(name_of(stored), given=read.values), exercises)
        lenient = Following(name_of(stored), given=read.values, through_slips=True)
        with contextlib.suppress(ArithmeticError, LookupError, ValueError):
            pose(stored, lenient, exercises)  # a slip can lead where no next step exists
        for question in strict.questions:
            key = strict.key(question)
            function = f"{WORKSHEET}.{strict.name}"
            check = CheckResult(f"{WORKSHEET}.{key}", function, key, "failed", 0, question.points)
            if key in read.values:
                is_as_typed = key in read.formulas or question.words
                typed = read.typed[key] if is_as_typed else commas(read.values[key])
                _judge(check, read.values[key], typed, question, lenient)
                _keep_if_wrong(result, key, question, read.values[key])
            else:
                _explain_no_answer(check, key, read, submission)
            result.checks.append(check)


def _read_answers(submission: Work, posed: list[Problem]) -> answers.Answers:
    """Returns the student's answers, with each formula also turned into numbers."""
    read = answers.parse(submission.answers or "", [each for p in posed for each in p.form])
    for problem in posed:
        for question in problem.questions:
            if (key := problem.key(question)) in read.formulas:
                read.values[key] = as_numbers(read.formulas[key], question)
    return read


def _keep_if_wrong(result: Result, key: str, question: Question, given: Numbers) -> None:
    """Records wrong numbers in the result, for staff."""
    if not is_right(question, given) and not (question.formula or question.words):
        result.answers[key] = [str(number) for number in given]


def _explain_no_answer(
    check: CheckResult, key: str, read: answers.Answers, submission: Work
) -> None:
    if key in read.unreadable:
        check.finding = read.unreadable[key]
    elif submission.answers is None:
        check.status, check.finding = "todo", submission.why_missing(answers.ANSWERS)
    else:
        check.status, check.finding = "todo", f"{key} was not answered."


def _judge(
    check: CheckResult, given: Numbers, typed: str, question: Question, lenient: Following
) -> None:
    """Gives the check its score and its finding.

    The finding never shows the right answer, since students may hand in again.
    """
    # The same question, as it stands after the student's earlier slips.
    carried = next((each for each in lenient.questions if each.name == question.name), question)
    was_followed = question.name in lenient.followed
    if is_right(question, given) or is_right(carried, given):
        _judge_right(check, given, question, was_followed)
        return
    check.finding = f"You wrote {typed[:MOST_QUOTED]}, which is not right."
    for name, (numbers, advice) in question.traps.items():
        if given == numbers:
            check.mistake, check.advice = name, advice
    if places := _slips_to_show(given, question, carried):
        _judge_slips(check, given, places, was_followed)


def _judge_right(
    check: CheckResult, given: Numbers, question: Question, was_followed: bool
) -> None:
    """Gives full points to an answer that is right or follows from a slip, unless it is a guess."""
    if question.needs_working and not was_followed:
        check.finding = "This counts only with the working of the step before it."
        return
    check.status, check.score = "passed", check.max_score
    if not is_right(question, given):
        check.finding = "This follows from your earlier slip, which is not counted again."


def _slips_to_show(given: Numbers, question: Question, carried: Question) -> list[int]:
    """Returns the places of the slips in a list, by whichever version finds fewer."""
    if question.formula or not given:
        return []
    found = filter(None, (slips(each, given) for each in (question, carried)))
    places = min(found, key=len, default=[])
    has_fixed_places = len(question.answer) > 1 and not (question.accepts and question.count)
    return places if has_fixed_places else []


def _judge_slips(check: CheckResult, given: Numbers, places: list[int], was_followed: bool) -> None:
    """Points to the first slip. A single slip that is no known mistake earns half the points."""
    if places[0] > len(given):
        check.finding += " It ends too soon."
    else:
        check.finding += f" Look again at entry {places[0]}."
    if len(places) == 1 and was_followed and not check.mistake:
        check.score = check.max_score / 2
