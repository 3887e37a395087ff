"""What the appendix says only in the plane."""

from hdsym.checker.operator import Piece
from hdsym.checker.plane.correlation import total_degree
from hdsym.inputs.complex_functions import joined
from hdsym.model.ifs import IFS
from hdsym.model.plane.formulas import Z_BAR, Complex, Z, parse_complex
from hdsym.model.plane.geometry import PlaneMoebius
from hdsym.model.plane.pieces import Gaussian
from hdsym.model.plane_systems import PlaneBranch, PlaneFamily, discs_of
from hdsym.report.document import Paragraph, Table, display, math, sentences
from hdsym.report.figures import exact_numbers, simplified
from hdsym.report.system import domain_names
from hdsym.report.tables.functions import Polynomials
from hdsym.report.tables.section import INDUCED, Section

_MOEBIUS = (
    "By exact computation with centres and radii, no map has its pole in its domain, each sends that into its target, "
    "and the admissible compositions of some fixed length contract. The lemma is applied to the part of each piece "
    "that lies in the domain."
)
# The images of the whole domain may overlap.
_APART = "In the terms of the lower bound, different maps send these parts to sets with disjoint interiors."
_CUSPS = (
    "By exact computation with centres and radii, the stated maps send their domains into their targets, with images "
    "whose interiors are disjoint. At a cusp they do not contract. But each term sends its piece into the interior of "
    "another, so by the lemma of Schwarz and Pick long compositions contract uniformly on the pieces; and the images "
    "of the domains under long words are uniformly small. The lemma needs no more, and is applied to the part of each "
    "piece that lies in the domain."
)
_FAMILIES = Paragraph(
    "tails",
    sentences(
        "In the plane, a family has the maps $T_b(z) = p + 1/(B(z) + b)$, for the $b$ in its rows of the table of "
        "families. It counts as one transition, whose term is",
        display("sum[b] |B'(z)|^t*|B(z) + b|^(-2*t)*f(T_b(z))"),
        "This converges for $t > 1/2$ if $b$ has one index, and for $t > 1$ if it has two. On each piece $B(z) + b$ "
        "stays away from $0$, so the $log |T_b'|$ are uniformly Lipschitz. With $a$ the centre of the image of the "
        "piece under $B$, the Taylor coefficients of the sum are finite combinations of the numbers",
        display("sum[b] |a + b|^(-2*t)*(a + b)^(-m)*(conj(a + b))^(-n)"),
        "These were enclosed by Hurwitz's zeta function and the formula of Euler and Maclaurin, and the rest of the "
        "Taylor series by Cauchy's estimate.",
    ),
    "Tails",
)
_MOVING = (
    ". Where $c$ lies $rho*(x + i*y)$ from the centre of its disc, whose radius is $rho$, a piece $f$ stands for "
    "$f + x*f^x + y*f^y$"
)
_POLYGON = (
    "The maps are similarities. They send the convex polygon with the vertices {} into itself, and a line through an "
    "edge separates the interiors of any two images, so the open set condition holds."
)


class PlaneSection(Section):
    def hypotheses(self) -> tuple[list[Paragraph], str, list[Table]]:
        """A Julia set has neither discs nor matrices to list."""
        (_, description, layout, *_), ifs, names = self.certificate, self.system.ifs, domain_names(self.system.ifs)
        discs = [
            [math(names[key]), math(_text(disc.centre)), math(simplified(disc.squared_radius))]
            for key, disc in discs_of(ifs).items()
            if disc
        ]
        header = ["$j$", "from", "to", "$w$", "$alpha$", "$beta$", "$gamma$", "$delta$"]
        caption = "The maps $T_j(z) = (alpha*w + beta)/(gamma*w + delta)$ that code $X$, each from a domain into one."
        maps = Table("maps", caption, header, [], divisible=True)
        for T in ifs.branches:
            if isinstance(T, PlaneBranch) and isinstance(T.map, PlaneMoebius):
                entries = [Z_BAR if T.map.anticonformal else Z, *map(_text, T.map[:4])]
                maps.rows.append(list(map(math, [T.symbol, names[T.source], names[T.target], *entries])))
        domains = Table(
            "domains", "The domains, which are closed discs.", ["domain", "centre", "radius squared"], discs
        )
        apart = _APART * bool(self.certificate.lower)
        if polygon := layout.polygon:
            apart = _POLYGON.format(", ".join(math(parse_complex(vertex)) for vertex in polygon))
        texts = [description.derivation(layout), *[_MOEBIUS, apart] * bool(discs)]
        if layout.parabolic:
            texts[1:] = [self.parabolic_words(), "Their powers follow the stated maps.", _CUSPS] * bool(self.tabulated)
        elif layout.cutoff:
            texts.append(f"The members of a family whose indices are all below ${layout.cutoff}$ count as single maps.")
        shared = [INDUCED] * bool(self.system.stated) + [_FAMILIES] * bool(ifs.families)
        return shared, sentences(*texts), [domains, maps, _families(ifs)]

    def degree(self, piece: Piece) -> int:
        return total_degree(piece.coefficients)

    def choice_of_pieces(self) -> str:
        return (
            "A function consists of pieces, whose domains are discs that may overlap. On one disc, the term of $T_j$ "
            "uses the piece that the table of functions names for $j$, whose disc holds the image in its interior."
        )

    def polynomials(self) -> Polynomials:
        pieces, fractions = {name: piece.data for name, piece in self.pieces.items()}, self.style.fractions
        targets: dict[str, dict[str, None]] = {name: {} for name in pieces}
        for each in self.tabulated:
            for local in each.operators:
                targets[each.name_of(local.piece)] |= {
                    f"${T.symbol} -> {each.name_of(to)}$": None for T, to in local.terms
                }
        columns = {
            "centre": [math(_gaussian(piece.centre, fractions)) for piece in pieces.values()],
            "radius": [math(*exact_numbers([piece.radius], fractions)) for piece in pieces.values()],
            "root": [math(_gaussian(piece.root, fractions)) for piece in pieces.values() if piece.root],
            "preimages": [
                "; ".join(math(_gaussian(w, fractions)) for w in piece.preimages)
                for piece in pieces.values()
                if piece.preimages
            ],
            "at least": [],  # Its place, if the table has it.
            "$j -> f_j$": ["; ".join(found) for found in targets.values()],
        }
        rows = []
        listed = {
            name + suffix: own
            for name, piece in pieces.items()
            for suffix, own in zip(("", "^x", "^y"), (piece.coefficients, *piece.slopes), strict=False)
        }
        for name, own in listed.items():
            entries = [(n + k, n, c) for n, row in enumerate(own) for k, c in enumerate(row) if any(c)]
            cells = iter(exact_numbers([part for _, _, c in entries for part in c], fractions))
            rows += [list(map(math, [f"{name},  {m},  {n}", next(cells), next(cells)])) for m, n, _ in entries]
        caption = "The exact coefficients $C(m, n)$ with $m >= n$. Those that are not listed are $0$."
        return Polynomials(
            "$sum[m, n] C(m, n)*u^m*conj(u)^n$ in $u = (z - centre)/radius$, which is real as $C(n, m) = conj(C(m, n))$"
            + _MOVING * (len(listed) > len(pieces)),
            columns,
            Table("coefficients", caption, ["function, $m$, $n$", "real part", "imaginary part"], rows),
            {name: [[part for c in row for part in c] for row in own] for name, own in listed.items()},
            "the real and the imaginary part of $C(n, n)$, $C(n + 1, n)$ and so on, with a semicolon before each "
            "$n > 0$",
        )


def _text(value: Complex) -> str:
    return joined(simplified(value.re), simplified(value.im))


def _gaussian(value: Gaussian, fractions: bool) -> str:
    real, size = exact_numbers([value[0], abs(value[1])], fractions)
    return f"{real} {'-' if value[1] < 0 else '+'} {size}*i" if value[1] else real


def _families(ifs: IFS) -> Table:
    """A row for each cone."""
    rows = []
    for T in (each for each in ifs.families if isinstance(each, PlaneFamily)):
        a, b, c, d = map(_text, T.form.inner[:4])
        variable = str(Z_BAR if T.form.inner.anticonformal else Z)
        above, below = _linear(b, (a, variable)), _linear(d, (c, variable))
        inner = above if below == "1" else "/".join(part if part.isalnum() else f"({part})" for part in (above, below))
        for first, steps in T.cones:
            translations = _linear(_text(first), *zip(map(_text, steps), "kl", strict=False))
            cells = [T.symbol, domain_names(ifs)[T.source], _text(T.form.limit), inner, translations]
            rows.append(list(map(math, cells)))
    caption = "The families $p + 1/(B(z) + b)$, each from a domain into itself, for all integers $k, l >= 0$."
    return Table("families", caption, ["$j$", "domain", "$p$", "$B(z)$", "$b$"], rows)


def _linear(constant: str, *terms: tuple[str, str]) -> str:
    parts = [
        name if factor == "1" else f"{factor}*{name}" if factor.isalnum() else f"({factor})*{name}"
        for factor, name in terms
        if factor != "0"
    ]
    return " + ".join([constant] * (constant != "0") + parts)
