"""The ways to hide the machine from a worker. Each leaves it the standard library and a scratch."""

import contextlib
import functools
import os
import re
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .syscalls import seccomp_program

LANDLOCK, OTHER_USER, LIMITS_ONLY = "landlock", "user", "limits"
STDLIB = Path(os.__file__).parent
NOT_STDLIB = re.compile("site-packages|dist-packages|test|idlelib|ensurepip|config-.*")
SPARE_USER_IDS = range(61_000, 65_000)


@functools.cache
def best_route() -> str:
    """Returns the strictest route that this machine offers."""
    if sys.platform != "linux":
        return LIMITS_ONLY
    import ctypes

    import landlock

    ctypes.set_errno(0)  # the library reads it even after a call that worked
    try:
        landlock.landlock_abi_version()
    except (OSError, ValueError):
        return OTHER_USER if os.geteuid() == 0 else LIMITS_ONLY
    return LANDLOCK


@contextlib.contextmanager
def prepared(route: str, packages: tuple[Path, ...]) -> Iterator[tuple[Path, dict[str, Any]]]:
    """Yields a fresh scratch folder, and the plan that the worker carries out in confine.py."""
    plan: dict[str, Any] = {}
    jail = _jail(packages, os.getpid()).name if route == OTHER_USER else None
    scratch = Path(tempfile.mkdtemp(prefix="factorkit-", dir=jail))
    try:
        if route != LIMITS_ONLY and (program := seccomp_program()):
            plan["seccomp"] = program.hex()
        if route == LANDLOCK:
            plan["ruleset"] = _ruleset(scratch, packages)
        if route == OTHER_USER:
            user = secrets.choice(SPARE_USER_IDS)
            os.chown(scratch, user, user)
            plan.update(user=user, jail=jail, scratch_in_jail=f"/{scratch.name}")
        yield scratch, plan
    finally:
        if "ruleset" in plan:
            os.close(plan["ruleset"])
        with contextlib.suppress(RecursionError):  # a thousand nested folders
            shutil.rmtree(scratch, ignore_errors=True)


@functools.cache
def _stdlib() -> tuple[Path, ...]:
    """Returns the standard library's files and folders.

    They are listed one by one, because installed packages may live inside the same folder.
    """
    entries = {*STDLIB.iterdir(), *(Path(p) for p in sys.path if p.endswith("lib-dynload"))}
    return tuple(e for e in entries if not NOT_STDLIB.fullmatch(e.name) and e.exists())


def _ruleset(scratch: Path, packages: tuple[Path, ...]) -> int:
    """Returns the descriptor of Landlock rules that allow only what a worker needs."""
    import ctypes

    from landlock import FSAccess, Ruleset

    ctypes.set_errno(0)
    rules = Ruleset()
    rules.allow(STDLIB, *(package.parent for package in packages), rules=FSAccess.READ_DIR)
    rules.allow(*_stdlib(), *packages, rules=FSAccess.READ_FILE)
    rules.allow(
        *(path for path in _stdlib() if path.name == "lib-dynload"), rules=FSAccess.READ_DIR
    )
    rules.allow(os.devnull, rules=FSAccess.READ_FILE | FSAccess.WRITE_FILE)
    rules.allow(scratch)
    return int(rules._fd)


@functools.cache
def _jail(packages: tuple[Path, ...], owner: int) -> "tempfile.TemporaryDirectory[str]":
    """Returns a root folder with copies of what may be read, at the same paths.

    There is one for each process. Another user alone could still write to /tmp and read whatever is
    world-readable, and could not read a Python that lives in a private home folder.
    """
    jail = tempfile.TemporaryDirectory(prefix="factorkit-jail-", ignore_cleanup_errors=True)
    root = Path(jail.name)
    unused = shutil.ignore_patterns("*.opt-?.pyc")
    for source in (*_stdlib(), *packages):
        copy = root / source.relative_to("/")
        copy.parent.mkdir(parents=True, exist_ok=True)
        if source.is_dir():
            shutil.copytree(source, copy, ignore=unused, dirs_exist_ok=True)
        else:
            shutil.copy2(source, copy)
    (root / "dev").mkdir()
    (root / "dev/null").touch()
    for path in root.rglob("*"):
        path.chmod(0o755)
    (root / "dev/null").chmod(0o666)
    root.chmod(0o711)
    return jail
