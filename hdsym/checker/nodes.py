"""The method `nodes`: conditions 7 and 8 from values at Chebyshev points.

Lemma 1 (Trefethen, Approximation Theory and Approximation Practice, Theorem 8.2). If g is analytic with |g| ≤ K on
the filled Bernstein ellipse E_ρ, then its interpolant p = Σ c_k T_k at the points cos(πi/n), 0 ≤ i ≤ n, is within
4Kρ^(−n)/(ρ − 1) of g.

Lemma 2. As a function of θ, p(cos θ) = Σ c_k cos kθ has a second derivative of at most Σ k²|c_k|. So between
neighbouring points it is within (π/n)²/8 · Σ k²|c_k| of the straight line through its two values.

A quotient of two straight lines is monotone where its denominator is positive. So R/f lies between the least and the
greatest of (R_i ± slack)/(f_i ± slack), taken over the points.
"""

from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, reduce

from flint import acb, arb, ctx, fmpq

from hdsym.checker.balls import approximately, ball, binary_size, greatest, least, lower, plus_or_minus, upper
from hdsym.checker.constants import enclose, point_text
from hdsym.checker.evaluation import Unbounded, contains, hull, part_of
from hdsym.checker.method import CheckOptions, Enclosure, Inequality
from hdsym.checker.operator import LocalOperator
from hdsym.checker.parallel import map_range
from hdsym.checker.residuals import ROUGH, Residuals, Values
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import Interval
from hdsym.model.numbers import bit_size, simplest_between

_ROWS_A_TASK = 256
_POINTS_A_TASK = 64
_LONG_WORK = 10**9  # Points × degree × bits, from which a row's points are shared out.
_GOOD_BITS = 48
_SUSPICIOUS_DEPTH = 16


def prove_by_nodes(
    rows: Sequence[LocalOperator], inequalities: Sequence[Inequality], options: CheckOptions
) -> list[list[Enclosure]]:
    tasks = [rows[start : start + _ROWS_A_TASK] for start in range(0, len(rows), _ROWS_A_TASK)]
    inner = options if len(tasks) == 1 else CheckOptions(options.effort)

    def run(index: int) -> list[list[Enclosure]]:
        prover = _Prover(inequalities, inner, sharp=len(rows) <= 64)
        return [prover.enclose_row(row) for row in tasks[index]]

    enclosures: list[list[Enclosure]] = []
    for done in map_range(run, len(tasks), options.jobs):
        enclosures += done
        options.progress("checking", len(enclosures), len(rows))
    return enclosures


@lru_cache(maxsize=256)
def _cosines(n: int, indices: range, precision: int) -> list[arb]:
    return [arb.cos_pi_fmpq(fmpq(i, n)) for i in indices]


def _points(segment: Interval, n: int, indices: range) -> list[arb]:
    low, high = map(enclose, segment)
    centre, half = (low + high) / 2, (high - low) / 2
    return [centre + half * cosine for cosine in _cosines(n, indices, ctx.prec)]


def _chord_error(values: list[arb]) -> arb:
    """The bound of lemma 2. The transform of the even extension gives n·c_k, and 2n·c_n at the end."""
    n = len(values) - 1
    transform = acb.dft(values + values[-2:0:-1])
    total = sum([abs(transform[k].real) * (k * k) for k in range(1, n + 1)], arb(0))
    return total * arb.pi() ** 2 / (8 * n**3)


def _enclosure(f: list[arb], residual: list[arb]) -> Enclosure | None:
    if not all(value > 0 for value in f):
        return None
    ratios = [top / bottom for top, bottom in zip(residual, f, strict=True)]
    if not all(map(arb.is_finite, ratios)):
        return None
    return Enclosure(lower(least(f)), lower(least(ratios)), upper(greatest(ratios)))


class _Prover:
    def __init__(self, inequalities: Sequence[Inequality], options: CheckOptions, sharp: bool) -> None:
        self.inequalities, self.options, self.sharp = inequalities, options, sharp
        self.residuals = Residuals(inequalities)
        self.precision = 128
        self.rho = arb(2)  # The last good ellipse, which is a good first guess for the next row.

    def enclose_row(self, row: LocalOperator) -> list[Enclosure]:
        """Halve the domain until the inequalities are proved on every segment."""
        self._choose_precision(row)
        proved: list[list[Enclosure]] = []
        pending = deque([(0, 0)])
        for _ in range((1000 + 4 * self.precision) * self.options.effort):
            index, depth = pending.popleft()
            segment = part_of(row.piece.domain, index, depth)
            with ctx.workprec(self.precision + 64 * ((depth + 12) // 16)):
                found = self._enclose_segment(row, segment, self.sharp and depth < 3)
                if not found and depth == _SUSPICIOUS_DEPTH:
                    _look_for_zero(row, segment)
            if found:
                proved.append(found)
            else:
                pending += [(2 * index, depth + 1), (2 * index + 1, depth + 1)]
            if not pending:
                return [reduce(Enclosure.join, column) for column in zip(*proved, strict=True)]
        raise Undecided(
            f"cannot decide f > 0 and {' and '.join(map(str, self.inequalities))} near x = "
            f"{approximately(hull(segment))}{row.place}: the two sides may be equal there; raise --effort"
        )

    def _probe(self, row: LocalOperator, segment: Interval) -> Values:
        """The values at the right end, the middle and the left end."""
        values = self.residuals.at(row, _points(segment, 2, range(3)), (segment, 2))
        self._look_for_witness(row, segment, values)
        return values

    def _choose_precision(self, row: LocalOperator) -> None:
        """Enough bits to see each residual clearly, and not many more."""
        pieces = [row.piece, *(piece for _, piece in row.terms)]
        while True:
            with ctx.workprec(self.precision):
                try:
                    residuals = self._probe(row, row.piece.domain).residuals
                    clear = min(_clear_bits(values) for values in residuals)
                except Unbounded:
                    if self.precision >= 1024 * self.options.effort:
                        raise Undecided(
                            f"L_t f cannot be evaluated with {self.precision} bits{row.place}; raise --effort"
                        ) from None
                    clear = 0
            if clear >= _GOOD_BITS:
                self.precision = max(128, self.precision - 64 * max(0, (clear - _GOOD_BITS - 32) // 64))
                return
            sizes = [bit_size(value) for piece in pieces for value in piece.coefficients]
            sizes += [bit_size(each.pressure) for each in self.inequalities] + list(map(_bits_in, self.inequalities))
            if self.precision > (1024 + 4 * max(sizes)) * self.options.effort:
                raise Undecided(
                    f"L_t f and f agree to {self.precision} bits{row.place}, so they may be equal and no strict "
                    "inequality hold; move t, or raise --effort"
                )
            self.precision += 64 if clear > 4 else self.precision

    def _look_for_witness(self, row: LocalOperator, segment: Interval, values: Values) -> None:
        """Fail if one of the Chebyshev points, which all lie in the domain, certainly breaks a condition."""
        n = len(values.f) - 1

        def where(i: int) -> str:
            if 2 * i % n == 0:
                return point_text((segment[1], (segment[0] + segment[1]) / 2, segment[0])[2 * i // n])
            return f"about {approximately(_points(segment, n, range(i, i + 1))[0], 20)}"

        for i, value in enumerate(values.f):
            if value <= 0:
                raise Failed(f"the test function is not positive at x = {where(i)}{row.place}", where(i))
        for inequality, residual in zip(self.inequalities, values.residuals, strict=True):
            sign = inequality.sign
            for i, value in enumerate(residual):
                if (value <= 0 if sign > 0 else value >= 0) and values.f[i] > 0:
                    raise Failed(
                        f"the {inequality.side} bound needs {inequality}, which fails at x = {where(i)}{row.place}: "
                        f"there the ratio of the two sides, less 1, is about {approximately(value / values.f[i], 3)}",
                        where(i),
                    )

    def _enclose_segment(self, row: LocalOperator, segment: Interval, sharp: bool) -> list[Enclosure] | None:
        """Enclosures that prove all the inequalities on the segment, or None."""
        try:
            probe = self._probe(row, segment)
            tolerance = least(greatest(map(abs, values)) / 256 for values in (probe.f, *probe.residuals))
            plan = self._plan(row, segment, tolerance)
            if plan is None:
                # Beside a point that is not analytic, a short enough segment is enclosed as one ball.
                f, residuals = self.residuals.at(row, [hull(segment)], (segment, "whole"))
            else:
                f, residuals = self._interpolate(row, segment, *plan)
        except Unbounded:
            return None
        found = []
        with ctx.workprec(ROUGH):
            for inequality, residual in zip(self.inequalities, residuals, strict=True):
                enclosure = _enclosure(f, residual)
                if enclosure is None or not enclosure.proves(inequality):
                    return None
                # A second opinion is cheap for a short row, and gives margins that are worth printing.
                if sharp and plan and plan[0] <= 64 and not all(value.rad() * 16 < abs(value) for value in residual):
                    return None
                found.append(enclosure)
        return found

    def _plan(self, row: LocalOperator, segment: Interval, tolerance: arb) -> tuple[int, arb] | None:
        """A number n of intervals, and the error of lemma 1 for it. Any n is sound; a small one is quick."""
        tails, precision = self.residuals.tails(row), ctx.prec
        degree = max(len(piece.coefficients) for piece in (row.piece, *(piece for _, piece in row.terms)))

        def attempt(rho: arb) -> tuple[int, arb] | None:
            try:
                scale = 4 * self.residuals.size_on_ellipse(row, segment, rho, tails) / (rho - 1)
            except Unbounded:
                return None
            needed = (scale / tolerance).log() / rho.log()
            if not needed < 2 * (degree + precision):
                return None
            n = 4 * max(3, int(upper(needed.max(0))) // 4 + 1)
            return n, scale / rho**n

        with ctx.workprec(ROUGH + _cancelled_bits(segment)):
            best = attempt(self.rho)
            if best and best[0] <= 16:
                return best
            rho, growth = arb(3) / 2, arb(21) / 20 if precision > 1024 else arb(4) / 3
            previous = None
            while rho < 2**40 and (plan := attempt(rho)) and not (previous and plan[0] > previous + 4):
                if best is None or plan[0] < best[0]:
                    best, self.rho = plan, rho
                previous, rho = plan[0], (rho**growth).mid()
            return best

    def _interpolate(self, row: LocalOperator, segment: Interval, n: int, error: arb) -> Values:
        """The values at the Chebyshev points, each widened by the slack of the two lemmas and of the tails."""
        values = self._sample(row, segment, n)
        self._look_for_witness(row, segment, values)
        error += sum((tail.error for sums in self.residuals.tails(row) for tail in sums), arb(0))
        widened = []
        with ctx.workprec(ROUGH):
            for series in (values.f, *values.residuals):
                slack = plus_or_minus(error + _chord_error(series))
                widened.append([value + slack for value in series])
        return Values(widened[0], widened[1:])

    def _sample(self, row: LocalOperator, segment: Interval, n: int) -> Values:
        def at(indices: range) -> Values:
            return self.residuals.at(row, _points(segment, n, indices), (segment, n, indices))

        if n * len(row.piece.coefficients) * ctx.prec < _LONG_WORK:
            return at(range(n + 1))
        tasks = [range(start, min(start + _POINTS_A_TASK, n + 1)) for start in range(0, n + 1, _POINTS_A_TASK)]

        def run(index: int) -> list[list[tuple[Fraction, Fraction]]]:
            f, residuals = at(tasks[index])
            with ctx.workprec(ROUGH):
                return [[(lower(value), upper(value)) for value in series] for series in (f, *residuals)]

        series: list[list[arb]] = [[] for _ in range(1 + len(self.inequalities))]
        for done in map_range(run, len(tasks), self.options.jobs):
            for whole, part in zip(series, done, strict=True):
                whole += [ball(low).union(ball(high)) for low, high in part]
            self.options.progress("checking", len(series[0]), n + 1)
        return Values(series[0], series[1:])


def _look_for_zero(row: LocalOperator, segment: Interval) -> None:
    """No ball shows that f is exactly 0, as a short hand-written one may be at a simple point."""
    span, piece = hull(segment), row.piece
    point = simplest_between(lower(span), upper(span))
    if len(piece.coefficients) <= 64 and contains(row.piece.domain, (number(point), number(point))):
        u = (point - piece.centre) / piece.radius
        if sum(coefficient * u**k for k, coefficient in enumerate(piece.coefficients)) == 0:
            raise Failed(f"the test function is not positive at x = {number(point)}{row.place}", str(number(point)))


def _clear_bits(values: list[arb]) -> int:
    """How far the largest of the values stands above the largest of their radii."""
    size, noise = greatest(value.abs_lower() for value in values), greatest(value.rad() for value in values)
    if not size > 0:
        return 0
    return binary_size(size / noise) if noise > 0 else _GOOD_BITS


def _cancelled_bits(segment: Interval) -> int:
    """The bits lost in the length of a short segment, in steps of 64."""
    low, high = map(enclose, segment)
    return 64 * (max(0, binary_size(abs(low) + abs(high)) - binary_size(high - low) + 40) // 64)


def _bits_in(inequality: Inequality) -> int:
    def longest(formula: Formula) -> int:
        return bit_size(formula.value) if formula.value is not None else max(map(longest, formula.args), default=0)

    return longest(inequality.t)
