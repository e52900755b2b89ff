"""The result in a terminal or a CI log."""

from collections.abc import Collection
from dataclasses import replace

from ..console import paragraph, say, width
from ..result import BY_HAND, CheckResult, Measurement, Result, Status
from . import trends
from .outline import (
    MARKS,
    PARTIAL,
    Group,
    Scored,
    is_partial,
    losses,
    mark_for,
    marking_shown,
    mistake_title,
    modules,
    next_check,
    next_step,
    pointer_remarks,
    word_for,
)

CALLS_SHOWN, PRINTED_SHOWN, LOSSES_SHOWN = 2, 4, 3
TRACE_HANG = 14  # a wrapped row of a trace goes on to the right of its label
COLUMN = 10  # characters, in the table of growth
BOLD = 1
COLOURS: dict[Status, int] = {"passed": 32, "failed": 31, "todo": 2, "blocked": 33, "error": 35}


def show_result(result: Result, brief: bool = False, advise: bool = True) -> None:
    """Prints the result.

    `brief` explains only the next thing to do. `advise` ends with the command for that.
    """
    _heading(result)
    if result.is_handed_in:
        _losses(result)
    say()
    for module in modules(result):
        _row(module.name, 0, module, result, BOLD)
        if not brief and module.name != BY_HAND:  # its marks are listed below
            _module(module, result)
        _measurements(module, result)
    if brief:
        _next_check(result)
    say()
    _from_staff(result)
    _total(result)
    if advise and not result.is_handed_in and (step := next_step(result)):
        paragraph(f"Next: {step}")


def _heading(result: Result) -> None:
    whose = f": {result.name or result.student}" if result.student else ""
    paragraph(result.title + whose, 0, BOLD)
    for note in result.notes:
        paragraph(f"Note: {note}", 0)


def _losses(result: Result) -> None:
    costliest = losses(result)[:LOSSES_SHOWN]
    if costliest:
        say()
        say("What cost the most", BOLD)
    for group, reason in costliest:
        paragraph(f"-{group.lost:g} {group.name}: {reason}", 2, hang=2)


def _measurements(module: Group, result: Result) -> None:
    for measured in result.growth:
        if measured.function.startswith(f"{module.name}.") and _worth_showing(measured, module):
            _growth(measured)


def _next_check(result: Result) -> None:
    if check := next_check(result):
        say()
        paragraph(f"{MARKS[check.status]} {check.title}", 0, COLOURS[check.status], hang=2)
        _explanation(check, 2)


def _from_staff(result: Result) -> None:
    """Prints the manual marks and the adjustments."""
    for mark in result.marks:
        points = "" if mark.points is None else f" {mark.points:g} points."
        paragraph(
            f"From staff, on {mark.item.removeprefix(BY_HAND + '.')}:{points} {mark.comment}", 0
        )
    for change in result.adjustments:
        paragraph(f"{change.points:+g}: {change.reason}", 0)


def _total(result: Result) -> None:
    label = "Score" if result.is_handed_in else "Public checks"
    if result.max_score or result.is_handed_in:
        say(f"{label}: {result.score:g}/{result.max_score:g}", BOLD)
    if result.unmarked:
        paragraph(f"This score is not final: {', '.join(result.unmarked)} is still to be marked.")
    if result.faulty:
        paragraph("The grader itself failed on some checks, so this score is not final.")


def _module(module: Group, result: Result) -> None:
    if all(check.status == "todo" and not check.answer for check in module.checks):
        names = ", ".join(function.name for function in module.functions)
        paragraph(f"{MARKS['todo']} {word_for(module, result)}: {names}", 2)
    elif problem := module.shared_problem:
        _explanation(problem, 2)
    else:
        for function in module.functions:
            _function(function, result)


def _function(function: Group, result: Result) -> None:
    status = function.status
    is_plain = status in ("passed", "failed") and not is_partial(function)
    word = "" if is_plain else f" ({word_for(function, result)})"
    _row(f"{mark_for(function)} {function.name}{word}", 2, function, result, COLOURS[status])
    paragraph(marking_shown(result, function.checks[0]), 4)
    has_more = is_partial(function) or any(check.correction for check in function.checks)
    if status in ("passed", "todo") and not has_more:
        return
    if problem := function.shared_problem:
        _explanation(problem, 6)
    else:
        _unpassed_checks(function, result)


def _unpassed_checks(function: Group, result: Result) -> None:
    unpassed = [check for check in function.without_repeats if check.status != "passed"]
    for index, check in enumerate(unpassed):
        title = f"{mark_for(check)} {check.title}"
        if is_partial(check):
            title += f" ({PARTIAL})"
        if check.band:  # a function is marked as a whole, and a few of its calls are enough
            paragraph(title, 4, hang=2)
            if index >= CALLS_SHOWN:
                check = replace(check, finding="", lines=[], printed="")
        else:
            _row(title, 4, check, result)
        _explanation(check, 6)


def _explanation(check: CheckResult, indent: int) -> None:
    paragraph(check.finding, indent)
    for line in check.lines:
        paragraph(line, indent, hang=4)
    if check.printed:
        printed, room = check.printed.splitlines(), width() - indent - len("printed | ")
        for line in printed[:PRINTED_SHOWN]:
            paragraph(f"printed | {line[:room]}", indent)
        if len(printed) > PRINTED_SHOWN or max(map(len, printed)) > room:
            paragraph("printed | [output cut here]", indent)
    _trace_and_location(check, indent)
    name = f"Likely mistake: {mistake_title(check.mistake)}. " if check.mistake else ""
    paragraph(name + check.advice, indent)
    paragraph(check.correction, indent)


def _trace_and_location(check: CheckResult, indent: int) -> None:
    rows = list(check.trace)
    summary = rows.pop() if check.trace_has_summary else ""
    for row in rows:
        paragraph(row, indent + 4, hang=TRACE_HANG)
    for sentence in (summary, *check.observations):
        paragraph(sentence, indent)
    for quote in check.pointer_quotes:
        paragraph(quote["heading"], indent, BOLD)
        paragraph(quote["code"], indent + 4, hang=4)
    for remark in pointer_remarks(check):
        paragraph(remark, indent)


def show_whereabouts(result: Result, said: Collection[str] = ()) -> None:
    """Prints the locations and traces that were found after `show_result` gave the verdict.

    `said` is the advice that was printed then, and is not repeated.
    """
    shown: set[str] = set()  # the first line of each pointer
    for function in (each for module in modules(result) for each in module.functions):
        check = _best_located(function)
        if not check or (first_line := check.pointer.partition("\n")[0]) in shown:
            continue
        if check.advice in said:
            check = replace(check, advice="", mistake=None)
        if check.pointer:
            shown.add(first_line)
            check = replace(check, lines=[])
        say()
        paragraph(f"Where to look in {function.name}", 0, BOLD)
        _explanation(replace(check, printed=""), 2)


def _best_located(function: Group) -> CheckResult | None:
    """Returns the first check that has a trace, or else the first that has a pointer."""
    traced = [check for check in function.checks if check.trace]
    pointed = [check for check in function.checks if check.pointer]
    return next(iter(traced + pointed), None)


def _worth_showing(measured: Measurement, module: Group) -> bool:
    """Says whether the function failed a check, or the method predicts no rate of growth."""
    slow = any(c.function == measured.function and c.status != "passed" for c in module.checks)
    return slow or measured.expected_per_bit is None


def _growth(measured: Measurement) -> None:
    paragraph(
        f"Your {measured.function.partition('.')[2]}, measured against {measured.size_label}:", 2
    )
    rows = {"bits": measured.sizes, "length": measured.lengths, "lines run": measured.steps}
    room = (width() - len("    ") - COLUMN) // COLUMN
    for label, values in rows.items():
        if values:
            say(
                f"    {label:<{COLUMN}}"
                + "".join(f"{value:>{COLUMN},}" for value in values[-room:])
            )
    paragraph(trends.sentence(measured), 4)


def _row(
    label: str, indent: int, scored: Scored, result: Result, colour: int | None = None
) -> None:
    points = (
        f"{scored.score:g}/{scored.max_score:g}" if scored.max_score else word_for(scored, result)
    )
    paragraph(f"{label:<{width() - indent - len(points) - 1}} {points}", indent, colour, hang=2)
