"""The arguments of the public functions, validated and turned into what the lower layers take."""

import inspect
import numbers
import operator
import os
from collections.abc import Callable, Collection, Iterator, Mapping, MappingView
from contextlib import contextmanager, suppress
from functools import partial, wraps
from typing import Any, NoReturn, ParamSpec, TypeVar

from hdsym.checker.method import METHODS, CheckOptions, Progress
from hdsym.inputs.values import items_of
from hdsym.model import limits
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.symbolic.given import without_sympy

P = ParamSpec("P")
T = TypeVar("T")
LONGEST_TIMEOUT = 10**6


class Unproved(InputError):
    """The input error of a certificate, or a claim, that the checker refuses. It keeps the checker's verdict."""

    def __init__(self, refusal: Failed | Undecided, what: str = "certificate") -> None:
        super().__init__(f"the {what} is not proved ({refusal.verdict}): {refusal}", refusal.witness)
        self.verdict = refusal.verdict


def raise_unproved(accident: Undecided, _: object) -> NoReturn:
    raise Unproved(accident)


@contextmanager
def clean_errors() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InputError("a formula is nested too deeply to work with") from None


def time_limited(undecided: Callable[[Undecided, dict[str, Any]], Any]) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """A call with a `timeout` is made again without one, in a child process. The function itself ignores the keyword.

    If the child is late or dies, the result is `undecided(why, arguments)`.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def limited(*positional: P.args, **keywords: P.kwargs) -> Any:
            if (seconds := keywords.pop("timeout", None)) is None:
                with clean_errors():
                    return function(*positional, **keywords)
            from hdsym.processes import Died, Late, within

            if seconds is True or not isinstance(seconds, numbers.Real) or not 0 < float(seconds) <= LONGEST_TIMEOUT:
                raise InputError(f"timeout must be a number of seconds from 0 to {LONGEST_TIMEOUT}")
            arguments = inspect.signature(function).bind(*positional, **keywords).arguments
            progress = arguments.pop("progress", None)
            arguments = _portable(arguments)
            try:
                return within(float(seconds), partial(limited, **arguments), progress)
            except (Late, Died) as accident:
                return undecided(accident, arguments)

        return limited

    return decorate


def _portable(value: Any) -> Any:
    """Generators, views and the caller's own classes of containers cannot be sent to another process."""
    from pathlib import Path

    if isinstance(value, Mapping):
        return {key: _portable(item) for key, item in value.items()}
    if isinstance(value, list | tuple | Iterator | MappingView):
        return [_portable(item) for item in items_of(iter(value))]  # type: ignore[arg-type]
    return Path(value) if isinstance(value, os.PathLike) else value


def one_of(choices: Collection[str], value: str, name: str) -> str:
    if not (isinstance(value, str) and value in choices):
        raise InputError(f"the {name} is {excerpt(value)}, not one of {', '.join(choices)}")
    return value


def method_named(name: str | None) -> str | None:
    return None if name is None else one_of(METHODS, name, "method")


def whole_number(value: Any, name: str, least: int, limit: limits.Limit | None = None) -> int:
    """An integer of any library, as an int."""
    with suppress(TypeError):
        if not isinstance(value, bool) and (number := operator.index(value)) >= least:
            if limit:
                limit.enforce(number)
            return number
    raise InputError(f"{name} must be a whole number of at least {least}")


def digits_asked(digits: int | None, default: T, limit: limits.Limit = limits.DIGITS) -> int | T:
    return default if digits is None else whole_number(digits, "digits", 0, limit)


def constant_of(value: object) -> str:
    from hdsym.inputs.formulas import constant_text

    return constant_text(without_sympy(value))


def check_options(effort: int, jobs: int, progress: Progress | None) -> CheckOptions:
    options = CheckOptions(whole_number(effort, "effort", 1), whole_number(jobs, "jobs", 1))
    return options._replace(progress=progress) if progress else options
