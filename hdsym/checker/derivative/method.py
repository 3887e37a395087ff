"""The method `derivative`: conditions 7 and 8 for Möbius maps, by the argument of Pollicott and Vytnova. Trusted.

Lemma. On a segment x = x0 + hu, |u| ≤ 1, let f ≥ φ > 0, and let dr/du = N/f² as in `ratio`, with N within ε of
Σ n_k u^k. Then |r(x) − r(x0)| ≤ (ε + Σ |n_k|/(k + 1))/φ² on the whole segment: integrate |N|/φ² from 0 to u.

The domain is halved until the lemma decides every segment. N is expanded once on each of a few long segments, and
the halves inherit that expansion. Nothing here uses a bound of the method `nodes`.
"""

from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import arb, ctx

from hdsym.checker.balls import approximately, binary_size, greatest, least, lower, upper
from hdsym.checker.constants import point_text
from hdsym.checker.derivative.coefficients import evaluate
from hdsym.checker.derivative.ratio import Expansion, Ratio, Tolerances, matrices_of
from hdsym.checker.method import CheckOptions, Enclosure, Inequality
from hdsym.checker.operator import LocalOperator
from hdsym.checker.parallel import map_range
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import Formula
from hdsym.model.numbers import bit_size

# These choose the partition and the precision, and say when to give up. Any values are sound.
_STEEPEST = 0.375  # The largest |γ| on a segment where N is expanded.
_SLACK = 24  # Bits between the margin and what may be cut from a series, at the first attempt.
_SEGMENTS = 4000
_DEGREE = 2000
_SHARP_ROWS, _SHARP_HALF = 64, Fraction(1, 64)  # So few rows are cut this finely, for margins worth printing.
_ROWS_A_TASK = 16
_PROBES = tuple(Fraction(k, 4) for k in (0, 4, 2, 1, 3))


def prove_by_derivative(
    rows: Sequence[LocalOperator], inequalities: Sequence[Inequality], options: CheckOptions
) -> list[list[Enclosure]]:
    for entry in dict.fromkeys(entry for row in rows for entry, _ in row.terms):
        matrices_of(entry)  # Refuse another kind of system before any long work.
    tasks = [rows[start : start + _ROWS_A_TASK] for start in range(0, len(rows), _ROWS_A_TASK)]

    def run(index: int) -> list[list[Enclosure]]:
        return [_RowProver(row, inequalities, options.effort, len(rows) <= _SHARP_ROWS).prove() for row in tasks[index]]

    enclosures: list[list[Enclosure]] = []
    for done in map_range(run, len(tasks), options.jobs):
        enclosures += done
        options.progress("checking", len(enclosures), len(rows))
    return enclosures


class _Segment(NamedTuple):
    """`centre` and `half` are fractions of the domain's length."""

    centre: Fraction
    half: Fraction
    expansion: Expansion | None

    def part(self, side: int) -> "_Segment":
        """The left half for side = −1, and the right for 1. N is a derivative in u, so it halves with the segment."""
        expansion = self.expansion and Expansion(
            self.expansion.f.on_half(side), [each.on_half(side).halved() for each in self.expansion.numerators]
        )
        return _Segment(self.centre + side * self.half / 2, self.half / 2, expansion)


class _Blurred(Exception):
    """Rounding and cutting hide the answer at a position, so halving will not help."""

    def __init__(self, position: Fraction) -> None:
        self.position = position


class _RowProver:
    def __init__(self, row: LocalOperator, inequalities: Sequence[Inequality], effort: int, sharp: bool) -> None:
        self.row, self.inequalities, self.effort, self.sharp = row, inequalities, effort, sharp
        self.pieces = list({row.piece, *(piece for _, piece in row.terms)})
        self.degree = max(len(piece.coefficients) for piece in self.pieces) - 1

    def prove(self) -> list[Enclosure]:
        if self.degree > _DEGREE * self.effort:
            raise Undecided(
                f"the method derivative would be very slow at degree {self.degree:,}; "
                "use the method nodes, or raise --effort"
            )
        longest = max(bit_size(value) for piece in self.pieces for value in (*piece.coefficients, piece.radius))
        longest = max(longest, *(max(_longest_number(each.t), bit_size(each.pressure)) for each in self.inequalities))
        most_bits = (1024 + 4 * longest) * self.effort
        slack, bits = _SLACK, 128
        while True:
            try:
                with ctx.workprec(bits):
                    lost, tolerances = self._probe(slack)
            except _Blurred as blur:
                position, bits = blur.position, 2 * bits
            else:
                # The factors (1 ± γ)^m of p̂_j and of the binomial series cancel, which costs bits too.
                try:
                    with ctx.workprec(lost + 2 * slack + 5 * self.degree // 4):
                        return self._cover(tolerances)
                except _Blurred as blur:
                    position, slack, bits = blur.position, 3 * slack, max(bits, 6 * slack)
            if max(bits // 2, slack) > most_bits:
                raise self._undecided(position)

    def _point(self, position: Fraction) -> Formula:
        low, high = self.row.piece.domain
        return low if position == 0 else high if position == 1 else low + (high - low) * position

    def _undecided(self, position: Fraction) -> Undecided:
        return Undecided(
            f"cannot decide f > 0 and {' and '.join(map(str, self.inequalities))} near x = "
            f"{point_text(self._point(position))}{self.row.place}: the two sides may be equal there; raise --effort"
        )

    def _values(self, ratio: Ratio, position: Fraction) -> tuple[arb, list[arb]]:
        """f and each r − 1 at a point of the domain, unless that point is a witness against the certificate."""
        f, margins = ratio.at(position)
        if f <= 0 or (not f > 0 and self._is_zero_of_f(position)):
            where = point_text(self._point(position))
            raise Failed(f"the test function is not positive at x = {where}{self.row.place}", where)
        for inequality, margin in zip(self.inequalities, margins, strict=True):
            if f > 0 and inequality.sign * margin <= 0:
                where = point_text(self._point(position))
                raise Failed(
                    f"the {inequality.side} bound needs {inequality}, which fails at x = {where}{self.row.place}: "
                    f"there the ratio of the two sides, less 1, is about {approximately(margin, 3)}",
                    where,
                )
        return f, margins

    def _is_zero_of_f(self, position: Fraction) -> bool:
        x, piece = self._point(position).value, self.row.piece
        return x is not None and bool(evaluate(piece.coefficients, (x - piece.centre) / piece.radius) == 0)

    def _probe(self, slack: int) -> tuple[int, Tolerances]:
        """From a few values: the bits that it takes to see the margins at all, and what may be cut from a series."""
        ratio = Ratio(self.row, self.inequalities)
        values = [self._values(ratio, position) for position in _PROBES]
        columns = list(zip(*(margins for _, margins in values), strict=True))
        margin = least(greatest(value.abs_lower() for value in column) for column in columns)
        noise = greatest([arb((1, -ctx.prec)), *(value.rad() for column in columns for value in column)])
        if not margin > 16 * noise:
            raise _Blurred(next((at for at, (f, _) in zip(_PROBES, values, strict=True) if not f > 0), _PROBES[0]))
        f, unit = least(f for f, _ in values), arb((1, -slack))
        lost = max(32, ctx.prec + binary_size(noise) - binary_size(margin))
        return lost, Tolerances((f * unit).mid(), (margin * f * f * unit).mid())

    def _cover(self, tolerances: Tolerances) -> list[Enclosure]:
        """Breadth first, so that a wide failure is met before a narrow doubt."""
        ratio = Ratio(self.row, self.inequalities)
        proved: list[list[Enclosure]] = []
        pending = deque([_Segment(Fraction(1, 2), Fraction(1, 2), None)])
        for _ in range((_SEGMENTS + 32 * self.degree + 8 * ctx.prec) * self.effort):
            centre, half, expansion = pending.popleft()
            if expansion is None and ratio.steepness(centre, half) <= _STEEPEST:
                expansion = ratio.expand(centre, half, tolerances)
            if expansion:
                numerators = [each.cut(tolerances.numerator) for each in expansion.numerators]
                expansion = Expansion(expansion.f.cut(tolerances.f), numerators)
            if found := expansion and self._decide(ratio, centre, half, expansion):
                proved.append(found)
            else:
                pending += [_Segment(centre, half, expansion).part(side) for side in (-1, 1)]
            if not pending:
                return [reduce(Enclosure.join, column) for column in zip(*proved, strict=True)]
        raise self._undecided(centre)

    def _decide(self, ratio: Ratio, centre: Fraction, half: Fraction, expansion: Expansion) -> list[Enclosure] | None:
        """Enclosures that prove every inequality on the segment by the lemma, or None if it should be halved."""
        _, margins = self._values(ratio, centre)
        floor = expansion.f.least()
        if not floor > 0:
            if not expansion.f.size() > 16 * expansion.f.noise():
                raise _Blurred(centre)
            return None
        found = []
        for inequality, margin, numerator in zip(self.inequalities, margins, expansion.numerators, strict=True):
            drift = numerator.integral_size() / (floor * floor)
            if not inequality.sign * margin > drift:
                if not abs(margin) + drift > 16 * (margin.rad() + numerator.noise() / (floor * floor)):
                    raise _Blurred(centre)
                return None
            if self.sharp and half > _SHARP_HALF and not abs(margin) > 32 * drift:
                return None
            found.append(Enclosure(lower(floor), lower(margin - drift), upper(margin + drift)))
        return found


def _longest_number(formula: Formula) -> int:
    return max(map(_longest_number, formula.args), default=0) if formula.value is None else bit_size(formula.value)
