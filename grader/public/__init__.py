"""The checks that students can read and run."""
