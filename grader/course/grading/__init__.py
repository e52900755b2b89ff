"""Turns one student's attempts into their grade."""
