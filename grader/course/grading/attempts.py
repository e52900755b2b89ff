"""Works out one student's attempts, oldest first, from all that has arrived for them."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from ...lms.common.platform import Platform
from ...lms.common.student import Student
from ..collect.identifying import platform_of
from ..collect.owners import Owned
from ..record.facts import Arrival, Route
from ..settings.config import Config


@dataclass(eq=False)
class Attempt:
    """One student's files at one time, with all that its arrivals have said of it."""

    arrival: Arrival  # the last that the LMS named, or else the last
    group: tuple[Student, ...]
    number: int  # of its first arrival
    download: int  # the last that had it
    time: datetime | None = None
    stated_time: datetime | None = None  # by a download itself, not by an export
    flagged_late: bool = False
    counts: bool = False  # False if it came only in downloads that are set aside
    is_added: bool = False
    is_by_staff: bool = False
    rivals: tuple[str, ...] = ()  # if it may not be theirs, the labels to choose between
    came_back: bool = False  # it was given again after other work

    @property
    def platform(self) -> Platform:
        return platform_of(self.arrival)


def attempts_of(arrivals: Sequence[Owned], config: Config) -> list[Attempt]:
    """Returns each distinct attempt once, however often and in whatever order it arrived."""
    attempts: list[Attempt] = []
    last_by_route: dict[Route, list[Attempt]] = {}
    for _, in_download in itertools.groupby(arrivals, lambda owned: owned.arrival.download):
        batch = list(in_download)
        route = batch[0].route
        current = _take_batch(attempts, batch)
        if route != Route.SET_ASIDE:
            for attempt in current:
                if attempt not in last_by_route.get(route, ()):
                    _make_newest(attempts, attempt)
            last_by_route[route] = current
    return _in_order_of_time(attempts, config)


def _take_batch(attempts: list[Attempt], batch: list[Owned]) -> list[Attempt]:
    """Adds what one download had for the student. Returns those of its attempts that count."""
    chosen = [owned for owned in batch if owned.is_by_staff] or batch
    rivals, current = _rivals(chosen), []
    for owned in sorted(batch, key=lambda each: (each.is_by_staff, each.is_in_doubt)):
        attempt = _attempt_for(owned, rivals, attempts)
        if owned.route == Route.SET_ASIDE:
            continue
        if owned in chosen:
            _learn_from(owned, attempt, attempts)
            current.append(attempt)
        attempt.counts = owned in chosen
    return current


def _attempt_for(owned: Owned, rivals: tuple[str, ...], attempts: list[Attempt]) -> Attempt:
    """Returns the attempt that has arrived, after adding it to the list if it is new."""
    arrival = owned.arrival
    if owned.is_in_doubt:
        rivals = (arrival.label,)
    for attempt in attempts:
        if attempt.rivals == rivals and _is_same(attempt, arrival):
            return attempt
    attempts.append(Attempt(arrival, owned.group, arrival.number, arrival.download, rivals=rivals))
    return attempts[-1]


def _rivals(batch: list[Owned]) -> tuple[str, ...]:
    """Returns the labels of a download's work for one student, unless it is a series in time."""
    arrivals = [owned.arrival for owned in batch if not owned.is_in_doubt]
    if len(arrivals) < 2:
        return ()
    # Two senders with one name are two people, not two attempts.
    is_one_sender = len({arrival.sender.code for arrival in arrivals}) == 1
    if is_one_sender or platform_of(arrivals[0]).owners_are_attempts:
        if all(arrival.time for arrival in arrivals):
            return ()
    return tuple(arrival.label for arrival in arrivals)


def _is_same(attempt: Attempt, arrival: Arrival) -> bool:
    """Says whether the files are the same, and nothing shows that they were handed in again."""
    known = attempt.arrival
    if known.files != arrival.files or bool(known.refusal) != bool(arrival.refusal):
        return False
    pairs = (attempt.stated_time, arrival.time), (known.serial, arrival.serial)
    return all(one is None or other is None or one == other for one, other in pairs)


def _learn_from(owned: Owned, attempt: Attempt, attempts: list[Attempt]) -> None:
    """Updates the attempt from a new arrival of it. An arrival that says less erases nothing."""
    arrival = owned.arrival
    if arrival.platform or not attempt.arrival.platform:
        attempt.arrival, attempt.group = arrival, owned.group
        attempt.is_by_staff = owned.is_by_staff
    attempt.download = arrival.download
    attempt.is_added = attempt.is_added or owned.route == Route.ADDED
    if arrival.flagged_late or platform_of(arrival).flags_late:
        attempt.flagged_late = arrival.flagged_late
    attempt.stated_time = arrival.time or attempt.stated_time
    attempt.time = attempt.stated_time or _listed_time(arrival, attempts) or attempt.time


def _listed_time(arrival: Arrival, attempts: list[Attempt]) -> datetime | None:
    """An export has only the last attempt's time, so no second attempt may take that time."""
    is_taken = any(each.counts and each.time == arrival.listed_time for each in attempts)
    return None if is_taken else arrival.listed_time


def _make_newest(attempts: list[Attempt], attempt: Attempt) -> None:
    """Without times, only the order of the downloads tells which attempt is the later."""
    later = attempts[attempts.index(attempt) + 1 :]
    is_dated = attempt.time or attempt.arrival.serial
    if any(each.counts and each.download < attempt.download for each in later):
        if is_dated:
            return
        attempt.came_back = True
    attempts.remove(attempt)
    attempts.append(attempt)


def _in_order_of_time(attempts: list[Attempt], config: Config) -> list[Attempt]:
    """Moves each attempt ahead of those that are known to be later. The others keep their order."""
    ordered: list[Attempt] = []
    for attempt in attempts:
        later = (at for at, each in enumerate(ordered) if _is_before(attempt, each, config))
        ordered.insert(next(later, len(ordered)), attempt)
    return ordered


def _is_before(one: Attempt, other: Attempt, config: Config) -> bool:
    if one.rivals or other.rivals or not (one.counts and other.counts):
        return False
    if one.time and other.time:
        return config.placed(one.time).timestamp() < config.placed(other.time).timestamp()
    if one.arrival.serial and other.arrival.serial:
        return one.arrival.serial < other.arrival.serial
    return False
