"""Runs one function over many items, in local processes or on a dask cluster."""

import contextlib
import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from .errors import UserError

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def cores() -> int:
    """Returns how many processors this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(
    function: Callable[[Item], Answer],
    items: Iterable[Item],
    jobs: int | None = None,
    scheduler: str | None = None,
    packages: tuple[str, ...] = (),
) -> Iterator[tuple[Item, Answer]]:
    """Yields each item with the function's answer for it, in the order that they finish.

    Only a few are in hand at once, so memory stays flat. A cluster must have the `packages`.
    """
    waiting = iter(items)
    if scheduler:
        from .cluster import on_cluster

        yield from on_cluster(function, waiting, scheduler, packages)
        return
    if jobs == 1:
        yield from ((item, function(item)) for item in waiting)
        return
    with _local(jobs or cores()) as (executor, width):
        running: dict[Future[Answer], Item] = {}
        while True:
            for item in itertools.islice(waiting, 2 * width - len(running)):
                running[executor.submit(function, item)] = item
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()


@contextlib.contextmanager
def _local(jobs: int) -> Iterator[tuple[Executor, int]]:
    # Spawned, not forked: a fork would inherit the course's lock and keep it after a kill.
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool, jobs
    except BaseException as error:
        for child in multiprocessing.active_children():
            child.terminate()
        if isinstance(error, BrokenProcessPool):
            raise UserError(
                "A helper process was killed, perhaps for lack of memory. Finished work is "
                "saved: run the command again, with fewer --jobs if it recurs."
            ) from error
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Makes a child process leave Ctrl-C to its parent, and not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def watch() -> None:
        assert parent
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
