"""Several edits at once, for faults that hide each other so that no one edit brings any gain."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence

from .probes import Change
from .unit import Edit, Unit

MOST_REPEATED_COST, MOST_REPEATS = 3.4, 3
MOST_PAIRED, MOST_PAIRS = 110, 3000


def combined(units: Sequence[Unit], singles: Sequence[Change]) -> list[Change]:
    """Returns one slip made in several places, and pairs of common slips, the likeliest first."""
    found = []
    for index, unit in enumerate(units):
        edits = [edit for at, edit in singles if at == index]
        pairs = sorted(_pairs(edits), key=_cost)[:MOST_PAIRS]
        for parts in dict.fromkeys([*_repeats(unit, edits), *pairs]):
            found.append((index, _as_one(unit, parts)))
    return sorted(found, key=lambda change: change[1].cost)


def _repeats(unit: Unit, edits: list[Edit]) -> Iterator[tuple[Edit, ...]]:
    """Yields the same change of the same text, on the whole of one line and of the unit."""
    alike = defaultdict(list)
    for edit in sorted(edits, key=lambda each: each.start):
        if edit.cost <= MOST_REPEATED_COST and edit.start < edit.end:
            change = unit.source[edit.start : edit.end], edit.text
            alike[change, edit.line].append(edit)
            alike[change, 0].append(edit)
    for group in alike.values():
        if 1 < len(group) <= MOST_REPEATS and _are_apart(group):
            yield tuple(group)


def _pairs(edits: list[Edit]) -> Iterator[tuple[Edit, ...]]:
    common = sorted(edits[:MOST_PAIRED], key=lambda each: each.start)
    return (pair for pair in itertools.combinations(common, 2) if _are_apart(pair))


def _are_apart(edits: Sequence[Edit]) -> bool:
    return all(one.end < other.start for one, other in itertools.pairwise(edits))


def _cost(parts: Sequence[Edit]) -> float:
    """A slip that is repeated is hardly less likely than that slip once."""
    if len({part.text for part in parts}) == 1:
        return parts[0].cost
    return sum(part.cost for part in parts)


def _as_one(unit: Unit, parts: tuple[Edit, ...]) -> Edit:
    """Returns one edit that does the work of these, which are in the order of the text."""
    text = parts[0].text
    for one, other in itertools.pairwise(parts):
        text += unit.source[one.end : other.start] + other.text
    return parts[0]._replace(cost=_cost(parts), end=parts[-1].end, text=text, parts=parts)
