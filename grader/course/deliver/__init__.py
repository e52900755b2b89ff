"""What leaves the course: LMS files, mail and autograder bundles."""
