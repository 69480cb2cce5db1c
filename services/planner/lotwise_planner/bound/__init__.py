"""Proven lower bounds on weighted tardiness."""
