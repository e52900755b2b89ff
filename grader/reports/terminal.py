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
    mistake_title,
    modules,
    next_check,
    next_step,
    pointer_remarks,
    word_for,
)

CALLS_SHOWN, PRINTED_SHOWN, LOSSES_SHOWN = 2, 4, 3
TRACE_HANG = 14  # a wrapped row of a trace goes on to the right of its label
BOLD = 1
COLOURS: dict[Status, int] = {"passed": 32, "failed": 31, "todo": 2, "blocked": 33, "error": 35}


def show_result(result: Result, brief: bool = False, advise: bool = True) -> None:
    """`brief` explains only the next thing to do. `advise` ends with the command for that."""
    paragraph(
        result.title + (f": {result.name or result.student}" if result.student else ""), 0, BOLD
    )
    for note in result.notes:
        paragraph(f"Note: {note}", 0)
    if result.is_handed_in:
        _losses(result)
    say()
    for module in modules(result):
        _row(module.name, 0, module, result, BOLD)
        if not brief and module.name != BY_HAND:  # its marks are listed below
            _module(module, result)
        for measured in result.growth:
            if measured.function.startswith(f"{module.name}.") and _worth_showing(measured, module):
                _growth(measured)
    if brief and (check := next_check(result)):
        say()
        paragraph(f"{MARKS[check.status]} {check.title}", 0, COLOURS[check.status], hang=2)
        _explanation(check, 2)
    say()
    for mark in result.marks:
        points = "" if mark.points is None else f" {mark.points:g} points."
        paragraph(
            f"From staff, on {mark.item.removeprefix(BY_HAND + '.')}:{points} {mark.comment}", 0
        )
    for change in result.adjustments:
        paragraph(f"{change.points:+g}: {change.reason}", 0)
    label = "Score" if result.is_handed_in else "Public checks"
    if result.max_score or result.is_handed_in:
        say(f"{label}: {result.score:g}/{result.max_score:g}", BOLD)
    if result.unmarked:
        paragraph(f"This score is not final: {', '.join(result.unmarked)} is still to be marked.")
    if result.faulty:
        paragraph("The grader itself failed on some checks, so this score is not final.")
    if advise and not result.is_handed_in and (step := next_step(result)):
        paragraph(f"Next: {step}")


def _losses(result: Result) -> None:
    for at, (group, reason) in enumerate(losses(result)[:LOSSES_SHOWN]):
        if not at:
            say()
            say("What cost the most", BOLD)
        paragraph(f"-{group.lost:g} {group.name}: {reason}", 2, hang=2)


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
    paragraph(function.marking, 4)
    has_more = is_partial(function) or any(check.correction for check in function.checks)
    if status in ("passed", "todo") and not has_more:
        return
    if problem := function.shared_problem:
        _explanation(problem, 6)
        return
    unpassed = [check for check in function.without_repeats if check.status != "passed"]
    for index, check in enumerate(unpassed):
        title = f"{mark_for(check)} {check.title}" + f" ({PARTIAL})" * is_partial(check)
        if check.band:  # a function is marked as a whole, and a few of its calls are enough
            paragraph(title, 4, hang=2)
            check = (
                check if index < CALLS_SHOWN else replace(check, finding="", lines=[], printed="")
            )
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
        if printed[PRINTED_SHOWN:] or max(map(len, printed)) > room:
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
    paragraph(summary, indent)
    for quote in check.pointer_quotes:
        paragraph(quote["heading"], indent, BOLD)
        paragraph(quote["code"], indent + 4, hang=4)
    for remark in pointer_remarks(check):
        paragraph(remark, indent)


def show_whereabouts(result: Result, said: Collection[str] = ()) -> None:
    """What was found after show_result had given the verdict, and the advice in `said`."""
    pointers: set[str] = set()
    for function in (each for module in modules(result) for each in module.functions):
        found = sorted(
            (c for c in function.checks if c.trace or c.pointer), key=lambda c: not c.trace
        )
        if not found or (place := found[0].pointer.partition("\n")[0]) in pointers:
            continue
        check = replace(found[0], advice="", mistake=None) if found[0].advice in said else found[0]
        pointers |= {place} - {""}
        say()
        paragraph(f"Where to look in {function.name}", 0, BOLD)
        _explanation(replace(check, printed="", lines=[] if check.pointer else check.lines), 2)


def _worth_showing(measured: Measurement, module: Group) -> bool:
    slow = any(c.function == measured.function and c.status != "passed" for c in module.checks)
    return slow or measured.expected_per_bit is None


def _growth(measured: Measurement) -> None:
    paragraph(
        f"Your {measured.function.partition('.')[2]}, measured against {measured.size_label}:", 2
    )
    rows = {"bits": measured.sizes, "length": measured.lengths, "lines run": measured.steps}
    room = (width() - 14) // 10
    for label, values in rows.items():
        if values:
            say(f"    {label:<10}" + "".join(f"{value:>10,}" for value in values[-room:]))
    paragraph(trends.sentence(measured), 4)


def _row(
    label: str, indent: int, scored: Scored, result: Result, colour: int | None = None
) -> None:
    points = (
        f"{scored.score:g}/{scored.max_score:g}" if scored.max_score else word_for(scored, result)
    )
    paragraph(f"{label:<{width() - indent - len(points) - 1}} {points}", indent, colour, hang=2)
