"""Groups a result's checks the way that every report shows them."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Union

from ..result import ANSWERS_FORM, BY_HAND, WORKSHEET, CheckResult, Result, Status, tidy

MARKS: dict[Status, str] = {"passed": "✓", "failed": "✗", "todo": "○", "blocked": "→", "error": "!"}
WORDS: dict[Status, str] = {
    "passed": "passed",
    "failed": "failed",
    "todo": "to do",
    "blocked": "blocked",
    "error": "grader fault",
}
PARTIAL = "partial credit"
Scored = Union["Group", CheckResult]


@dataclass
class Group:
    name: str
    checks: list[CheckResult]

    @property
    def score(self) -> float:
        return tidy(sum(check.score for check in self.checks))

    @property
    def max_score(self) -> float:
        return tidy(sum(check.max_score for check in self.checks))

    @property
    def lost(self) -> float:
        return tidy(self.max_score - self.score)

    @property
    def status(self) -> Status:
        present = {check.status for check in self.checks}
        by_urgency: tuple[Status, ...] = ("error", "failed", "blocked", "todo", "passed")
        return next(status for status in by_urgency if status in present)

    @property
    def marking(self) -> str:
        """Why a function has the points that it has."""
        return self.checks[0].marking

    @property
    def functions(self) -> list["Group"]:
        runs = itertools.groupby(self.checks, lambda check: check.function.partition(".")[2])
        return [Group(name, list(checks)) for name, checks in runs]

    @property
    def shared_problem(self) -> CheckResult | None:
        """One cause behind every check, such as a file that does not load."""
        first = self.checks[0]
        alike = all(
            (check.message, check.marking) == (first.message, first.marking)
            for check in self.checks
        )
        return first if alike and first.message and len(self.checks) > 1 else None

    @property
    def without_repeats(self) -> list[CheckResult]:
        """Returns the checks, the best explained first, each without what an earlier one said."""
        ordered = sorted(
            self.checks, key=lambda check: not (check.trace or (check.band and check.mistake))
        )
        return [_without_repeats(check, ordered[:index]) for index, check in enumerate(ordered)]


def _without_repeats(check: CheckResult, earlier: list[CheckResult]) -> CheckResult:
    shown = replace(check)
    for other in earlier:
        if other.finding == check.finding:
            shown.finding = ""
        if other.lines == check.lines:
            shown.lines = []
        if other.pointer == check.pointer:
            shown.pointer, shown.pointer_quotes = "", []
        if other.advice == check.advice:
            shown.advice = ""
    if not shown.advice:
        shown.mistake = None
    return shown


def pointer_remarks(check: CheckResult) -> list[str]:
    """Returns the lines of the pointer that follow its quotes.

    A result from an earlier release has no `pointer_quotes`, so there this is every line.
    """
    return check.pointer.split("\n")[len(check.pointer_quotes) :] if check.pointer else []


def is_partial(scored: Scored) -> bool:
    """A function is marked as a whole, so its checks have no credit of their own."""
    is_marked = isinstance(scored, Group) or not scored.band
    return is_marked and scored.status != "error" and 0 < scored.score < scored.max_score


def mark_for(scored: Scored) -> str:
    return "~" if is_partial(scored) else MARKS[scored.status]


def word_for(scored: Scored, result: Result) -> str:
    first = scored.checks[0] if isinstance(scored, Group) else scored
    if is_partial(scored):
        return PARTIAL
    if (first.id, scored.status) == (ANSWERS_FORM, "passed"):
        return "readable"
    if result.is_handed_in and scored.status == "todo" and first.module != BY_HAND:
        return "not answered" if first.module == WORKSHEET else "not written"
    return WORDS[scored.status]


def in_order(groups: Iterable[Group], result: Result) -> list[Group]:
    """As they are taught while there is work to do, and the costliest first after the hand-in."""
    return sorted(groups, key=lambda group: -group.lost * result.is_handed_in)


def losses(result: Result) -> list[tuple[Group, str]]:
    """What cost points, the most first, each under its full name and with the reason."""
    found = []
    for module in (each for each in modules(result) if each.name != BY_HAND):
        is_one_cause = module.shared_problem or {c.status for c in module.checks} == {"todo"}
        parts = [Group(part.checks[0].function, part.checks) for part in module.functions]
        found += [module] if is_one_cause and parts[1:] else parts
    costly = (group for group in found if group.lost > 0 and group.status != "error")
    return [(group, _reason(group, result)) for group in in_order(costly, result)]


def _reason(group: Group, result: Result) -> str:
    lost = [check for check in group.checks if check.status != "passed"]
    if not lost or is_marked_by_hand(result, group.checks[0]):
        return "Staff set these points by hand."
    if all(check.status == "todo" for check in group.checks):
        return f"{word_for(group, result).capitalize()}."
    if lost[0].module == WORKSHEET:
        return f"The points went at {', '.join(check.title for check in lost)}."
    names = [f" Likely mistake: {mistake_title(c.mistake)}." for c in lost if c.mistake]
    return (group.marking or lost[0].finding or lost[0].advice) + "".join(names[:1])


def modules(result: Result) -> list[Group]:
    runs = itertools.groupby(result.checks, lambda check: check.module)
    return [Group(name, list(checks)) for name, checks in runs]


def is_marked_by_hand(result: Result, check: CheckResult) -> bool:
    items = (mark.item for mark in result.marks if mark.points is not None)
    return any(item in (check.module, check.function, check.id) for item in items)


def next_check(result: Result) -> CheckResult | None:
    """What to work on now: the first thing that is wrong by itself, or else not yet written."""
    checks = [c for c in result.checks if c.module != BY_HAND and not is_marked_by_hand(result, c)]
    for status in ("failed", "todo", "blocked"):
        for check in checks:
            if check.status == status and check.obstacle != "no file":
                return check
    return next((check for check in checks if check.status == "failed"), None)


def next_step(result: Result) -> str:
    """After the hand-in there is none, so this then says what cost the most."""
    if result.is_handed_in:
        most = [group for group, _ in losses(result)][:1]
        return "".join(
            f"{each.name} cost the most: {each.lost:g} of its {each.max_score:g}." for each in most
        )
    check = next_check(result)
    if check is None:
        return ""
    function = check.function.partition(".")[2]
    if check.id == ANSWERS_FORM and check.status == "todo":
        return "Work through worksheet.html, and type your answers into answers.txt."
    if check.id == ANSWERS_FORM:
        return "Correct the lines of answers.txt that cannot be read."
    if check.module == WORKSHEET:
        verb = "Answer" if check.status == "todo" else "Look again at"
        return f"{verb} {check.title} on the worksheet."
    if check.blocked_by:
        module, _, helper = check.blocked_by.partition(".")
        start = f"Start with {helper} in {module}.py, which {function} relies on."
        return f"{start} Stuck? factorkit hint {helper}" if helper else f"Get {module}.py to load."
    if check.obstacle:
        return f"Get {check.module}.py to load."
    verb = "Write" if check.status == "todo" else "Fix"
    return f"{verb} {function} in {check.module}.py. Stuck? factorkit hint {function}"


def mistake_title(name: str) -> str:
    return name.replace("-", " ")
