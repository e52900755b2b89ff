"""Untrusted: everything that runs in a worker, beside a student's code."""
