"""A polynomial on an interval, as a certificate holds it."""

from fractions import Fraction
from typing import Any, NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.json_values import Pair, Reader, list_of, number_texts, pair_of, positive, record, such_that, written
from hdsym.model.numbers import parse_natural, rational_text


class CarriedPolynomial(NamedTuple):
    """p̂ = Σ (a_k + b_k t) u^k for the branch with this symbol, each number within `error` of the exact one.

    `function` and `piece` are the place of the target piece, from 0. See docs/derivative-certificate.md.
    """

    branch: int
    function: int
    piece: int
    coefficients: tuple[tuple[Fraction, Fraction], ...]
    error: Fraction = Fraction(0)
    rational: bool = False  # Whether the branch is a rational map that is not written as a Möbius map.

    @property
    def key(self) -> tuple[int, int, int]:
        return self.branch, self.function, self.piece

    def to_json(self) -> dict[str, Any]:
        place = written(branch=self.branch, function=self.function + 1, piece=self.piece + 1, rational=self.rational)
        error = {"error": rational_text(self.error, scientific=True)} if self.error else {}
        return place | error | {"coefficients": list(map(number_texts, self.coefficients))}


class PieceData(NamedTuple):
    """Σ coefficients[k]·((x − centre)/radius)^k on `domain`, which is by default the state's whole interval."""

    coefficients: tuple[Fraction, ...]
    domain: Pair | None = None
    centre: Fraction = Fraction(0)
    radius: Fraction = Fraction(1)
    derivatives: tuple[CarriedPolynomial, ...] = ()

    def to_json(self) -> dict[str, Any]:
        frame = {"centre": self.centre, "radius": self.radius} if self.centre != 0 or self.radius != 1 else {}
        coefficients = number_texts(self.coefficients)
        return written(domain=self.domain, **frame, coefficients=coefficients, derivatives=self.derivatives)


_symbol = json_values.string_as(lambda text: -parse_natural(text[1:]) if text.startswith("-") else parse_natural(text))
_index = json_values.string_as(lambda text: parse_natural(text) - 1)


def piece_reader(rational: Reader[Fraction]) -> Reader[PieceData]:
    error = such_that(rational, lambda size: size >= 0, " must not be negative")
    keys = {"branch": _symbol, "function": _index, "piece": _index, "coefficients": list_of(pair_of(rational))}
    derivatives = such_that(
        list_of(record(CarriedPolynomial, {"rational": json_values.true, "error": error}, **keys)),
        lambda carried: len({each.key for each in carried}) == len(carried),
        " has two polynomials for one branch and one target piece",
    )
    return record(
        PieceData,
        {"domain": json_values.interval, "centre": rational, "radius": positive(rational), "derivatives": derivatives},
        coefficients=json_values.polynomial(rational, limits.DEGREE),
    )
