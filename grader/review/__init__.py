"""The marking page for staff: `factorkit review`."""
