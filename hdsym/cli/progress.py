"""Signs of life on standard error: the log, and on a terminal a line of progress, which every command gets."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any

_HIDE = b"\n"  # painter.py describes the messages.
_painter: Any = None  # Its process, while there is one.
_step = b"0 0 \n"


def report(stage: str, done: int, total: int) -> None:
    """The `progress` of the API. It names the stage in the line; the clock there runs without it."""
    global _step
    _step = f"{done} {total} {stage}\n".encode()
    _send(_step)


def _send(message: bytes) -> None:
    if _painter is not None:
        with suppress(OSError):
            _painter.stdin.write(message)
            if message == _HIDE:
                _painter.stderr.read(1)


@contextmanager
def hidden() -> Iterator[None]:
    """The line is erased while something else is written."""
    _send(_HIDE)
    try:
        yield
    finally:
        _send(_step)


class _SharedTerminal:
    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def write(self, text: str) -> Any:
        with hidden():
            return self._stream.write(text)

    def flush(self) -> None:
        with hidden():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def progress_line(title: str) -> Iterator[None]:
    global _painter
    with ExitStack() as stack:
        if sys.stderr is not None and sys.stderr.isatty():
            from subprocess import PIPE, Popen

            command = [sys.executable, "-I", "-S", os.path.join(os.path.dirname(__file__), "painter.py"), title]
            _painter = stack.enter_context(Popen(command, bufsize=0, stdin=PIPE, stdout=sys.stderr, stderr=PIPE))
            stack.callback(_painter.kill)
            stack.enter_context(redirect_stderr(_SharedTerminal(sys.stderr)))
            if sys.stdout is not None:  # A pipe too may lead to the terminal.
                stack.enter_context(redirect_stdout(_SharedTerminal(sys.stdout)))
        try:
            yield
        finally:
            _send(_HIDE)
            _painter = None


def start_log(run: ExitStack) -> None:
    """It ends with `run`."""
    import logging

    start, logger, handler = time.time(), logging.getLogger("hdsym"), logging.StreamHandler()

    def stamp(record: Any) -> bool:
        record.seconds = record.created - start
        return True

    handler.addFilter(stamp)
    handler.setFormatter(logging.Formatter("hdsym: %(seconds)7.2f s  %(message)s"))
    run.callback(logger.setLevel, logger.level)
    run.callback(logger.removeHandler, handler)
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
