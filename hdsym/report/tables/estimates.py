"""The numbers by which an appendix shows the hypotheses on the line: images, a rate of contraction, errors of tails.

Each is proved here, and rounded outward. B is the bound of docs/families-certificate.md, A4.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cmp_to_key, lru_cache, partial
from math import floor

from flint import arb, arb_poly, ctx

from hdsym.checker.balls import ball, greatest, least, lower, upper
from hdsym.checker.constants import compare, enclose
from hdsym.checker.evaluation import Unbounded, bits_lost_in
from hdsym.checker.line.contraction import step_of
from hdsym.checker.line.tails import tail_bound, tail_moments
from hdsym.checker.operator import Piece
from hdsym.checker.proof import CheckedSystem
from hdsym.model.errors import Undecided
from hdsym.model.formula import number
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.model.numbers import leading_place, round_down, round_up
from hdsym.report.document import DASH, Paragraph, Table, display, math, sentences
from hdsym.report.figures import above, figure, outward, simplified
from hdsym.report.tables.functions import TabulatedBound

_PRECISION = 192
_MOST_STEPS, _LONGEST_WORD = 400_000, 32
_RATIOS = [Fraction(text) for text in ("1.01", "1.1", "1.25", "1.5", "2", "3", "4", "6", "8", "12", "16")]
_SHARE_OF_MARGIN = 100
TAILS = Paragraph(
    "tails",
    sentences(
        "The maps $T_n$ of a family with $n >= n_0$ form a tail, which counts as one transition. With $v = 1/n$, write "
        "the term $|T_n'(x)|^t*f(T_n(x))$ as $v^(kappa*t)*psi(v, x)$, and let $sigma(s)$ be the sum of $n^(-s)$ over "
        "the tail. Suppose that $psi = sum[k] psi_k(x)*v^k$ is analytic, with $|psi| <= B$, for complex "
        "$|v| <= omega/n_0$, where $omega > 1$. By Cauchy's estimate, the sum over the tail is then",
        display(
            "sum[k < d] psi_k(x)*sigma(kappa*t + k) + varepsilon",
            "|varepsilon| <= B*sigma(kappa*t)*omega^(1 - d)/(omega - 1)",
        ),
        "In each of our tails, $sigma$ converges a little below $kappa*t$, and $n^kappa*T_n'(x)$ is smooth and not $0$ "
        "up to $v = 0$ on the domains where it is used, as the lemma asks.",
    ),
    "Tails",
)


def rounded(images: Iterable[Interval], room: Interval) -> Interval:
    """An interval that holds the images. They must lie in `room`, and so does it."""
    ends = list(images)
    with ctx.workprec(_PRECISION + bits_lost_in(ends[0])):
        low, high = lower(least(enclose(a) for a, _ in ends)), upper(greatest(enclose(b) for _, b in ends))
        if len(ends) == 1:  # A ball around 1/2 may begin below it.
            low, high = (
                end.value if end.value is not None else near for end, near in zip(ends[0], (low, high), strict=True)
            )
        places = range(first := leading_place(high - low) + 1, first + 5)
        starts, stops = ([number(cut(end, k)) for k in places] for cut, end in ((round_down, low), (round_up, high)))
        return (
            next((end for end in starts if enclose(end) > enclose(room[0])), room[0]),
            next((end for end in stops if enclose(end) < enclose(room[1])), room[1]),
        )


def kept_apart(spans: Mapping[AnyBranch, Interval], targets: Mapping[str, Interval]) -> dict[AnyBranch, Interval]:
    """Rounded so that neighbours whose interiors are disjoint stay so. Where they touch, the end is exact."""
    by_target = defaultdict(list)
    for T in sorted(spans, key=lambda T: cmp_to_key(compare)(spans[T][0])):
        by_target[T.target].append(T)
    printed = {}
    for name, maps in by_target.items():
        start, end = targets[name]
        for T, following in zip(maps, [*(spans[T][0] for T in maps[1:]), end], strict=True):
            is_apart = compare(spans[T][1], following) <= 0
            low, high = rounded([spans[T]], (start, following if is_apart else end))
            printed[T], start = (simplified(low), simplified(high)), high if is_apart else targets[name][0]
    return printed


@lru_cache(maxsize=1024)
def _cells(T: AnyBranch, source: Interval, count: int) -> list[tuple[list[arb], arb]]:
    """For each of so many equal parts of the source: the images of its ends, and a bound on |T'|."""
    low, high = map(enclose, source)
    points = [low, *(low + (high - low) * k / count for k in range(1, count)), high]
    return [step_of(T, points[k : k + 2]) for k in range(count)]


def steepest(T: AnyBranch, source: Interval) -> Fraction | None:
    """A bound on |T'|. That of a Möbius map is monotone."""
    for count in (1,) if isinstance(T, Branch) and T.moebius else (16, 256):
        with suppress(Unbounded), ctx.workprec(_PRECISION + bits_lost_in(source)):
            return _short(greatest(slope for _, slope in _cells(T, source, count)))
    return None


def _short(bound: arb) -> Fraction:
    """With enough digits to show that it is below 1, if it is."""
    return next((short for digits in (3, 6, 12, 24) if (short := above(bound, digits)) < 1), above(bound))


def contraction(system: CheckedSystem, slopes: Sequence[Fraction | None]) -> str:
    """`slopes` are the bounds on all the maps."""
    if None not in slopes and (most := max(filter(None, slopes))) < 1:
        return f"Every map has $|T_j'| <= {figure(most)}$, and so contracts."
    for count in (1, 4, 16, 64, 256):
        with suppress(Unbounded, Undecided):
            if found := _contracting_length(system, count):
                where = f"those of ${count}$ equal parts of its interval that the orbit can meet"
                return (
                    f"Bound each factor of the chain rule on {where if count > 1 else 'its interval'}. Then each "
                    f"composition $T$ along a path of length ${found[0]}$ has $|T'| <= {figure(found[1])}$, and so "
                    "contracts."
                )
    return "That all long compositions contract was proved on a subdivision that is too fine to print."


def _contracting_length(system: CheckedSystem, count: int) -> tuple[int, Fraction] | None:
    """A bound for the paths of length n from a cell is one on the first map, times the worst for n − 1 in its image."""
    shift = system.shift
    domains = {state: system.domain(state) for state in system.hulls or range(len(shift.interval))}
    moves = [(state, shift.branches[j], to) for state in domains for j, to in shift.transitions[state].items()]
    longest = min(_LONGEST_WORD, _MOST_STEPS // (4 * count * len(moves) + 1))
    with ctx.workprec(_PRECISION + max(map(bits_lost_in, domains.values()))):
        steps = []
        for state, T, to in moves if longest else ():
            low, high = map(enclose, domains[to])
            for cell, (ends, slope) in enumerate(_cells(T, domains[state], count)):
                places = [(end - low) / (high - low) * count for end in ends]
                first, last = (
                    min(max(floor(k), 0), count - 1) for k in (lower(least(places)), upper(greatest(places)))
                )
                steps.append((state, cell, slope, to, slice(first, last + 1)))
        bounds = {state: [arb(1)] * count for state in domains}
        for length in range(1, longest + 1):
            shorter, bounds = bounds, {state: [arb(0)] * count for state in domains}
            for state, cell, slope, to, met in steps:
                bounds[state][cell] = bounds[state][cell].max(slope * greatest(shorter[to][met])).upper()
            if (bound := _short(greatest(map(greatest, bounds.values())))) < 1:
                return length, bound
    return None


def tail_table(bounds: Sequence[TabulatedBound]) -> Table:
    """A row holds for every domain and bound in which its tail occurs."""
    uses: dict[BranchFamily, list[tuple[Piece, Piece, TabulatedBound]]] = defaultdict(list)
    for each in bounds:
        for local in each.operators:
            for T, target in local.terms:
                if isinstance(T, BranchFamily):
                    uses[T].append((local.piece, target, each))
    margin = min(min(abs(found.low), abs(found.high)) * found.least_f for each in bounds for _, found in each.margins)
    with ctx.workprec(256 + 4 * max(len(each.bound.t) for each in bounds)):
        rows = [_tail_row(T, found, margin / _SHARE_OF_MARGIN) for T, found in uses.items()]
    header = ["$j$", "$n_0$", "$kappa$", "$sigma(kappa*t) <=$", "$omega$", "$B$", "$d$", "$|varepsilon| <=$"]
    return Table("tails", "The tails, with bounds that hold on all their domains.", header, rows)


def _size(T: BranchFamily, piece: Piece, distance: arb) -> arb:
    """A bound on the polynomial, within that distance of the limit of the images."""
    reach = (abs(enclose(T.limit - piece.centre)) + distance) / ball(piece.radius)
    return arb_poly([abs(ball(value)) for value in piece.coefficients])(reach.upper())


def _tail_row(T: BranchFamily, uses: list[tuple[Piece, Piece, TabulatedBound]], tolerance: Fraction) -> list[str]:
    """The error comes from the numbers as they are printed. R and K are the page's ω and d."""
    exponents = list(map(enclose, {each.inequality.t for _, _, each in uses}))
    total = outward(upper(greatest(tail_moments(T, t, 1)[0] for t in exponents)), up=True)
    options = []
    for R in _RATIOS:
        r, pairs = ball(R) / T.cutoff, {use[:2] for use in uses}
        sizes = [tail_bound(T, piece.domain, r, exponents, partial(_size, T, target)) for piece, target in pairs]
        if all(size.is_finite() for size in sizes):
            B = outward(upper(greatest(sizes)), up=True)
            scale = ball(Fraction(B) * Fraction(total) * R / (R - 1))
            K = max(1, int(upper((scale / ball(tolerance) + 1).log() / ball(R).log())) + 1)
            options.append((K, [figure(R), B, K, outward(upper(scale / ball(R) ** K), up=True)]))
    found = list(map(math, min(options, key=lambda option: option[0])[1])) if options else [DASH] * 4
    return [*map(math, (T.symbol, T.cutoff, T.decay, total)), *found]
