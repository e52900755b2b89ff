"""Runs checks and gives points. It holds no advice."""
