"""One file for each platform. A new file here with a `Platform` in it is found by itself."""

import functools
import importlib
import pkgutil
from pathlib import Path

from .common import columns
from .common.columns import Sheet
from .common.platform import Platform


@functools.cache
def platforms() -> dict[str, Platform]:
    """Returns the platforms by name, the strictest first."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    found = sorted((kind() for kind in Platform.__subclasses__()), key=lambda p: p.looseness)
    return {platform.name: platform for platform in found}


def numbered() -> list[str]:
    return sorted(name for name, platform in platforms().items() if platform.has_numbers)


def platform_of(sheet: Sheet) -> Platform:
    return platforms().get(sheet.lms or "") or Platform()


def recognised(sheet: Sheet) -> Sheet:
    sheet.lms = next((name for name, each in platforms().items() if each.adopts(sheet)), None)
    return sheet


def read_sheet(path: Path, encoding: str | None = None) -> Sheet:
    """Reads a roster or a gradebook export, and notes which platform wrote it."""
    sheet = recognised(columns.read(path, encoding, numbered()))
    columns.require_ids(path, sheet)
    return sheet
