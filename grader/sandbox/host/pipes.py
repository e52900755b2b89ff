"""Talking to a worker without ever blocking on it."""

import os
import queue
import select
import sys
import threading
from typing import IO


class PolledPipes:
    def __init__(self, to_worker: IO[bytes], from_worker: IO[bytes]) -> None:
        self.out, self.into, self.unsent = to_worker.fileno(), from_worker.fileno(), b""
        os.set_blocking(self.out, False)
        self.poller = select.poll()
        self.poller.register(self.into, select.POLLIN)

    def send(self, data: bytes) -> None:
        """Writes as much as the pipe takes now, and keeps the rest for later."""
        self.unsent += data
        try:
            self.unsent = self.unsent[os.write(self.out, self.unsent) :]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self.unsent = b""  # receive() will see the end

    def receive(self, seconds: float) -> bytes | None:
        """Returns the next bytes, None if nothing came in time, or b"" if the worker is gone."""
        if self.unsent:
            self.send(b"")
        return os.read(self.into, 2**16) if self.poller.poll(seconds * 1000) else None


class ThreadedPipes:
    """Does the work of PolledPipes on Windows, which cannot poll a pipe."""

    def __init__(self, to_worker: IO[bytes], from_worker: IO[bytes]) -> None:
        self.to_worker, self.from_worker = to_worker, from_worker
        self.chunks: queue.Queue[bytes] = queue.Queue(maxsize=32)
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        try:
            while chunk := self.from_worker.read(2**16):
                self.chunks.put(chunk)
        except (OSError, ValueError):
            pass  # closed under us
        self.chunks.put(b"")

    def send(self, data: bytes) -> None:
        try:
            self.to_worker.write(data)
        except OSError:
            self.chunks.put(b"")

    def receive(self, seconds: float) -> bytes | None:
        try:
            return self.chunks.get(timeout=seconds)
        except queue.Empty:
            return None


Pipes = ThreadedPipes if sys.platform == "win32" else PolledPipes
