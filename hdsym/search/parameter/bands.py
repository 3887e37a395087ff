"""Subranges that cover a range, each with p, q and test functions. They are cut until their polynomials are short."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from itertools import count, product
from typing import TypeVar

from flint import acb, ctx, fmpz_mat

from hdsym.checker.constants import enclose, point_text, without_cancellation
from hdsym.checker.evaluation import Unbounded, bits_lost_in, contains, evaluate
from hdsym.checker.parameter.cells import at_point, cut_of, rough_text
from hdsym.checker.parameter.proof import check_hypotheses
from hdsym.checker.proof import establish
from hdsym.model import limits
from hdsym.model.errors import InputError, NotProved, Undecided
from hdsym.model.formula import HALF, PI, Formula, Inverse, apply, number, with_parameter
from hdsym.model.grammar import parameter_as, parse_constant
from hdsym.model.ifs import Interval
from hdsym.model.layout import Layout
from hdsym.model.notation import listed
from hdsym.model.numbers import leading_place, round_up, simplest_between
from hdsym.model.parameter import Coefficients, MovingBound, ParametricSystem, Subrange
from hdsym.search.claims import Search, bits_for
from hdsym.search.layouts import choose_layout
from hdsym.search.log import log
from hdsym.search.mesh import Functions, Mesh, frame, texts_of
from hdsym.search.numbers import bits_below, exact, near
from hdsym.search.options import SearchOptions
from hdsym.search.parameter.fitting import Check, Curve, TooLong
from hdsym.search.parameter.meshes import Motion, MovingMesh
from hdsym.search.solver import Solver

T = TypeVar("T")
_ATTEMPTS = 400
_SAME_OBSTACLE = 12  # So many cuts towards one value, at which the layout of its neighbours fails.
_TOWARDS_A_CUSP = 4
_DOUBTS = 3
FEW_DIGITS = 2  # So many are tried even if a map is not analytic.
_CELLS, _MOST_ROUGH_SUBRANGES = 256, 8  # For more, radius·10^digits is at most the first, on so many subranges.
_HASTY_CUTS = 4  # The hypotheses are dearest on long subranges, so so many cuts are made without asking for them.
_MOST_PIECES = 48
_OFF_CENTRE = Fraction(13, 1009)  # The layout is chosen at a value of no special interest.


class _Stuck(Exception):
    """No cut will help. The arguments are a value of the parameter, and the cause."""


class NotAnalytic(Undecided):
    """Beside such a point the checker needs cells about as short as the band is narrow."""


def _simple_values(low: Fraction, high: Fraction) -> Iterator[Formula]:
    """A short decimal, a multiple of π and a root of a quadratic that lie between the two, if chance is unlikely."""
    yield next(number(short) for places in count() if (short := round_up(low, places)) <= high)
    pi = near(PI)
    if (share := simplest_between(low / pi, high / pi)).denominator ** 2 * (high - low) < Fraction(1, 100):
        yield PI * share
    rows = [[*(int(j == k) for j in range(3)), round(low**k / (high - low))] for k in range(3)]
    c, b, a, _ = map(int, fmpz_mat(rows).lll().tolist()[0])
    if a and b * b > 4 * a * c and max(map(abs, (a, b, c))) ** 3 * (high - low) < Fraction(1, 1000):
        middle, root = number(Fraction(-b, 2 * a)), apply("^", number(Fraction(b * b - 4 * a * c, 4 * a * a)), HALF)
        yield middle + root if low > Fraction(-b, 2 * a) else middle - root


def _singularities(mesh: Mesh) -> Iterator[str]:
    """At the ends of the domains, where a power such as x^(5/2) mostly has its branch point."""
    for part in mesh.subdomains:
        for branch, end in product((each for each, _ in part.terms if each not in mesh.tails), part.domain):
            formula, x = branch.formula, end
            if isinstance(formula.op, Inverse):
                formula, x = formula.op.forward, formula.at(end)
            try:
                with ctx.workprec(192 + bits_lost_in(part.domain)):
                    evaluate(formula, [acb(enclose(x))])
            except Unbounded:
                yield f"{branch.label} is not analytic at x = {point_text(x)}"


class Bands:
    def __init__(self, system: ParametricSystem, needs_lower: bool, options: SearchOptions, caution: int) -> None:
        self.system, self.needs_lower, self.caution = system, needs_lower, caution
        self.progress, self.effort = options.check.progress, options.check.effort
        self.options = options._replace(check=options.check._replace(progress=lambda *_: None))
        self._obstacles: Counter[Formula | None] = Counter()
        self._layouts: dict[Formula, Layout] = {}
        for end in system.ends:
            self._examine(end)

    def _at(self, a: Formula, function: Callable[..., T], *arguments: object) -> T:
        return at_point(self.system.letter, a, partial(function, *arguments))

    def _examine(self, a: Formula) -> Layout:
        """Raise what a proof at that one value would."""
        if a not in self._layouts:
            self._layouts[a] = self._at(a, self._search, 0)[0].layout
        return self._layouts[a]

    def _examine_simple_values(self, ends: Interval) -> None:
        """A hypothesis that fails at one value alone mostly does so at a number that is easy to write."""
        for a in _simple_values(*map(near, ends)):
            if contains(self.system.ends, (a, a)):
                with suppress(Undecided):
                    self._examine(a)

    def _search(self, digits: int, layout: Layout | None = None) -> tuple[Search, list[Solver]]:
        """With the solvers of the components, the leading one first."""
        search = Search(self.system.instance, self.options, layout)
        components = search.system("upper")
        if not components.branching:
            raise InputError("the set is finite or countable; prove that for a single value")
        leader, dimension = components.dimension(bits_for(digits) + self.caution)
        if self.needs_lower:
            search.require_separation(leader, dimension)
        others = [solver for solver in components.solvers if solver is not leader]
        for solver in others:
            solver.at(number(dimension), bits_for(digits) + self.caution)  # This refines its mesh.
        return search, [leader, *others]

    def cover(self, ends: Interval, digits: int) -> list[Subrange]:
        """From left to right, with q − p below 10^-digits."""
        pending, stuck = deque([(ends, 0)]), None
        found: list[Subrange] = []
        for _ in range(_ATTEMPTS * self.effort):
            if not pending:
                break
            self.progress("searching", len(found), len(found) + len(pending))
            part, depth = pending.popleft()
            try:
                found.append(self._band(part, depth, digits))
            except _Stuck as obstacle:
                self._examine_simple_values(part)
                stuck = stuck or obstacle.args
            except TooLong as cause:
                log("cutting [%s, %s]: %s", *part, cause)
                cut, last = cut_of(part), cause
                pending += [((part[0], cut), depth + 1), ((cut, part[1]), depth + 1)]
        found.sort(key=lambda subrange: subrange.centre)
        if stuck or pending:
            raise self._degenerate(found, *(stuck or (cut, last)))
        limits.SUBRANGES.enforce(len(found))
        return found

    def _degenerate(self, found: list[Subrange], a: Formula, cause: object) -> Undecided:
        stretches: list[list[str]] = []
        for low, high in (subrange.range for subrange in found):
            if stretches and stretches[-1][1] == low:
                low = stretches.pop()[0]
            stretches.append([low, high])
        reached = listed([f"[{low}, {high}]" for low, high in stretches[:4]] or ["no subrange"])
        return Undecided(
            f"the system degenerates near {self.system.letter} = {rough_text(a)}: {cause}. The search got as far as "
            f"{reached} (not checked); take a range that stays away from that value, or raise --effort",
            str(a),
        )

    def _band(self, ends: Interval, depth: int, digits: int) -> Subrange:
        low, high = ends
        is_rational = low.value is not None and high.value is not None
        centre, radius = (((low + high) / 2).value, ((high - low) / 2).value) if is_rational else frame(ends)
        subrange = Subrange(texts_of(ends), centre or Fraction(0), radius or Fraction(1))
        inner = number(subrange.centre + subrange.radius * _OFF_CENTRE)
        try:
            search, solvers = self._at(inner, self._search, digits, self._partition(ends))
        except NotProved:
            self._examine(cut_of(ends))  # A simpler value makes a better message.
            raise
        if fault := next((fault for solver in solvers for fault in _singularities(solver.mesh)), None):
            most = max(FEW_DIGITS, leading_place(subrange.radius / (_CELLS * _MOST_ROUGH_SUBRANGES * self.effort)) - 1)
            if digits > most:
                raise NotAnalytic(
                    f"{fault}, so each digit costs ten times the work; ask for --digits {most}, take a shorter range, "
                    "or prove single values with `hdsym batch`"
                )
            if digits > FEW_DIGITS and subrange.radius * 10**digits > _CELLS:
                raise TooLong(fault)
            # A finer mesh has lower degrees, whose coefficients cancel less on a cell.
            self._at(inner, solvers[0].at_dimension, bits_for(digits + 3))
        if any(
            len(each.mesh.subdomains) > (_MOST_PIECES + 4 * len(each.mesh.states)) * self.effort for each in solvers
        ):
            raise _Stuck(cut_of(ends), "the eigenfunction is nearly singular")
        motion = Motion(Formula(self.system.cell(inner, inner)), subrange, Fraction(1, 48 << depth // 3))
        try:
            subrange, intervals = self._with_layout(subrange, search, motion, ends)
            meshes = [MovingMesh(solver.mesh, intervals, motion) for solver in solvers]
            constants = [mesh.functions() for mesh in meshes]
            lower, upper = MovingBound((), constants[0]), MovingBound((), sum(constants, ()))
            outline = subrange._replace(lower=lower if self.needs_lower else None, upper=upper)
            check = cache(partial(check_hypotheses, self.system, outline, self.effort))
            try:
                with parameter_as(None):
                    subrange = self._fitted(subrange, meshes, digits, check)
            except (TooLong, NotProved) as fault:  # Between the samples, a domain may not be invariant.
                if depth >= _HASTY_CUTS or isinstance(fault, NotProved):
                    check()
                raise Undecided(str(fault)) if isinstance(fault, NotProved) else fault from None
            check()
        except Unbounded:
            raise TooLong("a map has no value") from None
        except NotProved as refusal:
            raise self._obstacle(refusal, search.layout, ends) from None
        return subrange

    def _partition(self, ends: Interval) -> Layout | None:
        """Gaps are narrowest where a map expands least, so the Markov partition of an end often serves throughout."""
        for end, other in (ends, ends[::-1]) if self.system.instance.kind == "expanding" else ():
            with suppress(NotProved):
                layout = self._at(end, choose_layout, self.system.instance, self.options)
                for a in (other, cut_of(ends)):
                    self._establish(layout, a)
                return layout
        return None

    def _establish(self, layout: Layout, a: Formula) -> None:
        self._at(a, establish, self.system.instance, layout, "upper", self.effort)

    def _with_layout(
        self, subrange: Subrange, search: Search, motion: Motion, ends: Interval
    ) -> tuple[Subrange, dict[str, Interval]]:
        """With a layout that serves at both ends, and the intervals of that layout."""
        layout, system = search.layout, search.system("upper").system
        intervals = system.ifs.intervals
        if layout.intervals:
            whole, moving = Formula(self.system.cell(*ends)), motion.ping_pong((system.stated or system).ifs)

            def plain(end: Formula) -> Formula:
                """A cusp's formula may well be a rational number in disguise."""
                return end if (steady := without_cancellation(with_parameter(end, whole))).parameter else steady

            intervals = {name: (plain(low), plain(high)) for name, (low, high) in moving.items()}
            layout = layout._replace(intervals=tuple((str(low), str(high)) for low, high in intervals.values()))
        for end in ends:
            self._establish(layout, end)
        return subrange._replace(layout=layout), intervals

    def _obstacle(self, refusal: NotProved, layout: Layout, ends: Interval) -> Exception:
        """Either the system is at fault at that value, or the layout and the domains do not reach so far."""
        a = parse_constant(refusal.witness) if refusal.witness else cut_of(ends)
        own, key = self._examine(a), None if isinstance(refusal, Undecided) else a
        if a.value and a.value.denominator > 10**8:  # The checker has closed in on some irrational number.
            self._examine_simple_values((a - Fraction(1, 10**16), a + Fraction(1, 10**16)))
        self._obstacles[key] += 1
        if len(own.parabolic) > len(layout.parabolic) and self._obstacles[key] > _TOWARDS_A_CUSP * self.effort:
            return _Stuck(a, "a word becomes parabolic there")
        if self._obstacles[key] > (_SAME_OBSTACLE if key else _DOUBTS) * self.effort:
            return _Stuck(a, f"no layout serves on both sides of it ({refusal})")
        return TooLong(refusal)

    def _fitted(self, subrange: Subrange, meshes: list[MovingMesh], digits: int, check: Check) -> Subrange:
        """p and q lie 0.4·10^-digits from the dimension, or nearer if a sum would diverge."""
        curve = Curve(meshes[0], subrange, self.options, check)
        distance, safety = Fraction(2, 5 * 10 ** max(digits, 2)), 16 << self.caution
        solutions = curve.solutions(min(bits_below(distance / safety) + 6, 56))
        floor = max((tail.threshold or 0 for mesh in meshes for tail in mesh.mesh.system.ifs.families), default=0)
        while distance > min(abs(exact(each.t) - floor) for each in solutions) / 16 > 0:
            distance /= 10
        middle = curve.dimension(distance / safety)
        p, q = ((middle[0] + side * distance, *middle[1:]) for side in (-1, 1))
        steepness = min(each.steepness[0] for each in solutions)

        def functions(mesh: MovingMesh, t: Coefficients, side: int) -> Functions:
            """The eigenfunction at t, whose eigenvalue must be on that side of 1."""
            own, margin = Curve(mesh, subrange, self.options, check, t), distance / 16
            for _ in range(2):
                found = own.solutions(bits_below(margin / safety) + 7)  # With enough bits for the tables.
                margin = min(side * each.pressure for each in found)
                if not margin > distance / 4096:
                    raise TooLong("another component takes the lead")
            return mesh.functions(own.tables(min(margin, Fraction(1, 4)) / (2 * safety)))

        if all(each.steepness[0] > each.steepness[1] / 32 for each in solutions):
            lower = upper = meshes[0].functions(curve.tables(distance * Fraction(steepness) / (2 * safety)))
        else:
            lower, upper = functions(meshes[0], p, 1), functions(meshes[0], q, -1)
        upper += tuple(f for mesh in meshes[1:] for f in functions(mesh, q, -1))
        log("[%s, %s]: p has the degree %d, from %d nodes (not rigorous)", *subrange.range, len(p) - 1, curve.count + 1)
        return subrange._replace(lower=MovingBound(p, lower), upper=MovingBound(q, upper))
