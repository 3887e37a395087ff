"""Work for a child process, which finds it by importing this module."""

import os
import signal
import sys
import threading
import time
import warnings

from hdsym.model.errors import InputError


def stuck(*_):
    import flint

    if os.fork() == 0:
        time.sleep(120)
        os._exit(0)
    print("started", file=sys.stderr, flush=True)
    pow(flint.fmpz(3), 2**4_000_000 - 1, 7**40_000)


def talkative(progress):
    progress("working", 1, 2)
    warnings.warn("mind", stacklevel=1)
    return "long " * 10**6


def refuse(_):
    raise InputError("unusable", "1/2")


def count_threads(_):
    return threading.active_count()


def vanish(_):
    os._exit(0)


def leave(_):
    sys.exit(0)


def be_killed(_):
    os.kill(os.getpid(), signal.SIGKILL)


def vanish_before_a_fork(_):
    if os.fork() == 0:
        time.sleep(120)
    os._exit(0)
