"""Kits, handouts, notebooks and answer keys."""
