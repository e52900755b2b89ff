"""The commands that are about factoring itself."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from factorkit.grader import files
from factorkit.grader.arguments import Arguments, command, positive
from factorkit.grader.console import say
from factorkit.grader.exercise.folder import Exercise


def register(subcommands: Any) -> None:
    parser = command(subcommands, explain)
    parser.add_argument("n", metavar="N", help="digits, or a power such as 2^256+1")
    parser.add_argument(
        "--method",
        type=str.lower,
        default="rho",
        help="trial, fermat, golomb, rho (the default), dixon or binomial",
    )
    parser.add_argument("--course", type=Path, metavar="COURSE", help="with its own methods too")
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
    from factorkit.grader.exercise.problems.working import as_text
    from factorkit.grader.reports.render import render

    from .shared.methods import explain, read_number
    from .shared.working import Options

    exercises: Sequence[Exercise] = ()
    if args.course:
        from factorkit.grader.course.folder import Course

        exercises = Course(args.course).rubric.exercises
    options = Options(
        args.max_steps, args.x0, args.c, args.modulus, args.bound, (*args.candidates,)
    )
    title, parts = explain(read_number(args.n), args.method, options, exercises)
    if args.html:
        page = render("staff/explain.html", title=title, parts=parts, exercises=exercises)
        files.write(args.html, page)
    say(as_text(title, parts))


def demo(args: Arguments) -> None:
    """Run the whole job on an invented class: roster, kits, download, grades, import file."""
    from .demo import demo

    demo(args.folder)
