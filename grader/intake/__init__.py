"""Finds a student's work in what was handed in."""
