"""The exact values of sines and cosines (section 8)."""

from gmpy2 import mpq

from hdsym.referee.core.basics import provides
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


@provides("values of waves")
def simpler_wave(unknown: Formula) -> Formula | None:
    """The values at the multiples of pi/8, pi/10 and pi/12, and at negative constants."""
    (u,), is_cosine = unknown.parts, unknown.op is COS
    if not u.constant:
        return None
    k = next(enclosures(u * 120 / PI + HALF)).scaled(0)[0]
    if (value := known_sine(k + 60 * is_cosine)) and equal(u, PI * mpq(k, 120)):
        return value
    return (1 if is_cosine else -1) * make(unknown.op, -u) if plainly_nonzero(u) and u < 0 else None


@provides("waves as roots")
def wave_as_root(unknown: Formula, others: list[Formula]) -> tuple[Formula, int, int] | None:
    """sin u is a square root of 1 - cos(u)^2, and conversely. That helps only if the other is among the unknowns."""
    for other in others:
        if {unknown.op, other.op} == {SIN, COS} and equal(unknown.parts[0], other.parts[0]):
            return 1 - other * other, 1, 2
    return None
