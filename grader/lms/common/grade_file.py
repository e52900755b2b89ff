"""What a platform builds its grade file from: its own export, with each student's score."""

import re
from dataclasses import dataclass, field

from ...errors import UserError
from ...result import tidy
from ...text import folded
from .columns import Sheet
from .tables import Row, plain


@dataclass
class GradeFile:
    sheet: Sheet
    title: str
    most: float = 0
    scored: list[tuple[Row, float, float]] = field(default_factory=list)  # a row, score, maximum
    notes: list[str] = field(default_factory=list)

    def column(self, heading: re.Pattern[str]) -> tuple[int | None, str]:
        """The assignment's existing column and its points. `heading` captures title and points."""
        found = {i: heading.fullmatch(plain(h)) for i, h in enumerate(self.sheet.header)}
        known = {index: match for index, match in found.items() if match}
        named = [i for i, m in known.items() if folded(self.title) in (folded(m[0]), folded(m[1]))]
        if named[1:]:
            raise UserError(f"Two columns are called {self.title}. Give --column a whole heading.")
        if named:
            return named[0], known[named[0]][2] or ""
        others = ", ".join(match[1] for match in known.values())
        self.notes.append(
            f"The LMS will make a new column, {self.title}. To fill an existing one, pass its "
            + (
                f"title to --column: {others}."
                if others
                else "export and title: --gradebook, --column."
            )
        )
        return None, ""

    def scaled(self, score: float, most: float, points: str) -> str:
        """Out of the LMS's own maximum, where it has one."""
        digits = re.fullmatch(r"\d+([.,]\d+)?", plain(points))
        theirs = float(digits[0].replace(",", ".")) if digits else 0
        if theirs and most and theirs != most:
            note = f"Scores are scaled from {most:g} to the LMS's {theirs:g} points."
            self.notes += [note] * (note not in self.notes)
            score *= theirs / most
        return str(tidy(score))
