"""The stubs that a student fills in."""

TITLE = "Integer factoring"
TEACHING_ORDER = ("euclid", "trial_division", "fermat", "rho", "dixon", "binomial")
OPTIONAL = ("primality", "p_minus_1", "rsa", "quadratic_sieve")  # for a course that lists them
BUILT_IN = TEACHING_ORDER + OPTIONAL
