"""Mistakes recognised by re-enacting them, which would give a solution away."""
