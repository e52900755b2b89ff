"""The Python in a file that is not quite a Python file. Lines keep their numbers."""

import re
from typing import NamedTuple

from ..exercise.stubs import parsed
from ..text import decode

CODING_LINE = re.compile(r"\A((?:.*\n)??[ \t\f]*#.*?)coding(?=[:=])")
MAGIC = re.compile(r"^([ \t]*)(%%?[A-Za-z]|![A-Za-z]).*", re.MULTILINE)
FENCE = re.compile(r"^[ \t]*(?:```|~~~).*", re.MULTILINE)
CONFLICT = re.compile(
    r"^<{7}[^\n]*\n(.*?)(?:^\|{7}.*?)?^={7}\n(.*?)^>{7}[^\n]*", re.MULTILINE | re.DOTALL
)
NOT_PLAIN_TEXT = {
    rb"\s*\{\\rtf": "rich text (RTF)",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a word processor's file or an archive",
    rb"%PDF": "a PDF",
    rb"Rar!|7z\xbc\xaf": "an archive of a kind that is not opened",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"(?i)\s*<(!doctype|html)": "a web page",
}


class Reading(NamedTuple):
    text: str
    how: str = ""  # what was done to the file, if anything


def format_of(data: bytes) -> str:
    """What the file is, if it is not plain text."""
    return next((name for start, name in NOT_PLAIN_TEXT.items() if re.match(start, data[:99])), "")


def as_source(data: bytes) -> str:
    # The worker gets UTF-8, so a declaration of anything else would now be false.
    return CODING_LINE.sub(r"\1was", decode(data), count=1)


def readings(text: str) -> list[Reading]:
    """Itself, unless it does not parse and a reading of it does. A merge conflict has two."""
    if parsed(text).body:
        return [Reading(text)]
    found = [Reading(text)]
    if text.count("\n=======\n") < 100 and CONFLICT.search(text):
        found = [
            Reading(_one_side(text, side), f"with the {name} side of each merge conflict")
            for side, name in ((1, "first"), (2, "second"))
        ]
    for how, mend in (("Markdown fences", _inside_fences), ("notebook commands", without_magics)):
        found = [
            each
            if parsed(each.text).body or mend(each.text) == each.text
            else Reading(mend(each.text), f"{each.how} without its {how}".strip())
            for each in found
        ]
    return [each for each in found if parsed(each.text).body] or [Reading(text)]


def without_magics(text: str) -> str:
    return MAGIC.sub(lambda line: f"{line[1]}pass" * bool(line[1]), text)


def _blank(text: str) -> str:
    return "\n" * text.count("\n")


def _one_side(text: str, side: int) -> str:
    def kept(match: re.Match[str]) -> str:
        before, after = text[match.start() : match.start(side)], text[match.end(side) : match.end()]
        return _blank(before) + match[side] + _blank(after)

    return CONFLICT.sub(kept, text)


def _inside_fences(text: str) -> str:
    parts = FENCE.split(text)
    if len(parts) < 3 or parsed("".join(parts)).body:  # no prose is round them
        return "".join(parts)
    return "".join(part if at % 2 else _blank(part) for at, part in enumerate(parts))
