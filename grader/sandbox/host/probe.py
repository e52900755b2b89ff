"""Finds out what really holds on this machine, by trying it from inside a worker."""

import contextlib
import functools
import os
import tempfile
from pathlib import Path

from . import routes
from .process import Program, Sandbox, Worker, WorkerFault

GUARANTEES = ("reads", "writes", "sockets", "processes", "signals")
PROBE = """
import _socket, os

def refused(attempt):
    try:
        attempt()
    except OSError:
        return True
    return False

def fork():
    if os.fork() == 0:
        os._exit(0)

def probe(private_files, open_folder, grader):
    return [
        all(refused(lambda: open(file, "rb").close()) for file in private_files),
        refused(lambda: open(open_folder + "/escaped", "w").close()),
        refused(lambda: _socket.socket().close()),
        refused(fork),
        refused(lambda: os.kill(grader, 0)),
    ]
"""


@functools.cache
def confinement(route: str | None, private_files: tuple[Path, ...]) -> dict[str, str | bool]:
    """Returns the route in use, and for each guarantee whether the worker was stopped."""
    route = route or routes.best_route()
    held = [False] * len(GUARANTEES)
    if route != routes.LIMITS_ONLY:
        try:
            held = _tried(route, private_files) or held
        except WorkerFault:  # an emulator or a strict container can refuse the whole set-up
            return confinement(routes.LIMITS_ONLY, ())
    return {"route": route, **dict(zip(GUARANTEES, held, strict=True))}


def _tried(route: str, private_files: tuple[Path, ...]) -> list[bool] | None:
    worker = Worker(Program({"probe.py": PROBE}), Sandbox(route))
    with contextlib.closing(worker), tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        args = [[str(file.resolve()) for file in private_files], folder, os.getpid()]
        worker.request({"load": "probe"}, 10)
        return worker.request({"call": "probe", "args": args}, 10).value if worker.alive else None
