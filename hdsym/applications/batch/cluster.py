"""Jobs on a Dask cluster. Questions and certificates travel in its messages, so no disk is shared."""

import logging
import os
import pickle
import queue
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.util import find_spec
from itertools import islice
from typing import Any

from hdsym.applications.batch.pool import Answer, Answers, ask, next_of, refusal
from hdsym.inputs.manifests import Job, Question
from hdsym.model.errors import InputError, excerpt
from hdsym.processes import Worker
from hdsym.version import build

_CONNECT_SECONDS = 10
_SUBMITTED = 2000  # The scheduler holds no more of a batch's jobs at a time.
_this_thread = threading.local()


def require_cluster(address: str) -> None:
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask, the extra `cluster`: install it with pip install distributed")
    # Dask would take a missing host or port for a default of its own.
    host, _, port = address.rpartition("://")[2].rpartition(":")
    if not (host.strip() and port.isdecimal()):
        raise InputError(f"the scheduler's address {excerpt(address)} must read tcp://HOST:PORT")


def _ask(version: str, question: Question, timeout: float | None) -> Answer:
    """Runs in a thread of a Dask worker. Each thread keeps a child, which ends when that worker does."""
    if version != build():
        raise InputError(f"a worker has hdsym {build()}, and this machine has {version}")
    if not hasattr(_this_thread, "worker"):
        _this_thread.worker = Worker()
    return ask(_this_thread.worker, question, timeout)


def answer_on_cluster(jobs: Sequence[Job], address: str, tell: Callable[[str], None]) -> Answers:
    import distributed

    # A nested function travels by value. So a worker that lacks hdsym fails this task, instead of dying as it arrives.
    def unpack_and_ask(parcel: bytes) -> Any:
        function, *arguments = pickle.loads(parcel)
        return function(*arguments)

    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # Their tracebacks repeat what is reported below.
    try:
        client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {excerpt(address)}: {str(error)[:200]}") from None
    waiting, run = enumerate(jobs), os.urandom(8).hex()
    indices: dict[str, int] = {}
    try:
        if not client.nthreads():
            tell("The scheduler has no worker yet; waiting for one.")
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for _ in jobs:
            for index, job in islice(waiting, _SUBMITTED - len(indices)):
                indices[key := f"hdsym-{run}-{index}"] = index
                parcel = pickle.dumps((_ask, build(), job.question, job.timeout))
                client.submit(unpack_and_ask, parcel, key=key).add_done_callback(ended.put)
            future = next_of(ended)
            yield indices.pop(future.key), _answer_of(future)
            future.release()
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"the cluster failed ({type(error).__name__}: {str(error)[:200]}); check that the scheduler is running "
            "and that its workers have hdsym, then run the same command again to go on"
        ) from None
    finally:
        with suppress(Exception):
            client.close(timeout=_CONNECT_SECONDS)


def _answer_of(future: Any) -> Answer:
    """The scheduler gives the jobs of a dead worker to another, a few times."""
    from distributed import KilledWorker

    try:
        reply: Answer = future.result()
    except KilledWorker:
        return refusal("undecided", "every worker that took this job died", "crash")
    return reply
