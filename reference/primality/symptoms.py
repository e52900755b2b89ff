"""Each rule must hold for every failing call, and its docstring must say only what it tests."""

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call

from .verifiers import FOOL_A_FEW_BASES, FOOL_EVERY_SMALL_BASE, FOOL_MORE_BASES, chernick


@symptom("power_mod")
def one_is_not_reduced(call: Call, a: int, e: int, n: int) -> bool:
    """Mod 1 every number is 0, even the 1 that an exponent of 0 gives."""
    return n == 1 and call.got == 1


@symptom("power_mod")
def multiplies_one_at_a_time(call: Call, a: int, e: int, n: int) -> bool:
    """Measured on small inputs, the work grows with e itself and not with its length. How many
    squarings does it take to reach the 64th power?"""
    return call.endless and call.growth((3, 100, 1009), (3, 1000, 1009)) > 6


@symptom("fermat_witness", "strong_witness")
def answer_is_reversed(call: Call, a: int, n: int) -> bool:
    """Your function calls 2 a witness against the prime 13, and no witness against 15. True must
    mean that a proves n composite."""
    return call.ask(2, 13).got is True and call.ask(2, 15).got is False


@symptom("strong_witness")
def only_fermats_test(call: Call, a: int, n: int) -> bool:
    """Here the last term of the chain is 1, so Fermat's test is fooled. Which term comes just
    before the first 1, and could it if n were prime?"""
    is_fooled = call.got is False and pow(a, n - 1, n) == 1
    return is_fooled and call.ask(4, 15).got is False and call.ask(2, 15).got is True


@symptom("is_probable_prime")
def fixed_bases(call: Call, n: int) -> bool:
    """This composite passes the test for each of the first few prime bases, and your function
    accepts it. Which bases can nobody build a composite to fool?"""
    is_built_to_fool = n in (*FOOL_A_FEW_BASES, *FOOL_MORE_BASES, *FOOL_EVERY_SMALL_BASE)
    return is_built_to_fool and call.got is True and call.ask(chernick(10**9 + 511)).got is False
