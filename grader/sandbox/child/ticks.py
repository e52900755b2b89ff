"""Inside the worker: a look at the running code every few milliseconds of its CPU time."""

import signal
import sys
from collections.abc import Callable
from types import FrameType

TICK = 0.008
Listener = Callable[[FrameType | None], None]


class Ticker:
    """Calls a listener at each tick of CPU time.

    The timer runs all the time, because starting one for each call would slow every call.
    """

    def __init__(self) -> None:
        self._listener: Listener | None = None
        self._wait = 0
        if sys.platform != "win32":  # which has no timer signals, so only the parent's limit holds
            signal.signal(signal.SIGVTALRM, self._on_tick)
        if sys.platform not in ("win32", "emscripten"):  # in a browser, the page sends the ticks
            signal.setitimer(signal.ITIMER_VIRTUAL, TICK, TICK)

    def listen(self, listener: Listener | None, after: int = 2) -> None:
        """Sets the listener, which is first called `after` ticks from now. None removes it."""
        self._wait, self._listener = after, listener

    def _on_tick(self, _: int, frame: FrameType | None) -> None:
        self._wait -= 1
        if self._listener and self._wait <= 0:
            self._wait = 100  # so that a slow listener is not interrupted by itself
            try:
                self._listener(frame)
            finally:
                self._wait = 1
