"""Turns an endless loop in a check itself into a fault of the grader, so that no run hangs."""

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator

OWN_CPU_SECONDS = 60.0  # the grader's, not the student's; a check needs well under one


class Overrun(RuntimeError):
    """The check itself would not end."""


@contextlib.contextmanager
def watchdog(patience: float = 1) -> Iterator[None]:
    """Raises Overrun if the block uses more than `patience` times OWN_CPU_SECONDS."""
    has_no_timer = sys.platform in ("win32", "emscripten")
    if has_no_timer or threading.current_thread() is not threading.main_thread():
        yield  # there are no timer signals here
        return

    def give_up(*_: object) -> None:
        raise Overrun(f"the check itself ran for {OWN_CPU_SECONDS * patience:g} s")

    handler = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, OWN_CPU_SECONDS * patience)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
