"""The polynomials p̂_j that a certificate carries, confirmed as docs/derivative-certificate.md asks."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import zip_longest
from math import lcm
from typing import Any, NamedTuple

from flint import arb, ctx

from hdsym.checker import products
from hdsym.checker.balls import ball
from hdsym.checker.coefficients import Polynomial, Scalar, differentiate, multiply, substitute, subtract
from hdsym.checker.constants import enclose, sign
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.line.series import shifted
from hdsym.checker.products import ball_product
from hdsym.model import limits
from hdsym.model.certificate import CarriedPolynomial, Function, PieceData
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.formula import ONE, ZERO, Formula, X
from hdsym.model.ifs import IFS, Branch
from hdsym.model.numbers import bit_size
from hdsym.model.polynomials import as_quotient, is_rational

_MOST_BITS = 2**32  # In one polynomial.
_MOST_EXACT_WORK = 2**38  # The degree times the bits in one polynomial.
_ATTEMPTS = 4
_SHORT = 32  # Up to this degree, Horner's rule is quicker than a packed product.


class LocalQuotient(NamedTuple):
    """A branch as P/Q in the variables of two pieces, with Q(0) = 1. The lists have one length."""

    top: tuple[Formula, ...]
    bottom: tuple[Formula, ...]
    is_moebius: bool

    def length_of_p_hat(self, source: PieceData, target: PieceData) -> int:
        return (len(target.coefficients) + 2) * (len(self.top) - 1) + len(source.coefficients) - 3

    def slope(self, top: Polynomial, bottom: Polynomial) -> Polynomial:
        """N, from P and Q in any scalars. For a Möbius map it is constant, and has been cancelled from p̂."""
        if self.is_moebius:
            return [1]
        return subtract(multiply(differentiate(top), bottom), multiply(top, differentiate(bottom)))[:-1]


def local_quotient(branch: Branch, source: PieceData, target: PieceData) -> LocalQuotient:
    """It raises InputError, with the reason, if the branch has no p̂ on the source."""
    return _local_quotient(branch, *(PieceData((), None, each.centre, each.radius) for each in (source, target)))


@lru_cache(maxsize=4096)
def _local_quotient(branch: Branch, source: PieceData, target: PieceData) -> LocalQuotient:
    has_pole = InputError(f"the branch {branch.symbol} has its pole at the centre of the piece")
    if branch.moebius:
        a, b, c, d = branch.moebius
        if sign(denominator := c * source.centre + d) == 0:
            raise has_pole
        scale, gamma = denominator * target.radius, c * source.radius / denominator
        alpha = (a - c * target.centre) * source.radius / scale
        beta = (a * source.centre + b - denominator * target.centre) / scale
        return LocalQuotient((beta, alpha), (ONE, gamma), True)
    if not is_rational(branch.formula):
        raise InputError(f"the branch {branch.symbol} is not written as a rational map")
    local = (branch.formula.at(X * source.radius + source.centre) - target.centre) / target.radius
    top, bottom = (each.coefficients("x") for each in as_quotient(local, sign, limits.FAMILY_DEGREE)[:2])
    if (0,) not in bottom:
        raise has_pole
    (degree,) = max((*top, *bottom))
    if degree == 0:
        raise InputError(f"the branch {branch.symbol} is constant")
    p, q = (tuple(each.get((k,), ZERO) / bottom[0,] for k in range(degree + 1)) for each in (top, bottom))
    return LocalQuotient(p, (ONE, *q[1:]), False)


def derivative_parts(
    p: Polynomial, m: int, f: Polynomial, q: Polynomial, n: Polynomial, times: Callable[[Any, Any], list[Scalar]]
) -> tuple[list[Scalar], list[Scalar]]:
    """A and B in p̂ = A + tB = N [Q (f p' − f' p) − (m + 2t) Q' p f] + t N' Q p f. `times` makes the long products.

    If |T'| is a multiple of |N|/Q², the term of T in L_t f is a multiple of |N|^t p/|Q|^(2t+m). By the quotient rule,
    its term in (L_t f / f)' is |T'|^t p̂/(N Q^(m+1) f²).
    """
    product, slope = times(p, f), differentiate(q)
    wronskian = subtract(differentiate(product), times(p, [2 * value for value in differentiate(f)]))  # f p' − f' p
    constant = subtract(multiply(q, wronskian), multiply([m * value for value in slope], product))
    linear = subtract(multiply(differentiate(n), q), multiply([2 * value for value in n], slope))
    return multiply(n, constant), multiply(linear, product)


def confirm_carried(ifs: IFS, functions: Sequence[Function], side: str, effort: int) -> None:
    """Every carried polynomial of a bound, whether or not its proof uses it."""
    branches = {branch.symbol: branch for branch in ifs.branches if not branch.cycle}
    claims, count = [], 0
    for index, function in enumerate(functions, 1):
        for place, piece in enumerate(function.pieces, 1):
            for order, carried in enumerate(piece.derivatives, 1):
                name = f"{side}.f[{index}].pieces[{place}].derivatives[{order}]"
                try:
                    claims.append(_read_claim(name, carried, piece, branches, functions))
                except InputError as error:
                    raise InputError(f"{name}: {error}") from None
                count += claims[-1].length
                limits.CARRIED_COEFFICIENTS.enforce(count)
    for claim in claims:
        _confirm(claim, effort)


class _Claim(NamedTuple):
    name: str
    carried: CarriedPolynomial
    quotient: LocalQuotient
    f: Sequence[Fraction]
    g: Sequence[Fraction]
    length: int  # Of the exact polynomial.


def _read_claim(
    name: str, carried: CarriedPolynomial, piece: PieceData, branches: dict[int, Branch], functions: Sequence[Function]
) -> _Claim:
    if (branch := branches.get(carried.branch)) is None:
        raise InputError(f"the system has no single branch with the symbol {carried.branch}")
    if carried.rational == bool(branch.moebius):
        fault = (
            "is written as a Möbius map, so it takes no key 'rational'"
            if carried.rational
            else "is not written as a Möbius map"
        )
        raise InputError(f"the branch {carried.branch} {fault}")
    if not (carried.function < len(functions) and carried.piece < len(functions[carried.function].pieces)):
        raise InputError(f"there is no piece {carried.piece + 1} of function {carried.function + 1}")
    target = functions[carried.function].pieces[carried.piece]
    quotient = local_quotient(branch, piece, target)
    length = quotient.length_of_p_hat(piece, target)
    if len(carried.coefficients) > length:
        raise InputError(f"it has more than {length} coefficients")
    return _Claim(name, carried, quotient, piece.coefficients, target.coefficients, length)


def _confirm(claim: _Claim, effort: int) -> None:
    """Balls decide nearly every rounded polynomial, and refute most wrong ones. Exact arithmetic decides the rest."""
    error, quotient = claim.carried.error, claim.quotient
    entries = [entry.value for entry in quotient.top + quotient.bottom if entry.value is not None]
    is_exact = len(entries) == 2 * len(quotient.top)
    bits = 128 + claim.length + (bit_size(error) if error else 0)
    for _ in range(1 if is_exact and not error else _ATTEMPTS + effort.bit_length()):
        work = bits * claim.length * (1 if quotient.is_moebius else claim.length)
        if bits * claim.length > _MOST_BITS or work > _MOST_EXACT_WORK * effort:
            break
        with ctx.workprec(bits):
            if _holds_in_balls(claim):
                return
        bits *= 2
    if not (is_exact and _holds_exactly(claim, entries, effort)):
        advice = "raise --effort" if is_exact or error else "an irrational constant needs a positive error"
        raise Undecided(
            f"cannot decide whether {claim.name} is within its stated error of the exact polynomial; {advice}"
        )


def _holds_in_balls(claim: _Claim) -> bool:
    """For a Möbius map, with g(β + (α − βγ)y) = Σ h_k y^k, the reverse of p is the reverse of h at u + γ."""
    f, g = (list(map(ball, each)) for each in (claim.f, claim.g))
    top, bottom = (list(map(enclose, each)) for each in claim.quotient[:2])
    times = multiply if len(g) <= _SHORT else ball_product
    try:
        if claim.quotient.is_moebius and len(g) > _SHORT:
            (beta, alpha), gamma = top, bottom[1]
            p = shifted(shifted(g, beta, alpha - beta * gamma)[::-1], gamma, arb(1))[::-1]
        else:
            p = substitute(g, top, bottom)
        parts = derivative_parts(p, len(g) - 1, f, bottom, claim.quotient.slope(top, bottom), times)
    except Unbounded:
        return False
    claimed = [[ball(value) for value in pair] for pair in claim.carried.coefficients]
    return _within(claim.name, claimed, parts, ball(claim.carried.error))


def _holds_exactly(claim: _Claim, entries: Sequence[Fraction], effort: int) -> bool:
    """In integers. With P and Q times q, p gains the factor q^m, and N the factor q². False is no answer."""
    _, carried, quotient, f, g, length = claim
    most_bits = min(_MOST_BITS, _MOST_EXACT_WORK * effort // (len(g) * len(entries) // 4)) // (length + 1)
    q, f_scale, g_scale = (_common_denominator(values, most_bits) for values in (entries, f, g))
    if not (q and f_scale and g_scale and len(g) * (q.bit_length() + max(map(bit_size, entries))) <= most_bits):
        return False
    top, bottom = (
        [int(value * q) for value in half] for half in (entries[: len(quotient.top)], entries[len(quotient.top) :])
    )
    p = substitute([int(value * g_scale) for value in g], top, bottom)
    whole_f = [int(value * f_scale) for value in f]
    parts = derivative_parts(p, len(g) - 1, whole_f, bottom, quotient.slope(top, bottom), products.multiply)
    scale = q ** (len(g) + (0 if quotient.is_moebius else 2)) * f_scale * g_scale
    claimed = [[value * scale for value in pair] for pair in carried.coefficients]
    return _within(claim.name, claimed, parts, carried.error * scale)


def _common_denominator(values: Sequence[Fraction], most_bits: int) -> int | None:
    common = 1
    for denominator in {value.denominator for value in values}:
        if (common := lcm(common, denominator)).bit_length() > most_bits:
            return None
    return common


def _within(name: str, claimed: Sequence[Polynomial], parts: tuple[Polynomial, Polynomial], error: Scalar) -> bool:
    """Whether every coefficient is certainly within the error. One that is certainly not is a failure."""
    is_certain = True
    for k, (pair, exact) in enumerate(zip_longest(claimed, zip_longest(*parts, fillvalue=0), fillvalue=(0, 0))):
        for factor, stated, value in zip(("", "t "), pair, exact, strict=True):
            distance = abs(stated - value)
            if distance > error:
                raise Failed(
                    f"{name} is not the polynomial in the derivative of L_t f / f: its coefficient of {factor}u^{k} "
                    "is off by more than the stated error"
                )
            is_certain = is_certain and bool(distance <= error)
    return is_certain
