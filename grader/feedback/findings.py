"""Puts an outcome into words."""

from collections.abc import Iterator, Mapping

from ..sandbox.host.calls import Call
from ..sandbox.host.outcome import BROWSER_LIMIT, REPEATS, Frame, Outcome
from ..values import show

LINES_SHOWN = 5
LONGEST_CODE = 160  # characters of a quoted line
RAISED = {
    "AskedForInput": "called input(), and nobody is there to answer",
    "SystemExit": "tried to exit Python",
    "Forbidden": "used {}, which this function must do without",
    "NotAllowed": "imported {}, which is not the standard library or a file you handed in",
    "RecursionError": "recursed too deeply",
    BROWSER_LIMIT: "met a limit of this browser: {}",
}
ENDED = {
    "stalled": "was still running after {:g} s of CPU time",
    "slept": "spent over {:g} s asleep or waiting",
    "memory": "ran out of memory",
    "died": "crashed Python or made it exit",
    "oversize": "returned far more data than any answer needs",
    "garbled": "wrote to the grader's own channel, or returned something unreadable",
}


def what_happened(outcome: Outcome) -> str:
    """Says how a call that did not return ended, as in "ran out of memory"."""
    if outcome.error == REPEATS:
        lap, _, values = outcome.detail.partition(":")
        if not values:
            return "would never end: its loop repeats, and nothing that could end it changes"
        if lap == "1":
            return f"would never end: in every round, its loop comes back to {values}"
        return f"would never end: every {lap} rounds, its loop comes back to {values}"
    if outcome.ending == "stalled" and outcome.is_by_the_clock:
        return f"was still running after {outcome.seconds:g} s"
    if outcome.ending != "raised":
        return ENDED[outcome.ending].format(outcome.seconds)
    if outcome.error in RAISED:
        return RAISED[outcome.error].format(outcome.detail)
    raised = f"raised {outcome.error}: {outcome.detail}".rstrip(": .")
    if outcome.error == "PermissionError":
        return f"{raised}. Graded code has no access to other files, programs or the network"
    return raised


def finding(call: Call) -> str:
    """Returns one sentence on what a failing call did."""
    if not call.returned:
        return f"{call} {what_happened(call.outcome)}."
    return f"{call} returned {show(call.outcome.value)}, {call.reason.rstrip('.')}."


def own_lines(frames: list[Frame], sources: Mapping[str, str]) -> list[str]:
    """Returns the student's own lines with their locations, each once however often it recurs."""
    lines = []
    for frame, code, times in _own_frames(frames, sources):
        repeats = f"  ({times:,} times)" if times > 1 else ""
        lines.append(f"{frame.file}, line {frame.line}: {code}{repeats}")
    return lines


def own_code(frames: list[Frame], sources: Mapping[str, str]) -> list[str]:
    """Returns just the code of `own_lines`."""
    return [code for _, code, _ in _own_frames(frames, sources)]


def _own_frames(
    frames: list[Frame], sources: Mapping[str, str]
) -> Iterator[tuple[Frame, str, int]]:
    """Yields the innermost frames, each with its code and the number of times that it occurs."""
    passes: dict[Frame, int] = {}
    for at, frame in enumerate(frames):
        if at and frame.function.startswith("<") and frame[:2] == frames[at - 1][:2]:
            continue  # a comprehension on the same line
        passes[frame] = passes.pop(frame, 0) + 1
    for frame, times in list(passes.items())[-LINES_SHOWN:]:
        source = sources.get(frame.file.replace("\\", "/"), "").split("\n")
        if 0 < frame.line <= len(source) and source != [""]:
            yield frame, source[frame.line - 1].strip()[:LONGEST_CODE], times
