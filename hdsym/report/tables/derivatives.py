"""The proof by the derivative of L_t f / f, for an appendix: the carried polynomials p̂_j, and the partition."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import ctx

from hdsym.checker.balls import lower, upper
from hdsym.checker.constants import rational_bounds
from hdsym.checker.line.carried import local_quotient
from hdsym.checker.line.partition import Step, partition
from hdsym.checker.operator import LocalOperator
from hdsym.checker.proof import Proof
from hdsym.model.certificate import Bound, CarriedPolynomial, CertificateData
from hdsym.model.errors import InputError, Undecided
from hdsym.model.formula import ONE, ZERO, Formula, X, apply, number
from hdsym.model.ifs import Branch
from hdsym.model.numbers import decimal_places, fixed_text, leading_place, rational_text, round_down, round_up
from hdsym.report.document import DASH, Block, Paragraph, Table, by_columns, display, math, sentences
from hdsym.report.figures import exact_numbers, in_powers_of_x, interval, significant, tidied
from hdsym.report.system import Proved, has_eigenvalue
from hdsym.report.tables.functions import Style, TabulatedBound

_MOST_COEFFICIENTS, _MOST_SEGMENTS = 10_000, 5_000
_PADDED = 40
_DIGITS = (3, 6, 12, 24, 48)  # Of a printed bound: the fewest with which its row still proves the inequality.


def in_powers(certificate: CertificateData) -> CertificateData:
    """The same functions in the variable x. Unless they were so already, they no longer carry anything."""
    pieces = (piece for bound in certificate.bounds().values() for each in bound.functions for piece in each.pieces)
    if all(piece.centre == 0 and piece.radius == 1 for piece in pieces):
        return certificate

    def expanded(bound: Bound) -> Bound:
        functions = (each._replace(pieces=tuple(map(in_powers_of_x, each.pieces))) for each in bound.functions)
        return bound._replace(functions=tuple(functions))

    lower, upper = (bound and expanded(bound) for bound in (certificate.lower, certificate.upper))
    return certificate._replace(lower=lower, upper=upper)


def require_printable(proof: Proof) -> None:
    """Refuse at once what would take minutes to generate and hundreds of pages to print."""
    terms = {
        (local.piece.data, branch, target.data)
        for margins in proof.margins.values()
        for local, _ in margins
        for branch, target in local.terms
        if isinstance(branch, Branch)
    }
    count = 0
    for piece, branch, target in terms:
        with suppress(InputError):  # It has no polynomial.
            count += local_quotient(branch, piece, target).length_of_p_hat(piece, target)
    if count > _MOST_COEFFICIENTS:
        raise InputError(
            f"the derivative polynomials have {count:,} coefficients, and a table may have {_MOST_COEFFICIENTS:,}; "
            "prove fewer digits"
        )


def derivative_tables(proved: Proved, bounds: Sequence[TabulatedBound], style: Style, effort: int) -> list[Block]:
    """It was checked by the method derivative, which has confirmed the polynomials that the certificate carries."""
    certificate = proved.certificate
    pieces = [local.piece for each in bounds for local in each.operators]
    u = "u" if any(piece.centre != 0 or piece.radius != 1 for piece in pieces) else "x"
    is_shared = bounds[0].operators == bounds[-1].operators
    partitions = []
    for group in [bounds] if is_shared else [[each] for each in bounds]:
        tabulated = group if certificate.description.known_up_to else bounds
        states = sorted({state for each in tabulated for state in each.states})
        key = "partition" if is_shared else f"{group[0].side} partition"
        partitions.append(_partition(key, group, states, u, effort))
    has_ball = any(DASH in row for table in partitions for row in table.rows)
    return [*_polynomials(bounds, u, has_eigenvalue(certificate), style.fractions), _argument(u, has_ball), *partitions]


def _polynomials(bounds: Sequence[TabulatedBound], u: str, is_pressure: bool, fractions: bool) -> list[Block]:
    """By the names of the piece and of its target, so that two bounds with one function share them."""
    found: dict[tuple[str, int, str], tuple[int, Sequence[Formula], CarriedPolynomial]] = {}
    kinds = set()
    for each in bounds:
        for local in each.operators:
            carried = {polynomial.key: polynomial for polynomial in local.piece.data.derivatives}
            for branch, target in local.terms:
                polynomial = carried.get((branch.symbol, target.function, target.index))
                if polynomial and isinstance(branch, Branch):
                    bottom = local_quotient(branch, local.piece.data, target.data).bottom
                    names = each.name_of(local.piece), branch.symbol, each.name_of(target)
                    found[names] = len(target.coefficients) - 1, bottom, polynomial
                    kinds.add("rational" if polynomial.rational else "moebius")
                else:
                    kinds.add("other" if isinstance(branch, Branch) else "tail")
    blocks: list[Block] = [_formula(u, is_pressure, kinds)]
    if not found:
        return blocks
    terms = {"$i$": [math(i) for i, _ in enumerate(found, 1)]}
    rows = ([*names, m] for names, (m, _, _) in found.items())
    terms |= {math(head): list(map(math, cells)) for head, *cells in zip("fjhm", *rows, strict=True)}
    if "moebius" in kinds and all(each.rational or bottom[1].value is not None for _, bottom, each in found.values()):
        terms["$gamma$"] = [DASH if each.rational else math(bottom[1]) for _, bottom, each in found.values()]
    if "rational" in kinds:
        terms["$Q$"] = [_denominator(bottom, u) if each.rational else DASH for _, bottom, each in found.values()]
    terms["error"] = [math(rational_text(each.error, scientific=True)) for _, _, each in found.values()]
    columns = {"$k$": list(map(math, range(max(len(each.coefficients) for _, _, each in found.values()))))}
    for i, (_, _, polynomial) in enumerate(found.values(), 1):
        cells = list(map(math, _numbers(polynomial, fractions)))
        columns |= {f"$A{i}$": cells[::2], f"$B{i}$": cells[1::2]}
    caption = (
        f"The coefficients of ${u}^k$ in $phat_i = A_i + t*B_i$. Each is within the stated error of the exact one, and "
        "one that is not shown is taken as 0."
    )
    return [
        *blocks,
        by_columns("terms", "The terms of the derivative, each with the error of its polynomial $phat_i$.", terms),
        by_columns("derivative coefficients", caption, columns, divisible=True),
    ]


def _numbers(polynomial: CarriedPolynomial, fractions: bool) -> list[str]:
    """Pair by pair. Rounded decimals keep their zeros at the end, unless there are very many places."""
    values = [value for pair in polynomial.coefficients for value in pair]
    places = list(map(decimal_places, values))
    if fractions or not polynomial.error or None in places or (most := max(each or 0 for each in places)) > _PADDED:
        return exact_numbers(values, fractions)
    return [fixed_text(value, most) for value in values]


def _denominator(coefficients: Sequence[Formula], u: str) -> str:
    terms = (value * apply("^", X, number(k)) for k, value in enumerate(coefficients) if k and value != ZERO)
    return math(re.sub(r"\bx\b", u, str(tidied(sum(terms, ONE)))))


def _formula(u: str, is_pressure: bool, kinds: Collection[str]) -> Paragraph:
    below, scale = ("(lambda*f)", "lambda*") if is_pressure else ("f", "")
    gamma = "$gamma = c*rho/(c*x_0 + d)$, where $u = (x - x_0)/rho$" if u == "u" else "$gamma = c/d$"
    texts = [
        f"On a domain with the polynomial $f$, put $r = L_t f/{below}$. Derivatives are in ${u}$, except that of "
        "$T_j$, and $h$ is the polynomial that the term of $T_j$ takes at $T_j(x)$."
    ]
    if "moebius" in kinds:
        texts += [
            f"For a map $T_j(x) = (a*x + b)/(c*x + d)$, let $h$ have degree $m$, and put {gamma}. Then "
            f"$p = (1 + gamma*{u})^m*h(T_j(x))$ is a polynomial in ${u}$, and so is",
            display(f"phat = (1 + gamma*{u})*(f*p' - f'*p) - (m + 2*t)*gamma*p*f"),
            f"The term of $T_j$ in $r'$ is $|T_j'(x)|^t*phat/({scale}(1 + gamma*{u})^(m + 1)*f^2)$.",
        ]
    if "rational" in kinds:
        texts += [
            f"For a rational map that is not Möbius, write the variable of $h$ at $T_j(x)$ as a quotient $V/Q$ of "
            f"polynomials in ${u}$, with the $Q$ of the table. Let $h$ have degree $m$, and put $N = V'*Q - V*Q'$, "
            "$p = Q^m*h(T_j(x))$ and",
            display("phat = N*(Q*(f*p' - f'*p) - (m + 2*t)*Q'*p*f) + t*N'*Q*p*f"),
            f"The term of $T_j$ in $r'$ is $|T_j'(x)|^t*phat/({scale}N*Q^(m + 1)*f^2)$.",
        ]
    if "other" in kinds or "tail" in kinds:
        texts.append(
            f"{'Any other map' if len(texts) > 1 else 'Each map'} adds $(W'*f - W*f')/({scale}f^2)$ to $r'$, where "
            "$W = |T_j'(x)|^t*h(T_j(x))$."
        )
    if "tail" in kinds:
        texts.append(
            "A tail has no $phat$: it counts as one such term, whose $W$ is its whole sum. The error of that is "
            "bounded also at complex points near the domain, so Cauchy's estimate bounds the error of $W'$."
        )
    return Paragraph("derivative", sentences(*texts), "The derivative of the ratio")


def _argument(u: str, has_ball: bool) -> Paragraph:
    text = (
        "Each domain is cut into segments. The table gives $r - 1$ at the midpoint of each, rounded towards 0, and an "
        "upper bound on $|r'|$ over the segment, which comes from the terms above and allows for any stated errors. "
        f"In every row $|r - 1|$ at the midpoint exceeds that bound times half the length of the segment in ${u}$. So "
        "by the mean value theorem, $r - 1$ has the printed sign on the whole domain."
    )
    ball = (
        "A row without a bound on the derivative lies beside a point where a map is not analytic. There $r - 1$ was "
        "enclosed on the whole segment, and is at least as far from 0 as the printed value."
    )
    return Paragraph("partition", sentences(text, ball * has_ball), "The partition")


def _partition(key: str, bounds: Sequence[TabulatedBound], states: list[int], u: str, effort: int) -> Table:
    """For bounds with the same local operators. `states` are those of the table of states, in order."""
    first = bounds[0]
    inequalities = [each.inequality for each in bounds]
    names = [first.name_of(local.piece) for local in first.operators]
    places: dict[str, list[object]] = {"function": list(names)} if len(names) > 1 else {}
    if len(set(names)) < len(names):
        places["state"] = [states.index(first.system.shift.state_named(local.state)) + 1 for local in first.operators]
    rows: list[list[str]] = []
    for index, local in enumerate(first.operators):
        for step in partition(local, inequalities, effort):
            ends = _ends(local, step)
            rows.append(list(map(math, [len(rows) + 1, *(place[index] for place in places.values()), interval(ends)])))
            for order, inequality in enumerate(inequalities):
                rows[-1] += _bounds(step, order, inequality.sign, (ends[1] - ends[0]) / 2)
        if len(rows) > _MOST_SEGMENTS:
            raise InputError(f"the partition has more than {_MOST_SEGMENTS:,} segments, which is too many to print")
    figures = [f"{each.side}, {figure}" for each in bounds for figure in ("$r - 1$", "$|r'| <=$")]
    caption = f"The partition, for the {' and the '.join(each.side for each in bounds)} bound."
    if "state" in places:
        caption += " A state stands for all that have the same function and the same terms."
    return Table(key, caption, ["segment", *places, math(u), *figures], rows)


def _ends(local: LocalOperator, step: Step) -> list[Formula]:
    """In the variable of the piece."""
    (low, high), piece = local.piece.domain, local.piece
    positions = (step.centre - step.half, step.centre + step.half)
    points = (low if at == 0 else high if at == 1 else low + (high - low) * at for at in positions)
    return [(point - piece.centre) / piece.radius for point in points]


def _bounds(step: Step, order: int, sign: int, half: Formula) -> list[str]:
    """r − 1 at the centre, and the bound on |r'|. The mean value theorem is tried on these very decimals."""
    with ctx.workprec(256):
        distance = lower(sign * step.margins[order])
        drift = upper(step.drifts[order]) if step.drifts else Fraction(0)
    least_half, most_half = rational_bounds(half, 4096) or (Fraction(0), Fraction(0))
    for digits in _DIGITS if least_half > 0 else ():
        printed = round_down(distance, leading_place(distance) + digits - 1)
        slope = round_up(drift / least_half, leading_place(drift / least_half) + digits - 1)
        if printed > slope * most_half:
            margin, limit = (math(significant(x, digits, digits) if x else 0) for x in (sign * printed, slope))
            return [margin, limit if step.drifts else DASH]
    raise Undecided("a row of the partition does not prove the inequality once it is rounded")
