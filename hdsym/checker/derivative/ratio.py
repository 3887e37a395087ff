"""The ratio r = L_t f / (exp(pressure)·f) of a row of Möbius maps, and the numerator of its derivative. Trusted.

On a segment put x = x0 + hu, with |u| ≤ 1. In u, the variable of a target's polynomial is (αu + β)/(1 + γu), where
γ = ch/(c·x0 + d), and |T'|^t = |T'(x0)|^t (1 + γu)^(−2t) if |γ| < 1. So by `coefficients`, with c = γ and d = 1,

    dr/du = N/f²,   N = Σ_j w_j p̂_j(u) (1 + γ_j u)^(−2t−m_j−1),   w_j = |T_j'(x0)|^t / exp(pressure).

The balls here enclose the coefficients of the exact p̂_j. No sympy arithmetic is on the way to a verdict.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb, ctx

from hdsym.checker.balls import ball, greatest
from hdsym.checker.constants import enclose
from hdsym.checker.derivative.coefficients import derivative_parts, evaluate, substitute, subtract
from hdsym.checker.derivative.taylor import Model, binomial_series
from hdsym.checker.method import Inequality
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.model.errors import InputError
from hdsym.model.formula import ZERO, number
from hdsym.model.ifs import AnyBranch, Branch
from hdsym.model.moebius import Moebius

_ADVICE = "the method derivative is for finitely many Möbius maps, so use the method nodes"


def matrices_of(entry: AnyBranch) -> list[Moebius]:
    """The map of a letter, or the maps of a tail that is finite."""
    if isinstance(entry, Branch):
        if entry.moebius is None:
            raise InputError(f"{entry.label} is not written as a Möbius map; {_ADVICE}")
        return [entry.moebius]
    largest = entry.alphabet.largest()
    if largest is None:
        raise InputError(f"this system has infinitely many maps; {_ADVICE}")
    try:
        digits = [digit for digit in entry.alphabet.below(largest + 1) if digit >= entry.cutoff]
    except InputError as error:
        raise InputError(f"{error}; {_ADVICE}") from None
    return [Moebius(ZERO, number(entry.numerator), number(entry.direction), entry.scale * digit) for digit in digits]


class _Polynomial(NamedTuple):
    coefficients: list[arb]
    centre: arb
    radius: arb

    def at(self, x: arb) -> arb:
        value: arb = evaluate(self.coefficients, (x - self.centre) / self.radius)
        return value


class _Term(NamedTuple):
    a: arb
    b: arb
    c: arb
    d: arb
    determinant: arb
    target: _Polynomial


class Expansion(NamedTuple):
    """On one segment: f, and N for each inequality."""

    f: Model
    numerators: list[Model]


class Tolerances(NamedTuple):
    f: arb
    numerator: arb


class Ratio:
    """Balls at the precision in force when it is made. A position is the fraction of the way along the row's domain."""

    def __init__(self, row: LocalOperator, inequalities: Sequence[Inequality]) -> None:
        def convert(piece: Piece) -> _Polynomial:
            return _Polynomial(list(map(ball, piece.coefficients)), ball(piece.centre), ball(piece.radius))

        polynomials = {piece: convert(piece) for piece in {row.piece, *(piece for _, piece in row.terms)}}
        self._f = polynomials[row.piece]
        self._terms = []
        for entry, piece in row.terms:
            for matrix in matrices_of(entry):
                a, b, c, d = map(enclose, matrix)
                self._terms.append(_Term(a, b, c, d, abs(enclose(matrix.determinant())), polynomials[piece]))
        self._exponents = [(enclose(each.t), ball(each.pressure)) for each in inequalities]
        low, high = row.piece.domain
        self._start, self._length = enclose(low), enclose(high - low)

    def _point(self, position: Fraction) -> arb:
        return self._start + self._length * ball(position)

    def _weights(self, term: _Term, denominator: arb) -> list[arb]:
        logarithm = (term.determinant / (denominator * denominator)).log()
        return [(t * logarithm - pressure).exp() for t, pressure in self._exponents]

    def at(self, position: Fraction) -> tuple[arb, list[arb]]:
        """f, and r − 1 for each inequality."""
        x = self._point(position)
        totals = [arb(0)] * len(self._exponents)
        for term in self._terms:
            denominator = term.c * x + term.d
            value = term.target.at((term.a * x + term.b) / denominator)
            totals = [old + w * value for old, w in zip(totals, self._weights(term, denominator), strict=True)]
        f = self._f.at(x)
        return f, [total / f - 1 for total in totals]

    def steepness(self, centre: Fraction, half: Fraction) -> arb:
        """At least every |γ_j| of a segment, or not finite."""
        x, h = self._point(centre), self._length * ball(half)
        return greatest([arb(0), *(abs(term.c * h / (term.c * x + term.d)) for term in self._terms)])

    def expand(self, centre: Fraction, half: Fraction, tolerances: Tolerances) -> Expansion:
        """The terms are added as polynomials, before anything is bounded, because they nearly cancel."""
        x, h = self._point(centre), self._length * ball(half)
        f = substitute(self._f.coefficients, [(x - self._f.centre) / self._f.radius, h / self._f.radius], [1])
        share = tolerances.numerator / max(1, len(self._terms))
        numerators = [Model([arb(0)], arb(0))] * len(self._exponents)
        for term in self._terms:
            (g, shift, radius), denominator = term.target, term.c * x + term.d
            gamma, m = term.c * h / denominator, len(g) - 1
            alpha = (term.a * h / denominator - shift * gamma) / radius
            beta = ((term.a * x + term.b) / denominator - shift) / radius
            constant, slope = derivative_parts(substitute(g, [beta, alpha], [1, gamma]), m, f, gamma, 1)
            for index, ((t, _), w) in enumerate(zip(self._exponents, self._weights(term, denominator), strict=True)):
                p_hat = Model([w * value for value in subtract(constant, [t * value for value in slope])], arb(0))
                tolerance = (share / (p_hat.size() + share)).mid()
                power = binomial_series(gamma, 2 * t + m + 1, tolerance, 8 * (ctx.prec + m + 1000))
                numerators[index] = numerators[index].plus(p_hat.cut(share / power.size()).times(power))
        return Expansion(Model(f, arb(0)), numerators)
