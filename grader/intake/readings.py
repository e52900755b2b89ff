"""The Python in a file that is not quite a Python file. Lines keep their numbers."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..exercise.stubs import parsed
from ..text import decode

CODING_LINE = re.compile(r"\A((?:.*\n)??[ \t\f]*#.*?)coding(?=[:=])")
MAGIC = re.compile(r"^([ \t]*)(%%?[A-Za-z]|![A-Za-z]).*", re.MULTILINE)
FENCE = re.compile(r"^[ \t]*(?:```|~~~).*", re.MULTILINE)
CONFLICT = re.compile(
    r"^<{7}[^\n]*\n(.*?)(?:^\|{7}.*?)?^={7}\n(.*?)^>{7}[^\n]*", re.MULTILINE | re.DOTALL
)
TOO_MANY_CONFLICTS = 100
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
    """Returns what kind of file this is, such as "a PDF", or "" for plain text."""
    return next((name for start, name in NOT_PLAIN_TEXT.items() if re.match(start, data[:99])), "")


def as_source(data: bytes) -> str:
    """Returns the file's text, with any declaration of its encoding disabled."""
    # The worker gets UTF-8, so a declaration of anything else would now be false.
    return CODING_LINE.sub(r"\1was", decode(data), count=1)


def readings(text: str) -> list[Reading]:
    """Returns the text itself, unless it does not parse and a mended version of it does.

    A merge conflict has two readings, one for each side.
    """
    if parsed(text).body:
        return [Reading(text)]
    found = [Reading(text)]
    if text.count("\n=======\n") < TOO_MANY_CONFLICTS and CONFLICT.search(text):
        found = [
            Reading(_one_side(text, side), f"with the {name} side of each merge conflict")
            for side, name in ((1, "first"), (2, "second"))
        ]
    found = [_mended(each, _inside_fences, "Markdown fences") for each in found]
    found = [_mended(each, without_magics, "notebook commands") for each in found]
    return [each for each in found if parsed(each.text).body] or [Reading(text)]


def _mended(reading: Reading, mend: Callable[[str], str], removed: str) -> Reading:
    """Returns the reading after one kind of mending, if it needs any and that changes it."""
    if parsed(reading.text).body or (text := mend(reading.text)) == reading.text:
        return reading
    return Reading(text, f"{reading.how} without its {removed}".strip())


def without_magics(text: str) -> str:
    """Returns the text with each notebook command blanked, or as `pass` if it is indented."""

    def replacement(line: re.Match[str]) -> str:
        indent = line[1]
        return f"{indent}pass" if indent else ""

    return MAGIC.sub(replacement, text)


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
