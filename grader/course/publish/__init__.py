"""The views of the grades: gradebook, reports, class summary and term page."""
