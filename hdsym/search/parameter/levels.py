"""On which side of a level the dimension lies. A rough band is made finer only where it holds the level."""

from collections.abc import Iterator
from fractions import Fraction

from hdsym.checker.coefficients import evaluate
from hdsym.checker.constants import compare, point_text
from hdsym.checker.evaluation import clipped, contains, gaps_between
from hdsym.checker.parameter.cells import cut_of
from hdsym.checker.parameter.polynomials import bernstein, halves
from hdsym.model.errors import Undecided
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import Interval
from hdsym.model.numbers import leading_place, round_down, round_up
from hdsym.model.parameter import Coefficients, Side, Subrange, fixed
from hdsym.search.mesh import texts_of
from hdsym.search.numbers import near
from hdsym.search.parameter.bands import FEW_DIGITS, Bands, NotAnalytic

_ROUGH_DIGITS = 3
_FLAT_DIGITS = 12  # If so many digits narrow nothing down, the dimension may be constant.
_MOST_DIGITS = 40


def _middle_and_distance(band: Subrange) -> tuple[Coefficients, Fraction]:
    p, q = (bound.t for bound in band.bounds().values())
    return ((p[0] + q[0]) / 2, *p[1:]), (q[0] - p[0]) / 2


class Sides:
    """`doubts` are the intervals, from left to right, in which the bands do not keep clear of the level."""

    def __init__(self, search: Bands, level: str) -> None:
        self.search, self.level, self.ends = search, near(level), search.system.ends
        try:
            self.bands = search.cover(self.ends, _ROUGH_DIGITS)
        except NotAnalytic:
            self.bands = search.cover(self.ends, FEW_DIGITS)
        self.doubts = self._doubts()

    def _stretches(self, band: Subrange) -> Iterator[tuple[Fraction, Fraction]]:
        middle, distance = _middle_and_distance(band)
        low, high = (near(band.variable(end)) for end in fixed(band.range))
        pending = [(low, high, bernstein((middle[0] - self.level, *middle[1:]), low, high))]
        while pending:
            low, high, row = pending.pop()
            if max(map(abs, row)) < distance * 9 / 8:
                yield band.centre + band.radius * low, band.centre + band.radius * high
            elif max(min(row), -max(row)) < distance * 33 / 32:
                left, right = halves(row)
                pending += [((low + high) / 2, high, right), (low, (low + high) / 2, left)]

    def _doubts(self) -> list[Interval]:
        def joined(stretches: list[tuple[Fraction, Fraction]]) -> list[tuple[Fraction, Fraction]]:
            found: list[tuple[Fraction, Fraction]] = []
            for low, high in sorted(stretches):
                if found and low <= found[-1][1]:
                    low, high = found[-1][0], max(high, found.pop()[1])
                found.append((low, high))
            return found

        tight = joined([stretch for band in self.bands for stretch in self._stretches(band)])
        places = (leading_place(high - low) + 1 for low, high in tight)
        short = joined([(round_down(low, k), round_up(high, k)) for (low, high), k in zip(tight, places, strict=True)])
        return [clipped((number(low), number(high)), self.ends) for low, high in short]

    def sides(self) -> tuple[Side, ...]:
        found = []
        for ends in gaps_between(self.doubts, self.ends):
            band = self._band_at(a := cut_of(ends))
            is_above = evaluate(_middle_and_distance(band)[0], near(band.variable(a))) > self.level
            found.append(Side(texts_of(ends), "above" if is_above else "below"))
        return tuple(found)

    def _band_at(self, a: Formula) -> Subrange:
        return next(band for band in self.bands if contains(fixed(band.range), (a, a)))

    def refine(self, digits: int | None) -> bool:
        """Narrow the first doubt that is wider than 10^-digits, or for None any. False if there is none."""
        allowed = Fraction(0) if digits is None else Fraction(1, 10**digits)
        doubt = next((ends for ends in self.doubts if near(ends[1] - ends[0]) > allowed), None)
        if doubt is None:
            return False
        width, a = near(doubt[1] - doubt[0]), cut_of(doubt)
        known = leading_place(_middle_and_distance(self._band_at(a))[1]) - 1
        wanted = known + min(leading_place(allowed / width / 2), max(known, 12) * 3) if allowed else 2 * known
        if known < (_MOST_DIGITS + 2 * (digits or 0)) * self.search.effort:
            parts = (
                band._replace(range=texts_of(ends))
                for side in ((self.ends[0], doubt[0]), (doubt[1], self.ends[1]))
                for band in self.bands
                if compare(*(ends := clipped(fixed(band.range), side))) < 0
            )
            self.bands = sorted([*parts, *self.search.cover(doubt, wanted)], key=lambda b: near(fixed(b.range)[0]))
            self.doubts, known = self._doubts(), wanted
            if known < _FLAT_DIGITS * self.search.effort or not any(contains(each, doubt) for each in self.doubts):
                return True
        a = next((end for end in self.ends if end in doubt and width < Fraction(1, 10**9)), a)
        place = f"near {self.search.system.letter} = {point_text(a)}"
        raise Undecided(
            f"{place}, the dimension seems to agree with the threshold to {known} digits (not rigorous), so they may "
            "be equal; raise --effort to look further",
            str(a),
        )
