"""A result as the files that people and programs take."""
