"""The commands that are about factoring itself."""

import secrets
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from factorkit.grader import files
from factorkit.grader.arguments import Arguments, command, positive
from factorkit.grader.console import say, ticker, warn
from factorkit.grader.exercise.folder import Exercise


def register(subcommands: Any) -> None:
    parser = command(subcommands, explain)
    parser.add_argument("n", metavar="N", help="a number, such as 629 or 2^256+1")
    parser.add_argument(
        "--method",
        type=str.lower,
        default="rho",
        help="rho (default), trial, fermat, golomb, dixon, binomial, miller-rabin, p-1, rsa or qs",
    )
    parser.add_argument(
        "--course",
        type=Path,
        metavar="COURSE",
        help="also offer the methods of this course's own exercises",
    )
    parser.add_argument("--html", type=Path, metavar="FILE", help="also write a page with pictures")
    parser.add_argument(
        "--max-steps", type=positive, default=0, metavar="N", help="give up after N steps"
    )
    parser.add_argument("--x0", type=int, default=1, help="rho: the start (default: 1)")
    parser.add_argument("--c", type=int, default=1, help="rho: the constant (default: 1)")
    parser.add_argument("--modulus", type=positive, metavar="M", help="golomb: sieve mod M")
    parser.add_argument(
        "--bound", type=positive, metavar="B", help="dixon, qs: primes <= B; p-1: steps <= B"
    )
    parser.add_argument("--a", type=positive, help="miller-rabin, p-1: the base")
    parser.add_argument("--e", type=positive, help="rsa: the public exponent (default: 65537)")
    parser.add_argument("--decrypt", type=positive, metavar="C", help="rsa: a number to decrypt")
    parser.add_argument(
        "--candidates",
        type=positive,
        nargs="+",
        default=(),
        metavar="A",
        help="dixon: use only these candidates",
    )

    option = command(subcommands, composites).add_argument
    shapes = "semiprime (the default), close, small-factor, smooth, prime-power or carmichael"
    option("--shape", default="semiprime", help=shapes)
    option("--bits", type=positive, required=True, help="the exact length of n, from 8 to 4096")
    option(
        "--count",
        type=positive,
        default=1,
        metavar="N",
        help="how many numbers (with --course: for each student)",
    )
    option("--seed", help="the same seed gives the same numbers")
    option(
        "--course",
        type=Path,
        metavar="COURSE",
        help="give each student of this course their own numbers",
    )
    option("--out", type=Path, metavar="FILE", help="write the CSV here")
    for flag, meaning in (
        ("--steps", "close: the most that Fermat's method takes"),
        ("--factor-bits", "small-factor: the length of the small prime"),
        ("--bound", "smooth: the largest prime power in p - 1"),
        ("--power", "prime-power: the exponent (default: 2)"),
    ):
        option(flag, type=positive, default=0, metavar="N", help=meaning)

    parser = command(subcommands, demo)
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("factorkit-demo"),
        metavar="DIR",
        help="where to put the course (default: factorkit-demo)",
    )


def explain(args: Arguments) -> None:
    """Work through the factoring of N, step by step.

    Examples:
      factorkit explain 629 --method dixon
      factorkit explain 8616460799 --method golomb --html jevons.html
      factorkit explain "2^256+1" --method rho
      factorkit explain 561 --method miller-rabin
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
        budget=args.max_steps,
        x0=args.x0,
        c=args.c,
        modulus=args.modulus,
        bound=args.bound,
        candidates=tuple(args.candidates),
        base=args.a,
        exponent=args.e,
        ciphertext=args.decrypt,
    )
    title, parts = explain(read_number(args.n), args.method, options, exercises)
    if args.html:
        page = render("staff/explain.html", title=title, parts=parts, exercises=exercises)
        files.write(args.html, page)
    say(as_text(title, parts))


def composites(args: Arguments) -> None:
    """Make numbers of a chosen shape and size, with their factors, as CSV.

    Each row says roughly how many steps each method would take.

    Example:
      factorkit composites --shape close --bits 128 --count 30 --seed week3
    """
    from factorkit.grader.lms.common.tables import as_csv

    from .shared.composites import HEADINGS, numbers, row, shape_named
    from .shared.shapes import Request

    wanted = Request(args.bits, args.steps, args.factor_bits, args.bound, args.power)
    shape, keys = shape_named(args.shape, wanted), _keys(args.course, args.seed)
    rows: list[list[str]] = []
    with ticker("Searching", f"of {args.count * len(keys):,} found") as tick:
        found = numbers(shape, wanted, list(keys.values()), args.count, lambda: tick(len(rows)))
        for primes in found:
            rows.append(row(shape, wanted, primes))
    table = [list(HEADINGS), *rows]
    if args.course:
        ids = [id_ for id_ in keys for _ in range(args.count)]
        table = [[id_, *cells] for id_, cells in zip(["id", *ids], table, strict=True)]
    text = as_csv(table).replace("\r\n", "\n")
    if args.out:
        files.write(args.out, text)
    else:
        sys.stdout.write(text)


def _keys(path: Path | None, seed: str | None) -> dict[str, str]:
    """Returns the key that each student's numbers come from. Without a course there is one."""
    if path:
        from factorkit.grader.course.course import Course

        course, purpose = Course(path), f"composites/{seed or ''}"
        return {s.id: course.key(purpose, (*s.former_ids, s.id)[0]) for s in course.roster}
    if seed is None:
        seed = secrets.token_hex(8)
        warn(f"To get these numbers again, pass --seed {seed}")
    return {"": seed.encode(errors="backslashreplace").decode()}


def demo(args: Arguments) -> None:
    """Run the whole job on an invented class: roster, kits, download, grades, import file."""
    from .demo import demo

    demo(args.folder)
