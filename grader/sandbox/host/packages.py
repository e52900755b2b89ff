"""Finds the installed packages that a course allows, with whatever they depend on."""

import contextlib
import functools
import importlib.util
import re
from pathlib import Path


@functools.cache
def locate(names: tuple[str, ...]) -> tuple[dict[str, Path], tuple[Path, ...]]:
    """The file or folder of each package by import name, and everything the worker may read."""
    if not names:
        return {}, ()
    from importlib import metadata  # slow to import

    providers = metadata.packages_distributions()
    waiting = [project for name in names for project in providers.get(name, [])]
    projects: dict[str, metadata.Distribution] = {}
    while waiting:
        with contextlib.suppress(metadata.PackageNotFoundError):  # one for another platform
            project = metadata.distribution(waiting.pop())
            if project.name not in projects:
                projects[project.name] = project
                needs = [line for line in project.requires or [] if "extra ==" not in line]
                waiting += [re.split(r"[^\w.-]", line)[0] for line in needs]
    readable = {  # each project's top-level entries: its code, libraries and metadata
        Path(str(project.locate_file(file.parts[0])))
        for project in projects.values()
        for file in project.files or []
        if file.parts[0] not in ("..", "__pycache__")
    }
    importable = {path.name.partition(".")[0] for path in readable} | set(names)
    found = {}
    for spec in map(importlib.util.find_spec, sorted(filter(str.isidentifier, importable))):
        if spec and spec.has_location and spec.origin:
            origin = Path(spec.origin)
            found[spec.name] = origin.parent if spec.submodule_search_locations else origin
    return found, tuple(sorted({*filter(Path.exists, readable), *found.values()}))
