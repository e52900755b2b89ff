"""A short table of what a failing call's variables did, and the loop at fault in a stall."""

import ast
from collections import Counter

from ..exercise.stubs import definitions, parsed
from ..repair.steps import MOST_STEPS, Step, record
from ..sandbox.host.calls import Call
from ..sandbox.host.outcome import REPEATS
from ..values import show

MOST_VARIABLES, ROOM = 7, 52
Loop = ast.For | ast.While


def trace(call: Call, function: str = "") -> list[str]:
    """Of the called function, and of one call of `function` if that is a helper of it."""
    steps = record(call)
    loop = _stalled_in(call, steps) if call.stalled else None
    rows = []
    if steps and not (loop and loop[0].frame == steps[0].frame):
        rows = _table([step for step in steps if step.function == steps[0].function], call.endless)
    if loop:
        return rows + _loop_table(call, steps, *loop, heading=bool(rows))
    outermost = [step.shown_as for step in steps if step.frame == steps[0].frame]
    if call.returned and outermost[1:] and not outermost[-1]:
        rows.append(
            _row(f"line {outermost[-2]}", f"the call ends, with {show(call.outcome.value, 40)}")
        )
    frames = [step.frame for step in steps if step.function == function]
    if frames and function != steps[0].function:
        own = [step for step in steps if step.frame == max(frames)]
        if (table := _table(own, call.endless)) and not _is_generator(call, own[0]):
            rows += [f"in one of its calls, {_called(own[0])}:", *table]
    return rows


def _is_generator(call: Call, step: Step) -> bool:
    """Each time that one resumes, it looks like a new call."""
    source = call.caller.program.sources.get(step.file, "")
    nodes = (node for each in definitions(source, step.function) for node in ast.walk(each))
    return any(isinstance(node, ast.Yield | ast.YieldFrom) for node in nodes)


def _called(first: Step) -> str:
    return f"{first.function}({', '.join(f'{k}={v}' for k, v in first.changes.items())})"


def _table(steps: list[Step], goes_on: bool) -> list[str]:
    values: dict[str, list[str]] = {}
    lines: dict[str, list[int]] = {}
    last_line: dict[int, int] = {}
    for step in steps:
        for name, value in step.changes.items():
            values.setdefault(name, []).append(value)
            if step.frame in last_line:
                lines.setdefault(name, []).append(last_line[step.frame])
        last_line[step.frame] = step.shown_as
    shown = [name for name in values if (name in lines or values[name][1:]) and name != "_"]
    shown = sorted(shown, key=lambda name: len(values[name]) < 2)[:MOST_VARIABLES]
    more, rows = goes_on or len(steps) >= MOST_STEPS, []
    for name in sorted(shown, key=lambda name: min(lines.get(name, [0]))):
        first, last = (pick(lines.get(name, [0])) for pick in (min, max))
        label = (
            f"lines {first}-{last}" if first < last else f"line {first}" if first else "each call"
        )
        rows.append(_row(label, f"{name} = {_series(values[name], more)}"))
    return rows


def _row(label: str, text: str) -> str:
    return f"{label:<13} {text}"


def _series(values: list[str], goes_on: bool) -> str:
    """The first values, and the last one if the end was seen."""
    kept = 1
    while kept < len(values) and len(", ".join(values[: kept + 1] + values[-1:])) <= ROOM:
        kept += 1
    if kept >= len(values) - (not goes_on):
        return ", ".join(values)
    return ", ".join([*values[:kept], "...", *values[-1:] * (not goes_on)])


def loops_around(source: str, line: int) -> list[Loop]:
    """The outermost first."""
    loops = (node for node in ast.walk(parsed(source)) if isinstance(node, Loop))
    return [loop for loop in loops if loop.lineno <= line <= (loop.end_lineno or 0)]


def _stalled_in(call: Call, steps: list[Step]) -> tuple[Step, Loop] | None:
    """Of the loops that it was in when stopped, the one that had gone round most without ending."""
    sources, frames = call.caller.program.sources, call.outcome.frames
    around = {
        (frame.file, loop.lineno): loop
        for frame in (frames[-1:] if call.error == REPEATS else frames)
        for loop in loops_around(sources.get(frame.file, ""), frame.line)
        if call.error != REPEATS or loop.lineno == frame.line
    }
    rounds: Counter[tuple[int, str, int]] = Counter()
    first: dict[tuple[int, str, int], Step] = {}
    for step in steps:
        for (file, line), loop in around.items():
            key = step.frame, file, line
            if (step.file, step.line) == (file, line):
                first[key] = first[key] if rounds[key] else step
                rounds[key] += 1
            elif not line <= step.line <= (loop.end_lineno or 0):
                rounds.pop(key, None)
    for key, _ in rounds.most_common(1):
        return first[key], around[key[1:]]
    return None


def _loop_table(call: Call, steps: list[Step], first: Step, loop: Loop, heading: bool) -> list[str]:
    start = next(index for index, step in enumerate(steps) if step is first)
    own = [step for step in steps[:start] + [first] if step.frame == first.frame]
    before = {name: value for step in own for name, value in step.changes.items()}
    inside = [first._replace(changes=before)]
    inside += [step for step in steps[start + 1 :] if step.frame == first.frame]
    changing = {name for step in inside[1:] for name in step.changes}
    named = dict.fromkeys(node.id for node in ast.walk(loop) if isinstance(node, ast.Name))
    steady = [
        f"{name} = {before[name]}" for name in named if name in before and name not in changing
    ]
    rounds = sum(step.line == loop.lineno for step in inside)
    rows = [f"in {_called(own[0])}:"] * heading + _table(inside, goes_on=True)
    rows += [_row("unchanged", ", ".join(steady[:MOST_VARIABLES]))] * bool(steady)
    where = f"The loop at {first.file}, line {loop.lineno}"
    if call.error == REPEATS:
        return [*rows, f"{where} can never end."]
    if isinstance(loop, ast.For) and ast.unparse(loop.iter).startswith("range("):
        return [*rows, f"{where} is over a range, so it has an end, but had not reached it."]
    seen = f"{where} was still running. In the {rounds:,} rounds traced"
    if not changing:
        return [*rows, f"{seen}, none of these values changed."]
    return [*rows, f"{seen}, its values kept moving: it is too slow here, or has missed its end."]
