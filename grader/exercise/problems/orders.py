"""An order: what an instructor asks for in one [[problems]] table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from inspect import signature
from typing import Any

from ...errors import UserError, suggestion
from ...toml_files import plain_key
from ..folder import Exercise
from .drawing import DIFFICULTIES, kinds_in, posers
from .problem import EDITION, Joint, Kind

MOST_PROBLEMS = 100  # on one sheet
MOST_POINTS = 10_000
MOST_DIGITS = 20  # of a number in a pencil problem
MOST_STEPS = 100
TOO_LARGE = "For numbers that need a program, use `factorkit composites`."
OF_EVERY_KIND = ("kind", "count", "points", "difficulty", "space")
SIZES = ("digits", "steps")


@dataclass(frozen=True)
class Order:
    kind: Kind | Joint
    module: str
    where: str  # how a message names it
    count: int = 1
    points: float | None = None  # of each problem; None leaves what its questions add up to
    level: int = 1
    digits: int = 0
    steps: int = 0
    space: float | None = None  # centimetres of room for working
    fixed: dict[str, Any] = field(default_factory=dict)  # numbers that are the same for everyone


def known_kinds(exercises: Sequence[Exercise] = ()) -> dict[str, tuple[Kind | Joint, str]]:
    """Returns each built-in or own kind of problem with its module, by name."""
    found: dict[str, tuple[Kind | Joint, str]] = {}
    for module, exercise in posers(exercises).items():
        for kind in kinds_in(exercise, EDITION):
            found.setdefault(kind.name, (kind, module))
    return found


def sizes_of(kind: Kind | Joint) -> list[str]:
    """Returns those of `digits` and `steps` that the kind can be told."""
    if isinstance(kind, Joint):
        return []
    return [name for name in SIZES if not kind.make or name in signature(kind.make).parameters]


def read_orders(
    tables: Any, where: str, exercises: Sequence[Exercise] = (), difficulty: str = "normal"
) -> list[Order]:
    """Returns the orders in a file's [[problems]] tables, or raises UserError."""
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise UserError(f'{where}: start each problem with [[problems]], and then kind = "rho".')
    kinds = known_kinds(exercises)
    orders = [
        _order(table, f"{where}, problem {number}", kinds, difficulty)
        for number, table in enumerate(tables, 1)
    ]
    if sum(order.count for order in orders) > MOST_PROBLEMS:
        raise UserError(f"{where}: a sheet can have at most {MOST_PROBLEMS} problems.")
    return orders


def _order(
    typed: dict[str, Any], where: str, kinds: dict[str, tuple[Kind | Joint, str]], difficulty: str
) -> Order:
    table = {plain_key(key): value for key, value in typed.items()}
    kind, module = _kind_named(str(table.get("kind", "")), where, kinds)
    where = f"{where} ({kind.name})"
    numbers = {name.lower(): name for name in kind.numbers}
    known = [*OF_EVERY_KIND, *sizes_of(kind), *numbers]
    for key in table.keys() - set(known):
        if key in ("title", "seed", "versions", "instructions", "paper"):
            raise UserError(f"{where}: {key} must stand above the first [[problems]].")
        raise UserError(f"{where}: it has no option {key}. {suggestion(key, known)}")
    order = Order(
        kind,
        module,
        where,
        count=whole_number(table.get("count", 1), f"{where}: count", 1, MOST_PROBLEMS),
        points=_amount(table.get("points"), f"{where}: points", MOST_POINTS),
        level=level_of(table.get("difficulty", difficulty), where),
        digits=_size(table, "digits", MOST_DIGITS, where),
        steps=_size(table, "steps", MOST_STEPS, where),
        space=_amount(table.get("space"), f"{where}: space", 20),
        fixed={
            name: _fixed(table[key], f"{where}: {key}")
            for key, name in numbers.items()
            if key in table and key not in (*OF_EVERY_KIND, *SIZES)
        },
    )
    if "n" in order.fixed and order.digits not in (0, len(str(order.fixed["n"]))):
        raise UserError(f"{where}: n does not have {order.digits} digits. Give n or digits.")
    return order


def _kind_named(
    typed: str, where: str, kinds: dict[str, tuple[Kind | Joint, str]]
) -> tuple[Kind | Joint, str]:
    """Returns the kind of that name, or else the first kind of the module of that name."""
    name = plain_key(typed.strip())
    meant = [(kind, module) for kind, module in kinds.values() if kind.name.lower() == name]
    meant += [(kind, module) for kind, module in kinds.values() if module == name]
    if meant:
        return meant[0]
    problem = f"there is no kind {typed[:40]}" if typed else 'it needs kind = "..."'
    own = "A kind of your own is found only through its course, as with --course."
    raise UserError(f"{where}: {problem}. {suggestion(name, kinds)} {own}")


def level_of(typed: Any, where: str) -> int:
    """Returns 0 for "easy", 1 for "normal" and 2 for "hard"."""
    word = str(typed).strip().lower()
    if word not in DIFFICULTIES:
        raise UserError(f"{where}: difficulty must be one of {', '.join(DIFFICULTIES)}.")
    return DIFFICULTIES.index(word)


def _as_integer(typed: Any) -> int | None:
    """Reads 629, 629.0, "629" and "8,616,460,799"."""
    text = re.sub(r"[\s,_']|\.0$", "", str(typed))
    return int(text) if re.fullmatch(r"-?\d{1,2000}", text) else None


def whole_number(typed: Any, what: str, least: int, most: int) -> int:
    number = _as_integer(typed)
    if number is None or not least <= number <= most:
        raise UserError(f"{what} must be a whole number from {least} to {most:,}.")
    return number


def _size(table: dict[str, Any], key: str, most: int, where: str) -> int:
    if key not in table:
        return 0
    if (_as_integer(table[key]) or 0) > most:
        raise UserError(
            f"{where}: more than {most} {key} is absurd for a pencil problem. {TOO_LARGE}"
        )
    return whole_number(table[key], f"{where}: {key}", 2 if key == "digits" else 1, most)


def _amount(typed: Any, what: str, most: float) -> float | None:
    if typed is None:
        return None
    text = str(typed).strip().replace(",", ".")
    if not re.fullmatch(r"\d*\.?\d+", text) or float(text) > most:
        raise UserError(f"{what} must be a number from 0 to {most:,}.")
    return float(text)


def _fixed(typed: Any, what: str) -> Any:
    """Returns a number, a list of them, or a word for an own kind that takes one."""
    if isinstance(typed, list):
        return [_fixed(each, what) for each in typed]
    number = _as_integer(typed)
    if number is None and not isinstance(typed, str):
        raise UserError(f"{what} must be a whole number.")
    return typed if number is None else number
