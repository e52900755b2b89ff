"""Wrong solutions that must be caught and named, and unusual right ones that must score full.

Each entry's code is appended to the model solution, so it replaces what it redefines.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import tomli

from factorkit.grader.exercise.folder import default_exercises
from factorkit.grader.intake.submission import Submission


@dataclass(frozen=True)
class Entry:
    module: str
    function: str
    code: str
    mistake: str | None = None  # None for a right solution
    note: str = ""

    def __str__(self) -> str:
        return f"{self.module}.{self.function}: {self.mistake or self.note}"


def entries() -> Iterator[Entry]:
    for exercise in default_exercises():
        tables = tomli.loads(Path(__file__).with_name(f"{exercise.name}.toml").read_text("utf-8"))
        for function, variants in tables.items():
            yield from (Entry(exercise.name, function, **variant) for variant in variants)


def submission_with(*changes: Entry) -> Submission:
    sources = {f"{exercise.name}.py": exercise.solution for exercise in default_exercises()}
    for change in changes:
        sources[f"{change.module}.py"] += f"\n\nimport math\n\n\n{change.code}"
    return Submission(sources)
