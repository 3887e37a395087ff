"""The operator on the line (section 4), and conditions 6 to 8."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple, cast

from gmpy2 import mpq

from hdsym.referee.core.basics import PROVIDED, Constant, Segment, Steps, Symbol, about, limit, require
from hdsym.referee.core.bounds import Bound
from hdsym.referee.core.models import Model
from hdsym.referee.core.reading import count_digits, read_constant, read_list, read_object, read_rational
from hdsym.referee.core.systems import System


class Argument:
    """An enclosure of x, which keeps the values that are computed from it."""

    def __init__(self, x: Any) -> None:
        self.x, self.known = x, dict[object, Any]()

    def once(self, function: Callable[..., Any], *arguments: Any) -> Any:
        if (value := self.known.get(key := (function, arguments))) is None:
            value = self.known[key] = function(self, *arguments)
        return value


def point(segment: Segment, place: mpq) -> Constant:
    """A point is named by its place, from 0 at the left end to 1 at the right."""
    return segment[1] if place == 1 else segment[0] + (segment[1] - segment[0]) * place


@lru_cache(maxsize=64)
def on_model(segment: Segment, low: mpq, high: mpq, bits: int) -> Argument:
    centre, radius = Model.of(point(segment, (low + high) / 2)), Model.of((segment[1] - segment[0]) * (high - low) / 2)
    return Argument(Model(centre.terms + radius.terms, centre.error + radius.error))


def contains(outer: Segment, inner: Segment) -> bool:
    return bool(outer[0] <= inner[0] and inner[1] <= outer[1])


class Piece(NamedTuple):
    domain: Segment
    centre: mpq
    radius: mpq
    coefficients: tuple[mpq, ...]


def piece_value(at: Argument, piece: Piece, branch: Branch | None = None) -> Any:
    """The piece at x, or at the image of x under a branch."""
    y = at.once(branch.value) if branch else at.x
    return ((y + y.of(-piece.centre)) * y.of(1 / piece.radius)).polynomial(piece.coefficients)


class Branch:
    """A monotone map T. A subclass gives the attributes that have no value here."""

    source, target, is_tail = "I", "I", False
    image: Callable[..., Segment]  # of a segment
    value: Callable[..., Any]  # T at an argument
    weight: Callable[..., Any]  # |T'|^t at an argument

    def term(self, at: Argument, piece: Piece, t: Constant) -> Any:
        return at.once(self.weight, t) * at.once(piece_value, piece, self)


LocalOperator = tuple[Piece, tuple[tuple[Symbol, Piece], ...]]  # a piece P, and each branch j with its Q_j


def local_operators(bound: Bound, steps: Steps) -> dict[LocalOperator, str]:
    """Condition 6. Gives the distinct local operators, each with a label."""
    automaton, operators = bound.automaton, dict[LocalOperator, str]()
    for state, transitions in steps.items():
        for position, piece in enumerate(bound.functions[state], 1):
            label, terms = f"state {automaton.name(state)}, piece {position}", []
            require(piece.domain[0] < piece.domain[1], f"condition 6, {label}: the domain has no length", "failed")
            inside = contains(automaton.system.domains[automaton.places[state]], piece.domain)
            require(inside, f"condition 6, {label}: the domain leaves its interval", "failed")
            for j, after in sorted(transitions, key=str):
                reach = automaton.branches[j].image(piece.domain)
                found = next((q for q in bound.functions[after] if contains(q.domain, reach)), None)
                require(found, f"condition 6, {label}: no piece holds the image under branch {j}", "failed")
                terms.append((j, cast(Piece, found)))
            operators.setdefault((piece, tuple(terms)), label)
    return operators


def margin(bound: Bound, local: LocalOperator, at: Argument) -> Any:
    """L f - lambda P for a lower bound, and its negative for an upper bound."""
    result = -at.once(piece_value, local[0]) * at.x.of(bound.factor or 1)
    for j, piece in local[1]:
        result += at.once(bound.automaton.branches[j].term, piece, bound.t)
    return result if bound.side == "lower" else -result


def check_operators(bound: Bound, operators: dict[LocalOperator, str]) -> None:
    pieces = {piece: label for (piece, _), label in operators.items()}
    sizes = [n.bit_length() for piece in pieces for a in piece.coefficients for n in (a.numerator, a.denominator)]
    guess = min(bound.bits, max(sizes), 16 * len(sizes)) + 24  # few terms mean a wide margin, however long they are
    bits, most_bits = max(40, guess), 1024 + 4 * max(bound.bits, *sizes)
    prove = PROVIDED.get("signs with intervals") or PROVIDED["signs by models"]
    for piece, label in pieces.items():
        with about(f"condition 7, {label}"):
            prove("f > 0", partial(piece_value, piece=piece), piece.domain, 40, most_bits)
    claim = f"L f {'>' if bound.side == 'lower' else '<'} {'exp(pressure) f' if bound.factor else 'f'}"
    for local, label in operators.items():
        with about(f"condition 8, {label}"):
            bits = prove(claim, partial(margin, bound, local), local[0].domain, bits, most_bits)


class LineSystem(System):
    """Unless a subclass proves them, conditions 1, 2, 3 and 9 hold by inspection (section 5)."""

    def read_piece(self, value: Any, place: str, spent: Counter[str]) -> Piece:
        keys = read_object(value, "a piece", "coefficients", "domain centre radius derivatives")
        centre, radius = read_rational(keys.get("centre", "0")), read_rational(keys.get("radius", "1"))
        require(radius > 0, "a radius must be positive")
        limit("degree", len(coefficients := read_list(keys["coefficients"], "coefficients")) - 1)
        spent["digits"] += sum(map(count_digits, coefficients))
        limit("digits in all coefficients", spent["digits"])
        ends = map(read_constant, read_list(keys["domain"], "an interval", 2, 2)) if "domain" in keys else None
        return Piece(tuple(ends or self.domains[place]), centre, radius, tuple(map(read_rational, coefficients)))

    def check_component(self, bound: Bound, steps: Steps) -> None:
        check_operators(bound, local_operators(bound, steps))
