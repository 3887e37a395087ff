"""The transfer operator on a mesh, sampled at Chebyshev nodes. Only the midpoints of balls matter here."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import arb, arb_mat, arb_poly, ctx, fmpz

from hdsym.checker.balls import ball, binary_size
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, evaluate, map_and_derivative
from hdsym.checker.tails import member_polynomials, member_values, plan_sum, tail_weights
from hdsym.model.errors import Undecided
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.search import chebyshev
from hdsym.search.mesh import Mesh, frame

Coefficients = list[list[arb]]  # For each cell, the Chebyshev coefficients of its polynomial.


def guard_bits(mesh: Mesh, count: int) -> int:
    """Bits lost to short domains and to the passage through powers of the variable."""
    frames = {frame(domain) for domain in {subdomain.domain for subdomain in mesh.subdomains}}
    narrow = max(binary_size(ball(1 + abs(centre) / radius)) for centre, radius in frames)
    return 32 + narrow + count


@dataclass(eq=False)
class BranchBlock:
    """A branch between two domains: the images of the nodes, in the target's variable, and log |T'| at the nodes."""

    arguments: list[arb]
    log_slopes: list[arb]
    # A tail is a weighted sum of members. For each of those: the tail, the number of its members, and which this is.
    share: tuple[BranchFamily, int, int] | None = None

    def factor(self, t: arb) -> arb:
        if self.share is None:
            return arb(1)
        family, count, index = self.share
        return _tail_weights(family, t.mid().man_exp(), count, ctx.prec)[index]

    def weights(self, t: arb) -> list[arb]:
        weights = [(t * value).exp() for value in self.log_slopes]
        return weights if self.share is None else list(map(self.factor(t).__mul__, weights))

    @cached_property
    def basis(self) -> arb_mat:
        return chebyshev.basis_values(self.arguments, len(self.arguments))


@lru_cache(maxsize=256)
def _tail_weights(family: BranchFamily, t: tuple[fmpz, fmpz], count: int, precision: int) -> list[arb]:
    return [weight.mid() for weight in tail_weights(family, arb(t), count)]


class Collocation:
    """`terms[i]` lists the blocks of cell i, each with the index of its target. Equal blocks are shared."""

    def __init__(self, mesh: Mesh, count: int, bits: int) -> None:
        self.mesh, self.count = mesh, count
        self.guard = guard_bits(mesh, count)
        self.precision = bits + self.guard
        index = {subdomain: i for i, subdomain in enumerate(mesh.subdomains)}
        blocks: dict[tuple[AnyBranch, Interval, Interval], list[BranchBlock]] = {}
        self.terms: list[list[tuple[BranchBlock, int]]] = []
        with ctx.workprec(self.precision):
            self._nodes = chebyshev.nodes(count)
            self.to_chebyshev = chebyshev.values_to_chebyshev(count)
            for subdomain in mesh.subdomains:
                keys = [((entry, subdomain.domain, target.domain), index[target]) for entry, target in subdomain.terms]
                blocks |= {key: self._blocks(*key, bits) for key, _ in keys if key not in blocks}
                self.terms.append([(block, target) for key, target in keys for block in blocks[key]])
        self.blocks = [block for found in blocks.values() for block in found]

    def _blocks(self, entry: AnyBranch, source: Interval, target: Interval, bits: int) -> list[BranchBlock]:
        centre, radius = map(ball, frame(source))
        points = [centre + radius * node for node in self._nodes]
        centre, radius = map(ball, frame(target))
        if not isinstance(entry, Branch):
            # Suppose that the terms of f fall steadily to the accuracy that is asked for.
            sizes = arb_poly([arb((1, -min(bits * k // self.count, 8 * k))) for k in range(self.count)])
            offset = abs(enclose(entry.limit) - centre)
            count, _ = plan_sum(entry, source, [arb(1)], lambda distance: sizes((offset + distance) / radius), bits - 8)
            found = (member_values(each, points, centre, radius) for each in member_polynomials(entry, count))
            return [
                BranchBlock([y.mid() for y in images], [log.mid() for log in logs], (entry, count, index))
                for index, (images, logs) in enumerate(found)
            ]
        try:
            images, slopes = (evaluate(formula, points) for formula in map_and_derivative(entry))
        except Unbounded:
            raise Undecided(f"{entry.label} could not be evaluated; raise --precision") from None
        arguments = [((y - centre) / radius).mid() for y in images]
        return [BranchBlock(arguments, [abs(s.mid()).log().mid() for s in slopes])]

    def apply(self, t: arb, f: Coefficients) -> Coefficients:
        """The interpolant of L_t f."""
        powers = chebyshev.to_powers(f)
        polynomials = [arb_poly(row) for row in powers]
        weights = {block: block.weights(t) for block in self.blocks}
        rows, known = [], {}  # Many states share a tail and its target.
        for terms in self.terms:
            total = [arb(0)] * self.count
            for block, target in terms:
                if (block, target) not in known:
                    known[block, target] = polynomials[target].evaluate(block.arguments, "iter")
                values = known[block, target] if block.share else known.pop((block, target))
                total = [old + w * value for old, w, value in zip(total, weights[block], values, strict=True)]
            rows.append(total)
        image: Coefficients = (arb_mat(rows).mid() * self.to_chebyshev).mid().tolist()
        return image

    def matrices(self, t: arb) -> dict[BranchBlock, arb_mat]:
        """For each block, the matrix that takes a row of the target's coefficients to its share of L_t f."""
        sampled = {}
        for block in self.blocks:
            diagonal = arb_mat(self.count, self.count)
            for i, weight in enumerate(block.weights(t)):
                diagonal[i, i] = weight
            sampled[block] = block.basis * diagonal
        return {block: (matrix.mid() * self.to_chebyshev).mid() for block, matrix in sampled.items()}
