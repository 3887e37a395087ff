"""The sum over a tail, and a bound on its error, from the bound B of docs/families-certificate.md, A4."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from flint import arb, arb_poly, ctx

from hdsym.checker.balls import ball, greatest, upper
from hdsym.checker.constants import enclose
from hdsym.checker.line.tails import tail_bound, tail_moments
from hdsym.checker.operator import Piece
from hdsym.model.ifs import BranchFamily
from hdsym.report.document import DASH, Paragraph, Table, display, math, sentences
from hdsym.report.figures import figure, outward
from hdsym.report.tables.functions import TabulatedBound

_RATIOS = [Fraction(text) for text in ("1.01", "1.1", "1.25", "1.5", "2", "3", "4", "6", "8", "12", "16")]
_SHARE_OF_MARGIN = 100
FORMULA = Paragraph(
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
        rows = [_row(T, found, margin / _SHARE_OF_MARGIN) for T, found in uses.items()]
    header = ["$j$", "$n_0$", "$kappa$", "$sigma(kappa*t) <=$", "$omega$", "$B$", "$d$", "$|varepsilon| <=$"]
    return Table("tails", "The tails, with bounds that hold on all their domains.", header, rows)


def _size(T: BranchFamily, piece: Piece, distance: arb) -> arb:
    """A bound on the polynomial, within that distance of the limit of the images."""
    reach = (abs(enclose(T.limit - piece.centre)) + distance) / ball(piece.radius)
    return arb_poly([abs(ball(value)) for value in piece.coefficients])(reach.upper())


def _row(T: BranchFamily, uses: list[tuple[Piece, Piece, TabulatedBound]], tolerance: Fraction) -> list[str]:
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
