"""The student's commands, and the pytest plugin."""
