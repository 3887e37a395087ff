"""Child processes, none of which outlives its parent: other programs, and workers for time limits and batches.

A worker can be ended inside a long library call, its crash costs one answer, and FLINT's working precision, which all
threads of a process share, is its own. It is a fresh interpreter, so it may be started from any thread, from a notebook
and from a Dask worker. No thread of it waits on a pipe while it works: on Windows, importing numpy would deadlock.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import IO, Any, TypeVar

from hdsym.checker.method import Progress
from hdsym.model.errors import InputError, Undecided

T = TypeVar("T")
# It must be picklable, as is a functools.partial of a module's function. It gets the keyword `progress`, if any.
Work = Callable[..., T]
_POSIX = os.name == "posix"
# A pipe is closed when the process that holds it ends, even by SIGKILL. A watchdog waits for that.
_KILL_TREE = "os.killpg({}, 9)" if _POSIX else "os.system('taskkill /f /t /pid {}')"
_WATCHDOG = f"import os\ntry: os.read(0, 1)\nfinally: {_KILL_TREE}"


class Late(Undecided):
    """The time ran out."""


class Died(Undecided):
    """The child ended without an answer."""


@contextmanager
def child_process(command: Sequence[str], **options: Any) -> Iterator[subprocess.Popen[Any]]:
    """A `Popen` that ends, with all that it has started, when the block does or when this process dies."""
    with ExitStack() as stack:
        child = stack.enter_context(subprocess.Popen(command, start_new_session=True, **options))
        stack.callback(_kill, child)
        watch = [sys.executable, "-I", "-S", "-c", _WATCHDOG.format(child.pid)]
        quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        watchdog = stack.enter_context(subprocess.Popen(watch, stdin=subprocess.PIPE, start_new_session=True, **quiet))
        stack.callback(watchdog.kill)
        stack.callback(_kill, child)  # Before the watchdog goes.
        yield child


def _kill(child: subprocess.Popen[Any]) -> None:
    with suppress(OSError):
        if child.returncode is None:  # Otherwise its number may be another process's by now.
            os.killpg(child.pid, signal.SIGKILL) if _POSIX else child.kill()


def within(seconds: float | None, work: Work[T], progress: Progress | None = None) -> T:
    """One piece of work, in a child of its own."""
    with closing(Worker()) as worker:
        return worker.call(work, seconds, progress)


class Worker:
    """The parent's end of one child, which starts when it is needed. One thread calls; any thread may `close`."""

    def __init__(self) -> None:
        self._child: Any = None
        self._cleanup = ExitStack()
        self._closed = False
        self._lock = threading.Lock()

    def call(self, work: Work[T], seconds: float | None = None, progress: Progress | None = None) -> T:
        """Return or raise what the work does, and pass on its progress, warnings and log. Starting up is not timed."""
        logging = sys.modules.get("logging")
        level = logging and logging.getLogger("hdsym").getEffectiveLevel()
        try:
            request = pickle.dumps((work, progress is not None, level))
        except (pickle.PicklingError, AttributeError, TypeError) as cause:
            raise InputError(f"an argument cannot be sent to another process ({cause}); give plain values") from None
        # A child that died while it was idle is replaced.
        if not ((self._child is not None and self._accepts(request)) or (self._start() and self._accepts(request))):
            raise InputError("a worker process could not start; try again")
        late = threading.Event()

        def stop() -> None:
            late.set()
            with self._lock:
                if self._child is not None:
                    _kill(self._child)

        timer, ending = threading.Timer(seconds or 0, stop), None
        timer.daemon = True  # Ctrl-C may come while it starts, and it must not then hold up the exit.
        try:
            if seconds is not None:
                timer.start()
            ending = self._ending(progress)
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()
            if ending is None or late.is_set():
                self.release()
        if ending is None:
            if late.is_set():
                raise Late(f"there was no answer in {seconds:g} seconds; raise the timeout")
            raise Died("the process that did the work died, perhaps for lack of memory")
        if ending[0] == "raise":
            kind, arguments, attributes = ending[1]
            error = kind.__new__(kind, *arguments)  # Its constructor may take other arguments than it keeps.
            vars(error).update(attributes)
            raise error
        answer: T = ending[1]
        return answer

    def release(self) -> None:
        """End the child and every process that it has started. A later call starts another."""
        with self._lock, suppress(OSError):
            self._child = None
            self._cleanup.close()

    def close(self) -> None:
        """As `release`, for good."""
        self._closed = True
        self.release()

    def _start(self) -> bool:
        self.release()
        # The child must import this very hdsym, and nothing from the current folder that this process would not.
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
        with self._lock:
            if self._closed:
                return False
            with ExitStack() as handed:
                command = [sys.executable, *["-X", "dev"] * sys.flags.dev_mode, "-P", "-m", __name__]
                with suppress(OSError):  # The work may read /dev/stdin, or a pipe that the shell has opened.
                    handed.callback(os.close, stdin := os.dup(0))
                    os.set_inheritable(stdin, _POSIX)
                    command += [str(stdin)] * _POSIX
                pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "close_fds": not _POSIX}
                self._child = self._cleanup.enter_context(child_process(command, env=environment, **pipes))
        return True

    def _accepts(self, request: bytes) -> bool:
        if (child := self._child) is not None:
            with suppress(OSError, ValueError):
                child.stdin.write(request)
                child.stdin.flush()
        return self._receive() is not None

    def _receive(self) -> tuple[str, Any] | None:
        if (child := self._child) is not None:
            with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
                message: tuple[str, Any] = pickle.load(child.stdout)
                return message
        return None

    def _ending(self, progress: Progress | None) -> tuple[str, Any] | None:
        while (message := self._receive()) and message[0] not in ("return", "raise"):
            kind, content = message
            if kind == "progress" and progress:
                progress(*content)
            elif kind == "warning":
                warnings.warn(content, stacklevel=2)
            elif kind == "log":
                sys.modules["logging"].getLogger(content.name).handle(content)
        return message


def _serve(requests: IO[bytes], replies: IO[bytes]) -> None:
    def send(kind: str, content: object) -> None:
        replies.write(pickle.dumps((kind, content)))
        replies.flush()

    def forward(record: Any) -> bool:
        send("log", record)
        return False

    warnings.showwarning = lambda message, *_: send("warning", message)
    while True:
        work, with_progress, level = pickle.load(requests)
        if level:
            import logging

            logging.getLogger("hdsym").setLevel(level)
            logging.getLogger("hdsym").filters = [forward]
        send("started", None)
        try:
            send("return", work(progress=lambda *step: send("progress", step)) if with_progress else work())
        except Exception as error:
            send("raise", (type(error), error.args, vars(error)))


def _main(*stdin: int) -> None:
    # Only on Windows does Ctrl-C come here, and there only this process's end interrupts the parent's wait for it.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(20_000)  # Each search for garbage goes through all of sympy's objects.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(stdin[0] if stdin else nowhere, 0)
    os.dup2(nowhere, 1)  # FLINT prints its complaints there.
    if _POSIX:  # A fork that held the pipe open would hide this process's death.
        os.register_at_fork(after_in_child=lambda: os.dup2(nowhere, replies.fileno()))
    try:
        _serve(requests, replies)
    finally:
        os._exit(1)  # The parent reports it, without a traceback.


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))
