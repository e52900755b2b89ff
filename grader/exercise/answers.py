"""Reads the worksheet's answers file as people type it. It knows the form, not the answers."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import suggestion
from ..text import counted
from .formulas import Formula, degree, read_formula

ANSWERS = "answers.txt"
FORMAT = 1
MAX_LINE = 2000
MAX_NUMBERS = 100
BLANKS = " '\"?_"  # an answer of only these is no answer
MOST_QUOTED = 60  # characters of what was typed, in a message
LOOKALIKES = str.maketrans("−–—‐’‘“”„«»′`×·✕、", '----\'\'"""""\'\'***,')
SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᴸˡⁿᵏ]+")
NUMBERED = re.compile(r"^(?:line|step|claim|reason|number|no\.)\s*(?=\d)")
UNIT = re.compile(r"(?<=\d)\s*(?:mb|megabytes?|coefficients?|terms?|bits?|steps?)\b")
KEY_AND_VALUE = re.compile(r"([^\W\d][\w. -]*?)\s*[=:](.*)")
SEPARATOR = re.compile(r"\s*(?:[;*x&|/\t]|,\s|\band\b|\btimes\b|->|→)\s*")
LABEL = re.compile(r"(?:^|(?<=[\s,;(]))[a-z]\w*\s*[=≡]")  # "x = 472, y = 361"
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([, _'])\d{3}(?:\1\d{3})*|(?:\.\d{3}){2,})")
POWER = re.compile(r"(\d{1,3})\s*(?:\^|\*\*)\s*(\d{1,3})(?:\s*([+-])\s*(\d+))?")


class Field(NamedTuple):
    """The form that the answer to one question must have."""

    key: str
    least: int  # how many numbers it takes
    most: int
    below: int  # no entry of a list reaches this, which tells "26,677" from "26, 677"
    letter: str = ""  # with one, it can be written as a polynomial in that letter
    is_formula: bool = False  # it is a formula in the letter, and not a list

    @property
    def is_word(self) -> bool:
        """Says whether the answer is a word, which takes no numbers."""
        return self.most == 0


@dataclass
class Answers:
    """What was read from an answers file."""

    values: dict[str, list[int]] = field(default_factory=dict)
    formulas: dict[str, Formula] = field(default_factory=dict)  # the answers that are not numbers
    typed: dict[str, str] = field(default_factory=dict)  # every answer that could be read
    problems: list[str] = field(default_factory=list)  # each names its line
    doubts: list[str] = field(default_factory=list)  # how a comma between digits was taken
    unreadable: dict[str, str] = field(default_factory=dict)  # the same, by key


def parse(text: str, form: Sequence[Field]) -> Answers:
    """Returns the answers in the text, with a message for each line that cannot be used."""
    fields = {_squashed(each.key): each for each in form}
    found = Answers()
    for number, key, value in _entries(text):
        where = f"answers.txt, line {number}"
        wanted = fields.get(_squashed(key))
        if key.lower() == "format":
            if value.strip(" '\"") != str(FORMAT):
                found.problems.append(f"{where}: leave this line as `format = {FORMAT}`.")
        elif not key:
            found.problems.append(f"{where}: write `name = answer`, or start a comment with #.")
        elif not wanted:
            hint = suggestion(key[:MOST_QUOTED], [each.key for each in form])
            found.problems.append(f"{where}: there is no question {key[:MOST_QUOTED]}. {hint}")
        elif value.strip(BLANKS):
            _add_answer(found, wanted, value, where)
    return found


def _add_answer(found: Answers, wanted: Field, typed: str, where: str) -> None:
    """Records one answer in place of any earlier one, or else why it cannot be read."""
    try:
        answer = _read(typed, wanted)
    except ValueError as error:
        found.unreadable[wanted.key] = f"{where}: {error}"
        found.problems.append(found.unreadable[wanted.key])
        return
    earlier = found.values.pop(wanted.key, None) or found.formulas.pop(wanted.key, answer)
    if earlier != answer:
        found.problems.append(f"{where}: {wanted.key} is answered twice; this one counts.")
    found.typed[wanted.key] = typed
    if not isinstance(answer, list):
        found.formulas[wanted.key] = answer
        return
    if wanted.most > 1 and re.search(r"\d,\d{3}\b", typed):
        found.doubts.append(f"{where} was read as {'; '.join(map(str, answer))[:200]}.")
    found.values[wanted.key] = answer


def filled_in(text: str) -> dict[str, str]:
    """Returns what is typed after each name, without knowing the questions."""
    entries = ((key.lower(), value.strip(BLANKS)) for _, key, value in _entries(text))
    return {key: value for key, value in entries if value and key not in ("", "format")}


def as_typed(text: str, form: Sequence[Field]) -> dict[str, str]:
    """Returns what is typed for each question, whether or not it can be read."""
    keys = {_squashed(each.key): each.key for each in form}
    found = ((keys.get(_squashed(name)), value) for _, name, value in _entries(text))
    return {key: value for key, value in found if key and value.strip(BLANKS)}


def _squashed(key: str) -> str:
    return re.sub(r"[\W_]", "", key.lower())


def _as_power(raised: re.Match[str]) -> str:
    return f"^{raised[0]}" if raised[0].isdigit() else f"^({raised[0]})"


def _plainly(text: str) -> str:
    """Returns the text without what word processors make of quotes, dashes and powers."""
    text = SUPERSCRIPT.sub(_as_power, text)
    text = "".join(c for c in text if unicodedata.category(c) != "Cf")
    return unicodedata.normalize("NFKC", text.translate(LOOKALIKES)).translate(LOOKALIKES)


def word_as_numbers(word: str) -> list[int]:
    """Returns the numbers by which a word is marked. Case, spaces and quotes make no difference."""
    text = re.sub(r"""^b(?=['"])""", "", _plainly(word).strip())  # as Python prints bytes
    return [ord(letter) for letter in re.sub(r"\s", "", text).strip("'\".!").casefold()]


def _entries(text: str) -> list[tuple[int, str, str]]:
    """Returns the line number, name and value of each entry. A stray line has no name."""
    entries: list[tuple[int, str, str]] = []
    for number, raw in enumerate(text.split("\n"), 1):
        line = _plainly(raw[: MAX_LINE + 1]).partition("#")[0].strip()
        if match := KEY_AND_VALUE.fullmatch(line):
            entries.append((number, match[1], match[2].strip()))
        elif line and entries and _is_unfinished(entries[-1]):
            start, key, value = entries.pop()  # the answer goes on from the line above
            entries.append((start, key, f"{value} {line}"[: MAX_LINE + 1]))
        elif line:
            entries.append((number, "", line))
    return entries


def _is_unfinished(entry: tuple[int, str, str]) -> bool:
    """Says whether the entry has a name, and an answer that is empty or ends in a comma."""
    _, key, value = entry
    return bool(key) and (not value or value.endswith(","))


def _read(typed: str, wanted: Field) -> list[int] | Formula:
    """Returns the answer as a formula if it is written as one, or else as numbers."""
    if wanted.is_word:
        return word_as_numbers(typed)
    text = re.sub(r"\(?\bmod\b.*", "", re.split("[=≡]", typed)[-1]).strip(" .,;'\"")
    has_letter = wanted.letter and re.search(rf"(?i)(?<![a-z]){wanted.letter}(?![a-z])", text)
    if not (wanted.is_formula or has_letter):
        return read_numbers(typed, wanted)
    formula = read_formula(text, wanted.letter)
    if not wanted.is_formula:
        degree(formula)
    return formula


def read_numbers(typed: str, wanted: Field) -> list[int]:
    """Returns the numbers of one answer. Raises a ValueError that says what to change."""
    if len(typed) > MAX_LINE // 2:
        raise ValueError(f"an answer can have at most {MAX_LINE // 2:,} characters.")
    text = _without_labels(typed)
    if wanted.most == 1 and (power := POWER.fullmatch(text)):
        base, exponent, sign, offset = power.groups(default="")
        return [int(base) ** int(exponent) + int(sign + (offset or "0"))]
    readings = _readings(text, wanted)
    for reading in readings:
        if reading and wanted.least <= len(reading) <= wanted.most:
            return reading
    raise ValueError(_why_unusable(typed[:MOST_QUOTED], readings, wanted))


def _without_labels(typed: str) -> str:
    """Returns the answer without the labels, units, brackets and modulus around its numbers."""
    text = LABEL.sub(" ", UNIT.sub("", NUMBERED.sub("", typed.lower())))
    text = text.rpartition("=")[2]  # "629 = 17 x 37"
    return re.sub(r"[\[\](){}\"]", " ", re.sub(r"\(?\bmod\b.*", "", text)).strip(" .,;'")


def _readings(text: str, wanted: Field) -> list[list[int] | None]:
    """Returns the ways to split the text into numbers, the likeliest first."""
    pieces = [piece.strip(" '") for piece in SEPARATOR.split(text) if piece]
    words = [word for piece in pieces for word in piece.split()]
    return [_reading(pieces, wanted), _reading(words, wanted), _reading(words, None)]


def _why_unusable(quoted: str, readings: list[list[int] | None], wanted: Field) -> str:
    if not any(readings):
        return f"cannot read `{quoted}`. Write whole numbers, with commas between."
    count = counted(wanted.most, "number")
    takes = count if wanted.least == wanted.most else f"{wanted.least} to {count}"
    return f"{wanted.key} takes {takes}, and `{quoted}` has {len(readings[0] or [])}."


def _reading(pieces: list[str], wanted: Field | None) -> list[int] | None:
    """Returns the numbers in the pieces, or None if one of them holds anything else.

    With a field, a piece such as 8,616,460,799 is one number wherever that could be meant.
    """
    numbers = []
    for piece in pieces:
        if wanted and GROUPED.fullmatch(piece):
            whole = int(re.sub(r"[, _'.]", "", piece))
            if _may_be_one_number(whole, wanted, len(pieces)):
                numbers.append(whole)
                continue
        if " " in piece and re.search(r"\d,\d", piece):
            return None  # read it word by word
        for word in filter(None, re.split("[, ]", piece)):
            if not (match := re.fullmatch(r"([+-]?\d+)(\.00?)?", word)):
                return None
            numbers.append(int(match[1]))
    return numbers


def _may_be_one_number(whole: int, wanted: Field, piece_count: int) -> bool:
    """Says whether digits in groups of three can be meant as this one number, and not a list."""
    if wanted.most == 1:
        return True
    return abs(whole) < wanted.below and (piece_count > 1 or wanted.most == 2)
