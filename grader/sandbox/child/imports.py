"""Inside the worker: what a student's `import` finds, and what it is refused."""

import builtins
import contextlib
import importlib
import sys
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

from ..wire import PACKAGE


class NotAllowed(ModuleNotFoundError):
    """An ImportError, so that `try: import gmpy2` with a fallback still works."""


class Gate:
    """Decides what may be imported, as the first entry of sys.meta_path.

    It also makes `module` another name for `exercises.module`.
    """

    def __init__(self, siblings: set[str], allowed: dict[str, str], root: str) -> None:
        self.siblings = siblings - sys.stdlib_module_names
        self.folders = {**allowed, PACKAGE: root}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        top = name.partition(".")[0]
        if top in self.siblings:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if name in self.folders:
            return PathFinder.find_spec(name, [self.folders[name]])
        if top in self.folders or top in sys.stdlib_module_names or top.startswith("_sysconfig"):
            return None
        raise NotAllowed(top, name=top)

    def find_distributions(self, context: Any) -> Any:
        """Finds the allowed packages' metadata, since some look up their version as they load."""
        from importlib import metadata

        folders = [folder for name, folder in self.folders.items() if name != PACKAGE]
        within = metadata.DistributionFinder.Context(name=context.name, path=folders)
        return metadata.MetadataPathFinder.find_distributions(within)

    def create_module(self, spec: ModuleSpec) -> Any:
        module = importlib.import_module(f"{PACKAGE}.{spec.name}")
        spec.loader_state = module.__spec__
        return module

    def exec_module(self, module: Any) -> None:
        module.__spec__ = module.__spec__.loader_state  # the import system overwrote it


def prefer_own_files(siblings: set[str], root: str) -> None:
    """Makes a student's `import queue` find their own queue.py, as it does at home.

    The standard library and the worker keep the standard module, which also supplies whatever
    the student's file lacks.
    """
    namesakes = siblings & (sys.stdlib_module_names - set(sys.builtin_module_names))
    real = builtins.__import__

    def import_(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        file = str((globals or {}).get("__file__"))
        if name in namesakes and not level and file.startswith(root) and file != f"{root}{name}.py":
            with contextlib.suppress(Exception):
                own = importlib.import_module(f"{PACKAGE}.{name}")
                vars(own).setdefault("__getattr__", lambda key: getattr(real(name), key))
                return own
        return real(name, globals, locals, fromlist, level)

    if namesakes:
        vars(builtins)["__import__"] = import_
