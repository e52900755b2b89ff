"""Measures a worker from outside, where student code cannot tamper."""

import sys
import time
from collections.abc import Callable
from pathlib import Path

from .outcome import Ending

TICK = 0.02
PATIENCE = 60  # wall seconds allowed per CPU second; only a hopelessly busy machine gets there


class Meter:
    """Times one call. Waiting for a CPU counts as nothing, so a busy machine changes no score."""

    def __init__(
        self, pid: int, seconds: float, memory: int, on_loan: Callable[[], float] = float
    ) -> None:
        """Starts timing. `on_loan` gives the CPU time that another process has spent for it."""
        import psutil  # only calls that outlast a tick get here

        self.process = psutil.Process(pid)
        self.seconds, self.memory, self.on_loan = seconds, memory, on_loan
        self.start = self.cpu = self._cpu()
        self.began = self.ticked = time.monotonic()
        self.asleep = 0.0

    def _cpu(self) -> float:
        return sum(self.process.cpu_times()[:2]) + self.on_loan()

    def verdict(self) -> Ending | None:
        """Returns why the call must stop, or None to let it go on."""
        now = time.monotonic()
        cpu = self._cpu()
        # Windows and macOS call a sleeping process running, so there only progress tells.
        waiting = sys.platform != "linux" or self.process.status() in ("sleeping", "idle")
        if cpu == self.cpu and waiting:
            self.asleep += min(now - self.ticked, 2 * TICK)
        self.cpu, self.ticked = cpu, now
        if cpu - self.start > self.seconds:
            return "stalled"
        if self.asleep > self.seconds:
            return "slept"
        if sys.platform != "linux" and self.process.memory_info().rss > self.memory:
            return "memory"
        if now - self.began > PATIENCE * (self.seconds + 1):
            raise TimeoutError("this machine is too busy to time student code fairly")
        return None


def cpu_seconds(pid: int) -> float:
    """Returns the CPU time that the process has used, as user and system together."""
    import psutil

    return sum(psutil.Process(pid).cpu_times()[:2])


def peak_memory(pid: int) -> int:
    """Returns the most bytes that the process has held in memory."""
    if sys.platform == "linux":
        status = Path(f"/proc/{pid}/status").read_text(errors="replace")
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024
    import psutil

    info = psutil.Process(pid).memory_info()
    return int(getattr(info, "peak_wset", info.rss))  # macOS keeps no peak
