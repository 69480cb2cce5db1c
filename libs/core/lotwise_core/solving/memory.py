"""Garbage collection for a process that holds large problems."""

import gc


def collect_rarely() -> None:
    """A large problem is millions of objects. At the usual rate, collecting takes a quarter of the time."""
    gc.set_threshold(100_000, 10, 10)
