"""Verdicts, limits, the working precision, and the register of what the modules at hand provide."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import gmpy2

LIMITS = {
    "bytes in a file": 2**28,
    "digits in one number": 50_000,
    "digits in all coefficients": 10**9,
    "bits in a value": 400_000,
    "degree": 50_000,
    "pieces of one function": 40_000,
    "branches": 100_000,
    "size of a digit": 10**100,
    "states": 10**6,
    "states times branches": 20_000_000,
}
STEPS = 20_000  # the budget of each search by halving
PROVIDED: dict[str, Any] = {}
NEEDED: set[str] = set()
DOWN = gmpy2.context(precision=64, round=gmpy2.RoundDown)
UP = gmpy2.context(precision=64, round=gmpy2.RoundUp)
EXIT_CODES = {"proved": 0, "undecided": 3, "failed": 1, "error": 2}  # from the best verdict to the worst
Constant = Any  # an exact real: an mpq, or a Formula, which has the same arithmetic and order
Word = tuple[int, ...]
Symbol = int | str  # only the powers of a parabolic word have strings
Segment = tuple[Constant, Constant]
Steps = dict[int, list[tuple[Symbol, int]]]  # the transitions that count, by state
Claim = tuple[list[Callable[[], object]], dict[str, Any]]  # the checks, and the statement that follows if all return
Item = TypeVar("Item")


class Stop(Exception):
    """The end of a check without a proof: a verdict and its reason."""


class TooWide(Exception):
    """An enclosure is useless. The caller tries a shorter segment or more bits; if none does, this is the verdict."""

    args = "undecided", "an enclosure is too wide: a value is huge, is near a singularity, or loses too many digits"


def require(holds: object, reason: str, verdict: str = "error") -> None:
    if not holds:
        raise Stop(verdict, reason)


def limit(name: str, size: int) -> None:
    if size > LIMITS[name]:
        raise Stop("error", f"past the limit of {LIMITS[name]:,.10g} on the {name}")


@contextmanager
def about(place: str) -> Iterator[None]:
    """Add the place to the reason for any end without a proof."""
    try:
        yield
    except (Stop, TooWide) as stop:
        stop.args = stop.args[0], f"{place}: {stop.args[1]}"
        raise


def provides(name: str) -> Callable[[Item], Item]:
    return lambda item: PROVIDED.setdefault(name, item)


def need(name: str) -> Any:
    """An assembled referee has the modules that its certificates asked for here."""
    if name not in PROVIDED:  # not a Stop, after which a caller may try another way
        raise ModuleNotFoundError(f"this referee has no module for {name}")
    NEEDED.add(name)
    return PROVIDED[name]


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before = UP.precision
    DOWN.precision = UP.precision = bits
    try:
        yield
    finally:
        DOWN.precision = UP.precision = before
