"""Problem sets, and every way of writing problems out."""
