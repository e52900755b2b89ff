"""A short table of what a failing call's variables did, and the loop at fault in a stall."""

import ast
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..exercise.stubs import definitions, parsed
from ..repair.steps import MOST_STEPS, Recording, Step, recording
from ..sandbox.host.calls import Call
from ..sandbox.host.outcome import REPEATS
from ..values import UNKNOWN, show

MOST_VARIABLES = 7
# In characters: for a row's label, for a variable's values, and for the value that was returned.
LABEL_ROOM, ROOM, RESULT_ROOM = 13, 52, 40
ANOTHER_RUN = "This trace is of the same call made before any other, when it ends differently."
Loop = ast.For | ast.While


class Trace(NamedTuple):
    """The rows of a table and perhaps a sentence, such as on the loop that it stalled in."""

    rows: list[str]
    summary: str = ""


def trace(call: Call, function: str = "") -> Trace:
    """Traces the called function, and one call of `function` if that is a helper of it."""
    run = recording(call)
    steps = run.steps
    if not steps:
        return Trace([])
    if call.stalled and not run.is_another and (stall := _stalled_in(call, steps)):
        return _trace_of_stall(call, steps, *stall)
    rows = _main_table(call, steps) + _last_row(run)
    if function != steps[0].function:
        rows += _helper_table(call, steps, function)
    if run.is_another:
        return Trace(rows, ANOTHER_RUN) if rows else Trace([])
    return Trace(rows)


def _main_table(call: Call, steps: list[Step]) -> list[str]:
    return _table([step for step in steps if step.function == steps[0].function], call.endless)


def _last_row(run: Recording) -> list[str]:
    """Returns a row for the line on which the run returned, if its steps go that far."""
    lines = [step.shown_as for step in run.steps if step.frame == run.steps[0].frame]
    if run.value is UNKNOWN or len(lines) < 2 or lines[-1] != 0:
        return []
    return [_row(f"line {lines[-2]}", f"the call ends, with {show(run.value, RESULT_ROOM)}")]


def _helper_table(call: Call, steps: list[Step], function: str) -> list[str]:
    """Returns a heading and a table for the last recorded call of the helper."""
    frames = [step.frame for step in steps if step.function == function]
    if not frames:
        return []
    last = max(frames)
    own = [step for step in steps if step.frame == last]
    table = _table(own, call.endless)
    if not table or _is_generator(call, own[0]):
        return []
    return [f"in one of its calls, {_called(own[0])}:", *table]


def _is_generator(call: Call, step: Step) -> bool:
    """Says whether the step is in a generator, where each resumption looks like a new call."""
    source = call.caller.program.sources.get(step.file, "")
    nodes = (node for each in definitions(source, step.function) for node in ast.walk(each))
    return any(isinstance(node, ast.Yield | ast.YieldFrom) for node in nodes)


def _called(first: Step) -> str:
    return f"{first.function}({', '.join(f'{k}={v}' for k, v in first.changes.items())})"


def _table(steps: list[Step], goes_on: bool, before: Sequence[Step] = ()) -> list[str]:
    """Returns a row for each variable that was set. `goes_on` means that the end was not seen.

    `before` are the steps that gave the variables their first values.
    """
    values, lines = _histories(steps)
    for name, earlier in _histories(before)[1].items():
        if name in lines:
            lines[name].append(earlier[-1])
    shown = [name for name in values if (name in lines or len(values[name]) > 1) and name != "_"]
    shown.sort(key=lambda name: len(values[name]) < 2)  # those that change come first
    shown = sorted(shown[:MOST_VARIABLES], key=lambda name: min(lines.get(name, [0])))
    is_cut = goes_on or len(steps) >= MOST_STEPS
    return [
        _row(_label(lines.get(name, [0])), f"{name} = {_series(values[name], is_cut)}")
        for name in shown
    ]


def _histories(steps: Sequence[Step]) -> tuple[dict[str, list[str]], dict[str, list[int]]]:
    """Returns the values that each variable took, and the lines that set it."""
    values: dict[str, list[str]] = {}
    lines: dict[str, list[int]] = {}
    last_line: dict[int, int] = {}
    for step in steps:
        for name, value in step.changes.items():
            values.setdefault(name, []).append(value)
            if step.frame in last_line:
                lines.setdefault(name, []).append(last_line[step.frame])
        last_line[step.frame] = step.shown_as
    return values, lines


def _label(lines: list[int]) -> str:
    """Says where a variable is set. Line 0 stands for the call itself."""
    first, last = min(lines), max(lines)
    if first < last:
        return f"lines {first}-{last}"
    return f"line {first}" if first else "each call"


def _row(label: str, text: str) -> str:
    return f"{label:<{LABEL_ROOM}} {text}"


def _series(values: list[str], goes_on: bool) -> str:
    """Lists the first values that fit, and the last one if the end was seen."""
    kept = 1
    while kept < len(values) and len(", ".join(values[: kept + 1] + values[-1:])) <= ROOM:
        kept += 1
    ending = [] if goes_on else [values[-1]]
    if kept + len(ending) >= len(values):
        is_abridged = "..." in values[-1] or values[-1].endswith(" items>")
        return ", ".join(values) + (" (shortened)" if is_abridged else "")
    return ", ".join([*values[:kept], "...", *ending])


def loops_around(source: str, line: int) -> list[Loop]:
    """Returns the loops that hold the line, the outermost first."""
    loops = (node for node in ast.walk(parsed(source)) if isinstance(node, Loop))
    return [loop for loop in loops if loop.lineno <= line <= (loop.end_lineno or 0)]


def _open_loops(call: Call) -> dict[tuple[str, int], Loop]:
    """Returns the loops that the call was in when it was stopped, by file and line."""
    sources, frames = call.caller.program.sources, call.outcome.frames
    if call.error == REPEATS and frames:  # the sandbox has named the very loop
        file, line, _ = frames[-1]
        loops = loops_around(sources.get(file, ""), line)
        return {(file, loop.lineno): loop for loop in loops if loop.lineno == line}
    return {
        (frame.file, loop.lineno): loop
        for frame in frames
        for loop in loops_around(sources.get(frame.file, ""), frame.line)
    }


def _stalled_in(call: Call, steps: list[Step]) -> tuple[Step, Loop] | None:
    """Returns the open loop that had gone round most without ending, after its first step."""
    loops = _open_loops(call)
    rounds: Counter[tuple[int, str, int]] = Counter()
    first: dict[tuple[int, str, int], Step] = {}
    for step in steps:
        for (file, line), loop in loops.items():
            key = step.frame, file, line
            if (step.file, step.line) == (file, line):
                if not rounds[key]:
                    first[key] = step
                rounds[key] += 1
            elif not line <= step.line <= (loop.end_lineno or 0):
                rounds.pop(key, None)
    if not rounds:
        return None
    frame, file, line = max(rounds, key=lambda key: rounds[key])
    return first[frame, file, line], loops[file, line]


def _trace_of_stall(call: Call, steps: list[Step], first: Step, loop: Loop) -> Trace:
    """Traces the loop that began at `first`, under the called function if a helper holds it."""
    entry, inside = _steps_from(first, steps)
    rows = [] if first.frame == steps[0].frame else _main_table(call, steps)
    if rows:
        rows.append(f"in {_called(entry)}:")
    own = [step for step in steps if step.frame == first.frame]
    rows += _table(inside, goes_on=True, before=own[: len(own) - len(inside) + 1])
    changing = {name for step in inside[1:] for name in step.changes}
    if steady := _steady_values(loop, inside[0].changes, changing):
        rows.append(_row("unchanged", ", ".join(steady[:MOST_VARIABLES])))
    rounds = sum(step.line == loop.lineno for step in inside)
    return Trace(rows, _loop_summary(call, first.file, loop, rounds, bool(changing)))


def _steps_from(first: Step, steps: list[Step]) -> tuple[Step, list[Step]]:
    """Returns the step that entered the frame of `first`, and the frame's steps from `first` on.

    In that list, `first` carries the value of every variable so far.
    """
    own = [step for step in steps if step.frame == first.frame]
    after = next(index for index, step in enumerate(own) if step is first) + 1
    so_far = {name: value for step in own[:after] for name, value in step.changes.items()}
    return own[0], [first._replace(changes=so_far), *own[after:]]


def _steady_values(loop: Loop, before: dict[str, str], changing: set[str]) -> list[str]:
    """Returns "name = value" for each variable that the loop names and does not change."""
    named = dict.fromkeys(node.id for node in ast.walk(loop) if isinstance(node, ast.Name))
    return [f"{name} = {before[name]}" for name in named if name in before and name not in changing]


def _loop_summary(call: Call, file: str, loop: Loop, rounds: int, is_moving: bool) -> str:
    where = f"The loop at {file}, line {loop.lineno}"
    if call.error == REPEATS:
        return f"{where} can never end."
    if isinstance(loop, ast.For) and ast.unparse(loop.iter).startswith("range("):
        return f"{where} is over a range, so it has an end, but had not reached it."
    seen = f"{where} was still running. In the {rounds:,} rounds traced"
    if not is_moving:
        return f"{seen}, none of these values changed."
    return f"{seen}, some values kept moving. It may be too slow here, or unable to stop."
