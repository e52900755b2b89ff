"""Runs the checks of one function and gathers the calls that went wrong."""

import copy
import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from hypothesis.errors import UnsatisfiedAssumption

from ..sandbox.host.calls import BRIEF, Call, Caller
from ..sandbox.host.outcome import REPEATS
from ..sandbox.host.process import WorkerFault
from ..values import UNKNOWN, plain
from .check_files import ORDINARY, Check
from .edges import Edges
from .forms import Change
from .inputs import Arguments, Case
from .stand_in import TYPE_FAULTS, MakeCall, Raised, StandIn
from .watchdog import Overrun

ENOUGH_MISSES = 10
ENOUGH_HANGS = 3
CHECK_SECONDS = 20  # for all the calls of one check together


class Miss(NamedTuple):
    """A case that a function failed, with the call that went wrong and the edge it is at."""

    check: Check  # whose input it was
    case: Case
    call: Call
    edge: str | None

    @property
    def is_own(self) -> bool:
        """Says whether it counts against the check whose input it was, and not some other edge."""
        return self.edge in (None, self.check.id)

    @property
    def is_at_a_trap(self) -> bool:
        """Says whether it gave a wrong answer, in good time, to an example that the author set."""
        is_listed = self.case.choices is None
        return is_listed and self.call.returned and not self.call.too_much_memory

    @property
    def is_own_hang(self) -> bool:
        """Says whether it counts against that check, and the call never came to an end."""
        return self.is_own and (self.call.hung or self.call.endless)


class Attempt(NamedTuple):
    """One input of a check, with the calls that it led to. Only the last can have failed."""

    check: Check
    arguments: Arguments
    calls: list[Call]
    passed: bool
    is_example: bool = False  # the author listed it


class BadCheck(Exception):
    """The check fails the model solution too."""


class CheckRunner:
    """Runs checks on one function, and remembers how it has fared so far."""

    def __init__(
        self,
        caller: Caller,
        function: str,
        returns: str,
        edges: Edges,
        is_stub: bool = False,
    ) -> None:
        self.caller, self.function, self.edges = caller, function, edges
        self.reference, self.is_stub = edges.reference, is_stub
        self.correction: Change = lambda value: value
        self.returns_tuple = returns.startswith("tuple")
        self.declared: set[type] = {
            kind for kind in TYPE_FAULTS if re.search(rf"\b{kind.__name__}\b", returns)
        }
        self.has_passed = self.has_answered = self.has_returned = self.has_hung = False
        self.passed_ordinary: set[str] = set()  # the checks in which it has, at least once
        self._at_edge: dict[str | None, list[Call]] = defaultdict(list)
        self._calls: list[Call] = []  # of the latest attempt
        self._has_missed = self._is_stuck = self._is_example = False
        # The worker's peak as it began, while it has run only calls within a memory limit.
        self._fresh_peak = 0
        self.tried: list[Attempt] = []
        # For trying a repair, which one miss is enough to refute.
        self.stops_at: Literal["", "any miss", "ordinary miss"] = ""
        self.has_stopped = False

    @property
    def hopeless(self) -> bool:
        """Says whether the function has hung and never yet returned.

        Such a function gets little time until it does return.
        """
        return self.has_hung and not self.has_returned

    def run(self, check: Check, seed: str) -> list[Miss]:
        """Tries the check's cases until enough have failed, and returns the misses.

        A miss at an edge does not end an ordinary check, so that the rest is still tried. Nor
        do wrong answers end a hidden one, since the cases that it gets right can earn points.
        """
        self.caller.reseed(seed)
        budget = self.caller.seconds_used + CHECK_SECONDS * self.caller.sandbox.time_factor
        misses: list[Miss] = []
        hangs = 0
        for case in check.inputs.cases(seed, check.terms.inputs):
            was_hopeless = self.hopeless
            seconds = BRIEF if was_hopeless else self._time_limit(check, hangs)
            self._is_example = case.choices is None
            call = self.attempt(check, case.arguments, seconds, budget)
            attempt = Attempt(check, case.arguments, self._calls, call is None, self._is_example)
            self.tried.append(attempt)
            if call is None:
                self._note_pass(attempt)
                continue
            self._has_missed = True
            miss = Miss(check, case, call, self._edge_of(check, call))
            misses.append(miss)
            if self._ends_the_run(miss):
                break
            self._note_miss(miss)
            if miss.is_own_hang:
                hangs += 1
            if _are_enough(misses, hangs, was_hopeless) or self.caller.seconds_used > budget:
                break
        return _first_of(misses)

    def is_at_an_edge(self, attempt: Attempt) -> bool:
        """Says whether a case that has been tried is one of the function's edges."""
        if attempt.check.terms.edge:
            return True
        call = attempt.calls[-1]
        return bool(self.edges.of(call.args, call.expected, attempt.is_example))

    def learn_edges_from(self, other: "CheckRunner") -> None:
        """Takes over what another run of the same code has found out about its edges."""
        for edge, calls in other._at_edge.items():
            self._at_edge[edge] += calls

    def _ends_the_run(self, miss: Miss) -> bool:
        """Says whether nothing is left to learn: a repair is refuted, or this is the stub."""
        if self.stops_at == "any miss" or (self.stops_at and not miss.edge):
            self.has_stopped = True
        return self.has_stopped or (self.is_stub and miss.call.error == "NotImplementedError")

    def _time_limit(self, check: Check, hangs: int) -> float:
        """Returns the CPU seconds for the next call.

        After a hang the verdict is in. Later calls only explain it, so they get little time.
        """
        if hangs or (self._is_stuck and not check.terms.is_method):
            return BRIEF
        return check.terms.seconds

    def _note_miss(self, miss: Miss) -> None:
        """Remembers a failed edge or a hang on an ordinary input, to spend less on later calls."""
        if miss.edge:
            self._at_edge[miss.edge].append(miss.call)
        elif miss.call.hung and not miss.check.terms.is_method:
            self._is_stuck = True

    def _note_pass(self, attempt: Attempt) -> None:
        """Remembers that the function passed a case, and whether that was an ordinary one."""
        check = attempt.check
        self.has_passed |= bool(self._calls)
        if self._calls and not check.terms.edge and check.id not in self.passed_ordinary:
            if check.terms.is_method or not self.is_at_an_edge(attempt):
                self.passed_ordinary.add(check.id)

    def _edge_of(self, check: Check, call: Call) -> str | None:
        """Returns the edge that a failed call is put down to, or None for an ordinary miss."""
        if check.terms.edge:
            return check.id
        edge = self.edges.of(call.args, call.expected, self._is_example)
        if not check.terms.is_method:
            return edge
        # A huge input fails by its size, unless small ones at that edge fail too.
        small = self._at_edge.get(edge, [])
        if not self.edges.declared:  # nobody has vouched that the check has other inputs
            small = [each for each in small if each.outcome.ending == call.outcome.ending]
        return edge if small else None

    def attempt(
        self,
        check: Check,
        arguments: Arguments,
        seconds: float | None = None,
        budget: float = float("inf"),
    ) -> Call | None:
        """Runs the check on one input. Returns the call that fails it, or None if it passes."""
        self._calls = []
        return self.judge(
            check,
            arguments,
            lambda args: self._call(check, args, seconds or check.terms.seconds, budget),
        )

    def judge(self, check: Check, arguments: Arguments, make_call: MakeCall) -> Call | None:
        """Returns the call that fails the check, or None. `make_call` makes each call.

        An error that is the check's own fault, and not the student's, is raised.
        """
        student = StandIn(make_call, self.declared, self.correction)
        failure = self._failure(check, student, arguments)
        call = student.refused or student.last
        if student.refused or failure is None:
            return student.refused
        if call is None:
            raise failure
        if not _is_verdict(failure) and self.fails_the_model(check, arguments):
            raise failure
        call.reason = _reason_for(failure)
        call.expected = getattr(failure, "expected", UNKNOWN)
        return call

    def answer_missed(self, miss: Miss) -> Any:
        """Returns the answer to a call that was refused for its type, if its value is wrong too.

        The check never saw that result, so it is replayed here with every type allowed.
        """
        refused = miss.call

        def replay(args: tuple[Any, ...]) -> Call:
            if args != refused.args:
                raise UnsatisfiedAssumption
            return Call(refused.function, args, refused.outcome, self.caller)

        student = StandIn(replay, set(TYPE_FAULTS), self.correction)
        failure = self._failure(miss.check, student, miss.case.arguments)
        return getattr(failure, "expected", UNKNOWN)

    def fails_the_model(self, check: Check, arguments: Arguments) -> bool:
        """Says whether there is a model solution, and it fails the check on this input too."""

        def model(*args: Any) -> Any:
            return plain(self.reference(*copy.deepcopy(args)))

        return bool(self.reference and self._failure(check, model, arguments))

    def _failure(
        self, check: Check, function: Callable[..., Any], arguments: Arguments
    ) -> BaseException | None:
        """Returns what the check raises on this function, or None if it passes or skips."""
        stand_ins = {self.function: function}
        if "reference" in check.inputs.parameters:
            stand_ins["reference"] = self.reference
        try:
            check.inputs.body(**stand_ins, **arguments)
        except (KeyboardInterrupt, Overrun, WorkerFault):
            raise
        except BaseException as failure:  # pytest's own outcomes are not Exceptions
            skipped = isinstance(failure, UnsatisfiedAssumption) or _is_pytest(failure, "Skipped")
            return None if skipped else failure
        return None

    def _call(self, check: Check, args: tuple[Any, ...], seconds: float, budget: float) -> Call:
        """Calls the student's function for a check, and notes how the call ended."""
        if self._at_edge and self._is_at_a_failed_edge(check, args):
            raise UnsatisfiedAssumption  # which skips the case
        try:
            call = self._measured(check, args, seconds)
        except OSError as error:
            raise WorkerFault(str(error)) from error
        self._calls.append(call)
        self.has_returned |= call.returned
        self.has_answered |= call.returned and call.got is not None
        self.has_hung |= call.outcome.ending in ("stalled", "slept")
        if call.too_much_memory:
            call.reason = "but the memory it used grew with the input"
        elif call.returned and self.caller.seconds_used > budget:
            call.reason = "but this check's small inputs had by then used up all of its time"
        return call

    def _is_at_a_failed_edge(self, check: Check, args: tuple[Any, ...]) -> bool:
        """Says whether the call is at an edge that has failed too often to be worth trying."""
        if check.terms.edge:
            return False
        known = self._at_edge.get(self.edges.of(args, is_example=self._is_example), [])
        enough = 1 if check.terms.is_method and self.edges.declared else ENOUGH_MISSES
        return len(known) >= enough or any(call.hung for call in known)

    def _measured(self, check: Check, args: tuple[Any, ...], seconds: float) -> Call:
        """Makes the call in the sandbox, and measures its memory if the check limits that."""
        # Looking for a repeat slows a long call, so the long ones of right code are spared it.
        mode = {"repeats": True} if self._has_missed or not check.terms.is_method else {}
        before, self._fresh_peak = self._fresh_peak, 0
        if check.terms.megabytes is None:
            return self.caller.call(self.function, args, seconds, **mode)
        if mode and (call := self.caller.ask(self.function, args)).error == REPEATS:
            return call
        if mode or not before:
            self.caller.close()  # an old peak would hide a new one
            before = self.caller.peak_memory()
        call = self.caller.call(self.function, args, seconds)  # a look would take memory itself
        if call.returned:
            call.too_much_memory = (
                self.caller.peak_memory() - before > check.terms.megabytes * 2**20
            )
            self._fresh_peak = 0 if call.too_much_memory else before
        return call


def _are_enough(misses: list[Miss], hangs: int, was_hopeless: bool) -> bool:
    """Says whether a check can stop after the last of these misses."""
    last = misses[-1]
    if last.is_own_hang and (was_hopeless or last.check.terms.is_method or hangs >= ENOUGH_HANGS):
        return True
    if last.check.hidden and last.check.tier == ORDINARY:
        return False
    return sum(miss.is_own for miss in misses) == ENOUGH_MISSES


def _first_of(misses: list[Miss]) -> list[Miss]:
    """Returns the misses up to the last of the check's own that is needed to explain them."""
    own = [at for at, miss in enumerate(misses) if miss.is_own]
    return misses[: own[ENOUGH_MISSES]] if len(own) > ENOUGH_MISSES else misses


def _is_verdict(failure: BaseException) -> bool:
    """Says whether the check rejected the result on purpose, and did not just trip over it."""
    return isinstance(failure, AssertionError | Raised) or _is_pytest(failure, "Failed")


def _reason_for(failure: BaseException) -> str:
    """Returns the words that continue "f(x) returned y, ..."."""
    if not _is_verdict(failure):
        return f"which this check cannot use ({type(failure).__name__}: {failure})"
    reason = str(failure).strip() or "which is not right"
    if reason.startswith("DID NOT RAISE"):
        return f"but it should raise {re.findall(r'[A-Za-z]+', reason)[-1]}"
    return reason


def _is_pytest(failure: BaseException, outcome: str) -> bool:
    """Says whether the failure is that outcome of pytest's, such as "Skipped".

    It goes by name, because importing pytest would double the time that `check` takes.
    """
    return type(failure).__name__ == outcome and not isinstance(failure, Exception)
