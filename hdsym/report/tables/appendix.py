"""The appendix for a proved certificate, as a document."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby, zip_longest
from math import lcm
from typing import NamedTuple

from hdsym.checker.operator import Piece
from hdsym.checker.proof import Proof
from hdsym.model.certificate import CertificateData, PieceData
from hdsym.report.tables import definitions
from hdsym.report.tables.contents import Side, checked_system, sides_of
from hdsym.report.tables.document import (
    BLANK,
    DASH,
    Block,
    Paragraph,
    Table,
    Text,
    exact_numbers,
    integer,
    interval,
    joined,
    outward,
    say,
)
from hdsym.report.theorem import theorem_latex


class Style(NamedTuple):
    derivatives: bool = False
    powers: bool = False
    fractions: bool = False


def appendix(certificate: CertificateData, proof: Proof, style: Style) -> list[Block]:
    if certificate.claim == "countable":
        return _cycles(certificate, proof)
    blocks: list[Block] = [Paragraph("theorem", Text(theorem_latex(certificate), proof.statement))]
    sides = sides_of(certificate, proof)
    if not sides:
        return [*blocks, _NO_CYCLE]
    placed = _pieces(sides)
    pieces = {name: in_powers_of_x(piece.data) if style.powers else piece.data for name, piece in placed.items()}
    is_scaled = any(piece.centre != 0 or piece.radius != 1 for piece in pieces.values())
    maps = definitions.describe_maps(certificate, sides[0].system.ifs)
    blocks += [*maps, definitions.define_operator(sides), _argument(certificate, sides, is_scaled)]
    groups = [[side] for side in sides] if certificate.description.known_up_to else [sides]
    if any(definitions.has_states(side.system) for side in sides):
        blocks += [definitions.state_table(certificate, group[0].system, group) for group in groups]
    blocks.append(_functions(sides, placed, pieces if is_scaled else {}, style))
    blocks += [_margins(certificate, list(group)) for _, group in groupby(sides, lambda side: side.letter)]
    blocks.append(_coefficients(pieces, "u" if is_scaled else "x", style))
    if style.derivatives:
        from hdsym.report.tables.derivatives import derivative_tables

        blocks += derivative_tables(sides, style.fractions)
    return blocks


_NO_CYCLE = Paragraph("argument", say("The allowed words have bounded length, so no test function is needed."))


def _cycles(certificate: CertificateData, proof: Proof) -> list[Block]:
    system = checked_system(certificate, "upper")
    theorem = Paragraph("theorem", Text(theorem_latex(certificate, empty=not system.components), proof.statement))
    if not system.components:
        return [theorem, _NO_CYCLE]
    argument = say(
        "# No two cycles share a state, so there are only countably many infinite allowed words.",
        definitions.describe_states(system),
    )
    maps = definitions.describe_maps(certificate, system.ifs)
    return [theorem, *maps, Paragraph("argument", argument), definitions.state_table(certificate, system, [])]


def _in_order(name: Text) -> tuple[str, list[int]]:
    return name.plain[0], [int(index) for index in name.plain[1:].split(".") if index]


def _pieces(sides: Sequence[Side]) -> dict[Text, Piece]:
    pieces = {side.name_of(row.piece): row.piece for side in sides for row, _ in side.margins}
    return {name: pieces[name] for name in sorted(pieces, key=_in_order)}


def in_powers_of_x(piece: PieceData) -> PieceData:
    """Horner's rule for u = (px + q)/s, in integers, which spares a gcd at every step."""
    slope, shift = 1 / piece.radius, -piece.centre / piece.radius
    s = lcm(slope.denominator, shift.denominator)
    p, q = int(slope * s), int(shift * s)
    denominator = lcm(*(value.denominator for value in piece.coefficients))
    numerators: list[int] = []
    for value in reversed(piece.coefficients):
        denominator *= s
        numerators = [p * high + q * low for high, low in zip([0, *numerators], [*numerators, 0], strict=True)]
        numerators[0] += value.numerator * (denominator // value.denominator)
    return PieceData(tuple(Fraction(numerator, denominator) for numerator in numerators), piece.domain)


def _argument(certificate: CertificateData, sides: Sequence[Side], is_scaled: bool) -> Paragraph:
    inequalities = []
    for side in sides:
        f, relation = side.letter, ">" if side.name == "lower" else "<"
        factor, variable = (r"\lambda ", r"\log \lambda") if certificate.claim == "pressure" else ("", "t")
        inequalities.append(f"$L_t {f} {relation} {factor}{f}$ when ${variable}$ is the {side.name} bound")
    polynomial = r"$a_0 + a_1 x + a_2 x^2 + \dots$"
    if is_scaled:
        polynomial = r"$a_0 + a_1 u + a_2 u^2 + \dots$ in $u = (x - \mathrm{centre})/\mathrm{radius}$"
    text = (
        f"Each test function below is a polynomial {polynomial} on its domain. The tables show that it is positive "
        f"there, and that {' and '.join(inequalities)} of the theorem. The theorem follows by the min-max lemma of "
        "Pollicott and Vytnova. Coefficients and domains are exact. The bounds in the tables hold on the whole "
        "domain; they are proved in ball arithmetic, and rounded outward."
    )
    return Paragraph("argument", say(text))


def _functions(sides: Sequence[Side], pieces: dict[Text, Piece], scaled: dict[Text, PieceData], style: Style) -> Table:
    least: dict[Text, Fraction] = {}
    for name, enclosure in (item for side in sides for item in side.enclosures().items()):
        least[name] = max(enclosure.least_f, least.get(name, enclosure.least_f))
    rows = []
    for name, piece in pieces.items():
        variable = exact_numbers([scaled[name].centre, scaled[name].radius], style.fractions) if scaled else []
        rows.append([name, interval(piece.domain), *variable, outward(least[name], up=False)])
    header = ["function", "domain", *(["centre", "radius"] if scaled else []), "at least"]
    caption = say("The test functions, each with a proved lower bound, rounded down.")
    return Table("functions", caption, list(map(say, header)), rows)


def _margins(certificate: CertificateData, sides: Sequence[Side]) -> Table:
    """For bounds that use the same functions."""
    f, enclosures = sides[0].letter, [side.enclosures() for side in sides]
    rows = []
    for name in sorted({name for found in enclosures for name in found}, key=_in_order):
        rows.append([name])
        for each in (found.get(name) for found in enclosures):
            rows[-1] += [outward(each.low, up=False), outward(each.high, up=True)] if each else [DASH, DASH]
    header = ["function", *(f"{side.name}, {end}" for side in sides for end in ("from", "to"))]
    below = rf"(\lambda {f})" if certificate.claim == "pressure" else f
    where = " and the ".join(side.name for side in sides)
    caption = say(f"Proved ranges of $L_t {f}/{below} - 1$ at the {where} bound, rounded outward.")
    return Table("margins", caption, list(map(say, header)), rows)


def _coefficients(pieces: dict[Text, PieceData], variable: str, style: Style) -> Table:
    names = defaultdict(list)
    for name, piece in pieces.items():
        names[piece.coefficients].append(name)
    cells = iter(exact_numbers([value for coefficients in names for value in coefficients], style.fractions))
    columns = [[next(cells) for _ in coefficients] for coefficients in names]
    rows = [[integer(k), *row] for k, row in enumerate(zip_longest(*columns, fillvalue=BLANK))]
    header = [say("$k$"), *(joined(group, ", ") for group in names.values())]
    return Table("coefficients", say(f"The exact coefficients $a_k$ of ${variable}^k$."), header, rows, divisible=True)
