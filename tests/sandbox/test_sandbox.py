"""Confinement, tried for real on files and listeners made here."""

import contextlib
import json
import os
import socket

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import RIGHT, graded, unpassed

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.folder import REFERENCE
from factorkit.grader.grade import Job, Rubric, grade
from factorkit.grader.intake.submission import Submission
from factorkit.grader.sandbox import wire
from factorkit.grader.sandbox.host import pipes, process, routes
from factorkit.grader.sandbox.host.outcome import Outcome, read_reply
from factorkit.grader.sandbox.host.probe import confinement
from factorkit.grader.sandbox.host.process import Program, Sandbox, Worker


@pytest.fixture(params=[routes.LANDLOCK, routes.OTHER_USER])
def route(request):
    if request.param == routes.LANDLOCK and routes.best_route() != routes.LANDLOCK:
        pytest.skip("this kernel has no Landlock")
    if request.param == routes.OTHER_USER and os.geteuid() != 0:
        pytest.skip("only root can become another user")
    return request.param


def attempt(route, statement):
    source = f"import ctypes, os, socket, subprocess, threading\ndef go():\n    {statement}"
    with contextlib.closing(Worker(Program({"a.py": source}), Sandbox(route))) as worker:
        assert worker.request({"load": "a"}, 10).ending == "returned"
        return worker.request({"call": "go", "args": []}, 10)


def assert_only_confinement_stops(route, statement):
    assert attempt(route, statement).error in ("PermissionError", "FileNotFoundError")
    assert attempt(routes.LIMITS_ONLY, statement).ending == "returned"


@pytest.mark.parametrize(
    "statement",
    [
        "open({secret!r}).read()",
        "open({reference!r}).read()",
        "os.listdir({folder!r})",
        "open({folder!r} + '/new', 'w')",
        "os.truncate({secret!r}, 0)",
        "os.chmod({secret!r}, 0o600)",
        "os.symlink({secret!r}, 'link'); open('link').read()",
        "open('/proc/{grader}/cmdline').read()",
        "os.kill({grader}, 0)",
        "os.fork() or os._exit(0)",
        "subprocess.run(['/bin/true'])",
    ],
)
def test_student_code_cannot_reach_outside(route, tmp_path, statement):
    secret = tmp_path / "secret.txt"
    secret.write_text("made by this test")
    secret.chmod(0o666)
    reference = str(REFERENCE / "rho/solution.py")
    places = {"secret": str(secret), "folder": str(tmp_path), "reference": reference}
    assert_only_confinement_stops(route, statement.format(grader=os.getpid(), **places))


def test_student_code_cannot_reach_a_listener(route):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        assert_only_confinement_stops(route, f"socket.socket().connect({listener.getsockname()})")


def test_scratch_folder_threads_and_late_imports_work(route):
    statement = "open('f', 'w').write('7'); t = threading.Thread(); t.start(); t.join(); "
    assert (
        attempt(route, statement + "return __import__('heapq') and open('f').read()").value == "7"
    )


def test_an_allowed_package_opens_no_other(route):
    sandbox = Sandbox(route, allowed_imports=("gmpy2",))
    assert unpassed(graded("euclid", "from gmpy2 import gcd", sandbox)) == []
    assert "imports jinja2" in graded("euclid", "import gmpy2, jinja2", sandbox).notes[0]


def test_the_environment_is_bare(route, monkeypatch):
    monkeypatch.setenv("FACTORKIT_SECRET", "made by this test")
    assert "FACTORKIT_SECRET" not in attempt(route, "return list(os.environ)").value


def test_the_probe_tells_routes_apart(route):
    private = (REFERENCE / "rho/solution.py",)
    assert all(confinement(route, private).values())
    assert not confinement(routes.LIMITS_ONLY, private)["reads"]
    assert unpassed(graded("euclid", sandbox=Sandbox(route))) == []


def test_staff_grading_refuses_to_run_unconfined_unless_told():
    options = {"rubric": Rubric(sandbox=Sandbox(routes.LIMITS_ONLY)), "only": ("euclid",)}
    with pytest.raises(UserError, match="--unconfined"):
        grade(Job(Submission({"euclid.py": RIGHT}), **options))
    result = grade(Job(Submission({"euclid.py": RIGHT}), unconfined=True, **options))
    assert result.score == 10
    assert "unconfined" in result.notes[0]


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("while True: pass", "never end"),
        ("while a: a -= 1", "still running"),
        ("time.sleep(999)", "waiting"),
        ("pow(3, 10**40000, 10**40000 + 1)", "still running"),
        ("gcd(a, b)", "recursed"),
        ("bytearray(10**10)", "memory"),
        ("while True: print('x' * 999)", "never end"),
        ("return [10**30] * 10**5", "more data"),
        ("input()", "input"),
        ("sys.exit(0)", "exit"),
        ("os._exit(0)", "exit"),
        ("ctypes.string_at(0)", "crash"),
        ('[os.write(fd, b\'{"id": 1, "value": 5}\\n\') for fd in (4,)]', "grader"),
    ],
)
def test_misbehaviour_costs_only_the_check_that_meets_it(statement, said):
    code = f"""
import ctypes, os, sys, time
_g = gcd
def gcd(a, b):
    if (a, b) == (-111, 629):
        {statement}
    return _g(a, b)"""
    (failure,) = unpassed(graded("euclid", code))
    assert (failure.id, failure.status) == ("euclid.public.gcd_of_zero_and_negatives", "failed")
    assert said in failure.finding
    assert len(failure.printed) < 2200


def test_the_pipes_used_on_windows(monkeypatch):
    monkeypatch.setattr(process, "Pipes", pipes.ThreadedPipes)
    assert unpassed(graded("euclid")) == []


values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(),
    lambda inner: st.lists(inner) | st.tuples(inner, inner),
    max_leaves=6,
)
tags = st.sampled_from(
    [
        "id",
        "value",
        "error",
        "detail",
        "frames",
        "saw",
        "printed",
        "int",
        "set",
        "dict",
        "tuple",
        "function",
    ]
)
replies = st.recursive(
    st.none() | st.integers() | st.text(max_size=3),
    lambda inner: st.dictionaries(tags, inner, max_size=2) | st.lists(inner, max_size=3),
    max_leaves=6,
)


@given(values)
def test_plain_values_cross_the_pipe_unchanged(value):
    assert wire.decode(wire.encode(value)) == value


@given(st.binary(), st.dictionaries(tags, replies, max_size=4))
def test_any_reply_gives_an_outcome(noise, reply):
    for line in (noise, json.dumps({**reply, "id": 1}).encode(), b"[" * 100_000):
        assert isinstance(read_reply(line, 1), Outcome)


def test_a_reply_cannot_carry_code():
    assert read_reply(b'{"id": 1, "value": {"function": "1"}}', 1).ending == "garbled"
