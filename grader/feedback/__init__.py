"""Explains failures. Nothing here can change a point."""
