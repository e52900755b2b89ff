"""What a platform builds its grade file from: its own export, with each student's score."""

import re
from dataclasses import dataclass, field

from ...errors import UserError
from ...notices import Kind, Notice, to_staff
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
    notices: list[Notice] = field(default_factory=list)

    def tell(self, kind: Kind, text: str) -> None:
        """Adds a notice for staff, unless they have it already."""
        if (notice := to_staff(kind, text)) not in self.notices:
            self.notices.append(notice)

    def column(self, heading: re.Pattern[str]) -> tuple[int | None, str]:
        """Returns the assignment's column and points. `heading` captures a title and points."""
        found = {i: heading.fullmatch(plain(h)) for i, h in enumerate(self.sheet.header)}
        known = {index: match for index, match in found.items() if match}
        named = [i for i, m in known.items() if folded(self.title) in (folded(m[0]), folded(m[1]))]
        if len(named) > 1:
            raise UserError(f"Two columns are called {self.title}. Give --column a whole heading.")
        if named:
            return named[0], known[named[0]][2] or ""
        self._tell_of_new_column(", ".join(match[1] for match in known.values()))
        return None, ""

    def _tell_of_new_column(self, others: str) -> None:
        text = f"The LMS will make a new column, {self.title}. To fill an existing one, "
        if others:
            text += f"pass its title to --column: {others}."
        else:
            text += "pass the LMS's export as --gradebook FILE, and its name as --column TITLE."
        self.tell(Kind.NOTE, text)

    def scaled(self, score: float, most: float, points: str) -> str:
        """Returns the score out of the LMS's own maximum, where it has one."""
        digits = re.fullmatch(r"\d+([.,]\d+)?", plain(points))
        theirs = float(digits[0].replace(",", ".")) if digits else 0
        if theirs and most and theirs != most:
            self.tell(Kind.NOTE, f"Scores are scaled from {most:g} to the LMS's {theirs:g} points.")
            score *= theirs / most
        return str(tidy(score))
