"""Runs in the student's Python inside the page, as a worker's process does elsewhere."""

import faulthandler
import os
import signal
import sys
import time
from types import FrameType, TracebackType

from ..sandbox.child.worker import Message, Server

STREAMS = (("requests", os.O_RDONLY), ("replies", os.O_WRONLY), ("trace", os.O_WRONLY))


class BrowserServer(Server):
    def describe(self, error: BaseException) -> Message:
        """Frees a deep traceback link by link. All at once, it overflows the browser's stack."""
        links: list[TracebackType] = []
        link = error.__traceback__
        while link:
            links.append(link)
            link = link.tb_next
        frames = [each.tb_frame for each in links]
        described = super().describe(error)
        links.reverse()
        while links:
            links.pop()
        while frames:
            frames.pop()
        return described

    def stop(self, _: int, frame: FrameType | None) -> None:
        """Ends a call whose time is up. The device throws in JavaScript, past any `except`."""
        faulthandler.dump_traceback(self.trace, all_threads=False)
        os.write(os.open("/dev/stop", os.O_WRONLY), b"x")

    def answer_one(self) -> None:
        self.answer(self.requests.readline())


def start(folder: str) -> BrowserServer:
    """Returns a server for the files in that folder. page/box.ts has made the devices."""
    os.chdir(folder)
    for descriptor, (name, mode) in enumerate(STREAMS):
        device = os.open(f"/dev/{name}", mode)
        os.dup2(device, descriptor)
        os.close(device)
    time.sleep = _sleep  # type: ignore[assignment]
    sys.dont_write_bytecode = True
    server = BrowserServer()
    if sys.platform != "win32":
        signal.signal(signal.SIGUSR1, server.stop)
    return server


def _sleep(seconds: float) -> None:
    """Waits in a way that the time limit can interrupt."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        pass
