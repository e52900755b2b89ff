"""Runs one function over many items on a dask cluster, whose workers must be like this machine."""

import asyncio
import contextlib
import functools
import hashlib
import importlib.metadata
import importlib.util
import itertools
import logging
import pickle
import platform
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any, TypeVar

import factorkit

from .errors import UserError
from .files import ROOT

Item = TypeVar("Item")
Answer = TypeVar("Answer")

SHAPE_THE_GRADES = ("hypothesis", "sympy")
SECONDS_TO_CONNECT, SECONDS_WITHOUT_A_WORKER, SECONDS_BETWEEN_LOOKS = 10, 30, 1
SECONDS_TO_FETCH = 10
SAVED = "Finished work is saved: run the command again."


@functools.cache
def environment(packages: tuple[str, ...]) -> dict[str, str]:
    """Returns the version of everything on this machine that a grade can depend on."""
    code = hashlib.sha256()
    for folder in ("grader", "reference"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            code.update(path.read_bytes())
    found = {
        "factorkit": f"{factorkit.__version__} (code {code.hexdigest()[:8]})",
        "Python": platform.python_version().rpartition(".")[0],
    }
    providers = importlib.metadata.packages_distributions()
    for name in (*SHAPE_THE_GRADES, *packages):
        if importlib.util.find_spec(name):
            versions = map(importlib.metadata.version, providers.get(name, [])[:1])
            found[name] = next(versions, "of no version")
    return found


def _for_workers(packages: tuple[str, ...]) -> Callable[..., tuple[str, Any]]:
    """Returns a function that gives how a worker differs from this machine, or a task's answer.

    It is nested so that dask sends its code, since a worker may have another factorkit, or none.
    """
    ours, module = environment(packages), __name__

    def run(task: bytes = b"") -> tuple[str, Any]:
        try:
            theirs = importlib.import_module(module).environment(packages)
        except (ImportError, AttributeError):
            return f"lacks factorkit {ours['factorkit']}", None
        for name, version in ours.items():
            if name not in theirs:
                return f"lacks {name} {version}", None
            if theirs[name] != version:
                return f"has {name} {theirs[name]}, and this machine has {version}", None
        if not task:
            return "", None
        function, item = pickle.loads(task)
        return "", function(item)

    return run


def _require_alike(worker: str, difference: str) -> None:
    if difference:
        raise UserError(
            f"{worker} {difference}, so its grades could differ. Install the same on every worker, "
            "and run the command again."
        )


def on_cluster(
    function: Callable[[Item], Answer],
    items: Iterable[Item],
    address: str,
    packages: tuple[str, ...] = (),
) -> Iterator[tuple[Item, Answer]]:
    """Yields each item with its answer, as they finish. Workers must have these packages too."""
    run, waiting = _for_workers(packages), iter(items)
    with _client(address) as client:
        for worker, (difference, _) in client.run(run).items():
            _require_alike(f"The worker at {worker}", difference)
        running: dict[Any, Item] = {}
        while True:
            room = max(0, 2 * _threads(client) - len(running))
            for item in itertools.islice(waiting, room):
                task = pickle.dumps((function, item))
                running[client.submit(run, task, pure=False, retries=2)] = item
            if not running:
                return
            for future in _finished(client, list(running)):
                try:
                    difference, answer = future.result(timeout=SECONDS_TO_FETCH)
                except (TimeoutError, asyncio.TimeoutError):  # its worker has gone, so it is redone
                    break
                _require_alike("A worker that has just joined", difference)
                yield running.pop(future), answer


def _threads(client: Any) -> int:
    """Returns how many tasks can run at once. If no worker is there, it waits a while for one."""
    deadline = time.monotonic() + SECONDS_WITHOUT_A_WORKER
    while not (threads := sum(client.nthreads().values())):
        if time.monotonic() > deadline:
            raise UserError(
                f"The cluster had no worker for {SECONDS_WITHOUT_A_WORKER} s. Start some. {SAVED}"
            )
        time.sleep(SECONDS_BETWEEN_LOOKS)
    return int(threads)


def _finished(client: Any, futures: list[Any]) -> list[Any]:
    """Returns the futures that are done, after waiting a moment for the first of them."""
    deadline = time.monotonic() + SECONDS_BETWEEN_LOOKS
    while time.monotonic() < deadline and not any(future.done() for future in futures):
        time.sleep(0.02)
    if client.status != "running":
        raise ConnectionError
    return [future for future in futures if future.done()]


@contextlib.contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise UserError('--scheduler needs the cluster extra: pip install ".[cluster]".') from error
    for log in map(logging.getLogger, ("distributed", "distributed.client", "asyncio")):
        # Their tracebacks would bury the one line that says what went wrong.
        log.handlers, log.propagate = [logging.NullHandler()], False
    try:
        client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UserError(f"No dask scheduler answers at {address}. Check the address.") from error
    try:
        _threads(client)
        yield client
    except UserError:
        raise
    except KilledWorker as error:
        raise UserError(f"Workers kept dying, perhaps for lack of memory. {SAVED}") from error
    except Exception as error:
        is_lost = isinstance(error, OSError | CancelledError) or client.status != "running"
        if not is_lost:
            raise
        raise UserError(f"The scheduler at {address} was lost. {SAVED}") from error
    finally:
        with contextlib.suppress(Exception):
            client.close(timeout=SECONDS_BETWEEN_LOOKS)
