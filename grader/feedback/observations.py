"""What the run of a failing call showed. Each sentence reports a fact, and claims no cause."""

import ast
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..exercise.stubs import parsed
from ..repair.steps import Step, recording
from ..sandbox.host.calls import Call
from ..values import integers_in

MOST_SAID = 2
OUTGROWN = 4  # times the bits of the largest argument
JUMPS = (ast.Break, ast.Return, ast.Raise)
Loop = ast.For | ast.While


class Visit(NamedTuple):
    """One time that a call went through a loop."""

    file: str
    loop: Loop
    steps: list[Step]  # from the loop's first line on, in the loop's own frame
    has_left: bool  # False if the recording ended first

    @property
    def where(self) -> str:
        return f"{self.file}, line {self.loop.lineno}"

    @property
    def rounds(self) -> int:
        pairs = itertools.pairwise(step.line for step in self.steps)
        first = self.loop.body[0].lineno
        return sum(before < first <= after for before, after in pairs)


def observations(call: Call) -> list[str]:
    steps = recording(call).steps
    visits = list(_visits(call, steps))
    said = [
        *_changed_while_walked(visits),
        *_over_in_one_round(visits),
        *_outgrown(call, steps),
    ]
    return list(dict.fromkeys(said))[:MOST_SAID]


def _visits(call: Call, steps: list[Step]) -> Iterator[Visit]:
    by_frame: dict[int, list[Step]] = {}
    for step in steps:
        by_frame.setdefault(step.frame, []).append(step)
    for own in by_frame.values():
        file, lines = own[0].file, {step.line for step in own}
        for loop in ast.walk(parsed(call.caller.program.sources.get(file, ""))):
            if (
                isinstance(loop, Loop)
                and loop.lineno in lines
                and not own[0].function.startswith("<")
            ):
                yield from _visits_of(file, loop, own)


def _visits_of(file: str, loop: Loop, steps: list[Step]) -> Iterator[Visit]:
    last = loop.body[-1].end_lineno or 0
    for is_inside, group in itertools.groupby(steps, lambda s: loop.lineno <= s.line <= last):
        if is_inside:
            inside = list(group)
            yield Visit(file, loop, inside, has_left=inside[-1] is not steps[-1])


def _changed_while_walked(visits: list[Visit]) -> Iterator[str]:
    for visit in visits:
        walked = getattr(visit.loop, "iter", None)
        if isinstance(walked, ast.Call) and ast.unparse(walked.func) == "enumerate" and walked.args:
            walked = walked.args[0]
        if isinstance(walked, ast.Name) and _is_resized(walked.id, visit.loop):
            if any(walked.id in step.changes for step in visit.steps[1:]):
                yield (
                    f"The list {walked.id} changed while the loop at {visit.where} was walking "
                    "it. A for loop goes by position, so it can then skip items or meet new ones."
                )


def _is_resized(name: str, loop: Loop) -> bool:
    """Says whether the loop adds to or takes from that list, and never gives the name another."""
    text = "\n".join(map(ast.unparse, loop.body))
    resizing = rf"\b{name}\.(remove|pop|append|insert|extend|clear)\(|\bdel {name}\[|\b{name} \+= "
    return bool(re.search(resizing, text)) and not re.search(rf"\b{name} = ", text)


def _over_in_one_round(visits: list[Visit]) -> Iterator[str]:
    for visit in visits:
        has_continue = any(isinstance(node, ast.Continue) for node in ast.walk(visit.loop))
        if visit.rounds and visit.has_left and not has_continue and _always_jumps(visit.loop.body):
            yield (
                f"The loop at {visit.where} always ends in its first round: every way through "
                "it comes to a break or a return."
            )


def _always_jumps(block: list[ast.stmt]) -> bool:
    for statement in block:
        if isinstance(statement, ast.If):
            if _always_jumps(statement.body) and _always_jumps(statement.orelse):
                return True
        elif isinstance(statement, JUMPS):
            return True
    return False


def _outgrown(call: Call, steps: list[Step]) -> Iterator[str]:
    """Reports a variable that grew far beyond the modulus, in code that is meant to reduce it."""
    arguments = steps[0].changes if steps else {}
    source = call.caller.program.sources.get(steps[0].file, "") if steps else ""
    largest = max((number.bit_length() for number in integers_in(call.args)), default=0)
    for modulus in (name for name in arguments if re.search(rf"% *{name}\b", source)):
        for step in steps:
            for name, value in step.changes.items():
                bits = re.match(r"<([\d,]+) bits", value)
                if bits and int(bits[1].replace(",", "")) > OUTGROWN * largest and _is_slow(call):
                    yield (
                        f"The values outgrow {modulus}: {name} reached {bits[1]} bits, where "
                        f"{modulus} is {arguments[modulus]}."
                    )
                    return


def _is_slow(call: Call) -> bool:
    """Says whether huge values can matter: the call stalled, or it gave one back."""
    return call.stalled or any(each.bit_length() > 70 for each in integers_in(call.got))


def caret_for_a_power(call: Call) -> str:
    """Returns advice if the call ran a line with ^ before a small whole number or a fraction."""
    ran = dict.fromkeys((step.file, step.line) for step in recording(call).steps)
    for file in dict.fromkeys(file for file, _ in ran):
        for node in ast.walk(parsed(call.caller.program.sources.get(file, ""))):
            match node:
                case ast.BinOp(_, ast.BitXor(), exponent) if (file, node.lineno) in ran:
                    if re.match(r"(2|3|0\.5)\b", ast.unparse(exponent)):
                        return (
                            "In Python, ^ is exclusive or, and not a power. "
                            f"This call used it at {file}, line {node.lineno}."
                        )
    return ""
