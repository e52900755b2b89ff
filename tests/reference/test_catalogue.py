"""A sample of the catalogue. `make sweep` grades all of it under 20 seeds."""

import pytest
from support import ok

from factorkit.grader.course.settings.selftest import complaint
from factorkit.grader.exercise.catalogue import Entry, entries

QUICK = [entry for entry in entries() if entry.module != "quadratic_sieve"]
WRONG = [entry for entry in QUICK if entry.mistake]
RIGHT = [entry for entry in QUICK if not entry.mistake]


@pytest.mark.slow
@pytest.mark.parametrize("entry", RIGHT[::12] + WRONG[::30], ids=str)
def test_entry(entry):
    assert complaint(entry, ["tests"]) == ""


@pytest.mark.parametrize("module", ["euclid", "fermat", "primality", "p_minus_1", "rsa"])
def test_the_first_entries_of_a_module(module):
    for listed in (RIGHT, WRONG):
        assert complaint(next(each for each in listed if each.module == module), ["tests"]) == ""


def test_selftest_complains_of_what_the_grader_gets_wrong():
    assert "not caught" in complaint(Entry("euclid", "gcd", "", "some-mistake"), ["tests"])
    said = complaint(Entry("euclid", "gcd", "def gcd(a, b): return 1"), ["tests"])
    assert "listed as right, but fails euclid.public" in said and "None" not in said


@pytest.mark.slow
def test_selftest_command():
    out = ok("selftest", "--only", "euclid")
    assert out.count("✓") == 4
    assert "reads blocked" in out
