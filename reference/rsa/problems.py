"""An inverse, a small key to break by hand, and a message under weak keys."""

from math import gcd, isqrt
from string import ascii_lowercase
from typing import Any

import gmpy2

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice, Kind, Problem, any_order
from factorkit.reference.shared import challenges, sizes

from . import explain as worked
from .solution import encrypt

E = worked.USUAL_EXPONENT
PADDING_DIGITS = 18
# One word from each list makes a sentence.
WORDS = [
    "BRAVE CLEVER DIZZY EAGER FUSSY GENTLE HUNGRY IDLE JOLLY KEEN LUCKY MERRY NIMBLE PROUD QUIET",
    "BADGERS CRANES DINGOS EAGLES FERRETS GECKOS HERONS IGUANAS JACKALS KOALAS LEMURS MOLES OTTERS",
    "ADMIRE BORROW COUNT DIVIDE EXAMINE FOLLOW GATHER HIDE IGNORE JUGGLE MEASURE PAINT SORT WEIGH",
    "ACORNS BUTTONS COMETS DOMINOES FOSSILS KITES LEMONS MARBLES PEBBLES PRIMES RIDDLES TEAPOTS",
]


def _quotients(a: int, b: int) -> list[int]:
    """Returns Euclid's quotients, but for the last, which leaves nothing."""
    found = []
    while a % b:
        found.append(a // b)
        a, b = b, a % b
    return found


def make_inverse(
    dice: Dice, level: int, digits: int = 0, steps: int = 0, n: int = 0, a: int | None = None
) -> dict[str, int] | None:
    is_given = bool(n) and a is not None
    steps = steps or (0 if n else min(3 + level, digits + 1 if digits else 5))
    if not (n or a) and steps:  # climbing back up from the last remainder gives just so many steps
        n, a = dice.between(2, 9), 1
        for _ in range(steps):
            n, a = dice.between(1, max(2, int(10 ** ((digits or 4) / steps)))) * n + a, n
        if not digits and n < 300:
            return None
    n = n or dice.between(*sizes.bounds(digits or 4))
    a = dice.between(2, max(2, n - 2)) if a is None else a
    if 1 < a < n and gcd(a, n) == 1:
        return {"n": n, "a": a} if steps in (0, len(_quotients(n, a))) else None
    if is_given:
        raise UserError("a must be from 2 to n - 1, and coprime to n.")
    return None


def pose_inverse(problem: Problem, n: int, a: int) -> None:
    quotients = _quotients(n, a)
    problem.title, problem.largest, problem.steps = "An inverse", n, len(quotients)
    problem.text = [
        f"Find the inverse of {a} mod {n} by the extended Euclidean algorithm. Write each "
        f"remainder as ${n}x + {a}y$."
    ]
    problem.working = [
        worked.euclid_table(n, a),
        f"The last y, mod {n}, is the inverse: {pow(a, -1, n)}.",
    ]
    prompt = "The quotients, as far as the one that leaves the remainder 1."
    own = problem.ask("quotients", prompt, quotients, personal=False)
    ys = [0, 1]
    for quotient in own:
        ys.append(ys[-2] - quotient * ys[-1])
    ys = problem.ask(
        "y",
        "The $y$ that goes with each of those remainders.",
        ys[2:],
        rule=lambda earlier: (
            [0, 1, *earlier][-2] - own[len(earlier) % len(own)] * [1, *earlier][-1]
        ),
        personal=False,
    )
    problem.ask("inverse", f"The inverse, from 0 to {n - 1}.", [ys[-1] % n])


def make_key(
    dice: Dice, level: int, digits: int = 0, n: int = 0, e: int = 0, c: int | None = None
) -> dict[str, int] | None:
    if n:
        p = _smaller_prime_of(n)
    else:
        p = sizes.smaller_prime(dice, 23, 97, digits or 4 + level // 2)
        n = p * sizes.partner(dice, p, digits or 4 + level // 2)
    phi = (p - 1) * (n // p - 1)
    if e and (e < 2 or gcd(e, phi) > 1):
        return None
    if not e:  # a small d keeps the last power within reach of a calculator
        d = dice.choice([(3, 5), (7, 11, 13), (19, 21, 25)][level])
        if gcd(d, phi) > 1 or d >= phi:
            return None
        e = pow(d, -1, phi)
    c = pow(dice.between(2, n - 2), e, n) if c is None else c
    return {"n": n, "p": p, "e": e, "c": c}


def _smaller_prime_of(n: int) -> int:
    from sympy import factorint  # slow to import, and only a fixed n needs it

    primes = factorint(n, multiple=True)
    if len(set(primes)) != 2 or len(primes) != 2 or n % 2 == 0:
        raise UserError(f"n = {n} will not do. It must be a product of two different odd primes.")
    return int(primes[0])


def pose_key(problem: Problem, n: int, p: int, e: int, c: int) -> None:
    q = n // p
    phi = (p - 1) * (q - 1)
    d = pow(e, -1, phi)
    problem.title, problem.largest = "A leaked totient", n
    problem.steps = d.bit_length() + d.bit_count() - 2
    problem.text = [
        f"An RSA key has $n = {n}$ and $e = {e}$, and its totient $\\varphi = {phi}$ has leaked. "
        f"Find its primes without searching, and decrypt $c = {c}$."
    ]
    problem.working = [
        f"The sum of the primes is {n} − {phi} + 1 = {p + q}. Their difference is the square root "
        f"of {p + q}² − 4 · {n} = {(q - p) ** 2}, which is {q - p}. So they are {p} and {q}.",
        *worked.unlocked(p, q, e, c),
    ]
    problem.ask("sum", "$p + q$.", [p + q], personal=False)
    problem.ask("primes", "Both primes.", [p, q], accepts=any_order([p, q]))
    (own,) = problem.ask("d", "The inverse $d$ of $e$ mod $\\varphi$.", [d], personal=False)
    problem.ask("m", "The message, as a number.", [pow(c, abs(own), n)])


def draw_message(dice: Dice, level: int) -> dict[str, Any] | None:
    tiny, close, shared = dice.prime(4 * 10**6, 48 * 10**5), *_two_large_primes(dice)
    beside = int(gmpy2.next_prime(close + isqrt(8 * dice.between(100_000, 120_000) * close)))
    keys = [
        challenges.number("a small prime: trial division or rho", tiny // 2, tiny, dice),
        challenges.number("close primes: Fermat's method", 0, close, dice, beside),
        *(challenges.number("a shared prime: one gcd", 1, shared, dice) for _ in range(2)),
    ]
    if any((key["p"] - 1) * (key["n"] // key["p"] - 1) % E == 0 for key in keys):
        return None
    locked = []
    for key, words in zip(dice.sample(keys, len(keys)), WORDS, strict=True):
        word, padding = dice.choice(words.split()), dice.between(*sizes.bounds(PADDING_DIGITS))
        c = encrypt(f"{word} {padding}".encode(), key["n"], E)
        locked.append({name: key[name] for name in ("n", "p", "weakness")} | {"c": c, "word": word})
    return {"keys": locked}


def _two_large_primes(dice: Dice) -> tuple[int, int]:
    return challenges.large_prime(dice), challenges.large_prime(dice)


def pose_message(problem: Problem, keys: list[dict[str, Any]]) -> None:
    problem.title = "A message for you"
    problem.text = [
        f"Each word of a sentence was padded with random digits, and encrypted with $e = {E}$ "
        "under a key of its own. Each key has a weakness that your functions can exploit in a few "
        "seconds, and a weakness may involve two keys. Give the words without the digits, "
        "in capitals or not."
    ]
    problem.working = working = list[str]()
    for letter, key in zip(ascii_lowercase, keys, strict=False):
        problem.ask(letter, f"The word for e = {E}, n = {key['n']} and c = {key['c']}", key["word"])
        working.append(f"Key {letter} falls to {key['weakness']}. The prime is {key['p']}.")


PROBLEMS = [
    Kind("inverse", make_inverse, pose_inverse, make=make_inverse, step="division"),
    Kind("rsa", make_key, pose_key, make=make_key, step="multiplication"),
    Kind("message", draw_message, pose_message, make=draw_message),
]
