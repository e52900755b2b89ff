"""The checks that only staff run."""
