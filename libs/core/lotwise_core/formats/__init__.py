"""Problem, schedule and rules files, and sheets."""
