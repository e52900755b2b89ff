"""What Windows, macOS and later Pythons do differently, as far as it can be shown anywhere."""

import subprocess
import sys
import time

import psutil
import pytest
from support import run

from factorkit.grader.sandbox.host import meter
from factorkit.grader.sandbox.host.outcome import Frame, frames_in_dump

OWN = """(most recent call first):
  File "C:\\Temp\\exercises\\rho.py", line 9 in step
  File "C:\\Temp\\exercises\\rho.py", line 30 in floyd
  File "C:\\kit\\grader\\sandbox\\worker.py", line 90 in call
"""
C_STACK = """
Current thread's C stack trace (most recent call first):
  Binary file "/usr/bin/python3.14", at _Py_DumpStack+0x42 [0x5b27f7d7147e]
"""
OTHER_THREAD = '\nThread 0x01 (most recent call first):\n  File "threading.py", line 1 in join\n'


@pytest.mark.parametrize("after", ["", C_STACK, OTHER_THREAD])
def test_the_students_lines_are_found_whatever_follows_them_in_a_dump(after):
    earlier = OWN.replace("line 9", "line 8")
    assert frames_in_dump(earlier + OWN + after) == [
        Frame("rho.py", 30, "floyd"),
        Frame("rho.py", 9, "step"),
    ]


def test_a_sleeper_is_stopped_where_the_system_calls_it_running(monkeypatch):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as sleeper:
        monkeypatch.setattr(psutil.Process, "status", lambda self: "running")
        monkeypatch.setattr(sys, "platform", "darwin")
        watch, verdict = meter.Meter(sleeper.pid, 0.3, 2**30), None
        while not verdict:
            time.sleep(meter.TICK)
            verdict = watch.verdict()
        sleeper.kill()
    assert verdict == "slept"


@pytest.mark.skipif(sys.platform != "linux", reason="it shrinks the stack as Linux allows")
def test_a_small_main_stack_is_no_limit_on_a_deep_one():
    program = """
import resource, sys
from factorkit.grader.sandbox.worker import on_a_deep_stack
resource.setrlimit(resource.RLIMIT_STACK, (2**20, 2**20))
sys.setrecursionlimit(10_000)
class Down:  # a call by way of C uses the C stack in later Pythons too
    def __call__(self, n): return n and self(n - 1)
def deep():
    try: Down()(10_000)
    except RecursionError: print("too deep")
"""
    assert run(sys.executable, "-c", program + "on_a_deep_stack(deep)")[:2] == (0, "too deep\n")
    if sys.version_info < (3, 12):  # which began to guard the C stack itself
        assert run(sys.executable, "-c", program + "deep()").code != 0
