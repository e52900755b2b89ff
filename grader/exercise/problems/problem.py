"""The vocabulary in which worksheet problems are written. Text may hold $LaTeX$."""

import inspect
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

from ..answers import MAX_NUMBERS, Field, word_as_numbers
from ..formulas import POINTS, read_formula, value_at
from .dice import Dice
from .working import Part

Numbers = list[int]
EDITION = 3  # a course keeps the edition that it was first released with


@dataclass
class Question:
    """One step of a problem, with its answer and the rules for marking it."""

    name: str
    prompt: str
    answer: Numbers
    points: float = 1
    accepts: Callable[[Numbers], bool] | None = None  # where several answers are right
    also: Sequence[Numbers] = ()  # other right answers that a classmate might copy
    ways: Callable[[], Iterable[Numbers]] | None = None  # lists what `accepts` takes, for a quiz
    rule: Callable[[Numbers], int] | None = None  # the next entry, given those before it
    count: tuple[int, int] | None = None  # the fewest and most entries, if not the answer's own
    personal: bool = True  # False where many students have the same answer
    traps: dict[str, tuple[Numbers, str]] = field(default_factory=dict)  # by the mistake's name
    last_decides: bool = False  # the other entries are easily guessed, so no slip is allowed in it
    needs_working: bool = False  # it can all be guessed, so it counts only after the step before
    letter: str = ""  # the answer may be typed as the polynomial that has these coefficients
    modulus: int = 0  # of that polynomial
    formula: str = ""  # the answer is this formula in the letter, and `answer` holds its values
    words: Sequence[str] = ()  # the answer is any of these words, and `answer` spells the first

    @property
    def shown(self) -> str:
        """The right answer, as it is written in an answer key."""
        if self.words:
            return self.words[0]
        return self.formula or commas(self.answer)


ANY_LENGTH = (1, MAX_NUMBERS)


@dataclass
class Problem:
    """One student's version of a problem. A kind's `pose` fills it in."""

    name: str
    title: str = ""
    text: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    working: Iterable[Part] = ()  # for the answer key
    largest: int = 0  # no entry of an answer exceeds this
    steps: int = 0  # the measure by which all students' versions are equally hard

    @overload
    def ask(self, name: str, prompt: str, answer: str, **options: Any) -> str: ...

    @overload
    def ask(self, name: str, prompt: str, answer: Numbers, **options: Any) -> Numbers: ...

    def ask(self, name: str, prompt: str, answer: Numbers | str, **options: Any) -> Numbers | str:
        """Adds a question whose answer is a list of integers, or a word.

        Returns the answer to go on with. When marking, the numbers may be the student's own.
        """
        if isinstance(answer, str):
            self.add(_word_question(name, prompt, [answer, *options.pop("also", ())], options))
            return answer
        numbers = list(answer) if isinstance(answer, Iterable) else [answer]
        return self.add(Question(name, prompt, numbers, **options))

    def add(self, question: Question) -> Numbers:
        """Adds the question, and returns the numbers to go on with."""
        self.questions.append(question)
        return question.answer

    def ask_formula(
        self, name: str, prompt: str, formula: str, letter: str, **options: Any
    ) -> dict[int, int]:
        """Returns the values to go on with, for the letter from 2 to 40. They must be whole."""
        tree = read_formula(formula, letter)
        values = [int(value_at(tree, point) or 0) for point in POINTS]
        values = self.ask(
            name, prompt, values, formula=formula, letter=letter, personal=False, **options
        )
        return dict(zip(POINTS, values, strict=True))

    def key(self, question: Question) -> str:
        """Returns the name that the question has in answers.txt."""
        return f"{self.name}.{question.name}"

    @property
    def form(self) -> list[Field]:
        """What answers.txt must hold for each question. It gives away no answer."""
        below = 10 ** len(str(self.largest))
        fields = []
        for each in self.questions:
            least, most = each.count or (len(each.answer), len(each.answer))
            fields.append(
                Field(self.key(each), least, most, below, each.letter, bool(each.formula))
            )
        return fields


def _word_question(name: str, prompt: str, words: list[str], options: dict[str, Any]) -> Question:
    spelt = [word_as_numbers(word) for word in words]
    marking = {"accepts": spelt.__contains__, "personal": False, **options, "count": (0, 0)}
    return Question(name, prompt, spelt[0], words=words, **marking)


@dataclass(frozen=True)
class Kind:
    """One kind of problem. List these under PROBLEMS in problems.py."""

    name: str
    draw: Callable[[Dice, int], dict[str, Any] | None]  # one try at a level from 0 to 2
    pose: Callable[..., None]
    editions: Container[int] = range(1, EDITION + 1)  # of the worksheet, that it is drawn for
    # One try at a problem to order. After the dice and the level it may take `digits`, `steps`,
    # and any number that an instructor can fix.
    make: Callable[..., dict[str, Any] | None] | None = None
    step: str = "step"  # what `problem.steps` counts

    @property
    def numbers(self) -> list[str]:
        """The names of the numbers that an instructor can fix."""
        if self.make:
            names = list(inspect.signature(self.make).parameters)[2:]
            return [name for name in names if name not in ("digits", "steps")]
        return list(inspect.signature(self.pose).parameters)[1:]

    @property
    def is_fixed(self) -> bool:
        """Says whether it rolls no dice, as when its numbers come from a textbook."""
        dice = Dice("", self.name)
        return bool(self.draw(dice, 1)) and dice.rolls == 0

    @property
    def needed_numbers(self) -> list[str]:
        """The names of the numbers that `pose` cannot do without."""
        _, *parameters = inspect.signature(self.pose).parameters.values()
        return [each.name for each in parameters if each.default is each.empty]


@dataclass(frozen=True)
class Joint:
    """A module's share in a problem that several make together. `pose` gets all their `numbers`."""

    name: str
    draw: Callable[[Dice], list[Any]]
    pose: Callable[..., None]
    numbers = needed_numbers = ()  # none can be fixed
    step = "step"


@dataclass(frozen=True)
class AnyOrder:
    numbers: Numbers

    def __call__(self, given: Numbers) -> bool:
        return sorted(given) == sorted(self.numbers)


def any_order(numbers: Numbers) -> Callable[[Numbers], bool]:
    """Returns a test, for `accepts`, that takes these numbers in any order."""
    return AnyOrder(numbers)


def commas(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, numbers))
