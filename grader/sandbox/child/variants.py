"""Inside the worker: tries many small variants of the student's code, each within a count of steps.

A variant replaces top-level statements. It serves only to explain, and earns no points.
"""

import copy
import functools
import json
import math
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from types import CodeType, FrameType
from typing import Any

from .. import wire
from ..wire import PACKAGE
from .ticks import Ticker

TICKS = 3  # one step can be a huge multiplication, so time is watched too
MOST_TIMEOUTS = 3
LONGEST_VALUE = 6000
Scope = dict[str, Any]


class OutOfSteps(BaseException):
    pass


class Exact(Fraction):
    """Stands in for a float, to find out whether rounding is the fault."""

    def is_integer(self) -> bool:
        return self.denominator == 1


def exact_root(value: Any) -> Exact:
    """Returns the square root as a fraction, with far more digits than a float has."""
    digits = 2 * int(value).bit_length() + 8
    return Exact(math.isqrt(int(value * 4**digits)), 2**digits)


class Variants:
    def __init__(self, root: str, ticker: Ticker) -> None:
        self.root, self.ticker = root, ticker
        self.scopes: dict[str, Scope] = {
            vars(module)["__file__"][len(root) :]: vars(module)
            for name, module in list(sys.modules.items())
            if name.startswith(f"{PACKAGE}.") and vars(module).get("__file__")
        }
        self.originals = {file: _fresh(scope) for file, scope in self.scopes.items()}

    def tried(self, request: dict[str, Any], scope: Scope) -> Iterator[list[Any]]:
        """Yields a list for each variant, with one result for each input that it got to.

        A result is [value as JSON, error, line, steps].
        """
        timeouts = 0
        try:
            for edits in request["variants"]:
                results: list[Any] = []
                self._restore()
                for args, limit in request["inputs"]:
                    run = functools.partial(
                        self._call, request, None if results else edits, scope, args
                    )
                    results.append(self._within(limit, run))
                    if results[-1][1] in ("SyntaxError", "IndentationError"):
                        break
                    overruns = sum(result[1] == "OutOfSteps" for result in results)
                    if overruns > len(request["inputs"]) // 4:
                        break
                yield results
                timeouts += sum(result[3] < 0 for result in results)
                if timeouts > MOST_TIMEOUTS:
                    return  # the parent asks again for the rest, if it can afford them
        finally:
            self._restore()

    def _restore(self) -> None:
        for file, scope in self.scopes.items():
            scope.update(_fresh(self.originals[file]))

    def _call(self, request: Any, edits: Any, scope: Scope, args: Any) -> Any:
        """Applies the edits and makes the call. `edits` is None once the variant is in place."""
        for index, (file, line, source) in enumerate(request["units"] if edits is not None else ()):
            own = [edit for edit in edits if edit[0] == index]
            for _, start, end, text in own:
                source = source[:start] + text + source[end:]
            if own or index in request["changed"]:
                code = _compiled("\n" * (line - 1) + source, self.root + file)
                self._replace(self.scopes[file], code)
        return scope[request["call"]](*wire.decode(args, trusted=True))

    def _replace(self, scope: Scope, code: CodeType) -> None:
        """Runs new definitions, and updates any module that holds an old one, under any name."""
        old = {name: scope.get(name) for name in code.co_names}
        exec(code, scope)
        for name, value in old.items():
            if callable(value) and scope.get(name) is not value:
                for other in self.scopes.values():
                    other.update({key: scope[name] for key, v in other.items() if v is value})

    def _within(self, limit: int, run: Callable[[], Any]) -> list[Any]:
        """Returns the result of a call that may take `limit` steps. Steps of -1 are a timeout."""
        steps, root = 0, self.root

        def count(frame: FrameType, event: str, arg: Any) -> Any:
            nonlocal steps
            steps += 1
            if steps > limit:
                raise OutOfSteps
            return count

        try:
            try:
                self.ticker.listen(_give_up, TICKS)
                sys.settrace(lambda f, *_: count if f.f_code.co_filename.startswith(root) else None)
                text = json.dumps(wire.encode(run(), lazy=True))
            finally:
                sys.settrace(None)
                self.ticker.listen(None)
            return [text, "", 0, steps] if len(text) < LONGEST_VALUE else ["", "TooLong", 0, steps]
        except BaseException as error:
            line, link = 0, error.__traceback__
            while link:
                if link.tb_frame.f_code.co_filename.startswith(root):
                    line = link.tb_lineno
                link = link.tb_next
            timed_out = isinstance(error, OutOfSteps) and steps <= limit
            return ["", type(error).__name__, line, -1 if timed_out else steps]


def _give_up(frame: FrameType | None) -> None:
    raise OutOfSteps


@functools.lru_cache(4000)
def _compiled(source: str, file: str) -> CodeType:
    return compile(source, file, "exec", dont_inherit=True)


def _fresh(scope: Scope) -> Scope:
    """Returns a copy of a module's names, with its containers copied and its caches cleared.

    What one variant leaves in a cache must not reach the next.
    """
    fresh = {}
    for name, value in scope.items():
        if not name.startswith("__"):
            fresh[name] = copy.copy(value) if type(value) in (list, dict, set) else value
            if type(value).__name__ == "_lru_cache_wrapper":
                value.cache_clear()
    return fresh
