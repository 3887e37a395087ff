"""What each kind of job does, in a worker process; and a pool of those on this machine, each fed by a thread."""

import queue
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, TypeVar

from hdsym.api.proving import measure, pressure, prove
from hdsym.api.result import Result, unproved
from hdsym.applications.audit import audit
from hdsym.applications.spectrum import spectrum
from hdsym.inputs.manifests import Job, Question
from hdsym.model.errors import InputError, NotProved
from hdsym.processes import Died, Late, Worker


class Answer(NamedTuple):
    fields: dict[str, Any]  # As `--json` prints them. There is always a "verdict".
    certificate: str | None = None
    accident: str | None = None  # "timeout" or "crash", if another run might end otherwise.


def refusal(verdict: str, reason: str, accident: str | None = None) -> Answer:
    return Answer({"verdict": verdict, "reason": reason}, None, accident)


# One for each of inputs.manifests.GOALS.
ANSWERS: dict[str, Callable[..., Result]] = {
    **dict.fromkeys(("digits", "above", "below", "crossing"), prove),
    "claim": audit,
    "measure": measure,
    "pressure": pressure,
    "spectrum": spectrum,
}


def answer(question: Question) -> Answer:
    goal, options = question.goal, dict(question.options)
    constant = [options.pop(goal)] if goal in ("pressure", "spectrum") else []
    options.pop("measure", None)
    try:
        system = [] if question.system is None else [question.system]
        result = ANSWERS[goal](*system, *constant, **options)
        return Answer(result.to_json(), None if result.certificate is None else str(result.certificate))
    except NotProved as stop:  # A failure that was raised is about a candidate, and not about the question.
        return refusal("error" if isinstance(stop, InputError) else "undecided", str(stop))
    except Exception as error:
        return Answer(unproved(error).to_json(), None, "crash")


def ask(worker: Worker, question: Question, timeout: float | None) -> Answer:
    """Jobs never run in the process that asks, here or on a cluster."""
    try:
        reply = worker.call(partial(answer, question), timeout)
    except (Late, Died) as accident:
        return refusal("undecided", str(accident), "timeout" if isinstance(accident, Late) else "crash")
    if reply.accident:
        worker.release()
    return reply


# The index of each job with its answer, in the order in which they end. Closing it ends the work.
Answers = Generator[tuple[int, Answer], None, None]
T = TypeVar("T")


def next_of(items: queue.SimpleQueue[T]) -> T:
    """On Windows, Ctrl-C does not interrupt a wait, and is noticed only between two."""
    while True:
        with suppress(queue.Empty):
            return items.get(timeout=0.2)


def answer_locally(jobs: Sequence[Job], processes: int) -> Answers:
    workers = [Worker() for _ in range(min(processes, len(jobs)))]
    waiting: queue.SimpleQueue[tuple[int, Job] | None] = queue.SimpleQueue()
    for task in (*enumerate(jobs), *[None] * len(workers)):
        waiting.put(task)
    ended: queue.SimpleQueue[tuple[int, Answer] | Exception] = queue.SimpleQueue()

    def feed(worker: Worker) -> None:
        try:
            for index, job in iter(waiting.get, None):
                ended.put((index, ask(worker, job.question, job.timeout)))
        except Exception as error:
            ended.put(error)
        worker.release()

    try:
        for worker in workers:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        for _ in jobs:
            if isinstance(item := next_of(ended), Exception):
                raise item
            yield item
    finally:
        for worker in workers:
            worker.close()
