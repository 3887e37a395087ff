"""Which polynomials p̂_j a certificate is to carry, and to how many places (docs/derivative-certificate.md)."""

from __future__ import annotations

import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import arb, ctx

from hdsym.checker import coefficients
from hdsym.checker.balls import ball, binary_size, greatest, least
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, evaluate, map_and_derivative, part_of
from hdsym.checker.line.carried import LocalQuotient, local_quotient
from hdsym.checker.line.nodes import Segment
from hdsym.checker.method import CheckOptions, Inequality
from hdsym.checker.operator import LocalOperator
from hdsym.checker.plans import Plan
from hdsym.checker.proof import operator_for, system_for
from hdsym.model import limits
from hdsym.model.certificate import Bound, CertificateData, Function
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.ifs import LINE, Branch
from hdsym.model.numbers import bit_size
from hdsym.model.pieces import CarriedPolynomial, PieceData

_SHARE_OF_MARGIN = 1024  # Rounding may cost one part in this many of the margin that a few points show.

Key = tuple[int, int, int]  # A branch's symbol, and the place of its target piece.


class TooLarge(Exception):
    """The polynomials would take about so many bytes."""


class _Wanted(NamedTuple):
    local: LocalOperator
    branch: Branch
    target: PieceData
    key: Key
    quotient: LocalQuotient

    def size(self) -> int:
        """Roughly, in bytes. The numbers in p̂ are a little shorter than the longest in f."""
        digits = max(map(bit_size, self.target.coefficients)) * 3 // 10
        return 120 + self.quotient.length_of_p_hat(self.local.piece.data, self.target) * (22 + digits)


def with_derivatives(certificate: CertificateData, effort: int = 1, most_bytes: int | None = None) -> CertificateData:
    """The certificate, carrying p̂ for each single rational branch of its operators. What it carries already stays."""
    if certificate.description.SPACE != LINE:
        return certificate
    bounds, groups, size = certificate.bounds(), [], 0
    is_shared = certificate.shares_functions() and not certificate.description.known_up_to
    for sides in [list(bounds)] if is_shared else [[side] for side in bounds]:
        wanted = []
        for each in _wanted(certificate, sides[0], effort):
            wanted.append(each)
            size += each.size()
            if most_bytes and size > most_bytes:
                raise TooLarge
        groups.append((sides, wanted))
    if size > limits.FILE_BYTES.most // 2:
        raise InputError("the derivative polynomials would make the certificate too large; use the method nodes")
    for sides, wanted in groups:
        functions = _carrying(bounds[sides[0]].functions, wanted, {side: bounds[side] for side in sides}, effort)
        bounds |= {side: bounds[side]._replace(functions=functions) for side in sides}
    return certificate._replace(lower=bounds.get("lower"), upper=bounds.get("upper"))


def _wanted(certificate: CertificateData, side: str, effort: int) -> Iterator[_Wanted]:
    system = system_for(certificate, side, effort)
    operator = operator_for(system, certificate.bounds()[side].functions)
    for component in system.components:
        with suppress(Failed):  # A lower bound needs only one component, and the checker will say if it has none.
            for local in operator.local_operators(component):
                present = {each.key for each in local.piece.data.derivatives}
                for branch, target in local.terms:
                    key = branch.symbol, target.function, target.index
                    if isinstance(branch, Branch) and not branch.cycle and key not in present:
                        with suppress(InputError):  # Then the branch has no such polynomial.
                            quotient = local_quotient(branch, local.piece.data, target.data)
                            yield _Wanted(local, branch, target.data, key, quotient)


def _carrying(
    functions: Sequence[Function], wanted: Sequence[_Wanted], bounds: dict[str, Bound], effort: int
) -> tuple[Function, ...]:
    inequalities = [Inequality.of(side, bound) for side, bound in bounds.items()]
    operators, plan = list(dict.fromkeys(each.local for each in wanted)), Plan(CheckOptions(effort), len(wanted))
    margins = {whole.local: _margin(whole) for whole in Segment.whole(operators, inequalities, plan)}
    finest: dict[tuple[int, int, Key], tuple[int, _Wanted]] = {}
    for each in wanted:
        place = each.local.piece.function, each.local.piece.index, each.key
        places = _places(each, margins[each.local], inequalities)
        finest[place] = max(places, finest.get(place, (0,))[0]), each
    pieces = [list(function.pieces) for function in functions]
    for (i, k, _), (places, each) in sorted(finest.items()):
        if polynomial := _generated(each, places):
            pieces[i][k] = pieces[i][k]._replace(derivatives=(*pieces[i][k].derivatives, polynomial))
    return tuple(function._replace(pieces=tuple(own)) for function, own in zip(functions, pieces, strict=True))


def _generated(wanted: _Wanted, places: int) -> CarriedPolynomial | None:
    if "sympy" not in sys.modules and gc.isenabled():  # Collecting garbage takes a fifth of the time of its import.
        gc.disable()
        try:
            return _generated(wanted, places)
        finally:
            gc.enable()
    from hdsym.symbolic.generator import generate

    found = generate(wanted.quotient, wanted.local.piece.coefficients, wanted.target.coefficients, places)
    return found and CarriedPolynomial(*wanted.key, *found, not wanted.quotient.is_moebius)


def _margin(whole: Segment) -> arb:
    """About the least of |L_t f − f|·f, from three points. This is a guess, and no check.

    A lower bound may be false on a component that its proof does not use. Then any margin will do.
    """
    try:
        whole.plan.choose_precision(whole.local, whole.inequalities, whole.probe)
        with ctx.workprec(whole.plan.precision):
            f, residuals = whole.probe()
            return least(abs(value * size).mid() for each in residuals for value, size in zip(each, f, strict=True))
    except (Failed, Undecided, Unbounded):
        return arb(1)


def _places(wanted: _Wanted, margin: arb, inequalities: Sequence[Inequality]) -> int:
    """An error in p̂ enters the derivative times |T'|^t/(N Q^(m+1) f²), which is tried at a few points."""
    piece, quotient = wanted.local.piece, wanted.quotient
    length = quotient.length_of_p_hat(piece.data, wanted.target)
    with ctx.workprec(256 + 2 * bit_size(piece.radius)):
        inner = [] if quotient.is_moebius else [part_of(piece.domain, k, 3)[0] for k in range(1, 8)]
        points, factors = list(map(enclose, (*piece.domain, *inner))), [arb(0)]
        places = [(x - ball(piece.centre)) / ball(piece.radius) for x in points]
        top, bottom = (list(map(enclose, each)) for each in quotient[:2])
        with suppress(Unbounded):
            for u, slope in zip(places, evaluate(map_and_derivative(wanted.branch)[1], points), strict=True):
                n, q = (abs(coefficients.evaluate(each, u)) for each in (quotient.slope(top, bottom), bottom))
                for t, pressure in ((enclose(each.t), ball(each.pressure)) for each in inequalities):
                    weight = abs(slope) ** t / pressure.exp() * (1 + abs(t))
                    factors.append(weight / (n * q ** len(wanted.target.coefficients)))
        extent = greatest([arb(1), *map(abs, places)])
        needed = greatest(factors) * length * extent**length * _SHARE_OF_MARGIN * len(wanted.local.terms) / margin
        return max(0, binary_size(needed) * 30103 // 100000 + 1) if needed.is_finite() else 30
