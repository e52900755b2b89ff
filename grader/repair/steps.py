"""The lines that a call ran, and what each one changed."""

import contextlib
import json
from typing import NamedTuple

from ..intake.cell_labels import in_cell
from ..sandbox.host.calls import Call

MOST_STEPS = 2500
RECORD_SECONDS = 0.4
LONGEST_VALUE = 80  # characters


class Step(NamedTuple):
    """One line of a call, just before it runs."""

    frame: int
    file: str
    function: str
    line: int  # about to run; 0 as the frame is left
    shown_as: int  # that line's number to its author, who may have written a notebook
    changes: dict[str, str]  # made by the frame's line before


def record(call: Call) -> list[Step]:
    """Runs the call again, and returns its first steps."""
    again = call.caller.ask(call.function, call.args, RECORD_SECONDS, record=MOST_STEPS)
    with contextlib.suppress(TypeError, ValueError, AttributeError):
        return [
            Step(
                int(frame),
                str(file),
                str(name),
                int(line),
                in_cell(call.caller.program.sources.get(file, ""), int(line))[1],
                {k: str(v)[:LONGEST_VALUE] for k, v in new.items()},
            )
            for frame, file, name, line, new in json.loads(again.got)
        ]
    return []
