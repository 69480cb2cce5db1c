"""How much of the computer a process may use."""

import os


def core_count() -> int:
    """The cores that this process may run on, which a container can make fewer than the computer has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
