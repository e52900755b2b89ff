"""Reads catalogue.toml: wrong solutions that must be caught, and unusual right ones.

Each entry's code is appended to the model solution, so it replaces what it redefines.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import tomli

from ..errors import UserError
from .folder import Exercise, default_exercises


@dataclass(frozen=True)
class Entry:
    module: str
    function: str
    code: str
    mistake: str | None = None  # None for a right solution
    note: str = ""

    def __str__(self) -> str:
        return f"{self.module}.{self.function}: {self.mistake or self.note}"


def entries(exercises: Sequence[Exercise] = ()) -> Iterator[Entry]:
    for exercise in exercises or default_exercises():
        try:
            tables = tomli.loads(exercise.files.get("catalogue.toml", ""))
            for function, variants in tables.items():
                yield from (Entry(exercise.name, function, **variant) for variant in variants)
        except (tomli.TOMLDecodeError, TypeError) as error:
            raise UserError(
                f"{exercise.name}/catalogue.toml: {error}. Each entry starts with [[FUNCTION]], "
                "and has `code` and either `mistake` or `note`."
            ) from error
