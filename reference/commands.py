"""The commands that need the solutions."""

from pathlib import Path
from typing import Any

from factorkit.grader import files
from factorkit.grader.arguments import Arguments, command, positive
from factorkit.grader.console import say

METHODS = ("trial", "fermat", "golomb", "rho", "dixon", "binomial")


def register(subcommands: Any) -> None:
    parser = command(subcommands, explain)
    parser.add_argument("n", metavar="N", help="digits, or a power such as 2^256+1")
    parser.add_argument("--method", type=str.lower, choices=METHODS, default="rho")
    parser.add_argument("--html", type=Path, metavar="FILE", help="also write a page with pictures")
    parser.add_argument("--max-steps", type=positive, default=0, metavar="N", help="the budget")
    parser.add_argument("--x0", type=int, default=1, help="rho: the start (default 1)")
    parser.add_argument("--c", type=int, default=1, help="rho: the constant (default 1)")
    parser.add_argument("--modulus", type=positive, metavar="M", help="golomb: sieve mod M")
    parser.add_argument(
        "--bound", type=positive, metavar="B", help="dixon: the base is primes <= B"
    )
    parser.add_argument(
        "--candidates",
        type=positive,
        nargs="+",
        default=(),
        metavar="A",
        help="dixon: use only these",
    )

    parser = command(subcommands, selftest)
    parser.add_argument("course", nargs="?", type=Path, metavar="COURSE", help="test its exercises")
    parser.add_argument(
        "--only", action="append", default=[], metavar="MODULE", help="just this one"
    )
    parser.add_argument(
        "--seeds", type=positive, default=1, metavar="N", help="repeat under N seeds"
    )

    parser = command(subcommands, demo)
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("factorkit-demo"),
        metavar="DIR",
        help="default: factorkit-demo",
    )


def explain(args: Arguments) -> None:
    """Work through the factoring of N, step by step.

    Examples:
      factorkit explain 629 --method dixon
      factorkit explain 8616460799 --method golomb --html jevons.html
      factorkit explain "2^256+1" --method rho
    """
    from factorkit.grader.reports.render import render

    from .explain import explain, read_number
    from .explain.working import Options, as_text

    options = Options(
        args.max_steps, args.x0, args.c, args.modulus, args.bound, (*args.candidates,)
    )
    title, parts = explain(read_number(args.n), args.method, options)
    if args.html:
        files.write(args.html, render("staff/explain.html", title=title, parts=parts))
    say(as_text(title, parts))


def selftest(args: Arguments) -> int:
    """Prove the grader on this machine, and say what its sandbox blocks.

    The model solutions and unusual right ones must score full, the stubs nothing,
    and every catalogued mistake must be caught and named. Exits with 1 otherwise.
    """
    from factorkit.grader.course.folder import Course
    from factorkit.grader.exercise.folder import module_named
    from factorkit.grader.grade import Rubric

    from .selftest import selftest

    rubric = Course(args.course).rubric if args.course else Rubric()
    only = tuple(module_named(each, (e.name for e in rubric.exercises)) for each in args.only)
    return int(not selftest(rubric, args.seeds, only))


def demo(args: Arguments) -> None:
    """Run the whole job on an invented class: roster, kits, download, grades, import file."""
    from .demo import demo

    demo(args.folder)
