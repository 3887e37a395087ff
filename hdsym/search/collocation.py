"""The transfer operator on a mesh, sampled at Chebyshev nodes. Only the midpoints of balls matter here."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, partial
from operator import mul

from flint import arb, arb_mat, arb_poly, ctx, fmpz

from hdsym.checker.balls import ball, binary_size
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, evaluate, map_and_derivative
from hdsym.checker.line.tails import (
    Bidisc,
    Size,
    member_at,
    member_polynomials,
    plan_sum,
    tail_moments,
    weights_from,
)
from hdsym.model.errors import Undecided
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.search import chebyshev
from hdsym.search.mesh import Mesh, frame
from hdsym.search.numbers import closeness, exact, precisions
from hdsym.search.solution import Coefficients, Diverged

_BITS_A_LEVEL = 64


def guard_bits(mesh: Mesh, count: int) -> int:
    """Bits lost to short domains and to the passage through powers of the variable."""
    frames = {frame(domain) for domain in {subdomain.domain for subdomain in mesh.subdomains}}
    narrow = max(binary_size(ball(1 + abs(centre) / radius)) for centre, radius in frames)
    return 32 + narrow + count + 2 * mesh.closeness


def _weights(t: arb, log_slopes: list[arb], log_probability: arb | int = 0) -> list[arb]:
    """p·|T'|^t."""
    return [(t * value + log_probability).exp() for value in log_slopes]


@dataclass(eq=False)
class BranchBlock:
    """A branch between two domains: the images of the nodes, in the target's variable, and log |T'| at the nodes."""

    arguments: list[arb]
    log_slopes: list[arb]
    log_probability: arb

    def matrix(self, t: arb) -> arb_mat:
        """It takes a row of the target's coefficients to the block's share of L_t f."""
        count = len(self.arguments)
        diagonal = arb_mat(count, count)
        for i, weight in enumerate(_weights(t, self.log_slopes, self.log_probability)):
            diagonal[i, i] = weight
        return ((self._basis * diagonal).mid() * chebyshev.values_to_chebyshev(count)).mid()

    @cached_property
    def _basis(self) -> arb_mat:
        return chebyshev.basis_values(self.arguments, len(self.arguments))


class FamilyBlock:
    """A tail between two domains, as a weighted sum of members.

    The sum is smoother than f, and the images are short. So it is sampled at its own, fewer nodes, and f is expanded
    about the limit point, where fewer terms count.
    """

    def __init__(self, family: BranchFamily, source: Interval, target: Interval, count: int, bits: int) -> None:
        (centre, radius), (far_centre, far_radius) = map(ball, frame(source)), map(ball, frame(target))
        self.family, self.count, self.bits, limit = family, count, bits, enclose(family.limit)
        self._sampled: tuple[arb_poly, list[arb_mat]] = arb_poly(), []  # The last f, and its values at the offsets.
        self._rougher = lru_cache(maxsize=1)(partial(FamilyBlock, family, source, target, count))
        self.limit = ((limit - far_centre) / far_radius).mid()
        # Suppose that the terms of f fall steadily to the accuracy that is asked for.
        sizes = arb_poly([arb((1, -min(max(bits * k // count, k * 3 // 2), 8 * k))) for k in range(count)])

        def size(distance: arb) -> arb:
            value: arb = sizes(abs(self.limit) + distance / far_radius)
            return value

        self.members, _ = plan_sum(family, source, [arb(1)], size, bits - 8)
        nodes = min(count, *_enough_nodes(family, centre, radius, size, bits))
        points = [centre + radius * node for node in chebyshev.nodes(nodes)]
        members = (member_at(each, points) for each in member_polynomials(family, self.members))
        found = [([(y - limit) / far_radius for y in images], list(map(arb.log, slopes))) for images, slopes in members]
        # A row for each node, and a column for each member.
        self.offsets, self.logarithms = (arb_mat(part).transpose().mid().tolist() for part in zip(*found, strict=True))
        self.reach = max(abs(row[0]).mid() for row in self.offsets)

    def for_bits(self, bits: int) -> "FamilyBlock":
        """The work grows as the cube of the accuracy, and Newton's early steps need little."""
        bits += -bits % _BITS_A_LEVEL
        with ctx.workprec(ctx.prec + _BITS_A_LEVEL):
            return self if bits + _BITS_A_LEVEL // 2 >= self.bits else self._rougher(bits)

    def weights(self, t: arb) -> list[arb_mat]:
        """A column for each node, with an entry for each member."""
        factors = _tail_weights(self.family, t.mid().man_exp(), self.members, min(ctx.prec, self.bits + 64))
        return [arb_mat(self.members, 1, list(map(mul, factors, _weights(t, row)))) for row in self.logarithms]

    def image(self, weights: list[arb_mat], f: arb_poly) -> list[arb]:
        """The Chebyshev coefficients of the sum. Newton's method changes f less and less, so only that is evaluated."""
        expanded = arb_poly([value.mid() for value in f(arb_poly([self.limit, 1])).coeffs()])
        before, known = self._sampled
        change = [value.mid() for value in (expanded - before).coeffs()]
        negligible = abs(expanded[0]) * arb((1, -self.bits - 8))
        while change and abs(change[-1]) * self.reach ** (len(change) - 1) < negligible:
            change.pop()
        size = arb_poly([abs(value) for value in change])(self.reach)
        with ctx.workprec(min(ctx.prec, max(0, binary_size(size / negligible)) + 32)):
            rows = [arb_mat([arb_poly(change).evaluate(row, "iter")]) for row in self.offsets]
        rows = [(old + new).mid() for old, new in zip(known, rows, strict=True)] if known else rows
        self._sampled = before + arb_poly(change), rows
        values = [(row * column)[0, 0] for row, column in zip(rows, weights, strict=True)]
        return self._coefficients([values])[0]

    def matrix(self, t: arb) -> arb_mat:
        columns = [(basis * column).entries() for basis, column in zip(self._bases, self.weights(t), strict=True)]
        return arb_mat(self._coefficients(arb_mat(columns).transpose().tolist()))

    @cached_property
    def _bases(self) -> list[arb_mat]:
        return [chebyshev.basis_values([self.limit + y for y in row], self.count) for row in self.offsets]

    def _coefficients(self, values: list[list[arb]]) -> Coefficients:
        rows = (arb_mat(values).mid() * chebyshev.values_to_chebyshev(len(self.offsets))).mid().tolist()
        return [row + [arb(0)] * (self.count - len(row)) for row in rows]


def _enough_nodes(family: BranchFamily, centre: arb, radius: arb, size: Size, bits: int) -> Iterator[int]:
    """One for each of some Bernstein ellipses."""
    h = 1 / arb(family.cutoff)
    least = Bidisc(family, centre, arb(0)).bound(h, [arb(1)], size)
    for rho in (4, 8, 16, 24, 32, 48, 256):
        growth = Bidisc(family, centre, radius * (rho + 1 / arb(rho)) / 2).bound(h, [arb(1)], size) / least
        yield math.ceil((bits + binary_size(growth)) / math.log2(rho)) + 1 if growth.is_finite() else 10**9


@lru_cache(maxsize=256)
def _tail_weights(family: BranchFamily, t: tuple[fmpz, fmpz], count: int, precision: int) -> list[arb]:
    """The power sums need no extra bits: their errors are magnified in the weights, but cancel again in the sum."""
    if family.threshold is not None and not exact(arb(t)) > family.threshold:
        raise Diverged
    with ctx.workprec(max(precision, 3 * count + 32) + closeness(arb(t), family.threshold)):
        moments = [value.mid() for value in tail_moments(family, arb(t), count)]
    with ctx.workprec(precision + 3 * count):
        return [weight.mid() for weight in weights_from(moments)]


Block = BranchBlock | FamilyBlock


class Collocation:
    """`terms[i]` lists the blocks of subdomain i, each with the index of its target. Equal blocks are shared."""

    def __init__(self, mesh: Mesh, count: int, bits: int) -> None:
        self.mesh, self.count = mesh, count
        self.guard = guard_bits(mesh, count)
        self.precision = bits + self.guard
        index = {subdomain: i for i, subdomain in enumerate(mesh.subdomains)}
        blocks: dict[tuple[AnyBranch, Interval, Interval], Block] = {}
        self.terms: list[list[tuple[Block, int]]] = []
        with ctx.workprec(self.precision):
            self._nodes = chebyshev.nodes(count)
            self.to_chebyshev = chebyshev.values_to_chebyshev(count)
            for subdomain in mesh.subdomains:
                keys = [
                    ((branch, subdomain.domain, target.domain), index[target]) for branch, target in subdomain.terms
                ]
                blocks |= {key: self._block(*key, bits) for key, _ in keys if key not in blocks}
                self.terms.append([(blocks[key], target) for key, target in keys])
        self.branches = [block for block in blocks.values() if isinstance(block, BranchBlock)]
        self.tails = [block for block in blocks.values() if isinstance(block, FamilyBlock)]

    def _block(self, branch: AnyBranch, source: Interval, target: Interval, bits: int) -> Block:
        if not isinstance(branch, Branch):
            return FamilyBlock(branch, source, target, self.count, bits)
        centre, radius = map(ball, frame(source))
        points = [(centre + radius * node).mid() for node in self._nodes]
        centre, radius = (ball(value).mid() for value in frame(target))
        for precision in precisions(ctx.prec):
            with ctx.workprec(precision), suppress(Unbounded):
                images, slopes = (evaluate(formula, points) for formula in map_and_derivative(branch))
                arguments, log_slopes = [(y - centre) / radius for y in images], [abs(s).log() for s in slopes]
                log_p = enclose(branch.probability).log()
                if sum(arguments + log_slopes, log_p).rad() < arb((1, -bits)):
                    return BranchBlock([x.mid() for x in arguments], [x.mid() for x in log_slopes], log_p.mid())
        raise Undecided(f"{branch.label} could not be evaluated with {precision:,} bits")

    def apply(self, t: arb, f: Coefficients) -> Coefficients:
        """The interpolant of L_t f."""
        polynomials = list(map(arb_poly, chebyshev.to_powers(f)))
        weights = {block: _weights(t, block.log_slopes, block.log_probability) for block in self.branches}
        rows = []
        for terms in self.terms:
            total = [arb(0)] * self.count
            for block, target in terms:
                if isinstance(block, BranchBlock):
                    values = polynomials[target].evaluate(block.arguments, "iter")
                    total = [old + w * value for old, w, value in zip(total, weights[block], values, strict=True)]
            rows.append(total)
        image: Coefficients = (arb_mat(rows).mid() * self.to_chebyshev).mid().tolist()
        tails = {each: each.for_bits(ctx.prec - self.guard) for each in self.tails}
        columns = {block: tail.weights(t) for block, tail in tails.items()}

        @cache  # Many states share a tail and its target.
        def tail_sum(block: FamilyBlock, target: int) -> list[arb]:
            return tails[block].image(columns[block], polynomials[target])

        for row, terms in zip(image, self.terms if tails else [], strict=False):
            for share in (tail_sum(block, target) for block, target in terms if block in tails):
                row[:] = [(a + b).mid() for a, b in zip(row, share, strict=True)]
        return image
