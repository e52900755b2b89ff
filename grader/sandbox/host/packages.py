"""Finds the installed packages that a course allows, with whatever they depend on."""

import contextlib
import functools
import importlib.util
import re
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from importlib.metadata import Distribution


@functools.cache
def locate(names: tuple[str, ...]) -> tuple[dict[str, Path], tuple[Path, ...]]:
    """Returns each package's file or folder by import name, and all that the worker may read."""
    if not names:
        return {}, ()
    readable = {  # each project's top-level entries: its code, libraries and metadata
        Path(str(project.locate_file(file.parts[0])))
        for project in _projects_behind(names)
        for file in project.files or []
        if file.parts[0] not in ("..", "__pycache__")
    }
    found = _locations({path.name.partition(".")[0] for path in readable} | set(names))
    return found, tuple(sorted({*filter(Path.exists, readable), *found.values()}))


def _projects_behind(names: tuple[str, ...]) -> list["Distribution"]:
    """Returns the installed projects that provide these packages, and all that those require."""
    from importlib import metadata  # slow to import

    providers = metadata.packages_distributions()
    waiting = [project for name in names for project in providers.get(name, [])]
    projects: dict[str, Distribution] = {}
    while waiting:
        with contextlib.suppress(metadata.PackageNotFoundError):  # one for another platform
            project = metadata.distribution(waiting.pop())
            if project.name not in projects:
                projects[project.name] = project
                needs = [line for line in project.requires or [] if "extra ==" not in line]
                waiting += [re.split(r"[^\w.-]", line)[0] for line in needs]
    return list(projects.values())


def _locations(names: set[str]) -> dict[str, Path]:
    """Returns the file or folder of each of the names that can be imported."""
    found = {}
    for spec in map(importlib.util.find_spec, sorted(filter(str.isidentifier, names))):
        if spec and spec.has_location and spec.origin:
            origin = Path(spec.origin)
            found[spec.name] = origin.parent if spec.submodule_search_locations else origin
    return found
