"""Worksheets and keys as PDF, set by Typst."""

import functools
import importlib.util
from pathlib import Path
from typing import Any

from ...errors import UserError
from ...reports.render import render
from ..folder import Course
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


def as_pdf(course: Course, sheets: list[Sheet], key: bool = False) -> bytes:
    source = render("staff/sheets.typ", sheets=sheets, key=key)
    return bytes(_compiler(course.path / "fonts").compile(source.encode()))


def unprintable(course: Course, sheet: Sheet) -> list[str]:
    """Typst draws a box for a missing letter in silence, unless it is writing PDF/A."""
    import typst

    source = render("staff/name.typ", text=f"{sheet.title} {sheet.name}").encode()
    try:
        _compiler(course.path / "fonts").compile(source, pdf_standards="a-2b")
    except typst.TypstError:
        return [
            f"No font here has every letter of {sheet.name} ({sheet.label}), so the PDF shows "
            f"boxes. Put a font that has them in {course.path / 'fonts'} and release again."
        ]
    return []
