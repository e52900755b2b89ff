"""Finds the faulty line, by trying small edits of the student's own code in the sandbox."""
