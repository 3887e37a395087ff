"""Choices of precision, radius and degree, and when to give up. No verdict rests on this module.

Every choice is sound: a bad one costs time, or ends in `undecided`. Nothing here returns a bound.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction

from flint import arb, ctx

from hdsym.checker.balls import binary_size, greatest, least, upper
from hdsym.checker.evaluation import Unbounded, bits_lost_in
from hdsym.checker.method import CheckOptions, Inequality, Values
from hdsym.checker.operator import LocalOperator
from hdsym.model.errors import Undecided
from hdsym.model.formula import Formula
from hdsym.model.grammar import current_parameter
from hdsym.model.numbers import bit_size

ROUGH = 64  # Bits for sizes, and for values whose cancellation is behind them.
SUSPICIOUS_DEPTH = 16  # After so many halvings, look for an exact zero of f.
MOST_PLANE_NODES = 500
POINTS_A_TASK = 64
SMALL_CHANGE = 128  # Bits above the tolerance, up to which the second bound's terms follow from the first's.
STEEPEST = 0.375  # The largest Σ |q_j| for which a power of 1 + Σ q_j v^j is expanded.
IMAGE_BITS = (14, 32, 96)  # How sharply the image of a disc is bounded, until it is seen to fit.
SLACKS = (8, 1)  # On a disc a coarse enclosure has fewer nodes, and nearly always decides.
_SPARE_BITS, _PRODUCT_BITS = 10, 28
_MOST_SERIES = 600  # Terms of an inverse branch.
_QUICK_LENGTHS = [1, 3, 5, 42, 54, *(odd << k for odd in (1, 3, 5, 9) for k in range(1, 9))]
_BOXES = 1000
_SEGMENTS_A_TASK = 256
_GOOD_BITS = 48
_TAIL_SPARE_BITS = 12  # About so many are lost to rounding in any case.
_FEW_PIECES = 64
_LONG_PIECE = 200
_LONG_SERIES = 400_000  # Coefficients × bits, from which series beat values at nodes.
_LONG_SHARED_SERIES = 2_000_000  # The same, from which the terms are shared among processes.
_LONG_SHARED_NODES = 10**9  # Points × coefficients × bits, from which the points are.

Scale = Callable[[arb], arb]  # From R to a K for which N terms leave an error of at most K/R^N. It may raise Unbounded.


class Plan:
    """For a few local operators in a row. What suited one is the first guess for the next."""

    def __init__(self, options: CheckOptions, pieces: int) -> None:
        self.options = options
        self.precision, self.radius = 128, arb(2)
        self.is_sharp = pieces <= _FEW_PIECES  # Then halve more than a proof needs, for margins worth printing.

    def choose_precision(
        self, local: LocalOperator, inequalities: Sequence[Inequality], probe: Callable[[], Values]
    ) -> None:
        """Enough bits to see each residual clearly, and not many more, unless more bits would not help."""
        coefficients, effort, blur = local.piece.coefficients, self.options.effort, arb.nan()
        if len(coefficients) > _LONG_PIECE // (6 if local.has_tail else 1):  # A tail is summed at each precision tried.
            self.precision = max(self.precision, bits_in(coefficients[0]) + 2 * _GOOD_BITS)
        if local.has_tail:  # Enough to tell t from the point where the sum diverges, unless that is very slow.
            written = bits_in(tuple(each.t for each in inequalities))
            self.precision = max(self.precision, (written + _GOOD_BITS) * (written < 1024 * effort))
        while True:
            with ctx.workprec(self.precision):
                try:
                    residuals = probe().residuals
                except Unbounded:
                    residuals = [[arb.nan()]]
                clear, noise = min(map(_clear_bits, residuals)), greatest(v.rad() for each in residuals for v in each)
            if clear >= _GOOD_BITS or (noise.is_finite() and 2 * noise > blur > 0):
                self.precision = max(128, self.precision - 64 * max(0, (clear - _GOOD_BITS - 32) // 64))
                return
            numbers = [(piece.coefficients, piece.centre, piece.radius) for piece in local.pieces]
            lost = bits_lost_in(local.piece.domain) if local.piece.domain else 0  # The entries of a matrix cancel too.
            if not noise.is_finite() and self.precision >= (1024 + 16 * lost) * effort:
                raise Undecided(f"L_t f cannot be evaluated with {self.precision} bits{local.place}; raise --effort")
            if self.precision > (1024 + 16 * lost + 4 * bits_in((*numbers, *inequalities))) * effort:
                raise Undecided(
                    f"L_t f and f agree to {self.precision} bits{local.place}, so they may be equal and no strict "
                    "inequality hold; move t, or raise --effort"
                )
            self.precision += 64 if clear > 4 else self.precision
            blur = noise

    def bits_at(self, depth: int) -> int:
        """For a box that has been halved so often."""
        return self.precision + 64 * ((depth + 12) // 16)

    def most_boxes(self, local: LocalOperator) -> int:
        return (_BOXES + 4 * self.precision + 32 * local.length) * self.options.effort

    def ellipse(self, scale: Scale, tolerance: arb, length: int, precision: int) -> tuple[arb, int] | None:
        """A ρ, and a number of Chebyshev points that is one more than a multiple of 4."""
        most, growth = 2 * (length + precision), arb(21) / 20 if precision > 1024 else arb(4) / 3
        found = fewest_terms(scale, [self.radius], tolerance, most)
        if not (found and found[1] <= 17):
            others = fewest_terms(scale, _powers(arb(3) / 2, growth), tolerance, most)
            found = min(filter(None, (found, others)), key=lambda choice: choice[1], default=None)
        if found:
            self.radius = found[0]
        return found and (found[0], 4 * max(3, (found[1] + 2) // 4) + 1)

    def jobs_for_series(self, length: int) -> int:
        return self.options.jobs if length * ctx.prec > _LONG_SHARED_SERIES else 1

    def wants_sharper(self, depth: int, series: list[list[arb]]) -> bool:
        """Whether the balls are too wide for margins worth printing. Two halves are cheap where the nodes are few."""
        is_cheap = self.is_sharp and depth < 3 and 1 < len(series[0]) <= 65
        return is_cheap and not all(16 * value.rad() < abs(value) for each in series for value in each)


def pieces_a_task(local_operators: Sequence[LocalOperator]) -> int:
    """Segments share their work, and a disc is enough for one process."""
    return _SEGMENTS_A_TASK if all(local.piece.domain for local in local_operators) else 1


def is_blurred() -> bool:
    """Whether the check is for many values of a parameter at once. Giving up is then cheap: they are split in two."""
    return (cell := current_parameter()) is not None and not cell.is_point


def budget(steps: int) -> int:
    return steps // 16 if is_blurred() else steps


def tolerance_for(probe: Values) -> arb:
    """What an approximation may cost."""
    return least(greatest(map(abs, values)) / 256 for values in (probe.f, *probe.residuals))


def points_on_a_side(scale: Scale, tolerance: arb, precision: int) -> tuple[arb, int] | None:
    """Of a rectangle: a ρ, and a number of Chebyshev points that is one more than a multiple of 4."""
    found = fewest_terms(scale, _powers(arb(2), arb(3) / 2), tolerance, 8 + precision * 3 // 4)
    return found and (found[0], 4 * max(1, (found[1] + 2) // 4) + 1)


def fewest_terms(scale: Scale, radii: Iterable[arb], tolerance: arb, most: int) -> tuple[arb, int] | None:
    """Of increasing radii, the R and the least N ≤ `most` for which scale(R)/R^N is within the tolerance."""
    best = None
    for radius in filter(arb.is_finite, radii):
        try:
            needed = (scale(radius) / tolerance + 1).log() / radius.log()
        except Unbounded:
            break
        if not needed.is_finite() or (best and needed > best[1] + 4):
            break
        if needed < most and (best is None or needed < best[1] - 1):
            best = radius, int(upper(needed)) + 1
    return best


def _powers(first: arb, growth: arb) -> Iterator[arb]:
    while first < 2**40:
        yield first
        first = (first**growth).mid()


def radii_for_series(size: arb, steps: Iterable[int] = range(1, 32)) -> Iterator[arb]:
    """Between 1 and 1/size, where a term is singular."""
    limit = 1 / (size.upper() + arb((1, -64)))
    return ((limit ** (arb(step) / 32)).mid() for step in steps)


def radii_for_powers(base: Sequence[arb]) -> Iterator[arb]:
    """Up to where a term of the polynomial, after its first, reaches 1."""
    size = greatest([arb(0), *(value.abs_upper() ** (arb(1) / j) for j, value in enumerate(base) if j)])
    return radii_for_series(size, (4, 12, 18, 22, 26, 28, 30))


def radii_for_discs(size: arb, tolerance: arb) -> Iterator[arb]:
    """Between 1 and 1/size too, but fewer."""
    limit = 1 / (size.upper() + arb((1, -32 - abs(binary_size(tolerance)))))
    return ((1 + (limit - 1) * share / 16).mid() for share in (1, 5, 9, 12, 14))


def radii_for_tails() -> Iterator[arb]:
    return ((arb(2) ** (arb(step + 4) / 4 if step < 40 else step - 29)).mid() for step in range(160))


def bits_for_tails() -> int:
    return int(ctx.prec) - _TAIL_SPARE_BITS


def suits_series(length: int) -> bool:
    return bool(length * ctx.prec > _LONG_SERIES)


def shares_nodes(count: int, length: int) -> bool:
    return bool(count * length * ctx.prec >= _LONG_SHARED_NODES)


def series_format(length: int, tolerance: arb) -> tuple[int, int, int]:
    """The most terms of a series, the binary place of its last bit, and the precision at which to try it first."""
    most_terms = 4 * length + ctx.prec
    spare = most_terms.bit_length()
    return most_terms, binary_size(tolerance) - 2 * spare - 4, ctx.prec + 3 * length // 8 + spare


def bits_for_slopes(carried_length: int) -> int:
    """The factors (1 ± γ)^m of a carried polynomial and of the series of Q^(−m) cancel. Equal precisions share sums."""
    return int(ctx.prec) + 64 * (1 + 7 * carried_length // 512)


def tolerance_for_slopes(tolerance: arb, length: int) -> arb:
    """An error in a series of n terms can be n² times as large in its derivative."""
    return (tolerance / (256 * (length + 16) ** 2)).mid()


def intervals_for(terms: int, least_terms: int = 32) -> int:
    """So many that a trigonometric polynomial stays near its chords."""
    return 1 << max(least_terms, terms).bit_length()


def balancing_scale(g: Sequence[arb]) -> int:
    """About the least ρ ≥ 1 for which no g_k k!/ρ^k exceeds the largest g_k. A shift then loses about 1.5ρ bits."""
    with ctx.workprec(ROUGH):
        sizes = [binary_size(value) if value.is_finite() and not value.is_zero() else None for value in g]
        largest, rho = max((size for size in sizes if size is not None), default=0), arb(1)
        for k, size in enumerate(sizes):
            if k and size is not None:
                rho = rho.max((arb((1, size - largest)) * arb.fac_ui(k)).root(k))
        return int(upper(rho)) + 1


def bits_for_critical_points(count: int) -> int:
    """A multiple zero is seen only to a fraction of the precision."""
    return int(ctx.prec) + 64 * min(count, 12)


def bits_for_series(size: arb, tolerance: arb) -> int:
    return binary_size(size) - binary_size(tolerance) + _SPARE_BITS


def bits_for_products(size: arb, tolerance: arb) -> int:
    return min(int(ctx.prec), max(64, binary_size(size) - binary_size(tolerance) + _PRODUCT_BITS))


def series_length(ratio: arb, bits: int) -> int:
    """For a series whose terms fall by that ratio."""
    with ctx.workprec(30):
        gain = -ratio.log() / arb.const_log2()
        return min(4 + int(upper(bits / gain)), _MOST_SERIES) if gain > 0 else 2


def quick_length(least: int) -> int:
    """For a Fourier transform."""
    return min((n for n in _QUICK_LENGTHS if least <= n <= 256), default=least)


def _clear_bits(values: list[arb]) -> int:
    """How far the largest of the values stands above the largest of their radii."""
    size, noise = greatest(value.abs_lower() for value in values), greatest(value.rad() for value in values)
    if not size > 0:
        return 0
    return binary_size(size / noise) if noise > 0 else _GOOD_BITS


def bits_in(value: object) -> int:
    """The size of the longest rational in nested tuples and formulas."""
    if isinstance(value, Formula):
        value = value.args if value.value is None else value.value
    if isinstance(value, tuple):
        return max(map(bits_in, value), default=0)
    return bit_size(value) if isinstance(value, Fraction) else 0
