"""Running a course: rosters, releases, class grading, exports. Not in student kits."""
