"""One person, and every name by which some system knows them."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ...text import folded


@dataclass(frozen=True)
class Student:
    id: str
    name: str = ""
    email: str = ""
    sid: str = ""
    login: str = ""
    numbers: dict[str, str] = field(default_factory=dict, hash=False)  # each platform's own
    section: str = field(default="", compare=False)
    # The rest is known only for a student of a course.
    key: int = field(default=0, compare=False)  # in the record; it never changes
    former_ids: tuple[str, ...] = field(default=(), compare=False)
    worksheet_ids: tuple[str, ...] = field(default=(), compare=False)  # theirs are under these
    is_dropped: bool = field(default=False, compare=False)
    last_classmate: int = field(default=0, compare=False)  # the newest key while they were enrolled

    if not TYPE_CHECKING:

        def __getattr__(self, platform: str) -> str:
            """Release 1.0 had a field for each platform's number."""
            from .. import numbered

            if platform not in numbered():
                raise AttributeError(platform)
            return self.numbers.get(platform, "")

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name else self.id


def name_key(name: str) -> str:
    """Returns a form of the name that is the same for "Núñez, Zoë" and "zoe nunez"."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", folded(name)))
    return " ".join(sorted(re.split(r"[\s,_]+", plain.strip(" ,"))))


def bare_name_key(name: str) -> str:
    """Returns a `name_key` that is also the same for "O'Brien" and "OBrien"."""
    return name_key(re.sub(r"[^\w\s,]", "", unicodedata.normalize("NFC", name)))
