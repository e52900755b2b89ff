"""Turns a download into attempts, and decides whose they are."""
