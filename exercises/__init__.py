"""The stubs that a student fills in."""

TEACHING_ORDER = ("euclid", "trial_division", "fermat", "rho", "dixon", "binomial")
