"""Wait for the end of the process that started this one. It imports little, since solvers' children use it."""

import os
import sys
import time

# On Windows a virtual environment's python.exe is a launcher that stands in between, so the parent names itself.
_VARIABLE = "PARENT_OF_LOTWISE"
_POLL_SECONDS = 0.1


def naming_this_process() -> dict[str, str]:
    """For a child's environment."""
    return {_VARIABLE: str(os.getpid())}


def parent_id() -> int:
    """Call it early: a process whose parent has ended gets another."""
    return int(os.environ.pop(_VARIABLE, 0)) or os.getppid()


def wait_for_end(parent: int) -> None:
    if sys.platform == "win32":  # There, getppid() never changes.
        import ctypes
        from ctypes import wintypes

        synchronize, for_ever = 0x00100000, 0xFFFFFFFF
        kernel = ctypes.WinDLL("kernel32")
        kernel.OpenProcess.restype = wintypes.HANDLE
        if handle := kernel.OpenProcess(synchronize, False, parent):
            kernel.WaitForSingleObject(wintypes.HANDLE(handle), wintypes.DWORD(for_ever))
    else:
        while os.getppid() == parent:
            time.sleep(_POLL_SECONDS)
