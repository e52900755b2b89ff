"""Model solutions. The stubs are these files with the bodies removed."""
