"""Papers as an LMS's quiz. Each problem is a pool, with one question for each version."""

import hashlib
import html
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from markupsafe import Markup

from .. import files
from ..reports.render import environment, render
from ..text import printable
from .blanks import Blank, Blanks
from .papers import Item, Paper, worth
from .pieces import pieces_of

MOST_DIGITS_AS_NUMBER = 12  # Moodle compares floats, and only to about 14 digits


@dataclass
class Version:
    name: str
    item: Item
    blanks: list[Blank]


@dataclass
class Pool:
    title: str
    points: float
    versions: list[Version] = field(default_factory=list)


class Quiz:
    def __init__(self, papers: Sequence[Paper]) -> None:
        self.title, self.pools = papers[0].title, list[Pool]()
        remarks: list[str] = []
        for items in zip(*(paper.items for paper in papers), strict=True):
            first = items[0]
            pool = Pool(f"{first.number}. {first.problem.title}", first.points)
            for item in {str(each.stored["given"]): each for each in items}.values():
                blanks = Blanks(item, papers[0].exercises)
                remarks += blanks.remarks
                if blanks.marked:  # the name has no id in it, since the LMS chooses who gets it
                    name = f"{pool.title}, version {len(pool.versions) + 1}"
                    pool.versions.append(Version(name, item, blanks.marked))
            if pool.versions:
                self.pools.append(pool)
        self.remarks = list(dict.fromkeys(remarks))

    @property
    def ident(self) -> str:
        """Canvas replaces a quiz that it has imported under this, so it depends on the content."""
        problems = [each.item.stored for pool in self.pools for each in pool.versions]
        return "q" + hashlib.sha256(ascii([self.title, problems]).encode()).hexdigest()[:24]

    def for_moodle(self) -> bytes:
        return render("sheets/moodle.xml", quiz=self).encode()

    def for_canvas(self) -> bytes:
        """Returns a zip of QTI 1.2, laid out as Canvas's own export is."""
        contents = {
            "imsmanifest.xml": render("sheets/qti_manifest.xml", quiz=self),
            f"{self.ident}/{self.ident}.xml": render("sheets/qti.xml", quiz=self),
            f"{self.ident}/assessment_meta.xml": render("sheets/qti_meta.xml", quiz=self),
        }
        return files.as_zip({name: text.encode() for name, text in contents.items()})

    @property
    def how_to_use_in_moodle(self) -> str:
        marks = ", ".join(worth(pool.points) for pool in self.pools)
        return (
            "Import it into the question bank as Moodle XML. Then add one random question from "
            f"each of its categories to a quiz, with these marks: {marks}."
        )


def _as_quiz_text(text: str) -> Markup:
    """Returns a problem's text as HTML with MathJax's brackets. None of it can read as a blank."""
    parts = []
    for piece in pieces_of(printable(text)):
        escaped = html.escape(piece.text, quote=False)
        if piece.is_displayed:
            parts.append(f"\\[{escaped}\\]")
        else:
            parts.append(f"\\({escaped}\\)" if piece.is_formula else _without_brackets(escaped))
    return Markup("".join(parts))


def _without_brackets(markup: str) -> Markup:
    return Markup(markup.replace("{", "&#123;").replace("[", "&#91;"))


def _as_cloze(blank: Blank, others: Sequence[Blank]) -> str:
    """Returns Moodle's code for a blank. Its weight must be a whole number."""
    shares = [Fraction(str(each.question.points)) for each in others]
    unit = Fraction(
        math.gcd(*(share.numerator for share in shares)) or 1,
        math.lcm(*(share.denominator for share in shares)),
    )
    weight = max(1, int(Fraction(str(blank.question.points)) / unit))
    if blank.question.words:
        # A backslash keeps a sign from ending the answer, and a star from matching anything.
        words = (re.sub(r'([}#~/"\\*])', r"\\\1", html.escape(word, False)) for word in blank.texts)
        return f"{{{weight}:SHORTANSWER:{'~'.join(f'={word}' for word in words)}}}"
    is_one_number = all(len(answer) == 1 for answer in blank.answers)
    if is_one_number and max(map(len, blank.texts)) <= MOST_DIGITS_AS_NUMBER:
        return f"{{{weight}:NUMERICAL:{'~'.join(f'={text}:0' for text in blank.texts)}}}"
    return f"{{{weight}:SHORTANSWER:{'~'.join(f'={text}' for text in blank.texts)}}}"


environment().filters.update(
    quiz_text=_as_quiz_text, cloze=_as_cloze, xml_text=printable, worth=worth
)
