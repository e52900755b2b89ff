"""Puts a repair into words: a line and a question for the student, and the edit for staff."""

import difflib
import re
from typing import NamedTuple

from ..repair.repair import Repair
from ..repair.unit import Unit, name_of
from ..result import Edited

# By the kind of edit. None says what the edit was, and none claims more than a question can.
QUESTIONS = {
    "boundary": "What should happen when the two sides are exactly equal?",
    "comparison": "For which values should this test be true?",
    "logic": "Say the condition in words. In exactly which cases should it hold?",
    "operator": "Work this line by hand for the failing call. Is each operation the one you mean?",
    "brackets": "In which order does Python carry out the operations on this line?",
    "order": "Is everything on this line in the order that it should be?",
    "constant": "Is each fixed value on this line right, even for the smallest input?",
    "variable": "Say what each name on this line stands for. Is each the one you mean?",
    "function": "What exactly does each call on this line give back?",
    "not called": "Is each function that this line names also called?",
    "range": "Which are the first and the last values that this line should cover?",
    "one out": "Work this line by hand for the failing call. What should it give?",
    "position": "Which values on this line are positions, and which are items?",
    "remainder": "In which range should the values on this line stay?",
    "extra": "Is all that this line does wanted?",
    "missing part": "Compare this line with the contract. Does it do all that it should?",
    "update": "How should the new value depend on the old one?",
    "keyword": "Where should the code go on after this line, and how often should it come here?",
    "indent": "How many times, and in which cases, should this line run?",
    "place": "What must already have happened when this line runs, and what must not?",
    "missing line": "What else has to happen at about this point?",
    "thrown away": "What becomes of the value that this line works out?",
    "printed": "Who gets to see the value on this line: a reader, or the caller?",
    "leftover": "What should happen when the code gets this far?",
    "in place": "What does the call on this line return?",
    "division": "What type of number does each division on this line give?",
    "float": "Which operation on this line makes a float?",
    "caret": "What does ^ mean in Python?",
    "identity": "Does `is` ask whether two values are equal?",
}
# A repair of these kinds confirms a mistake in the use of Python itself.
LESSONS = {
    "caret": ("caret-is-not-a-power", "In Python, ^ is exclusive or, and not a power."),
    "float": (
        "float-precision",
        "A float on this line loses digits: floats are exact only up to 2**53.",
    ),
    "division": ("true-division", "/ always gives a float, and floats are exact only up to 2**53."),
    "identity": ("compared-with-is", "Two equal numbers or lists need not be the same object."),
}
IN_PLACE = re.compile(r"\.(sort|reverse|append|extend|insert|remove)\(")


class Location(NamedTuple):
    file: str
    line: int
    text: str
    mistake: str | None = None
    advice: str = ""
    edits: tuple[Edited, ...] = ()
    function: str = ""  # that the line is in


def look_at(file: str, line: int, code: str) -> str:
    return f"Look at {file}, line {line}:   {code.strip()[:160]}"


def location_of_repair(name: str, repair: Repair, hidden: bool) -> Location:
    edits, units = list[Edited](), list(repair.before)
    for index, edit in repair.changes:
        old, units[index] = units[index], units[index].edited(edit)
        line = _original_line(repair.before[index], old, edit.line) or edits[-1].line
        edits.append(
            Edited(name, old.file, line, edit.kind, *_difference(old, units[index]), repair.reach)
        )
    codes = {
        (each.file, each.line): repair.before[index].lines[each.line - repair.before[index].line]
        for each, (index, _) in zip(edits, repair.changes, strict=True)
    }
    first, checks = edits[0], "every check" if hidden else "every public check"
    does = {
        "all": f"make@ {checks} pass",
        "small": "mend@ every small input, though a check of the method still fails",
        "some": "mend@ some of the failures, so there is more to find",
    }[repair.reach].replace("@", "s" * (len(edits) == 1))
    where = "to this line" if len(codes) == 1 else "to these lines"
    what = f"One small change {where}" if len(edits) == 1 else f"Small changes {where}"
    if len(edits) == 1 and first.kind == "missing line":
        what = "One more short step at this line or just after it"
    lines = [look_at(*place, code) for place, code in codes.items()]
    text = "\n".join([*lines, f"{what} {does}.", QUESTIONS[first.kind]])
    mistake, advice = LESSONS.get(first.kind, (None, ""))
    if first.kind == "in place" and (method := IN_PLACE.search(first.before)):
        mistake, advice = (
            "method-returns-none",
            f"list.{method[1]} changes the list, and returns None.",
        )
    function = name_of(repair.before[repair.changes[0][0]].tree.body[0])
    return Location(first.file, first.line, text, mistake, advice, tuple(edits), function)


def _original_line(original: Unit, edited: Unit, line: int) -> int:
    """Earlier edits may have moved it. 0 if one of them wrote it."""
    at = line - edited.line
    old, new = ([each.strip() for each in unit.lines] for unit in (original, edited))
    for _, start, end, first, last in difflib.SequenceMatcher(None, old, new, False).get_opcodes():
        if first <= at < last and start < end:
            return original.line + min(start + at - first, end - 1)
    return 0


def _difference(old: Unit, new: Unit) -> tuple[str, str]:
    """From the first line that differs to the last, on each side."""
    blocks = [
        b
        for b in difflib.SequenceMatcher(None, old.lines, new.lines, False).get_opcodes()
        if b[0] != "equal"
    ]
    before = "\n".join(old.lines[blocks[0][1] : blocks[-1][2]])
    after = "\n".join(new.lines[blocks[0][3] : blocks[-1][4]])
    return before, after.replace("__root__", "exact_sqrt").replace("__exact__", "Fraction")
