"""Candidate certificates for each kind of question, the cheapest first. Only a checker can say that one holds."""

from collections.abc import Iterator
from fractions import Fraction

from hdsym.checker.constants import compare, sign
from hdsym.checker.proof import establish
from hdsym.model import limits
from hdsym.model.certificate import Bound, CertificateData
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.formula import number
from hdsym.model.grammar import parse_constant
from hdsym.model.layout import Layout
from hdsym.model.numbers import decimal_places, fixed_text, leading_place, rational_text, round_down, round_up
from hdsym.search.components import CAUTIONS, Components
from hdsym.search.layouts import choose_layout
from hdsym.search.numbers import near
from hdsym.search.options import SearchOptions
from hdsym.search.solution import Blur, tail_bits
from hdsym.search.solver import Solver

DEFAULT_DIGITS = 20
_SPARE_BITS = 11  # A bound may lie as near as a fiftieth of the width, and the residual must be well below that.


class Overlapping(Failed):
    """The open set condition fails. `bound` is an upper bound that could probably still be proved."""

    def __init__(self, overlap: Failed | Undecided, bound: Fraction) -> None:
        super().__init__(str(overlap), overlap.witness)
        self.bound = bound


class Search:
    def __init__(self, description: Description, options: SearchOptions, layout: Layout | None = None) -> None:
        self.description, self.options = description, options
        self.layout = layout or choose_layout(description, options)
        self.systems: dict[str, Components] = {}

    def system(self, side: str) -> Components:
        side = side if self.description.known_up_to else "upper"
        if side not in self.systems:
            system = establish(self.description, self.layout, side, self.options.check.effort)
            self.systems[side] = Components(system, self.options)
        return self.systems[side]

    def attempts(self) -> Iterator[int]:
        for caution in CAUTIONS:
            self.system("lower").caution = self.system("upper").caution = caution
            yield caution
        if any(solver.is_cut_short for system in self.systems.values() for solver in system.solvers):
            raise Undecided("the eigenfunction needs a higher degree than was tried; raise --effort, or ask for less")

    def certificate(self, claim: str, lower: Bound | None = None, upper: Bound | None = None) -> CertificateData:
        return CertificateData(claim, self.description, self.layout, lower, upper)

    def require_separation(self, leader: Solver, dimension: Fraction) -> None:
        if overlap := self.system("lower").overlaps.get(leader):
            if isinstance(overlap, Undecided):
                raise overlap
            raise Overlapping(overlap, round_up(dimension + Fraction(1, 10**7), 6))


def bits_for(digits: int) -> int:
    return digits * 3322 // 1000 + _SPARE_BITS


def bracket(value: Fraction, digits: int) -> tuple[Fraction, Fraction]:
    """Short bounds at most 10^-digits apart, neither of them close to the value."""
    width, low = Fraction(1, 10**digits), round_down(value, digits)
    if width / 50 < value - low < width * 49 / 50:
        return low, low + width
    return round_down(value - width / 5, digits + 1), round_up(value + width / 5, digits + 1)


def _blurred_bracket(
    value: Fraction, digits: int, is_asked: bool, blur: Blur, caution: int, quantity: str
) -> tuple[Fraction, Fraction]:
    """Over a disc of values of c, the bounds may have to be wider than the digits, and are then as near as can be."""
    (low, high), reach = bracket(value, digits), Fraction(blur.total * (1.06 + caution**2 / 200))
    if min(value - low, high - value) > reach * 2:
        return low, high
    places = leading_place(reach / 3) + 1
    low, high = round_down(value - reach, places), round_up(value + reach, places)
    if is_asked and (high - low) * 10**digits > 1:
        raise _too_wide(blur, value, quantity, "ask for fewer digits, or leave them out")
    return low, high


def _too_wide(blur: Blur, value: Fraction, quantity: str, advice: str) -> Undecided:
    centre = fixed_text(round(value, places := leading_place(Fraction(blur.total)) + 1), places)
    moves = f"moves by about {blur.first_order:.2g}, and " * (blur.first_order > blur.total / 100)
    return Undecided(
        f"the radius of the disc of values of c is the obstacle: from about {centre} at its centre, the {quantity} "
        f"{moves}can be bounded only to within {blur.total:.2g} (not rigorous); make the disc smaller, or {advice}"
    )


def enclosures(description: Description, digits: int | None, options: SearchOptions) -> Iterator[CertificateData]:
    """Both bounds, within 10^-digits. Without `digits`, as many as the degree or the known digits allow, up to 20."""
    search = Search(description, options)
    if description.known_up_to:
        yield from _truncated_enclosures(search, digits)
    elif not search.system("upper").branching:
        yield search.certificate("countable")
    elif digits is None and (options.degree is not None or options.precision):
        leader, _ = search.system("upper").dimension(bits_for(DEFAULT_DIGITS))
        solution = leader.at_dimension(bits_for(DEFAULT_DIGITS))
        reachable_digits = min(solution.bits, *(tail_bits(row) + 12 for row in solution.f)) * 3 // 10
        for fewer in range(min(reachable_digits, DEFAULT_DIGITS), -1, -1):
            yield _enclosure(search, fewer)
    else:
        for _ in search.attempts():
            yield _enclosure(search, DEFAULT_DIGITS if digits is None else digits, digits is not None)


def _enclosure(search: Search, digits: int, is_asked: bool = False) -> CertificateData:
    system = search.system("upper")
    leader, dimension = system.dimension(bits_for(digits))
    search.require_separation(leader, dimension)
    low, high = _blurred_bracket(dimension, digits, is_asked, system.blur(leader), system.caution, "dimension")
    if leader.threshold is not None and low <= leader.threshold:
        return _enclosure(search, max(digits + 1, leading_place(dimension - leader.threshold) - 1))
    places = max(decimal_places(low) or 0, decimal_places(high) or 0)
    lower, upper = fixed_text(low, places), fixed_text(high, places)
    shared = system.shared_functions(leader, min(dimension - low, high - dimension))
    if shared is None:
        bounds = system.bound("lower", leader, lower), system.bound("upper", leader, upper)
        return search.certificate("dimension", *bounds)
    others = [f for s in system.solvers if s is not leader for f in system.functions_at(s, upper)]
    return search.certificate("dimension", Bound(lower, shared), Bound(upper, (*shared, *others)))


def _truncated_enclosures(search: Search, digits: int | None) -> Iterator[CertificateData]:
    """The known digits bound the dimension from below, and those with all larger ones from above."""
    for _ in search.attempts():
        places = 4
        while True:
            small, large = (search.system(side) for side in ("lower", "upper"))
            lower_leader, least = small.dimension(bits_for(places)) if small.solvers else (None, Fraction(0))
            upper_leader, most = large.dimension(bits_for(places))
            if most - least > Fraction(1000, 10**places) or places > (digits or DEFAULT_DIGITS) + 2:
                break
            places += 2
        low, high = bracket(least, places)[0], bracket(most, places)[1]
        if digits is not None and high - low > Fraction(1, 10**digits):
            raise Undecided(
                f"the digits up to {search.description.known_up_to} place the dimension only between about "
                f"{rational_text(low)} and {rational_text(high)} (not rigorous); list more, or leave out digits"
            )
        lower = small.bound("lower", lower_leader, rational_text(low)) if lower_leader else None
        yield search.certificate("dimension", lower, large.bound("upper", upper_leader, rational_text(high)))


def comparisons(description: Description, side: str, t: str, options: SearchOptions) -> Iterator[CertificateData]:
    """The bound at t on that side if it looks true, and otherwise on the other side."""
    search, threshold = Search(description, options), parse_constant(t)
    sign(threshold)
    if not search.system("upper").branching:
        yield search.certificate("countable")
        return
    value = near(t)
    for caution in search.attempts():
        side, leader, dimension = _locate(search, t)
        if side == "lower":
            search.require_separation(leader, dimension)
        if abs(value - dimension) < (blur := search.system(side).blur(leader)).total:
            raise _too_wide(blur, dimension, "dimension", "move the bound")
        bound, diverges = t, leader.threshold is not None and compare(threshold, number(leader.threshold)) <= 0
        if diverges or abs(value - dimension) > leader.plain_range or caution == CAUTIONS[-1]:
            # A bound between the threshold and the dimension implies the one at the threshold.
            gap = min(abs(value - dimension), dimension - (leader.threshold or -1), Fraction(1, 100))
            bound = rational_text(
                _blurred_bracket(dimension, leading_place(gap) + 1, False, blur, 0, "")[side == "upper"]
            )
        yield search.certificate("dimension", **{side: search.system(side).bound(side, leader, bound)})


def _locate(search: Search, t: str) -> tuple[str, Solver, Fraction]:
    """The side on which t bounds the dimension, with the leading component and its dimension."""
    most_digits = min((60 + 2 * len(t)) * search.options.check.effort, limits.DIGITS.most)
    value, bits = near(t), 30
    while True:
        error, is_near = Fraction(256, 2**bits), False
        for side, direction in (("lower", 1), ("upper", -1)):
            if search.system(side).solvers:
                leader, dimension = search.system(side).dimension(bits)
                if direction * (dimension - value) > error:
                    return side, leader, dimension
                is_near = is_near or abs(dimension - value) <= error
        if not is_near:
            raise Undecided(f"the digits up to {search.description.known_up_to} do not settle this; list more of them")
        if bits >= bits_for(most_digits):
            raise Undecided(
                f"the dimension seems to agree with the threshold to {bits * 3 // 10 - 3} digits (not rigorous), "
                "so they may be equal" + "; raise --effort to look further" * (most_digits < limits.DIGITS.most)
            )
        bits = min(2 * bits, bits_for(most_digits))


def pressures(
    description: Description, t: str, digits: int | None, options: SearchOptions
) -> Iterator[CertificateData]:
    """Both bounds on P(t), within 10^-digits."""
    if description.known_up_to:
        raise InputError("the pressure needs the whole alphabet, not its digits up to some number")
    sign(at := parse_constant(t))  # Raises if it is undefined.
    limits.T_SIZE.enforce(int(round_up(abs(near(t)), 0)))
    search = Search(description, options._replace(exponent=near(t)))
    system, is_asked, digits = search.system("upper"), digits is not None, DEFAULT_DIGITS if digits is None else digits
    if stated := system.system.stated:
        description.require_line("a pressure with cusps is proved")
        if not system.solvers:
            raise InputError("the limit set is countable and has a parabolic point; its pressure is not covered")
        # A parabolic point keeps the pressure from falling below 0, which it reaches at the dimension.
        if _locate(search, t)[0] == "upper":
            for _ in search.attempts():
                upper = system.bound("upper", None, t)
                yield search.certificate("pressure", upper=upper._replace(pressure=Fraction(0)))
            return
        system = search.systems["upper"] = Components(stated, search.options)
    if not system.solvers:
        raise InputError("no infinite word is allowed, so the pressure is minus infinity")
    for solver in system.solvers:
        if solver.threshold is not None and compare(at, number(solver.threshold)) <= 0:
            what = "digits" if description.digits else "maps"
            raise InputError(
                f"the sum over the {what} diverges, so P({t}) is infinite; it needs t > {solver.threshold}"
            )
    for _ in search.attempts():
        leader, solutions = system.pressures(at, bits_for(digits))
        if overlap := system.overlaps.get(leader):
            raise overlap
        best = solutions[leader]
        low, high = _blurred_bracket(best.pressure, digits, is_asked, best.blur, system.caution, "pressure")
        functions = {
            solver: system.rounded(solver, each, min(abs(each.pressure - low), high - each.pressure))
            for solver, each in solutions.items()
        }
        everywhere = sum(functions.values(), ())
        yield search.certificate("pressure", Bound(t, functions[leader], low), Bound(t, everywhere, high))
