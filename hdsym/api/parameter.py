"""`prove` for a system with a parameter."""

from dataclasses import replace

from hdsym.api.arguments import constant_of, digits_asked
from hdsym.api.result import Result
from hdsym.api.searching import compared, first_proved
from hdsym.checker.constants import point_text, sign
from hdsym.checker.parameter.cells import cut_of
from hdsym.inputs.parameter import system_at
from hdsym.model.errors import InputError, Undecided
from hdsym.model.grammar import parse_constant
from hdsym.model.limits import Limit
from hdsym.model.parameter import Level, ParameterData, ParametricSystem, Side, fixed
from hdsym.search.components import CAUTIONS
from hdsym.search.options import SearchOptions
from hdsym.search.parameter.bands import Bands
from hdsym.search.parameter.levels import Sides

DEFAULT_DIGITS = 10
DIGITS = Limit("the number of digits asked for with a parameter", 200)
Goal = tuple[str, str]  # "above", "below" or "crossing", with a constant; or "" for the bounds alone.


class _Counterexample(Exception):
    """Its argument is a value of the parameter at which the claim seems false."""


def prove_for_all(
    system: ParametricSystem, digits: int | None, goals: dict[str, object], method: str | None, options: SearchOptions
) -> Result:
    """A claim that seems false is refuted at one value, by an ordinary proof with this `method`."""
    digits = digits_asked(digits, DEFAULT_DIGITS, DIGITS)
    goal, *others = [(name, constant_of(value)) for name, value in goals.items() if value is not None] or [("", "0")]
    if others:
        raise InputError("give only one of above, below and crossing")
    candidates = (_candidate(system, digits, goal, options, caution) for caution in CAUTIONS[:2])
    try:
        return first_proved(candidates, options.check, "no test function passed the check. For the last,")
    except _Counterexample as found:
        [a] = found.args
    place = f"{system.letter} = {point_text(a)}"
    try:
        result = compared(system_at(system, a), "lower" if goal[0] == "above" else "upper", goal[1], method, options)
    except InputError as error:
        raise InputError(f"at {place}, {error}", str(a)) from None
    if result.verdict == "failed":
        return replace(result, reason=f"at {place}, {result.reason}", witness=str(a))
    reason = f"the claim seems false at {place} (not rigorous), but no proof of the opposite was found"
    return Result(verdict="undecided", reason=reason, witness=str(a))


def _candidate(
    system: ParametricSystem, digits: int, goal: Goal, options: SearchOptions, caution: int
) -> ParameterData:
    wanted, level = goal
    sign(parse_constant(level))  # Raises if it is undefined.
    search = Bands(system, wanted != "below", options, caution)
    if not wanted:
        return ParameterData(system, tuple(search.cover(system.ends, digits)))
    found = Sides(search, level)
    if wanted == "crossing":
        while found.refine(digits):
            pass
        if not (sides := found.sides()):
            raise Undecided("the range is no wider than a crossing may be; ask for more digits")
        return ParameterData(system, tuple(found.bands), Level(level, sides))
    while True:
        for ends in (fixed(side.range) for side in found.sides() if side.side != wanted):
            raise _Counterexample(next((end for end in ends if end in system.ends), None) or cut_of(ends))
        if not found.refine(None):
            break
    bands = (band._replace(upper=None) if wanted == "above" else band._replace(lower=None) for band in found.bands)
    return ParameterData(system, tuple(bands), Level(level, (Side(system.range, wanted),)))
