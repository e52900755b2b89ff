"""The roster, and who is who."""
