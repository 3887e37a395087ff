"""Candidate certificates for a measure. Only a checker can say that one holds.

Chords of length ε leave a range of about ε for the Lyapunov exponent, if the pressures are known to ε².
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from hdsym.checker.constants import sign
from hdsym.checker.measure import Range, branching_components, consequences, entropy_of, leaves_no_gap
from hdsym.model.certificate import Bound
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError
from hdsym.model.formula import number
from hdsym.model.geometric import Geometric
from hdsym.model.layout import Layout
from hdsym.model.measure import Bounds, MeasureData, require_covered, require_no_parabolic_point
from hdsym.model.numbers import leading_place, rational_text, round_down, round_up
from hdsym.model.probabilities import require_free_choice, shares
from hdsym.search.claims import Search, bits_for, bracket
from hdsym.search.layouts import choose_layout
from hdsym.search.options import SearchOptions

_TRIAL_PLACES = 3  # Short chords at low precision tell how much wider than ε the ranges are.
_LEAST_BASE = Fraction(101, 100)
_SHORTENINGS = 8


def _layout(description: Description, options: SearchOptions) -> Layout:
    require_covered(description)
    if description.probabilities:
        require_free_choice(description)
        if any(share[0].base < _LEAST_BASE for share in shares(description) if isinstance(share, tuple)):
            raise InputError("the probabilities c*b^(-n) fall too slowly: b must be at least 1.01")
        options = options._replace(single_branches=not isinstance(description.probabilities, Geometric))
    layout = choose_layout(replace(description, probabilities=None), options)
    require_no_parabolic_point(layout)
    if not description.probabilities:
        return layout
    layout = layout._replace(merge=(), full_branches=bool(layout.partition))
    try:
        description.ifs(layout, "upper", sign)
    except Failed as fault:
        advice = "probabilities need a map whose branches can all follow one another, but"
        raise InputError(f"{advice} {fault}") if layout.full_branches else fault from None
    return layout


class _Chords:
    """The three bounds of a certificate, for chords of any length."""

    def __init__(self, description: Description, options: SearchOptions) -> None:
        self.search = Search(description, options, _layout(description, options))
        self.system = self.search.system("upper")
        system = self.system.system
        components = system.components if description.probabilities else branching_components(description, system)
        self.leader = self.system.solvers[system.components.index(components[0])]
        self.overlap = self.system.overlaps.get(self.leader)
        self.zero: Fraction | None = Fraction(0)  # Of the pressure, if it is known exactly.
        self.least_places = _TRIAL_PLACES
        if not description.probabilities:
            if self.overlap:
                advice = "; so the measure of full dimension is unknown, but `probabilities` would name a measure"
                raise type(self.overlap)(f"{self.overlap}{advice}") from None
            self.zero = Fraction(1) if leaves_no_gap(description, system.ifs) else None
            self.least_places = max(_TRIAL_PLACES, leading_place(self._room_to_the_left()) + 2)

    def _room_to_the_left(self) -> Fraction:
        """Between the dimension and the point where a sum diverges, or 0."""
        edge = max([Fraction(0), *(tail.threshold or Fraction(0) for tail in self.system.system.ifs.families)])
        for bits in (40, 160, 640):
            if (room := (self.zero or self.system.dimension(bits)[1]) - edge) > Fraction(1024, 2**bits):
                return room
        raise InputError(
            f"the pressure seems to be infinite just left of the dimension, as a sum diverges up to t = {edge}; "
            "then there is no chord, and perhaps no measure of full dimension"
        )

    def bounds(self, places: int) -> tuple[Bound | None, Bound, Bound]:
        """For ε = 10^-places."""
        lower, zero, step = None, self.zero, Fraction(1, 10**places)
        if zero is None:
            self.leader, zero = self.system.dimension(bits_for(2 * places))
            a = bracket(zero, 2 * places)[0]
            functions = self.system.shared_functions(self.leader, zero - a)
            lower = Bound(rational_text(a), functions or self.system.functions_at(self.leader, rational_text(a)))
        centre = round_down(zero + step / 20, places + 1)
        return lower, self._above_pressure(centre - step, 2 * places), self._above_pressure(centre + step, 2 * places)

    def _above_pressure(self, t: Fraction, digits: int) -> Bound:
        leader, solutions = self.system.pressures(number(t), bits_for(digits))
        pressure = bracket(solutions[leader].pressure, digits)[1]
        functions = (self.system.rounded(solver, each, pressure - each.pressure) for solver, each in solutions.items())
        return Bound(rational_text(t), sum(functions, ()), pressure)


def _rounded(ends: Range, digits: int) -> Bounds:
    """Outward, with room for another checker's enclosure of the entropy. The ends 0 and 1 may be exact."""
    room = Fraction(1, 10 ** (digits + 3))
    low, high = (end if end in (0, 1) else end + shift for end, shift in zip(ends, (-room, room), strict=True))
    places = digits + (round_up(high, digits) - round_down(low, digits) > Fraction(1, 10**digits))
    return Bounds(max(round_down(low, places), Fraction(0)), round_up(high, places))


def measures(description: Description, digits: int, options: SearchOptions) -> Iterator[MeasureData]:
    """The exponent, the entropy and the dimension, each within 10^-digits, but for what an overlap leaves open."""
    chords = _Chords(description, options)
    entropy = entropy_of(description, 4 * digits + 128) if description.probabilities else None
    places, allowed = chords.least_places, Fraction(3, 4 * 10**digits)
    for _ in chords.search.attempts():
        for _ in range(_SHORTENINGS):
            bounds = chords.bounds(places)
            if not (bounds[2].pressure or 0) < 0:  # The exponent is smaller than ε.
                places *= 2
                continue
            ranges = consequences(*bounds, entropy)
            if (excess := max(high - low for low, high in ranges.values()) / allowed) <= 1:
                lyapunov, stated_entropy, dimension = (_rounded(ends, digits) for ends in ranges.values())
                dimension = dimension._replace(lower=None) if chords.overlap else dimension
                yield MeasureData(description, chords.search.layout, *bounds, lyapunov, stated_entropy, dimension)
                break
            places += 1 - leading_place(excess * 3 / 2)
