"""Reads an exercise's folder, and what students type for its worksheet problems."""
