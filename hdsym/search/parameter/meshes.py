"""A mesh that was found at one value of the parameter, with domains that move so that it serves a whole subrange."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import reduce
from typing import TypeVar

from flint import arb, ctx

from hdsym.checker import evaluation
from hdsym.checker.balls import ball
from hdsym.checker.coefficients import evaluate
from hdsym.checker.constants import compare, enclose
from hdsym.checker.evaluation import bits_lost_in, image, map_and_derivative
from hdsym.checker.parameter.terms import branch_at
from hdsym.model.formula import Formula, apply, number, with_parameter
from hdsym.model.ifs import IFS, AnyBranch, BranchFamily, Interval
from hdsym.model.numbers import leading_place, round_down, round_up
from hdsym.model.parameter import Coefficients, MovingPiece, Subrange
from hdsym.search.mesh import Functions, Mesh, Subdomain, functions_of
from hdsym.search.numbers import exact

Key = TypeVar("Key", bound=Hashable)
_SWEEPS = 60
_SAMPLES = [Fraction(k, 10) for k in (-10, -9, -7, -4, 0, 4, 7, 9, 10)]  # Values of v, near the Chebyshev points.


class Motion:
    """Finds invariant intervals whose ends are short polynomials in a − centre, from samples of the subrange."""

    def __init__(self, a: Formula, subrange: Subrange, spare: Fraction) -> None:
        """`a` is the parameter in the formulas. `spare` is the share of an interval that is left at each end."""
        self.spare, self.radius, centre = spare, subrange.radius, subrange.centre
        self.offset = a - centre if centre >= 0 else a + -centre
        self.offsets = [self.radius * v for v in _SAMPLES]
        self.values = [number(centre + offset) for offset in self.offsets]

    def ping_pong(self, ifs: IFS) -> dict[str, Interval]:
        """A group's intervals are short and move far, so no fixed ones would serve for long. A cusp stays an end."""
        free = {(name, end) for name in ifs.intervals for end in (0, 1)}
        for branch in ifs.branches:
            pairs = enumerate(
                zip(image(branch, ifs.intervals[branch.source]), ifs.intervals[branch.target], strict=True)
            )
            free -= {(branch.target, end) for end, pair in pairs if compare(*pair) == 0}
        return self.invariant(ifs.intervals, [(each.source, each, each.target) for each in ifs.branches], free)

    def invariant(
        self,
        homes: Mapping[Key, Interval],
        edges: Iterable[tuple[Key, AnyBranch, Key]],
        free: Container[tuple[Key, int]] = (),
        sweeps: int = _SWEEPS,
    ) -> dict[Key, Interval]:
        """From its home on, each interval becomes the hull of the images in it, until little changes.

        Only a `free` end, given as 0 or 1 after its key, may leave the home.
        """
        arrivals, sampled = defaultdict(list), {}
        for source, branch, target in edges:
            if branch not in sampled:
                sampled[branch] = [branch_at(branch, a) for a in self.values]
            arrivals[target].append((sampled[branch], source))
        with ctx.workprec(192 + max(map(bits_lost_in, homes.values()))):
            walls = {
                key: [[exact(enclose(with_parameter(end, a))) for a in self.values] for end in home]
                for key, home in homes.items()
            }
            ends, found = dict(walls), dict(homes)
            for _ in range(sweeps):
                is_settled = True
                for key, home in homes.items():
                    images: list[list[Fraction]] = [[] for _ in _SAMPLES]
                    for own, source in arrivals[key]:
                        for points, branch, *segment in zip(images, own, *ends[source], strict=True):
                            points += map(exact, _images(branch, list(map(ball, segment))))
                    hulls = list(map(min, images)), list(map(max, images))
                    room = self.spare * min(high - low for low, high in zip(*hulls, strict=True))
                    formulas, new = list(home), list(walls[key])
                    for end, side in enumerate((-1, 1)):
                        polynomial, values = self._beyond(hulls[end], side, room)
                        gaps = (side * (wall - value) for wall, value in zip(new[end], values, strict=True))
                        if (key, end) in free or min(gaps) > room / 4:
                            formulas[end], new[end] = self._formula(polynomial), values
                        is_settled &= max(abs(x - y) for x, y in zip(new[end], ends[key][end], strict=True)) < room / 2
                    ends[key], found[key] = new, (formulas[0], formulas[1])
                if is_settled:
                    break
        return found

    def _beyond(self, points: list[Fraction], side: int, room: Fraction) -> tuple[list[Fraction], list[Fraction]]:
        """A short polynomial on that side of the points, and its values."""
        for step in (8, 4, 2):
            rest = [
                round_down(value + (unit := room / self.radius**k / 64), leading_place(unit * 4))
                for k, value in enumerate(_interpolant(self.offsets[::step], points[::step]))
            ][1:]
            values = [evaluate([Fraction(0), *rest], offset) for offset in self.offsets]
            misses = [side * (point - value) for point, value in zip(points, values, strict=True)]
            if (spread := max(misses) - min(misses)) < 2 * room:
                break
        first = side * round_up(max(misses) + spread / 8 + room, leading_place(room / 8))  # Also between the samples.
        return [first, *rest], [first + value for value in values]

    def _formula(self, polynomial: list[Fraction]) -> Formula:
        def plus(total: Formula, term: tuple[int, Fraction]) -> Formula:
            moved = number(abs(term[1])) * apply("^", self.offset, number(term[0]))
            return total + moved if term[1] > 0 else total - moved

        return reduce(plus, (term for term in enumerate(polynomial) if all(term)), number(polynomial[0]))


def _images(branch: AnyBranch, ends: list[arb]) -> list[arb]:
    """Points whose hull holds the image of the segment."""
    if isinstance(branch, BranchFamily):
        return [enclose(branch.limit), *_images(branch.first, ends)]
    return evaluation.evaluate(map_and_derivative(branch)[0], ends)


def _interpolant(xs: list[Fraction], ys: list[Fraction]) -> list[Fraction]:
    """By divided differences."""
    if len(xs) == 1:
        return ys
    rest = _interpolant(xs[1:], [(y - ys[0]) / (x - xs[0]) for x, y in zip(xs[1:], ys[1:], strict=True)])
    return [before - xs[0] * own for before, own in zip([ys[0], *rest], [*rest, Fraction(0)], strict=True)]


class MovingMesh:
    """Each end of a domain is an end of its interval, or else a short polynomial in the parameter."""

    def __init__(self, mesh: Mesh, intervals: Mapping[str, Interval], motion: Motion) -> None:
        self.mesh, self.homes = mesh, {part: intervals[mesh.home(part)] for part in mesh.subdomains}
        edges = [(source, *term) for source in mesh.subdomains for term in source.terms]
        self.domains = motion.invariant(self.homes, edges, (), 3 if mesh.is_cycle else _SWEEPS)

    def at(self, a: Formula) -> Mesh:
        mesh, branches = copy(self.mesh), {branch: branch_at(branch, a) for branch in self.mesh.branches}
        parts = {
            part: Subdomain(part.function, (with_parameter(low, a), with_parameter(high, a)))
            for part, (low, high) in self.domains.items()
        }
        for old, new in parts.items():
            new.terms = [(branches[branch], parts[target]) for branch, target in old.terms]
        mesh.subdomains, mesh.branches = list(parts.values()), list(branches.values())
        mesh.tails = [branch for branch in mesh.branches if isinstance(branch, BranchFamily)]
        return mesh

    def functions(self, tables: Sequence[tuple[Coefficients, ...]] = ()) -> Functions:
        """With a table of coefficients for each subdomain, or else with constants."""
        pieces = []
        for k, (part, domain) in enumerate(self.domains.items()):
            texts = None if domain == self.homes[part] else (str(domain[0]), str(domain[1]))
            pieces.append((part.function, MovingPiece(tables[k] if tables else ((Fraction(1),),), texts)))
        return functions_of(self.mesh.system, self.mesh.states, pieces)
