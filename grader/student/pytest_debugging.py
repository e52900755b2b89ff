"""Brings a check's calls into pytest's own process, for --pdb, breakpoint() and editors."""

import bdb
import contextlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import FrameType, TracebackType
from typing import Any

import pytest

from ..sandbox.host.calls import Call
from ..sandbox.wire import PACKAGE
from .calls_to_debug import PublicCalls, stops_in
from .debug import arguments_of
from .own_code import own_function
from .workspace import Workspace

LINES_OF_A_STALL = 5000


def _is_attended() -> bool:
    """Says whether anyone could answer a prompt.

    Windows cannot tell its null device from a console.
    """
    try:
        has_no_input = os.path.samestat(os.fstat(0), Path(os.devnull).stat())
    except OSError:
        return False
    return "CI" not in os.environ and (sys.platform == "win32" or not has_no_input)


IS_ATTENDED = _is_attended()  # now, before pytest takes over the input


class Stalled(BaseException):
    """Ends a call that did not come back in the sandbox."""


def is_being_debugged() -> bool:
    """Says whether a debugger, such as an editor's, is attached to this process."""
    monitoring = getattr(sys, "monitoring", None)
    is_traced = sys.gettrace() and "coverage" not in type(sys.gettrace()).__module__
    return bool(is_traced or "pydevd" in sys.modules or (monitoring and monitoring.get_tool(0)))


def run_again(
    workspace: Workspace, name: str, check: str, wants_post_mortem: bool
) -> TracebackType | None:
    """Repeats a check's calls here if anyone is debugging. Returns where to hold a post-mortem.

    The verdict is the sandbox's, whatever happens here.
    """
    work, is_debugged = workspace.submission(), is_being_debugged()
    if not (wants_post_mortem or is_debugged or (IS_ATTENDED and stops_in(work))):
        return None
    calls = PublicCalls(workspace, work, name, check)
    if not calls.made and not calls.failing:
        return None
    to_follow, to_examine = _calls_to_repeat(calls, is_debugged, wants_post_mortem)
    # The sandbox forgives an import that only other functions need, and this process cannot.
    with contextlib.suppress(ImportError), own_function(workspace, work, name) as function:
        for call in to_follow:
            _quietly(function, arguments_of(call))
        if to_examine:
            return _where_it_ends(function, arguments_of(to_examine), to_examine.stalled)
    return None


def _calls_to_repeat(
    calls: PublicCalls, is_debugged: bool, wants_post_mortem: bool
) -> tuple[list[Call], Call | None]:
    """Returns the calls to make for the sake of breakpoints, and any call for a post-mortem."""
    failing, stopping = calls.failing, calls.first_to_stop() if IS_ATTENDED else None
    if is_debugged:
        to_follow = [failing] if failing else calls.made
    else:
        to_follow = [stopping] if stopping else []
    if wants_post_mortem and not stopping and failing and (failing.stalled or not failing.hung):
        return to_follow, failing
    return to_follow, None


def _quietly(function: Callable[..., Any], args: list[Any]) -> None:
    try:
        function(*args)
    except (bdb.BdbQuit, pytest.exit.Exception):
        raise
    except (Exception, SystemExit):
        pass


def _where_it_ends(
    function: Callable[..., Any], args: list[Any], stalls: bool
) -> TracebackType | None:
    """Makes the call, and returns a traceback at its raise, in its loop or at its return.

    The variables are as they were then.
    """
    last: TracebackType | None = None
    lines, earlier = 0, sys.gettrace()

    def follow(frame: FrameType, event: str, _: Any) -> Any:
        nonlocal last, lines
        if frame.f_globals.get("__package__") != PACKAGE:
            return None
        last, lines = TracebackType(None, frame, frame.f_lasti, frame.f_lineno or 0), lines + 1
        if stalls and lines > LINES_OF_A_STALL and event == "line":
            raise Stalled
        return follow

    sys.settrace(follow)
    try:
        with contextlib.suppress(Stalled):
            function(*args)
    except (Exception, SystemExit) as error:
        return error.__traceback__
    finally:
        sys.settrace(earlier)
    return last
