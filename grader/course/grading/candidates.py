"""What could be graded for one student, which of it counts, and what staff should know of that."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from ...lms.common.platform import Listed
from ...notices import Kind, Notice, to_marker, to_student
from ..assignment import Assignment
from ..collect.matches import how_to_match
from .attempts import Attempt
from .policy import HandedIn
from .submissions import Found, Submissions

WHICH = {
    "last": "newest with work in it",
    "last_on_time": "last that was on time, or else the first,",
    "best": "best after any penalty",
}
WENT_BACK = "This work was handed in before other work, which it has now replaced."


@dataclass(frozen=True, eq=False)
class Candidate:
    """An attempt as it would be graded."""

    attempt: Attempt
    handed_in: HandedIn
    own: Found | None = None  # in its own files; None if they cannot be read, or may not be theirs
    found: Found | None = None  # with any earlier work that --add laid it over

    @property
    def is_gradable(self) -> bool:
        return bool(self.found and self.found.is_gradable)

    @property
    def has_work(self) -> bool:
        return bool(self.found and self.found.is_gradable and self.found.worked_on)

    @property
    def has_own_work(self) -> bool:
        return bool(self.own and self.own.is_gradable and self.own.worked_on)

    @property
    def work(self) -> Found:
        assert self.found
        return self.found


def candidates_of(
    attempts: Sequence[Attempt], listed: Listed, submissions: Submissions
) -> list[Candidate]:
    """Returns a candidate for each attempt that counts, oldest first."""
    counting = [attempt for attempt in attempts if attempt.counts]
    candidates: list[Candidate] = []
    base = None  # the earlier work that an added attempt is laid over
    for attempt in counting:
        candidate = Candidate(attempt, _handed_in(attempt, listed, counting))
        if not (attempt.rivals or attempt.arrival.refusal):
            candidate = _read(candidate, base, submissions)
            if candidate.has_work or not (base and base.has_work):
                base = candidate
        candidates.append(candidate)
    with_work = [at for at, each in enumerate(candidates) if each.has_own_work]
    newest = max(with_work, default=0)
    return [_keeping_its_time(each) for each in candidates[:newest]] + candidates[newest:]


def _handed_in(attempt: Attempt, listed: Listed, counting: Sequence[Attempt]) -> HandedIn:
    time = attempt.time
    if attempt is counting[-1] and (not time or _is_corrected(attempt, listed, counting)):
        time = listed.time
    return HandedIn(time, attempt.flagged_late, listed.due)


def _is_corrected(newest: Attempt, listed: Listed, counting: Sequence[Attempt]) -> bool:
    """Says whether today's export has an earlier time for the attempt than the last one had."""
    if newest.stated_time or not (newest.time and listed.time):
        return False
    is_taken = any(attempt.time == listed.time for attempt in counting)
    return not is_taken and listed.time.timestamp() < newest.time.timestamp()


def _keeping_its_time(older: Candidate) -> Candidate:
    """[submitted] is for the newest work, and for older work of whose time nothing is known."""
    handed_in = older.handed_in
    was_on_time = older.attempt.platform.flags_late and not handed_in.flagged_late
    if handed_in.time or was_on_time:
        return replace(older, handed_in=handed_in._replace(takes_correction=False))
    return older


def export_mismatch(candidates: Sequence[Candidate], listed: Listed) -> Iterator[Notice]:
    """Yields a notice if the LMS's export and the newest download are not of the same moment."""
    newest = candidates[-1].attempt
    if newest.stated_time or not listed.time or not newest.platform.other_source_of_times:
        return
    if not newest.time and any(each.attempt.time == listed.time for each in candidates):
        text = "The LMS's export has only the time of their earlier work. Pass a new --gradebook."
        yield to_marker(Kind.TIME_UNKNOWN, text)
    elif newest.time and listed.time.timestamp() > newest.time.timestamp():
        text = "The LMS's export shows a later change than this work. Grade a new download."
        yield to_marker(Kind.TIME_UNKNOWN, text)


def _read(candidate: Candidate, base: Candidate | None, submissions: Submissions) -> Candidate:
    attempt, handed_in = candidate.attempt, candidate.handed_in
    own = found = submissions.found(attempt.arrival.files)
    if base and attempt.is_added:
        found = submissions.laid_over(own, base.work)
    if base and _takes_earlier_time(candidate, own, found, base):
        earlier = base.handed_in
        handed_in = handed_in._replace(time=earlier.time, flagged_late=earlier.flagged_late)
    return replace(candidate, handed_in=handed_in, own=own, found=found)


def _takes_earlier_time(candidate: Candidate, own: Found, found: Found, base: Candidate) -> bool:
    """Says whether the candidate is as late as the work before it."""
    attempt = candidate.attempt
    if attempt.is_added and base.has_work and not own.worked_on:
        return True  # an essay that follows does not make the code late
    if candidate.handed_in.time or attempt.flagged_late or attempt.platform.flags_late:
        return False
    # Work never becomes punctual by being sent again without a time.
    return attempt.is_added or found.digest == base.work.digest


def contenders(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Returns the candidates with work in them. If there are none, the last untouched kit."""
    gradable = [candidate for candidate in candidates if candidate.is_gradable]
    return [candidate for candidate in gradable if candidate.has_work] or gradable[-1:]


def last_on_time(pool: Sequence[Candidate], is_late: Callable[[HandedIn], bool]) -> Candidate:
    """Returns the last that was on time. If none was, the first, with any files added to it."""
    on_time = [candidate for candidate in pool if not is_late(candidate.handed_in)]
    if on_time:
        return on_time[-1]
    chosen = pool[0]
    for later in pool[1:]:
        if later.has_own_work:
            break
        chosen = later
    return chosen


def why_not_graded(candidate: Candidate, assignment: Assignment) -> Notice:
    """Returns the notice for a candidate that is not gradable."""
    attempt = candidate.attempt
    advice = how_to_match(assignment, attempt.arrival.label)
    if len(attempt.rivals) > 1:
        advice = how_to_match(assignment, attempt.rivals[0])
        text = f"{' and '.join(attempt.rivals)} could each be theirs. Choose one. {advice}"
        return to_marker(Kind.AMBIGUOUS, text)
    if attempt.rivals:
        text = f"It is not clear whether {attempt.arrival.label} is theirs. {advice}"
        return to_marker(Kind.AMBIGUOUS, text)
    why = attempt.arrival.refusal
    if not why:
        doubts = dict.fromkeys(doubt.text for doubt in candidate.work.doubts)
        why = " ".join(doubts) or "It holds no file that the course grades."
    return to_marker(Kind.UNREADABLE, why)


def notices_on_choice(
    chosen: Candidate, candidates: Sequence[Candidate], assignment: Assignment
) -> Iterator[Notice]:
    """Yields what the student and a marker should know of the attempts that were not graded.

    A notice with a file matters only if that file lost points.
    """
    rule = assignment.config.attempt
    whole = [each for each in candidates if not (each.attempt.is_added or each.attempt.rivals)]
    if len(whole) > 1 or (rule != "last" and len(contenders(candidates)) > 1):
        yield to_student(Kind.NOTE, f"Of your attempts, the {WHICH[rule]} was graded.")
    yield from chosen.attempt.arrival.notices
    yield from _on_later_attempts(chosen, candidates, assignment)
    for later in candidates[candidates.index(chosen) + 1 :]:
        yield from _doubts_about_files(later)
    yield from _on_a_lost_group(chosen, candidates)
    if rule == "last":
        yield from _on_earlier_attempts(chosen, contenders(candidates)[:-1])


def _on_a_lost_group(chosen: Candidate, candidates: Sequence[Candidate]) -> Iterator[Notice]:
    attempt = chosen.attempt
    if attempt.is_by_staff or len(attempt.group) > 1 or not attempt.arrival.platform:
        return
    earlier = (each.attempt for each in candidates[: candidates.index(chosen)])
    if any(each.is_by_staff and len(each.group) > 1 for each in earlier):
        label = attempt.arrival.label
        text = f"Their earlier work was a group's. Say under [matches] whose {label} is."
        yield to_marker(Kind.AMBIGUOUS, text)


def _doubts_about_files(candidate: Candidate) -> list[Notice]:
    doubts = candidate.work.doubts if candidate.is_gradable else []
    return [doubt.for_marker() for doubt in doubts if doubt.file]


def _on_later_attempts(
    chosen: Candidate, candidates: Sequence[Candidate], assignment: Assignment
) -> Iterator[Notice]:
    """An attempt that could not be used stays flagged until the student hands in later work."""
    for candidate in reversed(candidates):
        if candidate.has_own_work:
            break
        if not candidate.is_gradable:
            notice = why_not_graded(candidate, assignment)
            yield replace(notice, text=f"{notice.text} Other work of theirs was graded.")
            yield from candidate.attempt.arrival.notices
        elif chosen.has_work and candidate.own and candidate.own.is_gradable:
            text = f"{candidate.attempt.arrival.label} has nothing written, so earlier work counts."
            yield to_marker(Kind.PASSED_OVER, text)


def _on_earlier_attempts(chosen: Candidate, earlier: Sequence[Candidate]) -> Iterator[Notice]:
    written_before = {part for candidate in earlier for part in candidate.work.written}
    lacking = sorted({file for file, _ in written_before - chosen.work.written})
    text = f"An earlier hand-in had work in {', '.join(lacking)} that this one lacks."
    for file in lacking:
        yield to_student(Kind.INCOMPLETE, text, file)
        yield to_marker(Kind.INCOMPLETE, text, file)
    if chosen.attempt.came_back and earlier:
        yield from (to_marker(Kind.WENT_BACK, WENT_BACK, f) for f in earlier[-1].work.worked_on)
