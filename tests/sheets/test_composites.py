"""`composites`, checked with sympy."""

import csv
import io
import math

import pytest
import sympy
from support import ROSTER, cli, make_course, ok, refusal, write

from factorkit.grader.exercise.problems import Dice


def made(*words):
    return list(csv.DictReader(io.StringIO(ok("composites", *words))))


def fermat_steps(n):
    x = math.isqrt(n - 1) + 1
    return next(k + 1 for k in range(10**5) if sympy.ntheory.primetest.is_square((x + k) ** 2 - n))


def largest_power(number):
    return max(p**e for p, e in sympy.factorint(number, limit=10**4).items())


HAS_SHAPE = {
    "semiprime": lambda n, ps: len(set(ps)) == 2 and ps[1].bit_length() - ps[0].bit_length() < 2,
    "close": lambda n, ps: len(set(ps)) == 2 and fermat_steps(n) <= 1000,
    "small-factor": lambda n, ps: ps[0] < min(2**20, ps[1]),
    "smooth": lambda n, ps: sum(largest_power(p - 1) <= 1000 for p in ps) >= 1,
    "prime-power": lambda n, ps: len(set(ps)) == 1 < len(ps),
    "carmichael": lambda n, ps: len(set(ps)) > 2 and all((n - 1) % (p - 1) == 0 for p in ps),
}


@pytest.mark.parametrize("shape", HAS_SHAPE)
def test_each_shape_has_the_exact_size(shape):
    for bits in (*range(10 if shape == "carmichael" else 8, 34), 47, 64, 73, 129, 600):
        (row,) = made("--shape", shape, "--bits", bits, "--seed", "s")
        n, primes = int(row["n"]), [int(p) for p in row["factors"].split()]
        assert n.bit_length() == bits and math.prod(primes) == n and all(map(sympy.isprime, primes))
        assert HAS_SHAPE[shape](n, primes), bits


def test_the_least_carmichael_numbers_are_the_published_ones():
    rows = made("--shape", "carmichael", "--bits", 16, "--count", 5, "--seed", "s")
    assert sorted(int(row["n"]) for row in rows) == [41041, 46657, 52633, 62745, 63973]


def test_the_steps_are_near_what_the_methods_take():
    rows = made("--shape", "close", "--bits", 36, "--steps", 50, "--count", 150, "--seed", "s")
    ratios = []
    for row in rows:
        n, p = int(row["n"]), int(row["factors"].split()[0])
        assert 40 <= fermat_steps(n) == int(row["fermat_steps"]) <= 50
        assert int(row["trial_steps"]) == len([2, *range(3, p + 1, 2)])
        assert int(row["p_minus_1_steps"]) == min(largest_power(p - 1), largest_power(n // p - 1))
        tail, period = sympy.cycle_length(lambda x, p=p: (x * x + 1) % p, 2).__next__()[::-1]
        ratios.append(period * max(1, math.ceil(tail / period)) / int(row["rho_steps"]))
    assert 0.8 < sum(ratios) / len(ratios) < 1.2


def test_a_smooth_number_falls_to_p_minus_1_at_its_bound():
    for row in made("--shape", "smooth", "--bits", 96, "--bound", 200, "--count", 30, "--seed", 1):
        n = int(row["n"])
        assert 1 < math.gcd(pow(2, math.lcm(*range(1, 201)), n) - 1, n) < n


def test_a_seed_repeats_and_without_one_the_numbers_differ():
    words = "--bits", 64, "--count", 3
    assert made(*words, "--seed", "a") == made(*words, "--seed", "a") != made(*words, "--seed", "b")
    first = cli("composites", *words)
    assert first.out != ok("composites", *words)
    assert first.out == ok("composites", *words, "--seed", first.err.split()[-1])


def test_a_course_gives_each_student_their_own_from_its_secret(tmp_path):
    course = make_course(tmp_path, "", ROSTER)
    rows = made("--bits", 64, "--course", course, "--seed", "a")
    assert [row["id"] for row in rows] == ["0042917", "jberg", "zn7"]
    assert len({row["n"] for row in rows}) == 3
    write(course, {"secret.txt": "another secret for the tests"})
    assert made("--bits", 64, "--course", course, "--seed", "a")[0] != rows[0]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--bits 7", "from 8 to 4,096"),
        ("--bits 4097", "from 8 to 4,096"),
        ("--bits 8 --count 50", "are needed"),
        ("--bits 9 --shape carmichael", "No carmichael number of 9 bits"),
        ("--bits 64 --shape smoth", "Did you mean smooth?"),
        ("--bits 64 --bound 5", "goes with --shape smooth"),
        ("--bits 512 --shape smooth --bound 20", "too few"),
        ("--bits 16 --shape close --steps 9999", "at most"),
        ("--bits 64 --count 1000000", "At most"),
    ],
)
def test_an_impossible_request_is_refused(words, said):
    assert said in refusal("composites", "--seed", "s", *words.split())


def test_the_dice_reach_the_top_of_a_wide_range():
    dice = Dice("key", "wide")
    assert max(dice.between(0, 2**2048) for _ in range(20)).bit_length() == 2048
