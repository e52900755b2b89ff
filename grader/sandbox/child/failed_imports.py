"""Inside the worker: a package that is not there costs only the functions that use it.

An import first fails as it would anywhere, so that a fallback in `except ImportError` works.
If that stops a file from loading, the file is loaded again with a placeholder for the package.
"""

import builtins
import importlib
import sys
from collections.abc import Callable
from typing import Any

OPERATORS = "call getitem add sub mul truediv floordiv mod pow or and lt le gt ge index iter"
Site = tuple[str, int]  # a file and a line


class FailedImports:
    def __init__(self, root: str) -> None:
        self.root, self.loading = root, 0
        self.sites: dict[Site, str] = {}
        vars(builtins)["__import__"] = self._forgiving(builtins.__import__)
        vars(importlib)["import_module"] = self._forgiving(importlib.import_module)

    def _forgiving(self, real: Callable[..., Any]) -> Callable[..., Any]:
        def import_(*args: Any, **keywords: Any) -> Any:
            frame = sys._getframe(1)
            here = frame.f_code.co_filename, frame.f_lineno
            first: BaseException | None = None
            while True:
                self.loading += 1
                try:
                    return real(*args, **keywords)
                except ModuleNotFoundError as error:
                    if here in self.sites:
                        return self._placeholder(error, here)
                    if not self._noted(error):
                        raise
                    first = first or error
                except Exception as error:
                    raise (first or error) from None  # the placeholder may be the cause
                finally:
                    self.loading -= 1

        return import_

    def _noted(self, error: ModuleNotFoundError) -> bool:
        """Notes the student's line that the error came from. Says whether there is a new one."""
        sites, link = [], error.__traceback__
        while link:
            code = link.tb_frame.f_code
            if code.co_filename.startswith(self.root) and code.co_name == "<module>":
                sites.append((code.co_filename, link.tb_lineno))
            link = link.tb_next
        if not sites or sites[-1] in self.sites:
            return False
        self.sites[sites[-1]] = error.name or ""
        return True

    def _placeholder(self, error: ModuleNotFoundError, site: Site) -> Any:
        """Returns a stand-in for a package, which raises the error when a function uses it."""

        def use(placeholder: Any, *_: Any, **__: Any) -> Any:
            if self.loading:
                return placeholder
            again = type(error)(*error.args, name=error.name)
            vars(again)["site"] = site
            raise again

        def attribute(placeholder: Any, name: str) -> Any:
            if name.startswith("__"):
                raise AttributeError(name)
            return use(placeholder)

        methods = {f"__{r}{name}__": use for name in OPERATORS.split() for r in ("", "r")}
        return type("Missing", (), {**methods, "__getattr__": attribute, "__all__": ()})()
