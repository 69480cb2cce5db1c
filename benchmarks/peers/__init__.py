"""Other solvers, run in their own environment on the same problems."""
