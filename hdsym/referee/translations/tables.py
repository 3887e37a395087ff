"""The table Z(p, q) = sum of |w|^-2t w^-p conj(w)^-q, over points w with |w| > 1 that fill rows and quadrants.

An endless row is replaced by finitely many weighted points and an integral. All these lie on one line, and so a
recurrence gives the whole table from two real sequences. Here t > 0, and the sums converge.
"""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, repeat
from math import comb, factorial, log2, prod
from operator import mul

from gmpy2 import mpfr, mpq, mpz

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import DOWN, STEPS, UP, precision, require
from hdsym.referee.plane.geometry import UNIT, Box, box, root
from hdsym.referee.translations.hermitian import Half, largest_entry


def rough_log(x: mpfr | mpq) -> float:
    """To the base 2. It only chooses degrees and precisions."""
    top, bottom = x.as_integer_ratio()
    return log2(int(top)) - log2(int(bottom))


def bisector(steps: Sequence[Box]) -> Box:
    """The conjugate of the unit vector that halves the angle between the first step and the last."""
    total = steps[0].over(abs(steps[0])) + steps[-1].over(abs(steps[-1]))
    return total.conj().over(abs(total))


@cache
def cell_rule(reach: int) -> tuple[list[mpq], mpq]:
    """With K the reach, the weights a_k for 1 - K <= k <= K with which sum of a_k g(k) is the integral over [0, 1] of
    the polynomial that interpolates g at these k, and a bound on the error if |g| <= 1 within 2K of 1/2.

    In Hermite's integral for the error, over that circle, the nodes 1/2 +- h give a factor of at most h^2/(4K^2 - h^2),
    and the rest is at most 2.
    """
    nodes, whole, weights = range(1 - reach, reach + 1), [mpz(1)], []
    for k in nodes:  # the product of all x - k, from its highest coefficient
        whole = [a - k * b for a, b in zip([*whole, 0], [0, *whole], strict=True)]
    common = mpz(factorial(2 * reach))
    integrals = [common // n for n in range(2 * reach, 0, -1)]
    for i, k in enumerate(nodes):
        quotient = accumulate(whole[:-1], lambda before, a, k=k: before * k + a)  # type: ignore[misc]
        share = mpq((-1) ** (i + 1) * comb(2 * reach - 1, i), factorial(2 * reach - 1))
        weights.append(share * sum(map(mul, quotient, integrals)) / common)
    return weights, 2 * prod(mpq(h * h, 16 * reach * reach - h * h) for h in range(1, 2 * reach, 2))


def row_weights(reach: int, first_cell: int) -> list[Interval]:
    """The sum of g(n) over n >= 0 is nearly the sum of these weights times g(n), plus the integral of g from the first
    cell on: they take off the rule for each of the cells [n, n + 1] there."""
    taken = [0] * (first_cell + 1 - reach) + list(accumulate(cell_rule(reach)[0]))[:-1]
    return [Interval.of(1 - a) for a in taken]


def add_geometric(sums: list[mpz], first: Interval, ratio: Interval, bits: int) -> mpz:
    """Add 2^bits first ratio^p to each sums[p], for 0 <= ratio <= 1. Returns a bound on the error of each."""
    (term, high), (factor, most) = first.scaled(bits), ratio.scaled(bits)
    error = high - term + len(sums) * ((max(-term, high) * (most - factor) >> bits) + 2) + 1
    for p in range(len(sums)):
        if -1 <= term <= 1:
            break
        sums[p] += term
        term = term * factor >> bits
    return error


def head_integral(z: Interval, t: Interval) -> Interval:
    """Of (1 + y^2)^-t from 0 to z < 1. By Taylor's theorem the binomial series errs by at most its next term."""
    total, term, k = Interval.of(0), z, 0
    while UP.mul_2exp(abs(term).hi, UP.precision) > 1:
        total += term / Interval.of(2 * k + 1)
        term, k = -term * z * z * (t + Interval.of(k)) / Interval.of(k + 1), k + 1
    return total + term.plus_or_minus()


def ray_integrals(x: Interval, h: Interval, t: Interval, length: int) -> tuple[list[Interval], list[Interval]]:
    """The integrals K_s of (y^2 + h^2)^-s and J_s of y (y^2 + h^2)^(-s-1) over y >= x > 0, for s = t, t + 1, ...

    With n = x^2 + h^2, 2s J_s = n^-s. By parts, k_s = n^s K_s/x has (2s - 1) k_s = 1 + 2s k_(s+1) h^2/n. Go down from
    0 <= k_s <= n/x^2, which holds for s >= 3/2 as K_s <= J_(s-1)/x. The width falls like (h^2/n)^s.
    That is slow if x < |h|/5. Then get K_t from its value at |h|/3, and go up: 2s h^2 K_(s+1) = (2s - 1) K_s - x n^-s.
    """
    of, bits, norm = Interval.of, UP.precision, x * x + h * h
    powers = list(accumulate(repeat(of(1) / norm, length - 1), mul, initial=norm**-t))
    moments = [power / (t + t + of(2 * p)) for p, power in enumerate(powers)]
    if x.lo > 0 and (x * of(5)).hi < abs(h).lo:
        whole = ray_integrals(third := of(mpq(1, 3)), of(1), t, 1)[0][0] + head_integral(third, t)
        integrals = [(whole - head_integral(x / abs(h), t)) * abs(h) ** (of(1) - t - t)]
        for p, power in enumerate(powers[:-1]):
            integrals.append((integrals[-1] * (t + t + of(2 * p - 1)) - x * power) / (h * h * (t + t + of(2 * p))))
        return integrals, moments
    ratio, one, found = abs(h) * abs(h) / norm, mpz(1) << bits, []
    require(x.lo > 0 and ratio.hi < mpq(999, 1000), "the integral over a tail converges too slowly", "undecided")
    depth = length + int(bits / -rough_log(max(ratio.hi, mpq(1, 2**64))))
    (least, most), (below, above) = ratio.scaled(bits), (t + t).scaled(bits)
    low, high = mpz(0), (norm / (x * x)).scaled(bits)[1]
    for p in reversed(range(depth)):
        small, large = below + 2 * p * one, above + 2 * p * one
        low = (one * one + (small * least * low >> bits)) // (large - one)
        high = (one * one + (large * most * high >> bits) + 1) // (small - one) + 1
        found += [of(mpq(low, one)).hull(of(mpq(high, one)))] if p < length else []
    return [x * power * k for power, k in zip(powers, reversed(found), strict=True)], moments


class Table:
    """2^bits Z(p, q) for p + q <= degree, each entry to within `error`."""

    def __init__(self, t: Interval, degree: int, bits: int) -> None:
        self.t, self.degree, self.bits, self.error = t, degree, bits, mpz(0)
        self.reach = max((bits - 4) * 4 // 19, 2)  # of the rule for a cell, which gains 4.75 bits with each step
        self.half: Half = [[(mpz(0), mpz(0))] * (degree - 2 * q + 1) for q in range(degree // 2 + 1)]

    def add_line(
        self, start: Box, step: Box, points: dict[int, Interval], ray: int | None = None, weight: Interval | None = None
    ) -> None:
        """Add the points start + n step with their weights, and the integral over real n >= ray; all times the weight.

        Turn the line until its points are x + ih, with one h. Entries with p + q > d are at most mass/nearest^(d + 1).
        """
        of, length = Interval.of, abs(step)
        turn, weight = step.conj().over(length), weight or of(1)
        origin, h = (start * turn).re, (start * turn).im
        places = {n: origin + length * of(n) for n in [*points, ray] if n is not None}
        nearest = root(Interval(*[min(abs(x).lo for x in places.values())] * 2) ** of(2) + h * h)
        require(nearest.lo > 1, "a pole is too near a piece", "undecided")
        degree = min(self.degree, int((self.bits + 4) / rough_log(nearest.lo)) + 1)
        bits = self.bits + 24 + int(degree * rough_log((abs(h) + root(h * h + of(1))).hi))
        with precision(bits + degree + 16):
            # The sums of |w|^(-2t - 2q), and of x |w|^(-2t - 2q - 2).
            even, odd, error, mass = [mpz(0)] * (degree + 1), [mpz(0)] * degree, mpz(0), of(0)
            one, square, minus_t = of(1), h * h, -self.t
            for n, share in points.items():
                norm = places[n] * places[n] + square
                first = share * weight * Interval(DOWN.pow(norm.hi, minus_t.lo), UP.pow(norm.lo, minus_t.hi))
                ratio, mass = one / norm, mass + abs(first)
                error += add_geometric(even, first, ratio, bits)
                error += add_geometric(odd, first * places[n] * ratio, ratio, bits)
            if ray is not None:
                integrals = ray_integrals(places[ray], h, self.t, degree + 1)
                mass += abs(integrals[0][0] * (weight := weight / length))
                for sums, values in zip((even, odd), integrals, strict=True):
                    ends = [(value * weight).scaled(bits) for value in values]
                    sums[:] = [total + low for total, (low, _) in zip(sums, ends, strict=False)]
                    error += max(high - low for low, high in ends)
            self.add_diagonals(even, odd, error, mass.scaled(bits)[1], h, turn, bits)
            self.error += (mass / nearest ** of(degree + 1)).scaled(self.bits)[1] * (degree < self.degree)

    def add_diagonals(
        self, even: list[mpz], odd: list[mpz], error: mpz, mass: mpz, h: Interval, turn: Box, bits: int
    ) -> None:
        """As w - conj(w) = 2ih, Z(p + 1, q) = Z(p, q + 1) - 2ih Z(p + 1, q + 1).

        It starts from Z(q, q) = even[q] and Z(q + 1, q) = odd[q] - ih even[q + 1]. No true entry exceeds the mass.
        Turning back multiplies Z(p, q) by turn^(p - q).
        """
        degree, shift, worst = len(odd), 2 * bits - self.bits, mpz(0)
        before, diagonal = [(mpz(0), mpz(0))] + [(x, mpz(0)) for x in odd], [(x, mpz(0)) for x in even]
        error_before, phase = error, box(UNIT)
        for d in range(degree + 1):
            (a, a_high), (b, b_high) = phase.re.scaled(bits), phase.im.scaled(bits)
            for row, (x, y) in zip(self.half, diagonal[: (degree - d) // 2 + 1], strict=False):
                row[d] = row[d][0] + (a * x - b * y >> shift), row[d][1] + (a * y + b * x >> shift)
            worst = max(worst, (abs(a) + abs(b)) * error + (a_high - a + b_high - b) * mass)
            c, c_high = (h + h if d else h).scaled(bits)
            pairs = zip(before[1:], diagonal[1:], strict=False)
            before, diagonal = diagonal, [(p + (c * y >> bits), q - (c * x >> bits)) for (p, q), (x, y) in pairs]
            error_before, error = error, error_before + (abs(c) * error + (c_high - c) * mass >> bits) + 3
            phase *= turn
        self.error += (worst >> shift) + 3

    def add_cone(self, start: Box, steps: Sequence[Box]) -> None:
        """Add the points start + m e, or start + m e + n f, for all m, n >= 0. The angle of e and f is at most right.

        Let K be the reach, M = 2K|e| and D >= M + 1. On a cell along e whose centre w has |w| >= D, each summand of the
        table extends to complex m within 2K of that centre, and is there at most (|w| (1 - M/D))^-2t. With u the unit
        vector that bisects the steps, |w| >= Re(w conj u), which is at least D where the cells begin, and grows by at
        least c with each step. So the rule errs on a row by at most its own bound times F = D (D - M)^-2t/(c (2t - 1)).
        In a quadrant the rule is applied to m and then to n; each time F is summed along the other step, against
        weights of a size below W and an integral, and its own sum is at most F (1 + D/(c (2t - 2))).
        """
        of, reach, t = Interval.of, self.reach, self.t
        towards, sizes, cells, error = bisector(steps), list(map(abs, steps)), [], Interval.of(0)
        height, rises = (start * towards).re, [(step * towards).re for step in steps]
        rise = Interval(*[min(rise.lo for rise in rises)] * 2)
        for size, own_rise in zip(sizes, rises, strict=True):
            room = Interval(*[(size * of(mpq(2 * reach, 3))).hull(of(1)).hi] * 2)  # D - M
            least = room + size * of(2 * reach)
            cells.append(max(reach, int(((least - height) / own_rise).scaled(0)[1])))
            rows = of(1) + least / (rise * (t + t - of(2))) if steps[1:] else of(1)
            error = error.hull(of(cell_rule(reach)[1]) * least * room ** -(t + t) / (rise * (t + t - of(1))) * rows)
        for k, step in enumerate(steps):  # later cells, if `ray_integrals` needs them for x > 0
            cells[k] = max(cells[k], 1 - int((start / step).re.scaled(0)[0]))
        require(prod(cells) < STEPS * 10 ** (len(steps) - 1), "the sum over a tail needs too many terms", "undecided")
        weights = [dict(enumerate(row_weights(reach, first))) for first in cells]
        if len(steps) == 1:
            self.add_line(start, steps[0], weights[0], cells[0])
        else:
            (e, f), (m, n) = steps, cells
            for k, weight in weights[1].items():
                self.add_line(start + f.times(of(k)), e, weights[0], m, weight)
            for k, weight in weights[0].items():
                self.add_line(start + e.times(of(k)), f, {}, n, weight)
            self.add_double_integral(start + e.times(of(m)) + f.times(of(n)), e, f)
            error *= of(3 + sum(map(abs, cell_rule(reach)[0])))  # W + 2
        self.error += error.scaled(self.bits)[1]

    def add_double_integral(self, corner: Box, e: Box, f: Box) -> None:
        """Over corner + m e + n f for real m, n >= 0. A summand is homogeneous of the degree -2t - p - q. So with
        corner = a e + b f, Euler's identity makes it (a times the integral along f + b times that along e), over
        2t + p + q - 2."""
        edges, of = Table(self.t, self.degree, self.bits), Interval.of
        for one, other in ((e, f), (f, e)):
            edges.add_line(corner, one, {}, 0, (corner * one.conj()).im / (other * one.conj()).im)
        bits = largest_entry(edges.half).bit_length()
        factors = [(of(1) / (self.t + self.t + of(n - 2))).scaled(bits) for n in range(self.degree + 1)]
        for q, (row, more) in enumerate(zip(self.half, edges.half, strict=True)):
            triples = zip(row, more, factors[2 * q :], strict=True)
            row[:] = [(p + (x * low >> bits), r + (y * low >> bits)) for (p, r), (x, y), (low, _) in triples]
        self.error += (edges.error * factors[0][1] >> bits) + max(high - low for low, high in factors) + 3
