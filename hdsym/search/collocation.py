"""The transfer operator on a mesh, sampled at Chebyshev nodes. Only the midpoints of balls matter here."""

from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_mat, arb_poly, ctx

from hdsym.checker.balls import ball, binary_size
from hdsym.checker.evaluation import Unbounded, evaluate, map_and_derivative
from hdsym.checker.tails import TailExpansion
from hdsym.model.errors import Undecided
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.search import chebyshev
from hdsym.search.mesh import Mesh, frame

Coefficients = list[list[arb]]  # For each cell, the Chebyshev coefficients of its polynomial.


def guard_bits(mesh: Mesh, count: int) -> int:
    """Bits lost to short domains and to the passage through powers of the variable."""
    frames = {frame(domain) for domain in {subdomain.domain for subdomain in mesh.subdomains}}
    narrow = max(binary_size(ball(1 + abs(centre) / radius)) for centre, radius in frames)
    return 32 + narrow + (3 if mesh.system.ifs.families else 1) * count


@dataclass(eq=False)
class BranchBlock:
    """A letter between two domains: the images of the nodes, in the target's variable, and log |T'| at the nodes."""

    arguments: list[arb]
    log_slopes: list[arb]

    def weights(self, t: arb) -> list[arb]:
        return [(t * value).exp() for value in self.log_slopes]

    @cached_property
    def basis(self) -> arb_mat:
        return chebyshev.basis_values(self.arguments, len(self.arguments))


@dataclass(eq=False)
class FamilyBlock:
    tail: BranchFamily
    points: list[arb]
    to_unscaled: arb_mat

    def sums(self, expansion: TailExpansion, powers: list[list[arb]]) -> list[list[arb]]:
        """The sums over the tail at the nodes, for these polynomials in the target's variable."""
        series = (arb_mat(powers) * self.to_unscaled * expansion.matrix.transpose()).mid()
        return [arb_poly(row).evaluate(self.points, "iter") for row in series.tolist()]


def _unscaling(centre: arb, radius: arb, count: int) -> arb_mat:
    """Row k holds ((y − centre)/radius)^k in powers of y."""
    rows, power = [], arb_poly([1])
    for k in range(count):
        rows.append(power.coeffs() + [arb(0)] * (count - 1 - k))
        power *= arb_poly([-centre / radius, 1 / radius])
    return arb_mat(rows).mid()


Block = BranchBlock | FamilyBlock


class Collocation:
    """`terms[i]` lists the blocks of cell i, each with the index of its target. Equal blocks are shared."""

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
                keys = [((entry, subdomain.domain, target.domain), index[target]) for entry, target in subdomain.terms]
                blocks |= {key: self._block(*key) for key, _ in keys if key not in blocks}
                self.terms.append([(blocks[key], target) for key, target in keys])
        self.blocks = list(blocks.values())

    def _block(self, entry: AnyBranch, source: Interval, target: Interval) -> Block:
        centre, radius = map(ball, frame(source))
        points = [centre + radius * node for node in self._nodes]
        centre, radius = map(ball, frame(target))
        if not isinstance(entry, Branch):
            return FamilyBlock(entry, points, _unscaling(centre, radius, self.count))
        try:
            images, slopes = (evaluate(formula, points) for formula in map_and_derivative(entry))
        except Unbounded:
            raise Undecided(f"{entry.label} could not be evaluated; raise --precision") from None
        return BranchBlock([((y - centre) / radius).mid() for y in images], [abs(s.mid()).log().mid() for s in slopes])

    def _expansions(self, t: arb, bits: int) -> dict[BranchFamily, TailExpansion]:
        tails = (entry for entry in self.mesh.branches if isinstance(entry, BranchFamily))
        return {tail: TailExpansion(tail, t, self.count, bits) for tail in tails}

    def tail_matrices(self, t: arb) -> dict[Block, arb_mat]:
        """For each block of a tail, row k holds its sums for T_k at the nodes."""
        blocks = [block for block in self.blocks if isinstance(block, FamilyBlock)]
        expansions, basis = self._expansions(t, ctx.prec - 32), chebyshev.chebyshev_to_powers(self.count).tolist()
        return {block: arb_mat(block.sums(expansions[block.tail], basis)) for block in blocks}

    def apply(self, t: arb, f: Coefficients) -> Coefficients:
        """The interpolant of L_t f."""
        powers = chebyshev.to_powers(f)
        polynomials = [arb_poly(row) for row in powers]
        weights = {block: block.weights(t) for block in self.blocks if isinstance(block, BranchBlock)}
        expansions = self._expansions(t, ctx.prec - self.guard)
        rows = []
        for terms in self.terms:
            total = [arb(0)] * self.count
            for block, target in terms:
                if isinstance(block, BranchBlock):
                    values = polynomials[target].evaluate(block.arguments, "iter")
                    total = [old + w * value for old, w, value in zip(total, weights[block], values, strict=True)]
                else:
                    [values] = block.sums(expansions[block.tail], [powers[target]])
                    total = [old + value for old, value in zip(total, values, strict=True)]
            rows.append(total)
        image: Coefficients = (arb_mat(rows).mid() * self.to_chebyshev).mid().tolist()
        return image

    def matrices(self, t: arb) -> dict[Block, arb_mat]:
        """For each block, the matrix that takes a row of the target's coefficients to its share of L_t f."""
        sampled = self.tail_matrices(t)
        for block in self.blocks:
            if isinstance(block, BranchBlock):
                diagonal = arb_mat(self.count, self.count)
                for i, weight in enumerate(block.weights(t)):
                    diagonal[i, i] = weight
                sampled[block] = block.basis * diagonal
        return {block: (matrix.mid() * self.to_chebyshev).mid() for block, matrix in sampled.items()}
