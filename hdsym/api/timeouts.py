"""The keyword `timeout` of the public functions."""

import numbers
import os
from collections.abc import Callable, Iterator, Mapping, MappingView
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

from hdsym.checker.method import Progress
from hdsym.model.errors import InputError, Undecided

P = ParamSpec("P")
R = TypeVar("R")
LONGEST_TIMEOUT = 10**6


def time_limited(undecided: Callable[[Undecided, dict[str, Any]], Any]) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """A call with a `timeout` is made again without one, in a child process. The function itself ignores the keyword.

    If the child is late or dies, the result is `undecided(why, arguments)`.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def limited(*positional: P.args, **keywords: P.kwargs) -> R:
            if (seconds := keywords.pop("timeout", None)) is None:
                return function(*positional, **keywords)
            import inspect

            from hdsym.processes import Died, Late, within

            if isinstance(seconds, bool) or not (
                isinstance(seconds, numbers.Real) and 0 < float(seconds) <= LONGEST_TIMEOUT
            ):
                raise InputError(f"timeout must be a number of seconds from 0 to {LONGEST_TIMEOUT}")
            arguments = dict(inspect.signature(function).bind(*positional, **keywords).arguments)
            progress = arguments.pop("progress", None)
            arguments = _portable(arguments)
            try:
                result: R = within(float(seconds), partial(_call, limited, arguments), progress)
            except (Late, Died) as accident:
                result = undecided(accident, arguments)
            return result

        return limited

    return decorate


def _call(function: Callable[..., Any], arguments: dict[str, Any], progress: Progress) -> Any:
    return function(**arguments, progress=progress)


def _portable(value: Any) -> Any:
    """Generators, views and the caller's own classes of containers cannot be sent to another process."""
    from hdsym.inputs.values import items_of

    if isinstance(value, Mapping):
        return {key: _portable(item) for key, item in value.items()}
    if isinstance(value, os.PathLike):
        from pathlib import Path

        return Path(value)
    if isinstance(value, list | tuple | Iterator | MappingView):
        return [_portable(item) for item in items_of(iter(value))]  # type: ignore[arg-type]
    return value
