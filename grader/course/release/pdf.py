"""A course's worksheets and keys as PDF."""

from ...notices import Kind, Notice, to_staff
from ...reports.render import render
from ...sheets.typesetting import has_every_letter, require_typst, typeset
from ...sheets.worksheet import Sheet
from ..assignment import Assignment

__all__ = ["as_pdf", "require_typst", "unprintable"]


def as_pdf(assignment: Assignment, sheets: list[Sheet], key: bool = False) -> bytes:
    source = render("staff/sheets.typ", sheets=sheets, key=key)
    return typeset(source, assignment.course.path / "fonts")


def unprintable(assignment: Assignment, sheet: Sheet) -> list[Notice]:
    """Warns if the fonts lack a letter of the name."""
    fonts = assignment.course.path / "fonts"
    if has_every_letter(f"{sheet.title} {sheet.name}", fonts):
        return []
    text = (
        f"No font here has every letter of {sheet.name} ({sheet.label}), so the PDF shows "
        f"boxes. Put a font that has them in {fonts} and release again."
    )
    return [to_staff(Kind.NOTE, text)]
