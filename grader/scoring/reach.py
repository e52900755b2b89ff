"""The part of a student's code that one function can use, going by the names in it."""

import ast
from collections import defaultdict
from collections.abc import Mapping

from ..exercise.stubs import parsed
from ..intake.names import names_set_by


def reachable(sources: Mapping[str, str], module: str, function: str) -> list[tuple[str, ast.stmt]]:
    """Returns the function and the top-level statements that it may use, each with its file."""
    setting: dict[str, dict[str, ast.stmt]] = defaultdict(dict)  # by name and file, the last
    originals: dict[tuple[str, str], str] = {}  # by file and the name that an import gives
    for file, source in sources.items():
        tree = parsed(source)
        for node in ast.walk(tree):
            if isinstance(node, ast.alias) and node.asname:
                originals[file, node.asname] = node.name
        for statement in tree.body:
            if not isinstance(statement, ast.Import | ast.ImportFrom):
                for name in names_set_by(statement):
                    setting[name][file] = statement
    found: list[tuple[str, ast.stmt]] = []
    waiting = [(f"{module}.py", function)]
    while waiting:
        file, name = waiting.pop()
        if file in setting[name]:
            places = {file: setting[name][file]}
        else:
            places = setting[originals.get((file, name), name)]
        for place in places.items():
            if place not in found:
                found.append(place)
                waiting += [(place[0], used) for used in _names_used(place[1])]
    return found


def _names_used(statement: ast.stmt) -> list[str]:
    names = (getattr(node, "id", getattr(node, "attr", "")) for node in ast.walk(statement))
    return sorted(set(names) - {""})
