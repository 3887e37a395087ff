"""The claim `pressure`."""

from dataclasses import dataclass
from typing import Any

from gmpy2 import mpq

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.arithmetic.monotone import interval_exp
from hdsym.referee.core.basics import Claim, provides, require
from hdsym.referee.core.bounds import read_bounds, spell_bound, statement
from hdsym.referee.core.reading import read_object, read_rational
from hdsym.referee.core.systems import read_system


@dataclass(frozen=True)
class Factor:
    """exp(pressure)."""

    pressure: mpq

    def enclosure(self) -> Interval:
        return interval_exp(Interval.of(self.pressure))


@provides("the claim pressure")
def read_pressure(keys: dict[str, Any], whole: bool) -> Claim:
    system: Any = read_system(keys)
    require(not system.layout.get("moves"), "moves would change the pressure")
    # With cycles, an upper bound of 0 alone says that the pressure is 0. Other pressures use the stated automaton.
    zero = "parabolic" in system.layout and "lower" not in keys and "upper" in keys
    zero = zero and read_rational(read_object(keys["upper"], "upper", "t f pressure")["pressure"]) == 0
    bounds = read_bounds(keys, lambda side: system.substitutes[side] if zero else system.automaton, "t f pressure")
    texts = {keys[bound.side]["t"] for bound in bounds}
    require(len(texts) == 1, "the two bounds on a pressure must have the same t")
    for bound in [] if zero else bounds:
        bound.factor = Factor(pressure := read_rational(keys[bound.side]["pressure"]))
        bound.bits = max(bound.bits, pressure.denominator.bit_length())
    opening = f"{system.opening(whole)} Let P be the pressure, which sums over the {system.summands}"
    opening, quantity = f"{opening}; equal maps count once.", f"P({spell_bound(texts.pop())[0]})"
    opening += " Only the words admissible for X count in P." * bool(system.forbidden or "blocks" in system.keys)
    theorem = statement(opening, quantity, keys, "pressure", system.closing)
    if zero:
        theorem = {"theorem": f"{opening} Then {quantity} = 0.", "lower": "0", "upper": "0"}
    return system.checks + [bound.check for bound in bounds], theorem
