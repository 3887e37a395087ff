"""Conditions 5 and 6 of julia-certificate.md for all the maps F + c of a disc, to first order in c (its section 5).

The variable here is the v of that section over kappa, so that the wide disc is the unit disc.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import provides
from hdsym.referee.core.bounds import Bound
from hdsym.referee.plane.forms import Form, Pairs, prove_form_positive, term_pairs
from hdsym.referee.plane.geometry import root
from hdsym.referee.plane.pieces import DiscPiece, Gaussian, fixed_rows, own_pairs
from hdsym.referee.plane.series import Series, moduli, places
from hdsym.referee.plane.system import Targets


def partial_derivative(piece: DiscPiece, by_y: bool) -> DiscPiece:
    """By x it is the sum of those by u and conj(u), and by y it is i times their difference."""

    def entry(m: int, n: int) -> Gaussian:
        row, k = piece.rows[min(m, n)] if min(m, n) < len(piece.rows) else [], abs(m - n)
        x, y = row[k] if k < len(row) else (0, 0)
        return x, y if m >= n else -y

    def derived(m: int, n: int) -> Gaussian:
        (a, b), (c, d) = [(m + 1) * part for part in entry(m + 1, n)], [(n + 1) * part for part in entry(m, n + 1)]
        return (d - b, a - c) if by_y else (a + c, b + d)

    lengths = [*map(len, piece.rows), 0]
    rows = [[derived(n + k, n) for k in range(max(lengths[n], lengths[n + 1] + 1))] for n in range(len(piece.rows))]
    return replace(piece, rows=rows)


def majorant(piece: DiscPiece, unit: mpq) -> list[mpq]:
    """For each total degree, at least the sum of the moduli of the coefficients over the unit."""
    sums: dict[int, int] = defaultdict(int)
    for n, ((re, im), _) in enumerate(fixed_rows(piece, places(), unit)):
        for k, (x, y) in enumerate(zip(re, im, strict=True)):
            sums[2 * n + k] += moduli([x], [y]) + 2
    return [mpq(sums[k], 1 << places()) for k in range(max(sums) + 1)]


def hypotenuse(x: Interval, y: Interval) -> Interval:
    return root(x * x + y * y)


def scaled_pairs(pairs: Pairs, weight: Interval) -> Pairs:
    factor = Series.real(weight)
    return [(b * factor, a) for b, a in pairs]


def with_allowance(pairs: Pairs, allowance: Interval) -> Pairs:
    return [*pairs, (Series.real(0).widened(allowance), Series.real(1))]


def constant_term(pairs: Pairs) -> Interval:
    """Roughly."""
    return Interval.of(mpq(sum((b.truncated(1) * a.truncated(1).conj()).re for b, a in pairs), 1 << places()))


def worst_excess(bound: Bound, parts: list[DiscPiece], delta: Interval, images: list[Pairs]) -> Pairs:
    """+-(L_c f_c - lambda P_c) is at least this function, less its error, for every c.

    It is H = +-E - mu P, with the norms of E^x - mu_x P, E^y - mu_y P and the rest of second order as its error.
    That needs P >= 0 on the wide disc, or else mu = 0.
    The parts are P, P^x and P^y, and the images L f, L f^x and L f^y over the unit of P.
    """
    of, unit = Interval.of, parts[0].unit
    kappa, factor, side = of(1) + delta, of(bound.factor or 1), of(1 if bound.side == "lower" else -1)

    def wide(part: DiscPiece) -> Pairs:
        return term_pairs(Series.real(1), Series.real(kappa).shifted(1), fixed_rows(part, places(), unit))

    own, hats, mu, norms = wide(parts[0]), [majorant(part, unit) for part in parts], [], []
    is_positive = parts[0].rows[0][0][0] > 0 and kappa.polynomial([0, *hats[0][1:]]).hi <= 1  # the constant is 1
    for k in (1, 2):
        first = images[k] + scaled_pairs(wide(parts[k]), -factor)
        first += scaled_pairs(wide(partial_derivative(parts[0], k == 2)), -factor * delta)
        mu.append(constant_term(first) if is_positive else of(0))
        norms.append(Form(first + scaled_pairs(own, -mu[-1])).norm())
    growth = [(kappa + delta).polynomial(hat) - kappa.polynomial(hat) for hat in hats]
    linear = delta * kappa.polynomial([k * c for k, c in enumerate(hats[0])]) / kappa
    second = growth[0] - linear + hypotenuse(*growth[1:])
    pairs = images[0] if bound.side == "lower" else [(-b, a) for b, a in images[0]]
    pairs += scaled_pairs(own, -(side * factor + hypotenuse(*mu)))
    return with_allowance(pairs, hypotenuse(*norms) + factor * second)


@provides("a spread")
def check_spread(system: Any, bound: Bound, piece: Any, targets: Targets) -> int:
    """It takes the place of `check_inequality`."""

    def positive() -> Pairs:
        sizes = [Interval.of(sum(majorant(slope, piece.unit))) for slope in piece.slopes]
        return with_allowance(own_pairs(piece, Series.real(1)), hypotenuse(*sizes))

    def excess() -> Pairs:
        delta = Interval.of(system.spread / piece.radius)
        return worst_excess(bound, [piece, *piece.slopes], delta, system.images(bound, piece, targets))

    prove_form_positive(positive, "f > 0 for every c (condition 5)", bound, system.bits)
    claim = f"L f {'>' if bound.side == 'lower' else '<'} lambda f for every c (condition 6)"
    return prove_form_positive(excess, claim, bound, system.bits, exact=False)
