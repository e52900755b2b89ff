"""What the files of several platforms have in common."""
