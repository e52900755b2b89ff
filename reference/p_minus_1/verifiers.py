"""Inputs and verifiers that the public and the hidden checks share."""

from typing import Any

from factorkit.grader.checks import Wrong, assert_splits

SAFE_PRIME = 2**127 - 2721  # half of one less is prime too


def assert_found(n: int, got: Any) -> None:
    """For an n in which some p - 1 is within the bound."""
    if got is None:
        raise Wrong("but for one of its primes, every prime power in p - 1 is within the bound")
    assert_splits(n, got)


def assert_honest(n: int, got: Any) -> None:
    """For an n that the method need not split."""
    if got is not None:
        assert_splits(n, got)
