"""A trial of each operation of python-flint that a verdict relies on, against exact values, before any verdict.

It cannot show that a library is right. It catches a build in which an operation loses its radius, rounds the wrong way
or computes something else, as some releases have done.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from typing import Any

import flint
from flint import acb, acb_mat, arb, arb_mat, arb_poly, ctx, fmpq, fmpz

from hdsym.model.errors import InputError

_THIRD = Fraction(1, 3)
_PLACES = 45
# Functions at 1/3, each with its exact value or with the first 45 places of that.
_AT_A_THIRD: dict[str, tuple[Callable[[Any], Any], Fraction | str]] = {
    "+": (lambda x: x + 1 + x, Fraction(5, 3)),
    "-": (lambda x: 1 - (-x), Fraction(4, 3)),
    "*": (lambda x: x * x * 7, Fraction(7, 9)),
    "/": (lambda x: 1 / (x + 2) / 5, Fraction(3, 35)),
    "**": (lambda x: x**x, "0.693361274350634704843352274785961795445935113"),
    "sqrt": (lambda x: x.sqrt(), "0.577350269189625764509148780501957455647601751"),
    "exp": (lambda x: x.exp(), "1.395612425086089528628125319602586837597906515"),
    "log": (lambda x: -x.log(), "1.098612288668109691395245236922525704647490557"),
    "sin": (lambda x: x.sin(), "0.327194696796152244173344085267620606064301406"),
    "cos": (lambda x: x.cos(), "0.944956946314737664388284007675880607845852699"),
    "tan": (lambda x: x.tan(), "0.346253549510575491038543565609740774595703916"),
    "atan": (lambda x: x.atan(), "0.321750554396642193401404614358661319020755295"),
}
_REAL_AT_A_THIRD: dict[str, tuple[Callable[[arb], arb], Fraction | str]] = {
    "abs": (lambda x: abs(-x), _THIRD),
    "max": (lambda x: x.max(arb(0)), _THIRD),
    "min": (lambda x: x.min(arb(1)), _THIRD),
    "union": (lambda x: arb(0).union(x), _THIRD),
    "mantissa and radius": (lambda x: arb(x.mid().man_exp(), x.rad()), _THIRD),
    "long integers": (lambda x: arb(10**60 + 1) / (3 * 10**60 + 3), _THIRD),
    "pi": (lambda x: arb.pi(), "3.141592653589793238462643383279502884197169399"),
    "cos_pi_fmpq": (lambda x: arb.cos_pi_fmpq(fmpq(1, 5)), "0.809016994374947424102293417182819058860154589"),
    "zeta": (lambda x: (x + 2).zeta(), "1.415155609445983024612789118276269974853740545"),
    "Hurwitz zeta": (lambda x: (x + 2).zeta(x), "13.813981595420427651920913129985410317982858021"),
    "digamma": (lambda x: -x.digamma(), "3.132033780020806322996419074287268854155428296"),
    "polynomial evaluation": (lambda x: arb_poly([1, x, 2]).evaluate([x], "iter")[0], Fraction(4, 3)),
    "polynomial call": (lambda x: arb_poly([1, x, 2])(x), Fraction(4, 3)),
    "matrix over an integer": (lambda x: (arb_mat(2, 1, [1, x]) / 7).entries()[1], Fraction(1, 21)),
    "matrix product": (lambda x: (arb_mat([[x, 1]]) * arb_mat([[x], [x]]))[0, 0], Fraction(4, 9)),
    "dft": (lambda x: acb.dft([x, x, arb(0)])[1].real, Fraction(1, 6)),
    "dft of complex values": (lambda x: acb.dft([arb(0), acb(0, x), arb(0), arb(1)])[1].real, _THIRD),
    "cos_pi_fmpq beyond a half turn": (lambda x: arb.cos_pi_fmpq(fmpq(5, 3)) * x, Fraction(1, 6)),
    "complex power": (lambda x: (acb(x, 1).log() * 2).exp().imag, Fraction(2, 3)),
    "complex abs": (lambda x: abs(acb(3 * x, 4 * x)), Fraction(5, 3)),
    "complex *": (lambda x: (-acb(x, 1) * acb(-2, x)).imag, Fraction(17, 9)),
    "complex /": (lambda x: (1 / acb(x, -1)).imag, Fraction(9, 10)),
}


@cache
def check_library() -> None:
    for name, (function, value) in (_AT_A_THIRD | _REAL_AT_A_THIRD).items():
        _require(name, _encloses, function, value)
    for name, (function, value) in _AT_A_THIRD.items():
        _require(f"complex {name}", _encloses, partial(_real_part, function), value)
    _require("rounding outward", lambda: _rounds_outward(_THIRD) and _rounds_outward(-_THIRD))
    _require("comparison", _compares_for_certain)
    _require("log across its cut", lambda: not acb(-1, arb(0, 1)).log(analytic=True).is_finite())
    _require("is_prime", lambda: fmpz(2**61 - 1).is_prime() and not fmpz(3825123056546413051).is_prime())
    _require("moebius_mu", lambda: [int(fmpz(n).moebius_mu()) for n in (1, 6, 12, 30)] == [1, 1, 0, -1])


@cache
def check_complex_matrices() -> None:
    """What only the plane uses."""

    def block(x: arb) -> arb:  # Large enough for the algorithm that large products use.
        left = acb_mat(48, 48, [acb(x, 1)] * 48**2)
        entry: acb = (left * left.transpose().conjugate() * -x + left)[47, 0]
        return -entry.real

    trials: dict[str, tuple[Callable[[arb], arb], Fraction | str]] = {
        "complex matrix product": (
            lambda x: (acb_mat([[acb(x, 1), 2]]) * acb_mat([[acb(1, x)], [x]]))[0, 0].imag,
            Fraction(10, 9),
        ),
        "large complex matrix product": (block, Fraction(157, 9)),
        "complex polynomial call": (lambda x: arb_poly([1, x, 3])(acb(x, 1)).imag, Fraction(7, 3)),
        "complex abs_upper": (lambda x: acb(3 * x, 4 * x).abs_upper().union(arb(0)), Fraction(5, 3)),
        "conjugate": (lambda x: -acb(1, x).conjugate().imag, _THIRD),
        "complex log": (lambda x: acb(1, x).log(analytic=True).imag, _AT_A_THIRD["atan"][1]),
        "complex exp": (lambda x: acb(0, x).exp().imag, _AT_A_THIRD["sin"][1]),
        "sin_pi_fmpq": (lambda x: arb.sin_pi_fmpq(fmpq(3, 10)), _REAL_AT_A_THIRD["cos_pi_fmpq"][1]),
    }
    for name, trial in trials.items():
        _require(name, _encloses, *trial)


def dft(values: Sequence[arb | acb]) -> list[acb]:
    """`acb.dft`. FLINT chooses an algorithm by the factors of the length, so each length is tried before its use."""
    _require(f"dft of length {len(values)}", _transforms_a_ramp, len(values))
    transform: list[acb] = acb.dft(values)
    return transform


@cache
def _transforms_a_ramp(n: int) -> bool:
    """With w = exp(−2πik/n), the sum of (j + 1)·w^j over j < n is n·(i·cot(πk/n) − 1)/2, or n(n + 1)/2 for k = 0."""
    with ctx.workprec(128):
        found = [acb.dft([step * (j + 1) for j in range(n)]) for step in (acb(x, 2 * x) for x in _thirds())]
    with ctx.workprec(256):
        sums = [acb(n + 1), *(acb(-1, arb.cos_pi_fmpq(fmpq(k, n)) / arb.sin_pi_fmpq(fmpq(k, n))) for k in range(1, n))]
        exact = [value * acb(n, 2 * n) / 6 for value in sums]
    return all(a.is_finite() and a.contains(b) for row in found for a, b in zip(row, exact, strict=True))


def _require(name: str, holds: Callable[..., object], *arguments: object) -> None:
    with suppress(ArithmeticError, AttributeError, TypeError, ValueError):
        if holds(*arguments):
            return
    raise InputError(
        f"python-flint {flint.__version__} gets the operation {name!r} wrong on this machine, so nothing can "
        "be proved with it; install another version with: pip install --upgrade python-flint"
    )


def _real_part(function: Callable[[acb], acb], x: arb) -> arb:
    return function(acb(x)).real


def _exact(value: arb) -> Fraction:
    mantissa, exponent = value.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _ends(value: arb) -> tuple[Fraction, Fraction]:
    return _exact(value.mid()) - _exact(value.rad()), _exact(value.mid()) + _exact(value.rad())


def _thirds() -> tuple[arb, arb]:
    """A tight ball around 1/3, and a wide one that has it near an end."""
    third, step = arb(fmpq(1, 3)), arb((1, -20))
    return third, third + arb(step, step)


def _encloses(function: Callable[[arb], arb], value: Fraction | str) -> bool:
    low = Fraction(value)
    high = low + Fraction(1, 10**_PLACES) if isinstance(value, str) else low
    with ctx.workprec(96):
        results = [_ends(function(x)) for x in _thirds()]
    return all(left <= low and high <= right for left, right in results)


def _rounds_outward(value: Fraction) -> bool:
    with ctx.workprec(200):
        x = arb(fmpq(value.numerator, value.denominator))
    with ctx.workprec(64):
        return (
            _exact(x.lower()) < value < _exact(x.upper())
            and _exact(x.abs_lower()) < abs(value) < _exact(x.abs_upper())
            and _ends(+x)[0] < value < _ends(+x)[1]
        )


def _compares_for_certain() -> bool:
    unsure = [(x < 0, x <= 0, x > 0, x >= 0) for x in (arb(1, 2), arb(-1, 2), arb.nan())]
    lost = arb.nan(), arb.nan().upper().max(arb(1)), arb(1).max(arb.nan().upper())
    return not any(map(any, unsure)) and not any(map(arb.is_finite, lost)) and bool(arb(3, 2) > 0)
