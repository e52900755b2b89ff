"""Imports an exercise's Python files from their text, wherever its folder may be.

`from .solution import f` is a file of the same folder. `from other import f` is the model
solution of the module `other`, in any spelling that works for students.
"""

import builtins
import functools
import sys
from collections.abc import Sequence
from types import ModuleType, SimpleNamespace
from typing import Any

Texts = tuple[tuple[str, str], ...]


@functools.cache
def imported(exercise: str, stem: str, files: Texts, neighbours: Texts) -> ModuleType:
    """Runs the exercise's file `stem`.py, once, and returns it as a module."""
    own, solutions = dict(files), dict(neighbours)

    def find(name: str, relative: bool) -> ModuleType:
        if relative and f"{name}.py" in own:
            return imported(exercise, name, files, neighbours)
        if name not in solutions:
            raise ImportError(f"{exercise}/{stem}.py imports {name}.py, which it does not have")
        return imported(name, "solution", (("solution.py", solutions[name]),), neighbours)

    def import_(
        name: str, scope: Any = None, _: Any = None, wanted: Sequence[str] = (), level: int = 0
    ) -> Any:
        if name == ("" if level else "exercises") and wanted:
            return SimpleNamespace(**{each: find(each, bool(level)) for each in wanted})
        if level or (wanted and name.startswith("exercises.")) or name in solutions:
            return find(name.removeprefix("exercises."), bool(level))
        return builtins.__import__(name, scope, None, wanted)

    label = f"{exercise}/{stem}.py"
    module = sys.modules[label] = ModuleType(label)
    vars(module)["__builtins__"] = {**vars(builtins), "__import__": import_}
    exec(compile(own.get(f"{stem}.py", ""), label, "exec"), vars(module))
    return module
