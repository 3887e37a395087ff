"""What each kind of job does, and the plain data that comes back from the process that did it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from hdsym.api.proving import pressure, prove
from hdsym.api.result import Result
from hdsym.api.system import System, system_of
from hdsym.applications.audit import audit
from hdsym.applications.spectrum import spectrum
from hdsym.inputs.manifests import Question
from hdsym.model.errors import InputError, NotProved
from hdsym.processes import Died, Late, Worker


class Answer(NamedTuple):
    fields: dict[str, Any]  # As `--json` prints them. There is always a "verdict".
    certificate: str | None = None
    accident: str | None = None  # "timeout" or "crash", if another run might end otherwise.


def refusal(verdict: str, reason: str, accident: str | None = None) -> Answer:
    return Answer({"verdict": verdict, "reason": reason}, None, accident)


def _system(question: Question) -> System:
    if question.system is None:
        raise InputError("the job has no system")
    return system_of(question.system)


def _prove(question: Question) -> Result:
    return prove(_system(question), **question.options)


def _audit(question: Question) -> Result:
    return audit(_system(question), **question.options)


def _pressure(question: Question) -> Result:
    options = dict(question.options)
    return pressure(_system(question), options.pop("pressure"), **options)


def _spectrum(question: Question) -> Result:
    options = dict(question.options)
    return spectrum(options.pop("spectrum"), **options)


# One for each of inputs.manifests.GOALS.
ANSWERS: dict[str, Callable[[Question], Result]] = {
    "digits": _prove,
    "above": _prove,
    "below": _prove,
    "claim": _audit,
    "pressure": _pressure,
    "spectrum": _spectrum,
}


def answer(question: Question, _: object = None) -> Answer:
    """No accident may read as "proved" or "failed", since both state a fact."""
    try:
        result = ANSWERS[question.goal](question)
        return Answer(result.to_json(), None if result.certificate is None else str(result.certificate))
    except NotProved as stop:
        return refusal("error" if isinstance(stop, InputError) else "undecided", str(stop))
    except MemoryError:
        return refusal("undecided", "there is not enough memory; ask for fewer digits, or lower --jobs", "crash")
    except Exception as error:
        fault = f"{type(error).__name__}: {str(error)[:300]}"
        return refusal("error", f"a fault in hdsym itself ({fault}); please report it", "crash")


def ask(worker: Worker, question: Question, timeout: float | None) -> Answer:
    """Jobs never run in the process that asks, here or on a cluster."""
    try:
        reply = worker.call(partial(answer, question), timeout)
    except (Late, Died) as accident:
        return refusal("undecided", str(accident), "timeout" if isinstance(accident, Late) else "crash")
    if reply.accident:
        worker.release()
    return reply
