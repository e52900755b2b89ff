"""Reads a set file, and draws its papers."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UserError, suggestion
from ..exercise.folder import Exercise
from ..exercise.problems.orders import Order, level_of, read_orders, whole_number
from ..exercise.problems.to_order import Drawer, cautions
from ..toml_files import plain_key, read_toml
from .papers import INSTRUCTIONS, Paper, items_of, letters

FORMAT = 1
MOST_VERSIONS = 2000
SETTINGS = (
    "format",
    "title",
    "seed",
    "versions",
    "difficulty",
    "instructions",
    "paper",
    "problems",
)
PAPER_SIZES = ("a4", "letter")


class Reader(NamedTuple):
    """Whom one paper is for."""

    version: str
    key: str  # from which its numbers come
    name: str = ""
    is_student: bool = False


@dataclass(frozen=True)
class ProblemSet:
    title: str
    seed: str  # "" if the file gives none
    versions: int
    instructions: str
    orders: list[Order]
    exercises: Sequence[Exercise] = ()
    paper_size: str = "a4"

    def lettered(self, seed: str) -> list[Reader]:
        """Returns the versions A, B, C and so on."""
        names = (letters(at).upper() for at in range(self.versions))
        return [Reader(name, f"{seed}/version {name}") for name in names]


def read_set(path: Path, exercises: Sequence[Exercise] = ()) -> ProblemSet:
    if not path.is_file():
        raise UserError(f"There is no file {path}. `factorkit problems --help` shows one to copy.")
    data = {plain_key(key): value for key, value in read_toml(path).items()}
    for key in sorted(data.keys() - set(SETTINGS)):
        raise UserError(f"{path}: there is no key {key}. {suggestion(key, SETTINGS)}")
    if whole_number(data.get("format", FORMAT), f"{path}: format", 1, 1000) > FORMAT:
        raise UserError(f"{path} was written for a newer factorkit. Upgrade to read it.")
    if not data.get("problems"):
        raise UserError(f'{path} lists no problems. Add [[problems]], and then kind = "rho".')
    difficulty = data.get("difficulty", "normal")
    level_of(difficulty, str(path))
    paper_size = _text(data, "paper", path).lower() or "a4"
    if paper_size not in PAPER_SIZES:
        raise UserError(f'{path}: write paper = "a4" or paper = "letter".')
    return ProblemSet(
        _text(data, "title", path) or "Problem set",
        _text(data, "seed", path),
        whole_number(data.get("versions", 1), f"{path}: versions", 1, MOST_VERSIONS),
        _paragraphs(data, "instructions", path) if "instructions" in data else INSTRUCTIONS,
        read_orders(data["problems"], str(path), exercises, difficulty),
        exercises,
        paper_size,
    )


def _text(data: dict[str, Any], key: str, path: Path) -> str:
    value = data.get(key, "")
    if isinstance(value, list | dict):
        raise UserError(f'{path}: write {key} = "...".')
    return " ".join(str(value).split())


def _paragraphs(data: dict[str, Any], key: str, path: Path) -> str:
    """Returns the text with one blank line between paragraphs, and no other line breaks."""
    paragraphs = re.split(r"\n\s*\n", data[key]) if isinstance(data[key], str) else [data[key]]
    return "\n\n".join(filter(None, (_text({key: each}, key, path) for each in paragraphs)))


class Printing:
    """The papers of one run, and what their instructor should know of them."""

    def __init__(self, wanted: ProblemSet, shared_key: str, graded: Collection[str] | None) -> None:
        """`graded` has the identities of a course's worksheet problems, or is None without one."""
        self.wanted, self._warnings = wanted, dict[str, str]()
        practice = None if graded is None else True  # also avoids worksheets that are yet to come
        self._drawer = Drawer(wanted.orders, shared_key, wanted.exercises, practice, graded or ())

    def papers(self, readers: Sequence[Reader]) -> Iterator[Paper]:
        wanted = self.wanted
        orders = [order for order in wanted.orders for _ in range(order.count)]
        for reader in readers:
            drawn = self._drawer.sheet(reader.key)
            items = items_of(drawn, wanted.exercises, [order.space for order in orders])
            for order, item in zip(orders, items, strict=True):
                if text := " ".join(cautions(order, item.stored, item.problem)):
                    self._warnings.setdefault(order.where, text)
            yield Paper(
                wanted.title,
                reader.version,
                items,
                reader.name,
                reader.is_student,
                wanted.instructions,
                wanted.exercises,
                wanted.paper_size,
            )

    @property
    def warnings(self) -> list[str]:
        few = "there are so few such problems that some versions share their n. Allow more digits."
        repeats = (f"{where}: {few}" for where in sorted(self._drawer.repeated))
        return [*self._warnings.values(), *repeats]
