"""A loop is stopped early only if it could never have ended."""

import contextlib
import sys

import pytest

from factorkit.grader.sandbox.host.outcome import REPEATS
from factorkit.grader.sandbox.host.process import Program, Sandbox, Worker

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it has no CPU timer")
HEAD = """
import itertools, random, time
LONG, calls = 400_000, 0
def counted():
    global calls
    calls += 1
    return calls < LONG
class Box:
    left = LONG
def numbers():
    yield from [0] * LONG
def go():
"""


def outcome_of(body):
    source = HEAD + "".join(f"    {line}\n" for line in body.split("\n"))
    with contextlib.closing(Worker(Program({"a.py": source}), Sandbox())) as worker:
        assert worker.request({"load": "a"}, 10).ending == "returned"
        return worker.request({"call": "go", "args": [], "repeats": True}, 5)


@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        "while True:\n    pass",
        "x = 1\nwhile x:\n    x = x * 3 % 7",
        "x, steps, seen = 1, 0, []\nwhile x:\n    steps += 1\n    seen.append(x)",
        "def f(x): return x * x % 11\nx = 2\nwhile x != 0:\n    x = f(x)",
        "while True:\n    try:\n        while True:\n            x = 1\n    except Exception: pass",
    ],
)
def test_a_loop_that_repeats_is_stopped(body):
    assert outcome_of(body).error == REPEATS


@pytest.mark.parametrize(
    "body",
    [
        "while counted():\n    x = 1",
        "box = Box()\nwhile box.left:\n    box.left -= 1",
        "it = numbers()\nwhile next(it, 1) == 0:\n    x = 1",
        "it = itertools.count()\nwhile next(it) < LONG:\n    x = 1",
        "pop = ([1] + [0] * LONG).pop\nwhile not pop():\n    x = 1",
        "random.seed(1)\nwhile random.random() > 2e-6:\n    x = 1",
        "end = time.process_time() + 0.1\nwhile time.process_time() < end:\n    x = 1",
        "a = []\nb = a\nwhile len(b) < LONG:\n    a.append(0)",
        "k = 0\ndef done(): return k > LONG\nwhile not done():\n    k += 1",
        "for _ in range(LONG):\n    x = 2\n    while x:\n        x -= 1",
        "def ones():\n    while True:\n        yield 1\nsum(itertools.islice(ones(), 5 * LONG))",
        "k = 0\nwhile locals()['k'] < LONG:\n    k += 1",
    ],
)
def test_a_loop_whose_state_is_out_of_sight_runs_to_its_end(body):
    assert outcome_of(body).ending == "returned"
