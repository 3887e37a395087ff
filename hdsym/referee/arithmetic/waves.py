"""pi, and the sine and cosine of an interval."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from math import factorial

from gmpy2 import mpfr, mpq

from hdsym.referee.arithmetic.intervals import TRIALS, Cases, Interval, wrong_roundings
from hdsym.referee.core.basics import DOWN, UP


def interval_pi() -> Interval:
    return Interval(DOWN.const_pi(), UP.const_pi())


def wave(down: Callable[..., mpfr], up: Callable[..., mpfr], phase: mpq, u: Interval) -> Interval:
    """sin and cos are monotone between the points (k + phase) pi, where they are (-1)^k."""
    result = Interval(min(map(down, u.ends())), max(map(up, u.ends())))
    turns = u / interval_pi() - Interval.of(phase)
    first = turns.scaled(0)[0]
    peaks = [Interval.of(-1 if k % 2 else 1) for k in range(first, first + 3) if turns.lo <= k <= turns.hi]
    return reduce(Interval.hull, peaks, result)


interval_sin, interval_cos = partial(wave, DOWN.sin, UP.sin, mpq(1, 2)), partial(wave, DOWN.cos, UP.cos, mpq(0))


def taylor_sum(z: Fraction, first: int, step: int, side: int, divisor: Callable[[int], int]) -> Fraction:
    """Right to within 2^-200, for 0 < z <= 1/4."""
    p, q = z.as_integer_ratio()
    terms = (side**i * (p**k << 220) // (q**k * divisor(k)) for i, k in enumerate(range(first, 104, step)))
    return Fraction(sum(terms), 2**220)


def wave_cases(x: Fraction, _: Fraction) -> Cases:
    yield "sin", (x,), taylor_sum(x, 1, 2, -1, factorial)
    yield "cos", (x,), taylor_sum(x, 0, 2, -1, factorial)
    fifth, rest = (taylor_sum(Fraction(1, n), 1, 2, -1, int) for n in (5, 239))
    yield "const_pi", (), 16 * fifth - 4 * rest


TRIALS.append(partial(wrong_roundings, wave_cases))
