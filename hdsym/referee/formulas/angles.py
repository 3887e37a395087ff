"""The exact values of sines and cosines (section 8)."""

from fractions import Fraction
from itertools import islice

from gmpy2 import mpq

from hdsym.referee.core.basics import need, provides
from hdsym.referee.formulas.expressions import HALF, Formula, enclosures, equal, make, number, plainly_nonzero
from hdsym.referee.formulas.trigonometry import COS, PI, SIN

# Twice the cosine of 2k pi/120 is a + b sqrt(c), for these k up to 30.
DOUBLE_ANGLES = {0: (2, 0, 1), 10: (0, 1, 3), 12: (HALF, HALF, 5), 15: (0, 1, 2), 20: (1, 0, 1), 24: (-HALF, HALF, 5)}
DOUBLE_ANGLES[30] = 0, 0, 1


def known_sine(k: int) -> Formula | None:
    """sin(k pi/120), from 4 sin(u)^2 = 2 - 2 cos(2u)."""
    acute = min(k % 120, -k % 120)
    if not (row := DOUBLE_ANGLES.get(min(acute, 60 - acute))):
        return None
    twice = row[0] + row[1] * number(row[2]) ** HALF
    return (2 - twice if acute <= 30 else 2 + twice) ** HALF * (HALF if k % 240 < 120 else -HALF)


@provides("rational angles")
def rational_angle(wave: Formula) -> mpq | None:
    """r, for the sine or cosine of r pi. It is guessed, and then proved."""
    if wave.op not in (SIN, COS) or not wave.constant:
        return None
    need("rational angles")  # so that an assembled referee has this module
    near = next(islice(enclosures(wave.parts[0] / PI), 1, None)).lo
    guess = mpq(Fraction(*map(int, near.as_integer_ratio())).limit_denominator(2**16))
    return guess if equal(wave.parts[0], PI * guess) else None


@provides("values of waves")
def simpler_wave(unknown: Formula) -> Formula | None:
    """The values at the multiples of pi/8, pi/10 and pi/12, and at negative constants."""
    (u,), is_cosine = unknown.parts, unknown.op is COS
    r = rational_angle(unknown)
    if r is not None and 120 % r.denominator == 0 and (value := known_sine(int(120 * r) + 60 * is_cosine)):
        return value
    return (1 if is_cosine else -1) * make(unknown.op, -u) if plainly_nonzero(u) and u < 0 else None


@provides("waves as roots")
def wave_as_root(unknown: Formula, others: list[Formula]) -> tuple[Formula, int, int] | None:
    """sin u is a square root of 1 - cos(u)^2, and conversely. That helps only if the other is among the unknowns."""
    for other in others:
        if {unknown.op, other.op} == {SIN, COS} and equal(unknown.parts[0], other.parts[0]):
            return 1 - other * other, 1, 2
    return None
