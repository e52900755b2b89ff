"""The files that students write for staff to read, such as explanation.pdf."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from ..text import folded
from .litter import OF_THE_KIT, is_litter

FOR_THE_GRADER = re.compile(r"\.(py|ipynb|zip|tar|t?gz)(\.|$)|(^|/)answers\b", re.IGNORECASE)
COPY_OR_PAGE = re.compile(r"[ _-]*\(?\d+\)?$")  # as in "explanation (1)" and "explanation-2"


class Written(NamedTuple):
    """A manual item, as students are told of it."""

    name: str
    points: float
    question: str = ""
    has_file: bool = True


def item_of(path: str, items: Sequence[Written]) -> str:
    """Returns the name of the item that the file is named after, or ""."""
    if not items or FOR_THE_GRADER.search(path) or OF_THE_KIT.search(path) or is_litter(path):
        return ""
    stem = _plain(PurePosixPath(path).name.partition(".")[0])
    names = {_plain(item.name): item.name for item in items if item.has_file}
    return names.get(stem) or names.get(COPY_OR_PAGE.sub("", stem), "")


def written_among(files: Mapping[str, bytes | None], items: Sequence[Written]) -> dict[str, str]:
    """Returns each written file's item, by its path. A file that the code names is its data."""
    found = {path: item for path in files if (item := item_of(path, items))}
    code = b"\n".join(data or b"" for path, data in files.items() if found and path.endswith(".py"))
    quoted = set(re.findall(rb"""([^'"/\n]+)['"]""", code))
    names = {path: PurePosixPath(path).name.encode(errors="replace") for path in found}
    return {path: item for path, item in found.items() if names[path] not in quoted}


def _plain(name: str) -> str:
    return re.sub("[ -]", "_", folded(name))
