"""Inside the worker: a student's `queue.py` is what their own `import queue` gets, as at home.

The standard library and the worker keep the standard module, which also supplies whatever the
student's file lacks.
"""

import builtins
import contextlib
import importlib
import sys
from typing import Any

from ..wire import PACKAGE


def prefer_own_files(siblings: set[str], root: str) -> None:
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
