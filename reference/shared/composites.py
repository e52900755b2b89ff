"""`composites`: a table of numbers to order, with their primes."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict

import gmpy2

from factorkit.grader.errors import UserError, suggestion
from factorkit.grader.exercise.problems import Dice

from .efforts import COLUMNS, efforts
from .shapes import FEWEST_BITS, MOST_BITS, OPTION_OF, SHAPES, Factors, Request, bound_of

HEADINGS = ("n", "factors", "bits", "shape", *COLUMNS)
MOST_NUMBERS = 100_000
MOST_FAILURES = 4000  # tries in a row, after which there are taken to be no more such numbers


def shape_named(typed: str, wanted: Request) -> str:
    """Returns the shape's name, once it is clear that the request suits it."""
    shape = typed.strip().lower().replace("_", "-").replace(" ", "-")
    if shape not in SHAPES:
        raise UserError(f"There is no shape {typed[:40]}. {suggestion(shape, SHAPES)}")
    if not FEWEST_BITS <= wanted.bits <= MOST_BITS:
        raise UserError(f"--bits must be from {FEWEST_BITS} to {MOST_BITS:,}.")
    for option, value in asdict(wanted).items():
        if value and OPTION_OF.get(option, shape) != shape:
            raise UserError(f"--{option.replace('_', '-')} goes with --shape {OPTION_OF[option]}.")
    return shape


def numbers(
    shape: str, wanted: Request, keys: Sequence[str], count: int, tick: Callable[[], object]
) -> Iterator[Factors]:
    """Yields the primes of `count` numbers for each key in turn. No number comes twice."""
    total, seen = count * len(keys), set[int]()
    if total > MOST_NUMBERS:
        raise UserError(f"At most {MOST_NUMBERS:,} numbers are made at once. Lower --count.")
    for key in keys:
        dice = Dice(key, f"{shape}/{wanted.bits}")
        for _ in range(count):
            if not (primes := _new_number(shape, wanted, dice, seen, tick)):
                raise UserError(_too_few(shape, wanted.bits, len(seen), total))
            seen.add(math.prod(primes))
            yield primes


def _new_number(
    shape: str, wanted: Request, dice: Dice, seen: set[int], tick: Callable[[], object]
) -> Factors:
    # The more that have been found, the longer the last few of a small stock take to turn up.
    for _ in range(MOST_FAILURES + 10 * len(seen)):
        tick()
        primes = sorted(SHAPES[shape](dice, wanted))
        n = math.prod(primes)
        if n.bit_length() == wanted.bits and n not in seen:
            if shape != "carmichael" or all(map(gmpy2.is_prime, primes)):
                return primes
    return []


def _too_few(shape: str, bits: int, found: int, total: int) -> str:
    if not found:
        return f"No {shape} number of {bits} bits could be found. Change --bits."
    return (
        f"Only {found:,} different {shape} numbers of {bits} bits could be found, and {total:,} "
        "are needed. Ask for fewer, or for more bits."
    )


def row(shape: str, wanted: Request, primes: Factors) -> list[str]:
    """Returns the cells under HEADINGS."""
    bound = bound_of(wanted) if shape == "smooth" else 0
    known = [str(math.prod(primes)), " ".join(map(str, primes)), str(wanted.bits), shape]
    return known + efforts(primes, bound)
