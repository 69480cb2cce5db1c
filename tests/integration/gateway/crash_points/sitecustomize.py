"""With this folder on PYTHONPATH, CRASH_AT="before|after dotted.name" is the call at which the process gets SIGKILL."""

import os
import pkgutil
import signal

moment, place = os.environ["CRASH_AT"].split()
owner_name, _, name = place.rpartition(".")
owner = pkgutil.resolve_name(owner_name)
original = getattr(owner, name)


def fatal(*arguments, **options):
    if moment == "after":
        original(*arguments, **options)
    os.kill(os.getpid(), signal.SIGKILL)


setattr(owner, name, fatal)
