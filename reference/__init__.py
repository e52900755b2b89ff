"""Everything a student must not have."""
