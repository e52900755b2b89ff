"""The helper modules and data files that a student's modules need beside them."""

import ast
import functools
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import PurePosixPath

from ..exercise.stubs import parsed
from .archives import MAX_DATA_BYTES, MAX_TEXT_BYTES
from .candidates import naming
from .litter import OF_THE_KIT

NOT_HELPERS = re.compile(r"(^|/)(test_[^/]*|conftest|setup)\.py$")
IMPORTABLE = re.compile(r"(\w{1,60}/){0,3}\w{1,60}\.py")
PLAIN_PATH = re.compile(r"(\w[\w .()-]{0,60}/){0,4}\w[\w .()-]{0,80}")
MAX_ALL_DATA = 4 * MAX_DATA_BYTES
CODE_FOLDER = "exercises"
Contents = Mapping[str, bytes]


def imported_by(sources: Iterable[str]) -> set[str]:
    """Returns every word of the sources' import lines."""
    lines = re.findall(r"(?m)^[ \t]*(?:import|from)[ \t](.*)", "\n".join(sources))
    return set(re.findall(r"\w+", " ".join(lines)))


def _below(files: Contents, folder: PurePosixPath) -> Iterator[tuple[str, str]]:
    for path in files:
        if PurePosixPath(path).is_relative_to(folder):
            yield PurePosixPath(path).relative_to(folder).as_posix(), path


def _notebooks_last(path: str) -> tuple[bool, int]:
    return ".ipynb" in path, len(path)


def helpers(
    files: Contents, homes: Collection[PurePosixPath], imported: Collection[str]
) -> dict[str, str]:
    """Returns the paths of the helper modules, by import name.

    A helper lies beside a module, in one of the `homes`, or else has a name that is imported.
    """
    found: dict[str, str] = {}
    for name, path in (*_beside_modules(files, homes), *_with_imported_names(files, imported)):
        found.setdefault(name, path)
    return {name: path for name, path in found.items() if len(files[path]) <= MAX_TEXT_BYTES}


def _beside_modules(files: Contents, homes: Collection[PurePosixPath]) -> Iterator[tuple[str, str]]:
    """Yields the import name and path of each file that could be imported from those folders."""
    for home in homes:
        for name, path in _below(files, home):
            is_the_kits = name.startswith(f"{CODE_FOLDER}/")  # the modules' own package
            if IMPORTABLE.fullmatch(name) and not (is_the_kits or NOT_HELPERS.search(name)):
                yield name, path


def _with_imported_names(files: Contents, imported: Collection[str]) -> Iterator[tuple[str, str]]:
    """Yields each imported name that some file has, wherever it lies, with the likeliest path."""
    code = sorted((path for path in files if re.search(r"(?i)\.i?py", path)), key=_notebooks_last)
    for word in sorted({*imported} - {CODE_FOLDER}):
        name = f"{word}.py"
        if path := next((path for path in code if naming(path, name)), ""):
            yield name, path


def data_files(
    files: Contents, homes: Collection[PurePosixPath], sources: Iterable[str]
) -> dict[str, str]:
    """Returns the paths of the files that the code mentions, by their place in a kit."""
    found, total, mentions = dict[str, str](), 0, Mentions(sources)
    for place, path in _possible_data(files, homes):
        is_taken = path in found.values() or place in found
        if not is_taken and mentions.include(path):
            total += len(files[path])
            if total <= MAX_ALL_DATA:
                found[place] = path
    return found


def _possible_data(files: Contents, homes: Collection[PurePosixPath]) -> Iterator[tuple[str, str]]:
    """Yields the place in a kit and the path of each file beside a module or one folder up."""
    folders = [(f"{CODE_FOLDER}/", home) for home in homes] + [("", h.parent) for h in homes]
    for prefix, folder in folders:
        for name, path in _below(files, folder):
            if PLAIN_PATH.fullmatch(name) and not OF_THE_KIT.search(name):
                yield prefix + name, path


class Mentions:
    """Tells which files the strings of some code have a name or a pattern for."""

    def __init__(self, sources: Iterable[str]) -> None:
        self._sources = list(sources)
        self._words = set(re.findall(r"\w+", " ".join(self._sources)))

    def include(self, path: str) -> bool:
        """Says whether a string in the code gives the file's name, stem or extension."""
        file = PurePosixPath(path)
        names = {file.name, file.stem, file.suffix, f"*{file.suffix}"} - {"", "*"}
        # Walking the code is slow, and most has not even the words.
        possible = {name for name in names if self._words.issuperset(re.findall(r"\w+", name))}
        return file.suffix != ".py" and bool(possible) and not possible.isdisjoint(self._quoted)

    @functools.cached_property
    def _quoted(self) -> set[str]:
        nodes = (node for source in self._sources for node in ast.walk(parsed(source)))
        values = (node.value for node in nodes if isinstance(node, ast.Constant))
        short = (v for v in values if isinstance(v, str) and "\n" not in v and len(v) < 200)
        return {re.split(r"[/\\]", text)[-1] for text in short}
