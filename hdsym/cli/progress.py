"""Signs of life on standard error: the log, and a bar, which is for terminals and for work that has taken a while."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_DELAY = 0.5
_LAYOUT = "{desc}: {percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} [{elapsed}]"


class ProgressBar:
    """`with ProgressBar() as progress` gives the `progress(stage, done, total)` of the API."""

    def __init__(self) -> None:
        self._wanted = sys.stderr is not None and sys.stderr.isatty()
        self._start = time.monotonic()
        self._bar: Any = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        if not self._wanted or time.monotonic() - self._start < _DELAY:
            return
        if self._bar is None:
            from tqdm import tqdm

            tqdm.monitor_interval = 0  # No thread: the checker forks.
            self._bar = tqdm(desc=stage, initial=done, total=total, leave=False, miniters=0, bar_format=_LAYOUT)
        self._bar.total = total
        if stage != self._bar.desc:
            self._bar.n = done
            self._bar.set_description_str(stage)
        self._bar.update(done - self._bar.n)

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


@contextmanager
def verbose_log() -> Iterator[None]:
    import logging

    start, logger, handler = time.time(), logging.getLogger("hdsym"), logging.StreamHandler()

    def stamp(record: Any) -> bool:
        record.seconds = record.created - start
        return True

    over_the_bar = "\r\x1b[K" if sys.stderr is not None and sys.stderr.isatty() else ""
    handler.addFilter(stamp)
    handler.setFormatter(logging.Formatter(over_the_bar + "hdsym: %(seconds)7.2f s  %(message)s"))
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
