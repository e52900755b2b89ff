"""The command that serves the marking page."""

import importlib.util
from pathlib import Path
from typing import Any

from ..arguments import UNCONFINED, Arguments, command, positive
from ..errors import UserError

NEEDED = ("flask", "tomlkit", "pypdfium2", "PIL")
LAST_PORT = 65_535


def register(subcommands: Any) -> None:
    option = command(subcommands, review).add_argument
    option("course", type=Path, metavar="COURSE", help="the course folder")
    option(
        "--port",
        type=positive,
        default=0,
        metavar="N",
        help="the port to listen on (default: any free one)",
    )
    option("--no-browser", action="store_true", help="print the address, but do not open it")
    option("--unconfined", action="store_true", help=UNCONFINED)


def review(args: Arguments) -> None:
    """Mark written work and settle notices, in a page that only this computer can open.

    It writes to marks.csv and course.toml. Press Ctrl-C to stop it.
    """
    if not all(map(importlib.util.find_spec, NEEDED)):
        raise UserError('The marking page needs the review extra: pip install ".[review]"')
    if args.port > LAST_PORT:
        raise UserError(f"--port can be at most {LAST_PORT}.")
    from ..course.grading.results import Machines
    from .desk import Desk
    from .serving import serve

    serve(Desk(args.course, Machines(unconfined=args.unconfined)), args.port, not args.no_browser)
