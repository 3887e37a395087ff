"""Find ping-pong intervals for a Schottky group. Groups with cusps are left to search.cusps.

The limit points whose words start with one generator must form one block on the projective line. If the blocks of the
given generators interleave, Nielsen moves lead to shorter generators whose blocks do not. A chart then puts ∞ in a
gap.
"""

import heapq
import itertools
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import cast

from flint import arb, ctx

from hdsym.checker.balls import ball, upper
from hdsym.checker.constants import enclose, sign
from hdsym.model import limits
from hdsym.model.description import Description
from hdsym.model.errors import InputError
from hdsym.model.formula import ONE, ZERO, number
from hdsym.model.json_values import Pair, Word
from hdsym.model.kinds.generators import Element, SchottkyGroup, invertible_matrix, moved
from hdsym.model.layout import Layout
from hdsym.model.moebius import IDENTITY, Moebius
from hdsym.model.numbers import leading_place, rational_text, round_down, round_up, simplest_between
from hdsym.search.cusps import Arcs

_BASES_TRIED = 150
_ROUNDS = 3000
_PRECISION = 320
# A rotation that moves ∞ to a point of no special interest, so that all points met are finite.
_TURN = Moebius(number(1009), number(-373), number(373), number(1009))

Block = tuple[arb, arb]  # From one end to the other in the positive direction, perhaps through ∞.


def find_ping_pong(description: Description) -> Layout:
    generators = cast(SchottkyGroup, description).generators
    stated = [invertible_matrix(rows, f"generator {i}", sign) for i, rows in enumerate(generators, 1)]
    limits.BRANCHES.enforce(2 * len(stated) * (2 * len(stated) - 1))
    with ctx.workprec(_PRECISION):
        for moves, basis in itertools.islice(nielsen_bases(stated, _size), _BASES_TRIED):
            _refuse_elliptic(basis, "a product of the generators" if moves else "")
            arcs = Arcs(basis)
            if not arcs.are_disjoint():
                if layout := arcs.layout(description, moves):
                    return layout
                continue
            blocks = _blocks(_letters(basis, _TURN))
            if blocks is None:
                continue
            chart = _chart(blocks)
            back = _Numeric(chart.after(_TURN.inverse()))
            intervals = _invariant_intervals(_letters(basis, chart), [(back(a), back(b)) for a, b in blocks])
            if intervals:
                a, b, c, d = map(str, chart)
                return Layout(moves=moves, chart=None if chart == IDENTITY else ((a, b), (c, d)), intervals=intervals)
    raise InputError(
        "found no ping-pong intervals for these generators: the group may not be discrete, or they may "
        "satisfy a relation"
    )


class _Numeric:
    def __init__(self, matrix: Moebius) -> None:
        self.a, self.b, self.c, self.d = (enclose(entry).mid() for entry in matrix)

    def __call__(self, x: arb) -> arb:
        return ((self.a * x + self.b) / (self.c * x + self.d)).mid()

    def attractor(self) -> arb:
        trace, determinant = self.a + self.d, self.a * self.d - self.b * self.c
        root = (trace * trace - 4 * determinant).sqrt()
        return (((trace + root if trace > 0 else trace - root) / 2 - self.d) / self.c).mid()

    def size(self) -> arb:
        """A measure of how far the map moves the point i."""
        a, b, c, d = self.a, self.b, self.c, self.d
        return ((a * a + b * b + c * c + d * d) / abs(a * d - b * c)).log().mid()


def _letters(basis: Sequence[Moebius], chart: Moebius) -> list[_Numeric]:
    conjugates = [chart.after(g).after(chart.inverse()) for g in basis]
    return [_Numeric(h) for g in conjugates for h in (g, g.inverse())]


def _refuse_elliptic(basis: Sequence[Moebius], name: str) -> None:
    named = [(name or f"generator {i}", g) for i, g in enumerate(basis, 1)]
    if not name:
        for (i, g), (j, h) in itertools.combinations(enumerate(basis, 1), 2):
            named.append((f"the commutator of generators {i} and {j}", g.after(h).after(h.after(g).inverse())))
    for label, g in named:
        trace = g.a + g.d
        excess = sign(trace * trace - g.determinant() * 4)
        if excess < 0 and sign(trace) != 0:
            raise InputError(
                f"{label} is elliptic, and not of order 2: the group is not discrete, or has a rotation of a higher "
                "order, which is not covered"
            )
        if sign(g.b) == sign(g.c) == sign(g.a - g.d) == 0:
            raise InputError(f"{label} is the identity, so these generators are not free")


def _size(generator: Moebius) -> Fraction:
    return round(upper(_Numeric(generator).size()), 20)


def nielsen_bases(
    stated: list[Element], size: Callable[[Element], Fraction]
) -> Iterator[tuple[tuple[Word, ...], list[Element]]]:
    """Bases of the group, the stated one first and then the smallest that is known."""
    queue: list[tuple[Fraction, tuple[Word, ...]]] = [(Fraction(0), ())]
    seen = set()
    while queue:
        _, moves = heapq.heappop(queue)
        basis = moved(stated, moves)
        yield moves, basis
        for i, j in itertools.permutations(range(1, len(basis) + 1), 2):
            for inversions in ((), ((i,),), ((j,),), ((i,), (j,))):
                more = (*inversions, (i, j))
                sizes = tuple(sorted(map(size, moved(basis, more))))
                if sizes not in seen and len(moves + more) <= limits.MOVES.most:
                    seen.add(sizes)
                    heapq.heappush(queue, (sum(sizes, Fraction(0)), moves + more))


def _blocks(maps: list[_Numeric]) -> list[Block] | None:
    """For each generator, the extreme limit points whose words start with it; None if the blocks interleave."""
    blocks = [(generator.attractor(),) * 2 for generator in maps]
    for _ in range(_ROUNDS):
        points = sorted(
            (generator(x), j)
            for j, generator in enumerate(maps)
            for i, ends in enumerate(blocks)
            if i != j ^ 1
            for x in ends
        )
        following = points[1:] + points[:1]
        changes = [(one, other) for one, other in zip(points, following, strict=True) if one[1] != other[1]]
        if len(changes) != len(maps):
            return None
        lasts, firsts = ({j: x for x, j in side} for side in zip(*changes, strict=True))
        previous, blocks = blocks, [(firsts[j], lasts[j]) for j in range(len(maps))]
        movement = max(
            abs(x - y).mid() for new, old in zip(blocks, previous, strict=True) for x, y in zip(new, old, strict=True)
        )
        if movement * 10**6 < min(abs(other[0] - one[0]).mid() for one, other in changes):
            return blocks
    return None


def _chart(blocks: list[Block]) -> Moebius:
    """The identity if ∞ lies well inside a gap, and otherwise 1/(p − x) for a simple p in the widest gap."""
    turn, ordered = (enclose(_TURN.c) / enclose(_TURN.d)).atan(), sorted(blocks)
    gaps = []  # In the coordinate atan x, where the line has length π.
    for (_, end), (start, _) in zip(ordered, ordered[1:] + ordered[:1], strict=True):
        low, width = (end.atan() + turn).mid(), start.atan() - end.atan()
        gaps.append(((width if width > 0 else width + arb.pi()).mid(), low))
    for width, low in gaps:
        if any(low + width / 8 < k * arb.pi() / 2 < low + width * 7 / 8 for k in (1, 3)):
            return IDENTITY
    width, low = max(gaps)
    pole = simplest_between(*sorted(upper((low + width * k / 8).tan().mid()) for k in (3, 5)))
    return Moebius(ZERO, ONE, -ONE, number(pole))


def _invariant_intervals(maps: list[_Numeric], blocks: list[Block]) -> tuple[Pair, ...] | None:
    """Widen the blocks to short decimals, and then by their images until they are invariant."""
    ends = sorted(upper(x) for block in blocks for x in block)
    narrowest = min(right - left for left, right in zip(ends[1::2], ends[2::2], strict=False))
    for places in (leading_place(narrowest) + extra for extra in (1, 3, 6)):
        step = Fraction(10) ** -places
        intervals = [
            (round_down(upper(min(block)) - step, places), round_up(upper(max(block)) + step, places))
            for block in blocks
        ]
        for _ in range(_ROUNDS):
            if any(one[1] >= other[0] for one, other in itertools.pairwise(sorted(intervals))):
                break
            wider = []
            for j, generator in enumerate(maps):
                images = [upper(generator(ball(x))) for i, pair in enumerate(intervals) if i != j ^ 1 for x in pair]
                low, high = round_down(min(images) - step / 8, places), round_up(max(images) + step / 8, places)
                wider.append((min(low, intervals[j][0]), max(high, intervals[j][1])))
            if wider == intervals:
                return tuple((rational_text(low), rational_text(high)) for low, high in intervals)
            intervals = wider
    return None
