"""The search for a Julia set: its discs, its terms in double precision, and how its test functions move with c."""

from __future__ import annotations

import cmath
import copy
import math
from dataclasses import replace
from itertools import combinations
from typing import Any, cast

import numpy as np
from flint import arb, ctx

from hdsym.model.errors import Undecided
from hdsym.model.plane.rational import InverseBranch
from hdsym.search.mesh import Functions
from hdsym.search.numbers import accurate
from hdsym.search.plane.cover import Cover, CoveringDisc, Outgrown, TooManyDiscs
from hdsym.search.plane.dynamics import float_rational, point_text
from hdsym.search.plane.floats import OUT_OF_RANGE, Circle, decimal
from hdsym.search.plane.newton import Array, FloatOperator, FloatSolution, FloatTerms, sizes
from hdsym.search.plane.solution import DiscSolution, rows_of
from hdsym.search.plane.solver import DiscSolver
from hdsym.search.solution import Blur

_IMAGE_LENGTH, _SHRINKINGS = 12, 10
_SAMPLES_OF_C = 16
_ROUGH_BITS, _BLUR_BITS = 24, 12
_OVERSHOOT = 1.2  # The tilt itself changes the losses a little.
_SPREAD_BITS = 5  # Over a disc of values of c, only a small part of the margin is left for rounding.


class JuliaCover(Cover):
    # Where the map expands little, a chain of discs must be let shrink from image to image until it fits into another.
    _ROOM, _FILL, _MOST_GROWTH, _MOST_CULPRITS = 1 / 32, 0.5, 2.1, 6

    def _start(self) -> None:
        given = cast(InverseBranch, self._branches[0][0][0].map).map
        self.map, self.spread = float_rational(given), float(accurate(given.spread))
        self.has_root, self.maps = given.has_root, [self.map.top, self.map.bottom]
        try:
            self._singular, self.diagnosis = self.map.singular_points(), self.map.slowest_orbit()
            self._require_hyperbolic_rim()
            self.refine()
        except ArithmeticError:
            raise Undecided(OUT_OF_RANGE) from None
        except TooManyDiscs:
            powers = (10.0 ** (math.ceil(math.log10(self.spread)) - k) for k in range(1, 7))
            if self.spread and self._serves(0) and (narrower := next(filter(self._serves, powers), None)):
                raise Undecided(
                    "the radius of the disc of values of c is the obstacle: the Julia set moves too far for one set of "
                    f"discs to hold it; a radius of {narrower:g} would do"
                ) from None
            raise

    def _require_hyperbolic_rim(self) -> None:
        for k in range(_SAMPLES_OF_C if self.spread > 1e-9 * self.map.scale else 0):
            other = self.map.plus(c := cmath.rect(self.spread, 2 * math.pi * k / _SAMPLES_OF_C))
            if obstacle := other.obstacle():
                raise Undecided(
                    f"the radius of the disc of values of c is the obstacle: at {point_text(c)} from its centre, "
                    f"{obstacle} (not rigorous), so the disc seems to hold a map that is not hyperbolic"
                )

    def _serves(self, spread: float) -> bool:
        other = copy.copy(self)
        other.spread = spread
        try:
            other._build()
        except TooManyDiscs:
            return False
        return True

    def _distance(self, function: int, point: complex) -> float:
        return float(abs(self._singular - point).min())

    def _seeds(self) -> list[tuple[int, complex]]:
        """A disc about a weakly repelling fixed point saves many that would spiral into it."""
        repelling = [z for z in self.map.fixed_points if self.map.stretch(z) > 1]  # A huge constant can hide them all.
        return [(0, z) for z in repelling or self.map.fixed_points]

    def _images(self, disc: CoveringDisc) -> list[Circle]:
        wide = disc.radius + self.spread
        if wide > 0.5 * self._distance(0, disc.centre):
            raise Outgrown
        return [(w, self._reach(disc.centre, wide, w)) for w in self.map.preimages(disc.centre).tolist()]

    def _reach(self, centre: Any, wide: Any, first: Any) -> Any:
        """The radius of an image about the image of the centre. The last term counts again, for those after it."""
        series = self.map.inverse(centre, wide, first)
        series.extend(_IMAGE_LENGTH)
        return sum(map(abs, series.b[1:])) + abs(series.b[-1])

    def _tighten(self, discs: list[CoveringDisc]) -> None:
        """Shrink each disc, a few times, to the images that it holds. That about halves the work of a proof."""
        index, room = {disc: k for k, disc in enumerate(discs)}, self._share**2 * self._ROOM
        targets = np.array([[index[target] for target in disc.targets] for disc in discs])
        firsts = np.array([[centre for centre, _ in disc.images] for disc in discs])
        centres, radii = np.array([disc.centre for disc in discs]), np.array([disc.radius for disc in discs])
        unit, least = 10.0 ** -np.array([disc.places + 1 for disc in discs]), radii / 4

        def greatest(values: Array) -> Array:
            found = np.full(len(discs), -np.inf)
            np.maximum.at(found, targets, values)
            return found

        for step in range(3 * _SHRINKINGS):
            found = self.map.preimages(centres)
            firsts = np.take_along_axis(found, abs(firsts[..., None] - found[:, None]).argmin(axis=2), axis=1)
            reach = self._reach(centres[:, None], radii[:, None] + self.spread, firsts)
            needed = greatest(abs(firsts - centres[targets]) + reach)
            if step < _SHRINKINGS:
                x, y = ((greatest(v + reach) - greatest(reach - v)) / 2 for v in (firsts.real, firsts.imag))
                middles = np.round((x + 1j * y) / unit) * unit
                smaller = np.maximum(greatest(abs(firsts - middles[targets]) + reach) * (1 + 2 * room), least)
                centres, radii = np.where(smaller < radii, middles, centres), np.minimum(smaller, radii)
            elif (needed * (1 + room / 2) < radii).all():
                for k, disc in enumerate(discs):
                    disc.centre, disc.radius, disc.places = complex(centres[k]), float(radii[k]), disc.places + 1
                    disc.images = list(zip(firsts[k].tolist(), reach[k].tolist(), strict=True))
                break
            else:
                radii = np.maximum(radii, needed * (1 + room))
            radii = np.ceil(radii / unit - 1e-3) * unit

    def _adopt(self, discs: list[CoveringDisc]) -> None:
        """Each piece gets the points that say which branch has which symbol."""
        self._tighten(discs)
        super()._adopt(discs)
        for k, (disc, piece) in enumerate(zip(self.discs, self.pieces, strict=True)):
            points = [centre for centre, _ in disc.images]
            places = 1 - math.floor(math.log10(min(abs(a - b) for a, b in combinations(points, 2)) / 2))
            guides = tuple(decimal(point, places) for point in points)
            self.pieces[k] = piece._replace(root=guides[0]) if self.has_root else piece._replace(preimages=guides)


class InverseTerms(FloatTerms):
    def __init__(self, cover: JuliaCover, degree: int) -> None:
        super().__init__(cover, *np.array([(k, to) for k, own in enumerate(cover.terms) for _, to in own]).T)
        centres, radii = np.array([disc.circle for disc in cover.discs]).T
        firsts = np.array([centre for disc in cover.discs for centre, _ in disc.images])
        a, r, self.radii = centres[self.source], radii[self.source], radii.real
        self._series = cover.map.inverse(a, r, firsts)
        self._centres, self.log_stretch = centres[self.target], np.log(abs(self._series.b[1] / r))
        self.anticonformal = np.zeros(len(firsts), bool)

    def at(self, u: Array) -> tuple[Array, Array]:
        self._series.extend(len(u) + 4)
        b, logarithm = self._series.b, np.array(self._series.logarithm).T
        tau = np.array([b[0] - self._centres, *b[1:]]).T / self.radii[self.target, None]
        powers = u ** np.arange(len(b))[:, None]
        return tau @ powers, (self.log_stretch[:, None] + logarithm @ powers[:-1]) / 2


class JuliaSolver(DiscSolver):
    mesh: JuliaCover
    COVER, TERMS = JuliaCover, InverseTerms
    _most_bits: int | None = None  # Over a disc of values of c, more would be of no use.

    def _solve(self, t: arb | None, bits: int) -> DiscSolution:
        if not self.mesh.spread:
            return super()._solve(t, bits)
        if self._most_bits is None:
            self._most_bits = _BLUR_BITS - math.frexp(self._with_slopes(t, _ROUGH_BITS).blur.total)[1]
        if self.mesh.spread < min(disc.radius for disc in self.mesh.discs) * 2.0 ** -(bits + _SPREAD_BITS):
            return replace(super()._solve(t, bits), slopes=[], blur=Blur())
        return self._with_slopes(t, min(bits + _SPREAD_BITS, self._most_bits))

    def _with_slopes(self, t: arb | None, bits: int) -> DiscSolution:
        """f is tilted until each disc has a margin in proportion to its loss, so that only the mean loss counts.

        The two bounds on a pressure share their function, which can have no tilt.
        """
        solution, floats = super()._solve(t, bits), cast(FloatSolution, self._floats)
        f, operator, shifts = floats.f, floats.operator(), self.mesh.spread / cast(InverseTerms, floats.terms).radii
        with np.errstate(all="ignore"):
            slopes, first, losses = _moving(operator, f, f, shifts)
            worst, is_shared = float(losses.max()) + 1e-300, self.options.exponent is not None
            shares = np.minimum(losses / worst * _OVERSHOOT + is_shared, 1)
            tilt, mean = operator.correction(-f * shares[:, None, None], f, 1e-5)
            tilt = (tilt - f * mean) * (worst if solution.pressure > 0 else -worst)
            fall = -operator.correction(operator.derivative(f), -f, 1e-4)[1]
            if t is None:  # The losses grow with t, about like t and t².
                fall -= min((first + 2 * mean * worst) / float(floats.t), fall / 5)
            elif not is_shared:
                slopes = _moving(operator, f, f + tilt, shifts)[0]
        blur = Blur(first, first + mean * worst + 1e-5 * float(shifts.max()), fall)
        rows = [list(map(rows_of, part, floats.scales())) for part in slopes]
        solution = replace(solution, slopes=rows, blur=blur, steepness=(0, solution.steepness[1]))  # No f serves both.
        with ctx.workprec(bits + 64):
            solution.add(tilt, 0, arb(1), floats.scales())
        return solution

    def rounded(self, solution: DiscSolution, bits: int) -> Functions:
        return super().rounded(solution, bits + _SPREAD_BITS * bool(solution.slopes))


def _moving(operator: FloatOperator, eigenfunction: Array, f: Array, shifts: Array) -> tuple[list[Array], float, Array]:
    """The slopes X and Y that leave a multiple of f as the first order in c, its size, and each disc's further loss.

    `shifts` are the spread over the radii. They may be tiny, so the equations are solved for a multiple of them.
    """
    unit, along = float(shifts.max()), np.zeros_like(f)
    along[:, :-1] = f[:, 1:] * np.arange(1, f.shape[1])[:, None] * (shifts / unit)[:, None, None]
    halves = [along, 1j * along]
    found = [operator.correction(-half - half.conj().transpose(0, 2, 1), -f, 1e-8) for half in halves]
    slopes = [(y - eigenfunction * move) * unit for y, move in found]  # Any multiple of it may be taken away.
    k = np.add.outer(*[np.arange(f.shape[1])] * 2)
    delta = shifts[:, None, None]
    width, growth = (1 + delta) ** k, np.expm1(k * np.log1p(delta / (1 + delta)))
    curvature = np.where(k * delta < 1e-4, k * (k - 1) / 2 * delta**2, growth - k * delta / (1 + delta))
    rest = sizes(f * width * curvature) + np.hypot(*(sizes(each * width * growth) for each in slopes))
    least = 2 * f[:, 0, 0].real - sizes(f * width)
    if not (least - np.hypot(*map(sizes, slopes))).min() > 0:
        raise Undecided(
            "the radius of the disc of values of c is the obstacle: the eigenfunction varies too much over it"
        )
    return slopes, unit * math.hypot(*(move for _, move in found)), rest / least
