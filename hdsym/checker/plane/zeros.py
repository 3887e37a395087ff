"""Discs about the zeros of a polynomial."""

from collections.abc import Callable, Sequence
from itertools import combinations
from math import prod

from flint import acb, arb, arb_poly, ctx

from hdsym.checker.balls import greatest, plus_or_minus


def evaluator(coefficients: Sequence[acb]) -> Callable[[acb], acb]:
    """The polynomial as a function. It is quicker than Horner's rule in Python, and multiplies no polynomials."""
    re, im, i = arb_poly([c.real for c in coefficients]), arb_poly([c.imag for c in coefficients]), acb(0, 1)
    return lambda z: re(z) + i * im(z)


def corrections(coefficients: Sequence[acb], points: Sequence[acb]) -> list[acb]:
    p = evaluator(coefficients)
    return [
        p(z) / prod((z - other for k, other in enumerate(points) if k != i), start=coefficients[-1])
        for i, z in zip(range(len(coefficients) - 1), points, strict=True)
    ]


def zeros_near(coefficients: Sequence[acb], points: Sequence[acb]) -> list[acb]:
    """Balls that together hold every zero. One that meets no other holds exactly one, which is simple.

    There is a point z_i for each of the n zeros. With e_i = p(z_i)/(p_n·Π (z_i − z_k)), p/p_n is the characteristic
    polynomial of diag(z_i) − (e_i)·(1, …, 1), so Gershgorin's discs have radii of at most n·|e_i| about the z_i. A ball
    is not finite if two points are equal, or if p_n may be 0.
    """
    radii = [plus_or_minus(abs(e) * len(points)) for e in corrections(coefficients, points)]
    return [z + acb(radius, radius) for z, radius in zip(points, radii, strict=True)]


def are_apart(balls: Sequence[acb]) -> bool:
    return all(map(acb.is_finite, balls)) and all(abs(a - b) > 0 for a, b in combinations(balls, 2))


def guess_zeros(coefficients: Sequence[acb], bits: int, near: Sequence[acb] = ()) -> list[acb]:
    """Only a guess: by Weierstrass's iteration, from `near` or from a spiral."""
    n, middles = len(coefficients) - 1, [each.mid() for each in coefficients]
    size = greatest((abs(each / middles[-1]) + arb((1, -ctx.prec))).root(n - k) for k, each in enumerate(middles[:-1]))
    points = list(near) or [(size * (k + n) / n * acb(0, arb(6 * k + 2) / n).exp()).mid() for k in range(n)]
    for _ in range(12 if near else 4 * bits + 16 * n):
        steps = corrections(middles, points)
        points = [(z - e).mid() for z, e in zip(points, steps, strict=True)]
        least = size * arb((1, -ctx.prec))
        if not any(abs(e) > (abs(z) + least) * arb((1, -bits)) for z, e in zip(points, steps, strict=True)):
            break
    return points
