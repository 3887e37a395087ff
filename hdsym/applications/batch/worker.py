"""A child process that answers one question after another.

Jobs never run in the process that asks, here or on a cluster. A child can be ended inside a long library call, its
crash costs one job, and FLINT's working precision, which all threads of a process share, is its own.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from hdsym.applications.batch.answers import Answer, answer, refusal
from hdsym.inputs.manifests import Question
from hdsym.model.errors import InputError

_READY = "ready"


class Worker:
    """The parent's end. One thread asks; any thread may `close`. The child starts when it is needed."""

    def __init__(self) -> None:
        self._child: Any = None
        self._closed = False
        self._lock = threading.Lock()

    def ask(self, question: Question, timeout: float | None) -> Answer:
        if self._child is not None and self._child.poll() is not None:
            self._discard()
        child = self._child or self._start()
        late = threading.Event()

        def stop() -> None:
            late.set()
            child.kill()

        timer = threading.Timer(timeout or 0, stop)
        if timeout is not None:
            timer.start()
        reply: Answer | None = None
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(question, child.stdin)
            child.stdin.flush()
            reply = pickle.load(child.stdout)
        if timeout is not None:
            timer.cancel()
            timer.join()
        if reply is None or reply.accident or late.is_set():
            self._discard()
        if reply is not None:
            return reply
        if late.is_set():
            return refusal("undecided", f"there was no answer in {timeout:g} seconds; raise the timeout", "timeout")
        return refusal("undecided", "the process that did the work died, perhaps for lack of memory", "crash")

    def close(self) -> None:
        """End the child, and any question that is being asked."""
        with self._lock:
            self._closed = True
            if self._child is not None:
                self._child.kill()
                self._child.wait()

    def release(self) -> None:
        """For the asking thread, when it has no more questions."""
        if self._child is not None:
            self._discard()

    def _start(self) -> Any:
        # The child must import this very hdsym, and nothing from the current folder that this process would not.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        with self._lock:
            if self._closed:
                raise InputError("the batch has ended")
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
            )
        with suppress(EOFError, pickle.UnpicklingError):
            if pickle.load(self._child.stdout) == _READY:
                return self._child
        self._discard()
        raise InputError("a worker process could not start; run the same command again to go on")

    def _discard(self) -> None:
        with self._lock:
            child, self._child = self._child, None
        child.kill()
        child.wait()
        for pipe in (child.stdin, child.stdout):
            with suppress(OSError):
                pipe.close()


def _listen(questions: "queue.SimpleQueue[Question]") -> None:
    """The pipe closes when the parent ends, even by kill -9, and then no work is left running."""
    try:
        while True:
            questions.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # FLINT prints its complaints there.
    questions: queue.SimpleQueue[Question] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(questions,), daemon=True).start()
    reply: object = _READY
    try:
        while True:
            pickle.dump(reply, replies)
            replies.flush()
            reply = answer(questions.get())
    finally:
        os._exit(1)


if __name__ == "__main__":
    _serve()
