"""Inside the worker: stops a while loop that is proved never to end.

The proof is that all it can read has come back to the same values, twice, without the loop
being left. Where it can read anything whose state is hidden, such as an iterator, a random
generator or the clock, nothing is proved and the time limit applies.
"""

import _thread
import ast
import builtins
import functools
import sys
from types import BuiltinFunctionType, CodeType, FrameType, FunctionType, ModuleType
from typing import Any

from ...values import show
from . import replaced_builtins

EVENTS_PER_LOOK = 1500
MOST_ITEMS = 300
PURE_MODULES = ("math", "itertools", "functools", "operator", "_operator", "builtins")
IMPURE_BUILTINS = {"id", "open", "input", "eval", "exec", "globals", "locals", "vars", "__import__"}
SIMPLE = (int, float, complex, bool, str, bytes, range, type(None))


class Repeats(BaseException):
    """The proof that a loop never ends.

    Its text is the number of rounds in one lap, a colon, and the values that came back.
    """


class Unprovable(Exception):
    """The loop can read something whose state cannot be compared."""

    pass


class RepeatWatch:
    """Looks for an endless loop now and then. Between looks the code runs at full speed."""

    def __init__(self, root: str) -> None:
        self.root, self.looks, self.events_left = root, 0, 0.0
        self.proof: Repeats | None = None
        self._loops: dict[tuple[FrameType, int], Loop] = {}

    def look(self, frame: FrameType | None) -> None:
        """Traces the next few lines of the student's code. Raises Repeats if it has a proof."""
        self.looks += 1
        if self.proof:
            raise self.proof  # the student's code caught it
        if not _is_power_of_two(self.looks) or _thread._count() or self._is_traced():
            return  # ever more rarely, so that a long right call loses little
        if frame and frame.f_code.co_filename.startswith(self.root) and _is_in_empty_loop(frame):
            self.proof = Repeats("1:")
            raise self.proof
        self.events_left, self._loops = EVENTS_PER_LOOK, {}
        while frame:
            if frame.f_code.co_filename.startswith(self.root):
                frame.f_trace = self._on_event
            frame = frame.f_back
        sys.settrace(self._on_call)

    def _is_traced(self) -> bool:
        return sys.gettrace() not in (None, self._on_call)

    def _on_call(self, frame: FrameType, event: str, arg: Any) -> None:
        self._spend(0.1)

    def _spend(self, events: float) -> None:
        self.events_left -= events
        if self.events_left <= 0:
            sys.settrace(None)

    def _on_event(self, frame: FrameType, event: str, arg: Any) -> Any:
        self._spend(1)
        for node in _while_loops(frame.f_code.co_filename) if event == "line" else ():
            key = frame, node.lineno
            if not node.lineno <= frame.f_lineno <= (node.end_lineno or 0):
                self._loops.pop(key, None)
            elif frame.f_lineno == node.lineno and frame.f_code.co_name[0] != "<":
                loop = self._loops.get(key) or self._loops.setdefault(key, Loop(node, self.root))
                if loop.has_repeated(frame):
                    self.proof = Repeats(loop.described(frame))
                    raise self.proof
        return self._on_event


class Loop:
    """One stay in one while loop. Its states are compared as in Brent's cycle finding."""

    def __init__(self, node: ast.While, root: str) -> None:
        self.root, self.names, self.attributes = root, *_read_in(node)
        self.saved: Any = None
        self.rounds = self.matches = self.period = self.items = 0
        self.provable = not any(isinstance(n, ast.Yield | ast.YieldFrom) for n in ast.walk(node))

    def has_repeated(self, frame: FrameType) -> bool:
        """Notes the state at the top of the loop. Says whether it has now come back twice."""
        if not self.provable:
            return False
        self.items, scope = 0, {**frame.f_globals, **frame.f_locals}
        try:
            state = frame.f_lasti, self._values(self.names, scope, self.attributes, ())
        except Unprovable:
            self.provable = False
            return False
        self.rounds, self.period = self.rounds + 1, self.period + 1
        if state == self.saved:
            self.matches += 1
            self.period = self.period if self.matches == 2 else 0
        elif not self.matches and _is_power_of_two(self.rounds):
            self.saved = state
        return self.matches == 2

    def described(self, frame: FrameType) -> str:
        """Returns the text of the proof, in the form that Repeats describes."""
        values = {n: frame.f_locals[n] for n in self.names if n in frame.f_locals}
        shown = [f"{n} = {show(v, 30)}" for n, v in values.items() if not callable(v)]
        return f"{self.period}:{', '.join(shown[:6])}"

    def _values(self, names: Any, scope: Any, attributes: Any, within: tuple[Any, ...]) -> Any:
        found = []
        for name in names:
            if name not in scope and name in IMPURE_BUILTINS:
                raise Unprovable
            found.append(self._state(scope.get(name), attributes, within))
        return found

    def _state(self, value: Any, attributes: Any, within: tuple[Any, ...]) -> Any:
        """Returns a snapshot of the value to compare. Raises Unprovable if its state is hidden."""
        kind, self.items = type(value), self.items + 1
        if self.items > MOST_ITEMS:
            raise Unprovable
        if kind in SIMPLE:
            return kind, value
        if any(value is other for other in within):
            return kind, None
        if kind in (list, tuple, set, frozenset, dict, bytearray):
            items = value.items() if kind is dict else value
            return kind, [self._state(item, attributes, within) for item in items]
        return self._state_of_code(value, attributes, within)

    def _state_of_code(self, value: Any, attributes: Any, within: tuple[Any, ...]) -> Any:
        """Returns a snapshot of all that a function or a module can read."""
        kind = type(value)
        if kind is FunctionType and not vars(value):
            return self._function(value, (*within, value))
        if kind is ModuleType and str(getattr(value, "__file__", "")).startswith(self.root):
            return self._values(attributes, vars(value), attributes, (*within, value))
        if _is_pure(value):
            return value
        raise Unprovable

    def _function(self, function: FunctionType, within: tuple[Any, ...]) -> Any:
        code = function.__code__
        if not code.co_filename.startswith((self.root, "<string>")):
            if function.__module__ == replaced_builtins.__name__ and function.__name__ == "guarded":
                return function  # a tripwire round a function of math
            raise Unprovable
        names = _names_in(code)
        if any(name in sys.stdlib_module_names and name not in PURE_MODULES for name in names):
            raise Unprovable  # it may import one for itself
        try:
            kept = [cell.cell_contents for cell in function.__closure__ or ()]
        except ValueError as error:
            raise Unprovable from error
        kept += [function.__defaults__, function.__kwdefaults__]
        return (
            code,
            self._state(kept, names, within),
            self._values(names, function.__globals__, names, within),
        )


def _is_power_of_two(number: int) -> bool:
    return not number & (number - 1)


def _is_pure(value: Any) -> bool:
    """Says whether it is one of PURE_MODULES, or a built-in function or a class from one."""
    kind = type(value)
    home = value.__name__ if kind is ModuleType else getattr(value, "__module__", "")
    is_bound = not isinstance(getattr(value, "__self__", builtins), ModuleType)
    return kind in (ModuleType, BuiltinFunctionType, type) and home in PURE_MODULES and not is_bound


@functools.cache
def _while_loops(file: str) -> list[ast.While]:
    with open(file, "rb") as source:  # noqa: PTH123
        return [node for node in ast.walk(ast.parse(source.read())) if isinstance(node, ast.While)]


def _is_in_empty_loop(frame: FrameType) -> bool:
    """Says whether the frame is in `while True: pass`.

    That loop jumps to itself, which some versions of Python do not report as a line.
    """
    loops = _while_loops(frame.f_code.co_filename)
    here = (ast.unparse(loop) for loop in loops if loop.lineno == frame.f_lineno)
    return any(text in ("while True:\n    pass", "while 1:\n    pass") for text in here)


def _names_in(code: CodeType) -> list[str]:
    inner = (
        name for each in code.co_consts if isinstance(each, CodeType) for name in _names_in(each)
    )
    return [*code.co_names, *inner]


def _read_in(loop: ast.While) -> tuple[list[str], list[str]]:
    """Returns the names that can steer the loop, and the attributes that it uses."""
    nodes, idle = list(ast.walk(loop)), _idle_nodes(loop)
    changed = [node.target for node in nodes if isinstance(node, ast.AugAssign)]
    names = {
        node.id
        for node in nodes
        if isinstance(node, ast.Name) and node not in idle
        if isinstance(node.ctx, ast.Load) or node in changed
    }
    return sorted(names), sorted({node.attr for node in nodes if isinstance(node, ast.Attribute)})


def _idle_nodes(loop: ast.While) -> list[ast.AST]:
    """Returns the uses of names that cannot steer the loop: in a count, a log or a return."""
    has_try = any(isinstance(node, ast.Try) for node in ast.walk(loop))
    idle: list[ast.AST] = []
    for node in ast.walk(loop):
        match node:
            case ast.AugAssign(target=ast.Name() as target, op=ast.Add(), value=ast.Constant()):
                idle.append(target)
            case ast.Assign(
                [ast.Name(name)], ast.BinOp(ast.Name(same) as old, ast.Add(), ast.Constant())
            ) if name == same:
                idle.append(old)
            case ast.Expr(ast.Call(ast.Attribute(ast.Name() as log, "append"))):
                idle.append(log)
            case ast.Return(ast.expr() as value) if not has_try:
                idle += ast.walk(value)
    return idle
