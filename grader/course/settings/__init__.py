"""course.toml, the secret, and a course's own exercises."""
