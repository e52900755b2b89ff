"""Trusted: starts workers, confines them, times them and reads their replies."""
