"""Worksheets and keys as PDF, set by Typst."""

import functools
import importlib.util
from pathlib import Path
from typing import Any

from ...errors import UserError
from ...notices import Kind, Notice, to_staff
from ...reports.render import render
from ..assignment import Assignment
from .sheets import Sheet

FONT_PACKAGES = (
    "noto_cjk_sans_jp_regular",
    *(f"justmytype_intl_{region}" for region in ("rtl", "south_asia", "sea", "africa")),
)


def require_typst() -> None:
    if not importlib.util.find_spec("typst"):
        raise UserError('PDFs need the pdf extra. In the factorkit folder: pip install ".[pdf]"')


@functools.cache
def _compiler(own_fonts: Path) -> Any:
    require_typst()
    import typst

    specs = filter(None, map(importlib.util.find_spec, FONT_PACKAGES))
    folders = [own_fonts, *(Path(spec.origin or "").parent for spec in specs)]
    return typst.Compiler(font_paths=[str(folder) for folder in folders if folder.is_dir()])


def as_pdf(assignment: Assignment, sheets: list[Sheet], key: bool = False) -> bytes:
    source = render("staff/sheets.typ", sheets=sheets, key=key)
    return bytes(_compiler(assignment.course.path / "fonts").compile(source.encode()))


def unprintable(assignment: Assignment, sheet: Sheet) -> list[Notice]:
    """Warns if the fonts lack a letter of the name. Typst says so only when it writes PDF/A."""
    import typst

    source = render("staff/name.typ", text=f"{sheet.title} {sheet.name}").encode()
    try:
        _compiler(assignment.course.path / "fonts").compile(source, pdf_standards="a-2b")
    except typst.TypstError:
        fonts = assignment.course.path / "fonts"
        text = (
            f"No font here has every letter of {sheet.name} ({sheet.label}), so the PDF shows "
            f"boxes. Put a font that has them in {fonts} and release again."
        )
        return [to_staff(Kind.NOTE, text)]
    return []
