"""Find ping-pong intervals for a group of real matrices.

The limit points whose words start with one map form an arc. Each end of an arc is the image of an end of a neighbour of
that map's partner, so the ends are fixed points of the words that go round the boundary of the surface. Where such a
word is parabolic, two arcs touch, and the end must be exact. Each arc then has its own chart, as they may fill the
line; otherwise one chart puts ∞ in a gap.
"""

import itertools
import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import cast

from flint import arb, arb_mat, ctx

from hdsym.checker.balls import ball, binary_size, upper
from hdsym.checker.constants import enclose, sign
from hdsym.model.description import Description
from hdsym.model.errors import InputError, NotProved
from hdsym.model.formula import ONE, ZERO, Formula, number
from hdsym.model.groups import with_inverses
from hdsym.model.json_values import Matrix, Pair
from hdsym.model.kinds.fuchsian import SchottkyGroup, invertible_matrix
from hdsym.model.layout import Layout
from hdsym.model.moebius import IDENTITY, Moebius
from hdsym.model.numbers import leading_place, rational_text, round_down, round_up, simplest_between
from hdsym.search.numbers import accurate
from hdsym.search.ping_pong import first_valid, nielsen_bases, short_words

_BASES_TRIED = 150
_ROUNDS = 3000
_WORD_LENGTH = 80
# A rotation that moves ∞ to a point of no special interest, so that all points met are finite.
_TURN = Moebius(number(1009), number(-373), number(373), number(1009))
_GENERIC_POINT = Fraction(3821, 10007)

End = tuple[int, int]  # An arc, and 0 for its left end or 1 for its right.
Block = tuple[arb, arb]  # From one end of an arc to the other in the positive direction, perhaps through ∞.


def find_intervals(description: Description) -> Layout:
    generators = cast(SchottkyGroup, description).generators
    stated = [invertible_matrix(rows, f"generator {i}", sign) for i, rows in enumerate(generators, 1)]

    def candidates() -> Iterator[Layout]:
        for moves, basis in itertools.islice(nielsen_bases(stated, _size), _BASES_TRIED):
            for name, g in [("a product of the generators", g) for g in basis] if moves else short_words(basis):
                _refuse_elliptic(name, g)
            yield from (layout._replace(moves=moves) for layout in _Arcs(basis).layouts())

    # Large entries make short arcs, and long ones can make narrow gaps.
    sizes = [abs(binary_size(accurate(entry))) for g in stated for entry in g if sign(entry)]
    with ctx.workprec(320 + 8 * max(sizes) + 4 * max(len(text) for rows in generators for row in rows for text in row)):
        failure = "the group may not be discrete, or they may satisfy a relation"
        return first_valid(description, candidates(), f"found no ping-pong intervals for these generators: {failure}")


def _refuse_elliptic(name: str, g: Moebius) -> None:
    if sign(_discriminant(g)) < 0 and sign(g.a + g.d) != 0:
        raise InputError(
            f"{name} is elliptic, and not of order 2: the group is not discrete, or has a rotation of a higher "
            "order, which is not covered"
        )
    if sign(g.b) == sign(g.c) == sign(g.a - g.d) == 0:
        raise InputError(f"{name} is the identity, so these generators are not free")


def _balls(matrix: Moebius) -> arb_mat:
    return arb_mat(2, 2, [enclose(entry).mid() for entry in matrix])


def _apply(matrix: arb_mat, x: arb) -> arb:
    a, b, c, d = matrix.entries()
    return ((a * x + b) / (c * x + d)).mid()


def _conjugate(matrix: arb_mat, chart: Moebius) -> arb_mat:
    return _balls(chart) * matrix * _balls(chart.inverse())


def _size(generator: Moebius) -> Fraction:
    """A measure of how far the map moves the point i."""
    matrix = _balls(generator)
    return round(upper((sum(x * x for x in matrix.entries()) / abs(matrix.det())).log().mid()), 20)


def _text(matrix: Moebius) -> Matrix:
    return (str(matrix.a), str(matrix.b)), (str(matrix.c), str(matrix.d))


def _discriminant(matrix: Moebius) -> Formula:
    return (matrix.a + matrix.d) * (matrix.a + matrix.d) - matrix.determinant() * 4


class _Arcs:
    """`order` lists the arcs from left to right, and is empty if they interleave."""

    def __init__(self, basis: Sequence[Moebius]) -> None:
        self.maps, self.partners, _ = with_inverses(basis, lambda g: sign(g.a + g.d) == 0)
        self.samples = self._samples() if len(self.maps) > 1 else []
        labels = [j for _, j in self.samples]
        order = [j for j, previous in zip(labels, labels[-1:] + labels, strict=False) if j != previous]
        self.order = order if len(order) == len(self.maps) else []
        self.boundaries = self._boundaries()

    def _samples(self) -> list[tuple[Fraction, int]]:
        """A limit point for each reduced word of two symbols, with the first of them."""
        choices, matrices, samples = random.Random(0), list(map(_balls, self.maps)), []
        following = [[i for i in range(len(matrices)) if i != partner] for partner in self.partners]
        for word in ([j, i] for j, allowed in enumerate(following) for i in allowed):
            while len(word) < _WORD_LENGTH:
                word.append(choices.choice(following[word[-1]]))
            x = reduce(lambda x, j: _apply(matrices[j], x), word[::-1], enclose(number(_GENERIC_POINT)))
            if not x.is_finite():
                return []
            samples.append((upper(x), word[0]))
        return sorted(samples)

    def _boundaries(self) -> list[list[End]]:
        """Cycles of ends, each of which is the image of the next under the map of its own arc."""
        cycles: list[list[End]] = []
        pending = {(j, side) for j in self.order for side in (0, 1)}
        while pending:
            cycles.append([])
            j, side = min(pending)
            while (j, side) in pending:
                pending.remove((j, side))
                cycles[-1].append((j, side))
                side ^= sign(self.maps[j].determinant()) < 0
                j = self.order[(self.order.index(self.partners[j]) + 1 - 2 * side) % len(self.order)]
        return cycles

    def _word(self, cycle: Sequence[End]) -> Moebius:
        return reduce(Moebius.after, [self.maps[j] for j, _ in cycle])

    def _limits(self, charts: list[Moebius]) -> list[Block]:
        """The ends of each arc, in its chart."""
        points, maps = {}, list(map(_balls, self.maps))
        for cycle in self.boundaries:
            for k, (j, side) in enumerate(cycle):
                word = reduce(mul, (maps[i] for i, _ in cycle[k:] + cycle[:k]))
                points[j, side] = _attractor(_conjugate(word, charts[j]))
        return [(points[j, 0], points[j, 1]) for j in range(len(charts))]

    def layouts(self) -> Iterator[Layout]:
        count, kinds = len(self.maps), [sign(_discriminant(self._word(cycle))) for cycle in self.boundaries]
        if count == 1:
            yield Layout(intervals=(("0", "1"),), charts=(_text(IDENTITY),))
        if not self.order or -1 in kinds:
            return
        if all(kinds) and all(j != partner for j, partner in enumerate(self.partners)):  # A Schottky group.
            chart = _common_chart(self._limits([_TURN] * count))
            maps = [_conjugate(_balls(g), chart) for g in self.maps]
            if intervals := _invariant_intervals(maps, self._limits([chart] * count)):
                yield Layout(chart=None if chart == IDENTITY else _text(chart), intervals=intervals)
        charts = list(map(self._chart, range(count)))
        for digits in (2, 4, 8, 20):
            with suppress(NotProved):
                ends = self._ends(charts, digits)
                intervals = tuple((str(ends[j, 0]), str(ends[j, 1])) for j in range(count))
                yield Layout(intervals=intervals, charts=tuple(map(_text, charts)))

    def _chart(self, j: int) -> Moebius:
        """It sends a simple point among the other arcs to ∞."""
        labels = [i for _, i in self.samples]
        last = next(k for k, i in enumerate(labels) if i == j != labels[(k + 1) % len(labels)])
        others = [x for x, i in self.samples[last:] + self.samples[:last] if i != j]
        if len(others) == 1:
            pole = next(x for x in map(Fraction, (0, 2, 4)) if all(abs(x - y) > 0.5 for y, _ in self.samples))
        elif (left := others[len(others) // 2 - 1]) > (right := others[len(others) // 2]):
            return IDENTITY
        else:
            pole = simplest_between(left, right)
        return Moebius(ZERO, ONE, -ONE, number(pole))

    def _ends(self, charts: list[Moebius], digits: int) -> dict[End, Formula]:
        """Exact at a cusp. Elsewhere one end of each cycle is moved outward, and the others hold its images."""
        limits = self._limits(charts)
        places = [digits + (leading_place(upper(right - left)) if len(charts) > 2 else 0) for left, right in limits]
        ends: dict[End, Formula] = {}
        for cycle in self.boundaries:
            words = [
                charts[j].after(self._word(cycle[k:] + cycle[:k])).after(charts[j].inverse())
                for k, (j, _) in enumerate(cycle)
            ]
            (j, side), word = cycle[0], words[0]
            if sign(_discriminant(word)) == 0 and (sign(word.c * (word.a + word.d)) < 0) == side:
                ends |= {end: (own.a - own.d) / (own.c * 2) for end, own in zip(cycle, words, strict=True)}
                continue
            step = Fraction(10) ** -places[j]
            point = ends[j, side] = number(
                _outward(upper(limits[j][side]) + (step if side else -step), side, places[j])
            )
            for i, own_side in cycle[:0:-1]:
                image = charts[i].after(self.maps[i]).after(charts[j].inverse()).formula().at(point)
                point = ends[i, own_side] = number(_outward(upper(enclose(image)), own_side, places[i] + 2 * digits))
                j = i
        return ends


def _attractor(word: arb_mat) -> arb:
    a, b, c, d = word.entries()
    root = abs((a - d) * (a - d) + 4 * b * c).mid().sqrt() * (1 if a + d > 0 else -1)
    # Two forms of one root, of which the first fails for an affine map.
    return ((a - d + root) / (2 * c) if abs(2 * c) > abs(d - a + root) else 2 * b / (d - a + root)).mid()


def _outward(value: Fraction, side: int, places: int) -> Fraction:
    return (round_down, round_up)[side](value, places)


def _common_chart(blocks: list[Block]) -> Moebius:
    """For blocks in the chart _TURN: the identity if ∞ lies well inside a gap, or 1/(p − x) for p in the widest."""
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


def _invariant_intervals(maps: list[arb_mat], blocks: list[Block]) -> tuple[Pair, ...] | None:
    """Widen the blocks to short decimals, and then by their images until they are invariant."""
    ends = sorted(upper(x) for block in blocks for x in block)
    narrowest = min(right - left for left, right in zip(ends[1::2], ends[2::2], strict=False))
    for places in (leading_place(narrowest) + extra for extra in (1, 3, 6)):
        step = Fraction(10) ** -places * 999_999 / 10**6  # A little less, as an end may be a short decimal itself.
        intervals = [
            (round_down(upper(min(block)) - step, places), round_up(upper(max(block)) + step, places))
            for block in blocks
        ]
        for _ in range(_ROUNDS):
            if any(one[1] >= other[0] for one, other in itertools.pairwise(sorted(intervals))):
                break
            wider = []
            for j, g in enumerate(maps):
                sources = [tuple(map(ball, pair)) for i, pair in enumerate(intervals) if i != j ^ 1]
                if any((g[1, 0] * a + g[1, 1]) * (g[1, 0] * b + g[1, 1]) < 0 for a, b in sources):
                    return None  # One of them holds the pole.
                images = [upper(_apply(g, x)) for pair in sources for x in pair]
                low, high = round_down(min(images) - step / 8, places), round_up(max(images) + step / 8, places)
                wider.append((min(low, intervals[j][0]), max(high, intervals[j][1])))
            if wider == intervals:
                return tuple((rational_text(low), rational_text(high)) for low, high in intervals)
            intervals = wider
    return None
