"""Bounds, the components in which they must hold (section 5), and the claim `dimension` that follows."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, cast

from gmpy2 import mpq

from hdsym.referee.core.basics import Claim, Constant, Stop, about, limit, need, provides, require
from hdsym.referee.core.reading import read_constant, read_list, read_object
from hdsym.referee.core.systems import Automaton, read_system


@dataclass
class Bound:
    side: str  # "lower" or "upper"
    t: Constant
    automaton: Automaton
    functions: dict[int, tuple[Any, ...]]  # the pieces, by state
    bits: int  # a guess at the precision; two bounds with one guess share their work
    factor: Any = None  # lambda, in a claim about the pressure

    def check(self) -> None:
        with about(f"{self.side} bound"):
            components = self.automaton.components()
            for tail in (branch for branch in self.automaton.branches.values() if branch.is_tail):
                tail.check_convergent(self.t, components)
            (self.check_lower if self.side == "lower" else self.check_upper)(components)

    def check_upper(self, components: list[set[int]]) -> None:
        require(self.factor or self.t > 0, "t must be positive", "failed")
        for component in components:
            for state in component - self.functions.keys():
                raise Stop("failed", f"the state {self.automaton.name(state)} has no function")
            self.check_on(component)

    def check_lower(self, components: list[set[int]]) -> None:
        stops = []
        for states in filter(None, (component & self.functions.keys() for component in components)):
            try:
                return self.check_on(states)
            except Stop as stop:
                stops.append(stop)
        nothing = Stop("failed", "no state of any component has a function")
        raise min(stops, key=lambda stop: stop.args[0] == "failed", default=nothing)

    def check_on(self, states: set[int]) -> None:
        steps = {s: [(j, to) for j, to in self.automaton.steps[s].items() if to in states] for s in sorted(states)}
        self.automaton.system.check_component(self, steps)


def read_functions(value: Any, automaton: Automaton, spent: Counter[str]) -> dict[int, tuple[Any, ...]]:
    functions, f, system = {}, [], automaton.system
    for function in read_list(value, "f"):
        keys = read_object(function, "a function", "states pieces")
        states = [automaton.find(name) for name in read_list(keys["states"], "states")]
        require(len({automaton.places[s] for s in states}) == 1, "a function has states at different domains")
        limit("pieces of one function", len(pieces := read_list(keys["pieces"], "pieces")))
        f.append(tuple(system.read_piece(piece, automaton.places[states[0]], spent) for piece in pieces))
        for state in states:
            require(state not in functions, f"two names reach the state {automaton.name(state)}")
            functions[state] = f[-1]
    if any("derivatives" in piece for function in value for piece in function["pieces"]):
        need("the key derivatives")(system, value, f, spent)
    return functions


def read_bounds(keys: dict[str, Any], automata: Callable[[str], Automaton], bound_keys: str = "t f") -> list[Bound]:
    bounds, spent = list[Bound](), Counter[str]()
    for side in (side for side in ("lower", "upper") if side in keys):
        bound, automaton = read_object(keys[side], side, bound_keys), automata(side)
        with about(side):
            require(-1000 <= (t := read_constant(bound["t"])) <= 1000, "past the limit of 1,000 on the size of t")
            if bound["f"] == "lower" and bounds:
                bound["f"], spent = keys["lower"]["f"], Counter()
            bounds.append(Bound(side, t, automaton, read_functions(bound["f"], automaton, spent), 0))
    require(bounds, f"the claim {keys['claim']} needs a bound")
    bits = max(bound.t.denominator.bit_length() if isinstance(bound.t, mpq) else 0 for bound in bounds)
    return [replace(bound, bits=bits) for bound in bounds]


def spell_bound(text: str, side: str = "lower") -> tuple[str, str]:
    """How a bound reads, and a rational on its safe side. Padded, 0.99000...0*0 + 5/6 could pass for 0.99."""
    if not isinstance(value := read_constant(text), mpq):
        return cast(tuple[str, str], need("irrational bounds")(text, side))
    return text if re.fullmatch("-?[.0-9]+", text) else str(value), str(value)


def statement(opening: str, quantity: str, keys: dict[str, Any], key: str, closing: str) -> dict[str, str]:
    ends = {side: spell_bound(keys[side][key], side) for side in ("lower", "upper") if side in keys}
    chain = [ends[side][0] if side else quantity for side in ("lower", "", "upper") if side in (*ends, "")]
    return {"theorem": f"{opening} Then {' < '.join(chain)}.{closing}", **{side: end[1] for side, end in ends.items()}}


@provides("the claim dimension")
def read_dimension(keys: dict[str, Any], whole: bool) -> Claim:
    system = read_system(keys)
    bounds = read_bounds(keys, lambda side: system.substitutes.get(side) or system.automaton)
    theorem = statement(system.opening(whole), "dim X", keys, "t", system.closing)
    return system.checks + [bound.check for bound in bounds], theorem
