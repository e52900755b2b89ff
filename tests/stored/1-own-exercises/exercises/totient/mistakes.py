from factorkit.grader.diagnosis import symptom


@symptom("totient")
def equal_primes_overlooked(call, p, q):
    """Only p = q goes wrong. How many different multiples are struck out then?"""
    return p == q and call.got == (p - 1) ** 2
