"""Draws problems to order: of a given size or with given numbers, and all equally hard."""

import statistics
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from ...errors import UserError
from ..answers import MAX_NUMBERS
from ..folder import Exercise
from .dice import Dice, is_for_practice
from .drawing import Stored, draw_set, kinds_of, pose, posers
from .orders import MOST_DIGITS, MOST_STEPS, TOO_LARGE, Order, sizes_of
from .problem import Joint, Kind, Problem

Given = dict[str, Any]

MOST_TRIES = 20_000
MOST_MISFITS = 1000  # problems in a row that were drawn whole, but are not as ordered
MOST_REPEATS = 25  # in a row, before a problem that another sheet has is taken
SAMPLES = 7  # from which the usual number of steps is found
FEWEST_DIGITS_TO_VARY = 4
MANY_STEPS, MANY_DIGITS = 40, 12  # more is a great deal for a pencil and a calculator


def identity(stored: Stored) -> str:
    """Returns what makes two problems the same one: their n, or else all their numbers."""
    return str(stored["given"].get("n", stored["given"]))


class Drawer:
    """Draws sheet after sheet for the same orders."""

    def __init__(
        self,
        orders: Sequence[Order],
        shared_key: str,
        exercises: Sequence[Exercise] = (),
        practice: bool | None = None,
        barred: Collection[str] = (),
    ) -> None:
        """`shared_key` decides what is the same on every sheet.

        `practice` keeps to the graded or the practice half of all numbers, and None to neither.
        No problem has an identity that is `barred`.
        """
        self.orders, self.shared_key, self.exercises = orders, shared_key, exercises
        self.practice, self.barred = practice, barred
        self.repeated: set[str] = set()  # where two sheets had to get the same problem
        self._seen: set[str] = set()
        self._bands: dict[int, range] = {}

    def sheet(self, key: str) -> list[Stored]:
        """Returns the problems of the sheet that belongs to this key."""
        drawn: list[Stored] = []
        numbers = Counter[str]()
        for at, order in enumerate(self.orders):
            for _ in range(order.count):
                numbers[order.kind.name] += 1
                number = numbers[order.kind.name]
                name = order.kind.name + (str(number) if number > 1 else "")
                given = self._given(at, key, name, drawn)
                drawn.append({"kind": order.kind.name, "name": name, "given": given})
                if order.points is not None:
                    drawn[-1]["points"] = order.points
        self._seen.update(map(identity, drawn))
        return drawn

    def _given(self, at: int, key: str, name: str, on_sheet: list[Stored]) -> Given:
        order = self.orders[at]
        if isinstance(order.kind, Joint):
            return self._joint(order.kind, f"{key}/{name}")
        if is_the_same_for_all(order):
            return self._fixed(order, name, on_sheet)
        taken = {*map(identity, on_sheet), *self.barred}
        repeats = 0
        for given in self._versions(order, Dice(key, name), self._band(at), taken):
            if identity({"given": given}) not in self._seen:
                return given
            if (repeats := repeats + 1) == MOST_REPEATS:
                break
        self.repeated.add(order.where)
        return given

    def _fixed(self, order: Order, name: str, on_sheet: list[Stored]) -> Given:
        dice, before = Dice(self.shared_key, name), [each["given"] for each in on_sheet]
        for tries, given in enumerate(self._versions(order, dice)):
            if identity({"given": given}) in self.barred:
                raise UserError(f"{order.where}: a graded worksheet has those numbers. Use others.")
            if given not in before:
                return given
            if tries == MOST_REPEATS:
                break
        raise UserError(f"{order.where}: those numbers make only one problem. Set count = 1.")

    def _joint(self, kind: Joint, key: str) -> Given:
        known = posers(self.exercises).items()
        modules = [name for name, each in known if kind.name in {k.name for k in kinds_of(each)}]
        drawn = draw_set(key, modules, "normal", exercises=self.exercises)
        return dict(next(each["given"] for each in drawn if each["kind"] == kind.name))

    def _band(self, at: int) -> range:
        """Returns the steps that a version may take: at most a quarter, or one, above the least."""
        order = self.orders[at]
        if at not in self._bands:
            versions = self._versions(order, Dice("the usual steps", order.kind.name))
            posed = (self._posed(order, next(versions)) for _ in range(SAMPLES))
            least = round(0.9 * statistics.median_low(problem.steps for problem in posed))
            self._bands[at] = range(least, max(least + 1, int(1.25 * least)) + 1)
        return self._bands[at]

    def _versions(
        self, order: Order, dice: Dice, band: range | None = None, taken: Collection[str] = ()
    ) -> Iterator[Given]:
        """Yields problems that fit the order, and raises UserError when no more can be found."""
        tries = misfits = 0
        steps_seen = set()
        while tries < MOST_TRIES and misfits < MOST_MISFITS:
            tries += 1
            if not (given := _one_try(order, dice)):
                continue
            misfits += 1
            if band and not self._may_be_used(given, taken):
                continue
            problem = self._posed(order, given)
            steps_seen.add(problem.steps)
            if _fits(order, given, problem) and (not band or problem.steps in band):
                _require_pencil_size(order, problem)
                tries = misfits = 0
                yield given
        if order.steps and steps_seen == {0}:
            raise UserError(f"{order.where}: this kind sets no problem.steps. Leave steps out.")
        raise UserError(_why_none(order, is_too_few=bool(band)))

    def _may_be_used(self, given: Given, taken: Collection[str]) -> bool:
        is_other_half = self.practice is (not is_for_practice(given.get("n", given)))
        return not is_other_half and identity({"given": given}) not in taken

    def _posed(self, order: Order, given: Given) -> Problem:
        try:
            problem = pose({"kind": order.kind.name, "given": given}, exercises=self.exercises)
        except Exception as error:  # whatever a kind's own code makes of these numbers
            raise _refusal(order, error) from error
        return problem


def is_the_same_for_all(order: Order) -> bool:
    """Says whether the order fixes the problem's n, or else every number that it has."""
    if isinstance(order.kind, Kind) and not order.kind.make and order.kind.is_fixed:
        return True
    needed = set(order.kind.needed_numbers)
    return "n" in order.fixed or bool(order.fixed and needed <= order.fixed.keys())


def like(order: Order) -> Order:
    """Returns an order for other numbers of the same size, in place of fixed ones."""
    if not is_the_same_for_all(order):
        return order
    digits = len(str(order.fixed.get("n", ""))) if "digits" in sizes_of(order.kind) else 0
    return replace(order, fixed={}, digits=digits and max(digits, FEWEST_DIGITS_TO_VARY))


def _one_try(order: Order, dice: Dice) -> Given | None:
    kind = order.kind
    assert isinstance(kind, Kind)
    try:
        if kind.make:
            _require_pencil_numbers(order)
            sizes = {"digits": order.digits, "steps": order.steps}
            told = {name: size for name, size in sizes.items() if size}
            return kind.make(dice, order.level, **told, **order.fixed)
        if order.fixed and set(kind.needed_numbers) <= order.fixed.keys():
            return dict(order.fixed)
        # Without a `make`, the only way to another size is through the three levels.
        level = dice.between(0, 2) if order.digits or order.steps or order.fixed else order.level
        return kind.draw(dice, level)
    except Exception as error:
        raise _refusal(order, error) from error


def _require_pencil_numbers(order: Order) -> None:
    for name, value in order.fixed.items():
        for number in value if isinstance(value, list) else [value]:
            if len(str(number)) > MOST_DIGITS:
                raise UserError(f"{name} is absurdly long for a pencil problem. {TOO_LARGE}")


def _refusal(order: Order, error: Exception) -> UserError:
    if isinstance(error, UserError):
        return UserError(f"{order.where}: {error}")
    return UserError(f"{order.where}: it cannot be set with those numbers ({error!r}).")


def _digits_of(given: Given, problem: Problem) -> int:
    return len(str(given.get("n", problem.largest)))


def _fits(order: Order, given: Given, problem: Problem) -> bool:
    if order.digits not in (0, _digits_of(given, problem)) or order.steps not in (0, problem.steps):
        return False
    return all(given.get(name, value) == value for name, value in order.fixed.items())


def _require_pencil_size(order: Order, problem: Problem) -> None:
    longest = max((len(question.answer) for question in problem.questions), default=0)
    is_told = order.fixed or order.digits or order.steps
    if is_told and (problem.steps > MOST_STEPS or longest > MAX_NUMBERS):
        raise UserError(
            f"{order.where}: it would take {problem.steps:,} steps, which is absurd for a pencil "
            f"problem. {TOO_LARGE}"
        )


def _why_none(order: Order, is_too_few: bool) -> str:
    told = {"digits": order.digits, "steps": order.steps} | order.fixed
    asked = " and ".join(f"{name} = {value}" for name, value in told.items() if value)
    if is_too_few:
        return f"{order.where}: there are too few such problems. Ask for fewer, or for more digits."
    if order.fixed and isinstance(order.kind, Kind) and not order.kind.make:
        needed = ", ".join(order.kind.needed_numbers)
        return f"{order.where}: no problem with {asked} was drawn. Give all of {needed}."
    advice = (
        "Change or leave out one of them." if " and " in asked else "Change it, or leave it out."
    )
    if order.digits and isinstance(order.kind, Kind) and not order.kind.make:
        advice += " digits counts those of the n that `draw` returns, or else of problem.largest."
    return f"{order.where}: no problem with {asked} could be found. {advice}"


def cautions(order: Order, stored: Stored, problem: Problem) -> Iterator[str]:
    """Yields a warning if the problem can be set, but is a great deal of work by hand."""
    if isinstance(order.kind, Joint):
        return
    digits = _digits_of(stored["given"], problem)
    if problem.steps > MANY_STEPS:
        yield f"{order.where}: it takes {problem.steps} steps, which is a great many for a pencil."
    if digits > MANY_DIGITS:
        yield f"{order.where}: {digits} digits are too many for a pencil and a pocket calculator."
