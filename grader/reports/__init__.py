"""Views of the one result record."""
