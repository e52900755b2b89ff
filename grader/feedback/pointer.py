"""Puts a repair into words: a line and a question for the student, and the edit for staff."""

import difflib
import re
from typing import NamedTuple

from ..repair.repair import Repair
from ..repair.unit import Unit, name_of
from ..result import Edited
from .findings import LONGEST_CODE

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
    """The file and line to look at, and what to say about them."""

    file: str
    line: int
    quotes: list[dict[str, str]]  # from `quote`, for this line and any other that was edited
    remarks: tuple[str, ...] = ()  # what an edit there would do, and a question
    remarks_to_user: tuple[str, ...] = ()  # the same, for a function that relies on this one
    mistake: str | None = None
    advice: str = ""
    edits: tuple[Edited, ...] = ()
    function: str = ""  # that the line is in

    def text(self, is_own: bool = True) -> str:
        """Returns a line for each quote and remark. `is_own` is false for a helper's fault."""
        quoted = [f"{each['heading']}:   {each['code']}" for each in self.quotes]
        remarks = self.remarks if is_own else self.remarks_to_user or self.remarks
        return "\n".join([*quoted, *remarks])


def quote(file: str, line: int, code: str) -> dict[str, str]:
    """Returns one of the student's lines, with a heading that says where it is."""
    return {"heading": f"Look at {file}, line {line}", "code": code.strip()[:LONGEST_CODE]}


def location_of_repair(name: str, repair: Repair, hidden: bool) -> Location:
    """Returns the lines that a repair of the function edits, and what that achieves."""
    edits = _edits(name, repair)
    units = [repair.before[index] for index, _ in repair.changes]
    codes = {
        (edit.file, edit.line): unit.lines[edit.line - unit.line]
        for edit, unit in zip(edits, units, strict=True)
    }
    first, checks = edits[0], "every check" if hidden else "every public check"
    question = QUESTIONS[first.kind]
    mistake, advice = _lesson(first)
    return Location(
        first.file,
        first.line,
        quotes=[quote(file, line, code) for (file, line), code in codes.items()],
        remarks=(_claim(edits, len(codes), checks), question),
        remarks_to_user=(_claim(edits, len(codes), f"{checks} of that function"), question),
        mistake=mistake,
        advice=advice,
        edits=tuple(edits),
        function=name_of(units[0].tree.body[0]),
    )


def _edits(name: str, repair: Repair) -> list[Edited]:
    """Returns the repair's changes as staff see them, numbered as in the student's file."""
    edits, units = list[Edited](), list(repair.before)
    for index, edit in repair.changes:
        old, new = units[index], units[index].edited(edit)
        units[index] = new
        line = _original_line(repair.before[index], old, edit.line) or edits[-1].line
        edits.append(Edited(name, old.file, line, edit.kind, *_difference(old, new), repair.reach))
    return edits


def _claim(edits: list[Edited], line_count: int, checks: str) -> str:
    """Returns the sentence that says how much the edits mend."""
    if len(edits) > 1:
        what = "Small changes to this line" if line_count == 1 else "Small changes to these lines"
        make, mend = "make", "mend"
    else:
        what = "One small change to this line"
        if edits[0].kind == "missing line":
            what = "One more short step at this line or just after it"
        make, mend = "makes", "mends"
    if edits[0].reach == "all":
        return f"{what} {make} {checks} pass."
    if edits[0].reach == "small":
        return f"{what} {mend} every small input, though a check of the method still fails."
    return f"{what} {mend} some of the failures, so there is more to find."


def _lesson(edit: Edited) -> tuple[str | None, str]:
    """Returns the mistake in the use of Python that the edit confirms, if any, and its advice."""
    if edit.kind == "in place" and (method := IN_PLACE.search(edit.before)):
        return "method-returns-none", f"list.{method[1]} changes the list, and returns None."
    return LESSONS.get(edit.kind, (None, ""))


def _original_line(original: Unit, edited: Unit, line: int) -> int:
    """Returns the number that a line had before earlier edits, or 0 if one of them wrote it."""
    at = line - edited.line
    old, new = ([each.strip() for each in unit.lines] for unit in (original, edited))
    for _, start, end, first, last in difflib.SequenceMatcher(None, old, new, False).get_opcodes():
        if first <= at < last and start < end:
            return original.line + min(start + at - first, end - 1)
    return 0


def _difference(old: Unit, new: Unit) -> tuple[str, str]:
    """Returns each side's text from the first line that differs to the last."""
    matcher = difflib.SequenceMatcher(None, old.lines, new.lines, False)
    blocks = [ends for tag, *ends in matcher.get_opcodes() if tag != "equal"]
    old_start, _, new_start, _ = blocks[0]
    _, old_end, _, new_end = blocks[-1]
    before = "\n".join(old.lines[old_start:old_end])
    after = "\n".join(new.lines[new_start:new_end])
    return before, after.replace("__root__", "exact_sqrt").replace("__exact__", "Fraction")
