"""Work for a child process, which finds it by importing this module."""

import os
import signal
import sys
import threading
import time
import warnings
from functools import partial
from pathlib import Path

from hdsym.model.errors import InputError


def stuck(path, progress):
    import flint

    if os.fork() == 0:
        time.sleep(120)
        os._exit(0)
    print("started", file=sys.stderr, flush=True)
    pow(flint.fmpz(3), 2**4_000_000 - 1, 7**40_000)


def hold_the_interpreter(folder, *_):
    """A call that no signal handler and no thread can interrupt, and that costs no processor time."""
    import ctypes

    Path(folder, "started").touch()
    ctypes.PyDLL(None).sleep(100)


def in_a_pool(folder, *_):
    from hdsym.checker.parallel import map_range

    list(map_range(partial(hold_the_interpreter, folder), 2, jobs=2))


def in_a_worker(work, folder, *_):
    from hdsym.processes import within

    within(100, partial(work, folder))


def in_coq(folder, *_):
    from hdsym.exporters.coq.running import what_is_missing

    Path(folder, "coqc").write_text(f"#!/bin/sh\nsleep 100 &\nsleep 0.2\ntouch '{folder}/started'\nwait\n")
    Path(folder, "coqc").chmod(0o755)
    os.environ["PATH"] = folder + os.pathsep + os.environ["PATH"]
    what_is_missing()


def in_a_batch(folder):
    from hdsym.applications.batch import pool
    from hdsym.cli.main import main

    pool.answer = partial(hold_the_interpreter, folder)
    Path(folder, "jobs.toml").write_text('job = ["1,2", "1,3"]')
    main(["batch", f"{folder}/jobs.toml", "-o", f"{folder}/out", "--jobs", "2"])


STARTERS = {
    "pool": in_a_pool,
    "pool under a timeout": partial(in_a_worker, in_a_pool),
    "Coq": in_coq,
    "Coq under a timeout": partial(in_a_worker, in_coq),
    "batch": in_a_batch,
}


def talkative(progress):
    progress("working", 1, 2)
    warnings.warn("mind", stacklevel=1)
    return "long " * 10**6


def refuse():
    raise InputError("unusable", "1/2")


def count_threads():
    return threading.active_count()


def vanish(progress):
    os._exit(0)


def leave(progress):
    sys.exit(0)


def be_killed(progress):
    os.kill(os.getpid(), signal.SIGKILL)


def vanish_before_a_fork(progress):
    if os.fork() == 0:
        time.sleep(120)
    os._exit(0)
