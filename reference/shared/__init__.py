"""What several exercises use. None of it goes into a kit."""
