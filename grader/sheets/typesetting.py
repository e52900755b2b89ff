"""Makes PDFs with Typst."""

import functools
import importlib.util
from pathlib import Path
from typing import Any

from ..errors import UserError
from ..reports.render import render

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


def typeset(source: str, own_fonts: Path) -> bytes:
    """Returns the PDF. `own_fonts` is a folder of further fonts, which need not exist."""
    return bytes(_compiler(own_fonts).compile(source.encode()))


def has_every_letter(text: str, own_fonts: Path) -> bool:
    """Says whether the fonts can print the text. Typst tells only when it writes PDF/A."""
    compiler = _compiler(own_fonts)
    import typst

    try:
        compiler.compile(render("staff/name.typ", text=text).encode(), pdf_standards="a-2b")
    except typst.TypstError:
        return False
    return True
