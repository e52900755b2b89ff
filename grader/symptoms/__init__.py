"""Mistakes that can be named without a solution, so that student kits can carry them."""
