"""The blanks of a quiz question. An LMS only compares text, so every right answer is listed."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..exercise.folder import Exercise
from ..exercise.problems.drawing import Stored, name_of, pose
from ..exercise.problems.marking import Following, is_right
from ..exercise.problems.problem import AnyOrder, Numbers, Question
from .papers import Item

MOST_SHUFFLED = 4  # entries; a longer set is asked for in increasing order
MOST_ANSWERS = 300  # to one question
MOST_PATHS = 400  # through a problem's choices, since a later answer can depend on an earlier one
MOST_SEARCHED = 100_000  # numbers that are offered to an `accepts` with no list of its own
SEPARATORS = (", ", ",", " ")


@dataclass
class Blank:
    letter: str
    question: Question
    answers: list[Numbers]  # the key's first
    note: str = ""  # on how to type the answer

    @property
    def texts(self) -> list[str]:
        """Each right answer, in each way that it may be typed."""
        if self.question.words:
            return list(self.question.words)
        typed = (sign.join(map(str, answer)) for answer in self.answers for sign in SEPARATORS)
        return list(dict.fromkeys(typed))


class Blanks:
    """The questions of one problem that an LMS can mark, and what it cannot."""

    def __init__(self, item: Item, exercises: Sequence[Exercise]) -> None:
        self.stored, self.exercises = item.stored, exercises
        self.largest = item.problem.largest
        self.marked: list[Blank] = []
        self.remarks: list[str] = []  # for the instructor
        found = self._right_answers(item)
        for letter, question in item.parts:
            where = f"Problem {item.number} ({item.stored['kind']}), part ({letter})"
            self._add(letter, question, found[question.name], where)

    def _add(self, letter: str, question: Question, answers: list[Numbers], where: str) -> None:
        if question.formula:
            self.remarks.append(f"{where} is left out: a quiz cannot compare formulas.")
            return
        if question.words:
            self.marked.append(Blank(letter, question, answers))
            return
        if len(answers) > MOST_ANSWERS:
            self.remarks.append(f"{where} is left out: it has too many right answers to list.")
            return
        if _has_unlisted_ways(question):
            self.remarks.append(
                f"{where} may have right answers that the quiz lacks. Give its `ask` a `ways`."
            )
        self.marked.append(Blank(letter, question, *_in_every_order(question, answers)))

    def _right_answers(self, item: Item) -> dict[str, list[Numbers]]:
        """Returns each question's right answers, after any right answers to those before it."""
        found: dict[str, list[Numbers]] = {}
        paths: list[dict[str, Numbers]] = [{}]
        for _, question in item.parts:
            longer, found[question.name] = [], []
            for path in paths:
                for answer in self._accepted(self._after(path, item.stored, question)):
                    longer.append(path | {item.problem.key(question): answer})
                    if answer not in found[question.name]:
                        found[question.name].append(answer)
            paths = longer[:MOST_PATHS]
        return found

    def _after(self, given: dict[str, Numbers], stored: Stored, question: Question) -> Question:
        """Returns the question as it stands after these earlier answers."""
        if not given:
            return question
        problem = pose(stored, Following(name_of(stored), given=given), self.exercises)
        return next((each for each in problem.questions if each.name == question.name), question)

    def _accepted(self, question: Question) -> Iterator[Numbers]:
        yield list(question.answer)
        others = [*question.also, *(question.ways() if question.ways else ())]
        if _has_unlisted_ways(question):
            others += self._searched(question)
        for other in map(list, others):
            if other != question.answer and _is_accepted(question, other):
                yield other

    def _searched(self, question: Question) -> list[Numbers]:
        """Returns the single numbers that an `accepts` takes, up to the problem's largest."""
        least, _ = question.count or (len(question.answer), 0)
        numbers = range(min(self.largest, MOST_SEARCHED) + 1) if least == 1 else ()
        taken = ([number] for number in numbers if _is_accepted(question, [number]))
        return list(itertools.islice(taken, MOST_ANSWERS + 1))


def _has_unlisted_ways(question: Question) -> bool:
    is_listed = question.ways or question.words or isinstance(question.accepts, AnyOrder)
    return bool(question.accepts and not is_listed)


def _is_accepted(question: Question, given: Numbers) -> bool:
    try:
        return is_right(question, given)
    except (ArithmeticError, LookupError, ValueError):  # an author's test met an odd number
        return False


def _in_every_order(question: Question, answers: list[Numbers]) -> tuple[list[Numbers], str]:
    """Returns the answers with each order that is right too, and a note on how to type them."""
    note = ""
    if question.letter:
        note = "Give the coefficients only, the constant first"
        note += f", each from 0 to {question.modulus - 1}." if question.modulus else "."
    if not (question.accepts and _ignores_order(question)):
        return answers, note
    if any(len(answer) > MOST_SHUFFLED for answer in answers):
        note = "Give them in increasing order."
    orders: list[Sequence[int]] = []
    for answer in answers:
        is_short = len(answer) <= MOST_SHUFFLED
        orders += itertools.permutations(answer) if is_short else [answer, sorted(answer)]
    return [list(order) for order in dict.fromkeys(map(tuple, orders))], note


def _ignores_order(question: Question) -> bool:
    """Says whether the known answers are right backwards too, and not by chance."""
    known = [question.answer, *question.also, *(question.ways() if question.ways else ())]
    right = [list(each) for each in known if len(each) > 1 and _is_accepted(question, list(each))]
    return bool(right) and all(_is_accepted(question, each[::-1]) for each in right)
