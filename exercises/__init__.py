"""The stubs that a student fills in."""

TITLE = "Integer factoring"
TEACHING_ORDER = ("euclid", "trial_division", "fermat", "rho", "dixon", "binomial")
