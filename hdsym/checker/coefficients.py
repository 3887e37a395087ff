"""Polynomials as lists of coefficients from the constant up.

The scalars may be integers, Fractions, or real or complex balls. A product here is a loop, and never FLINT's.
"""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

Scalar = Any
Polynomial = Sequence[Scalar]  # Never empty.


def add(left: Polynomial, right: Polynomial) -> list[Scalar]:
    return [u + v for u, v in zip_longest(left, right, fillvalue=0)]


def subtract(left: Polynomial, right: Polynomial) -> list[Scalar]:
    return [u - v for u, v in zip_longest(left, right, fillvalue=0)]


def multiply(left: Polynomial, right: Polynomial) -> list[Scalar]:
    if len(left) > len(right):
        left, right = right, left
    product = [left[0] * v for v in right]
    for shift, u in enumerate(left[1:], 1):
        product.append(0)
        product[shift:] = [old + u * v for old, v in zip(product[shift:], right, strict=True)]
    return product


def differentiate(polynomial: Polynomial) -> list[Scalar]:
    return [k * value for k, value in enumerate(polynomial)][1:] or [0 * polynomial[0]]


def evaluate(polynomial: Polynomial, point: Scalar) -> Scalar:
    value = polynomial[-1]
    for coefficient in reversed(polynomial[:-1]):
        value = value * point + coefficient
    return value


def substitute(g: Polynomial, top: Polynomial, bottom: Polynomial) -> list[Scalar]:
    """p = bottom^m · g(top/bottom), where m = len(g) − 1, by Horner's rule."""
    result, power = [g[-1]], [1]
    for coefficient in reversed(g[:-1]):
        power = multiply(bottom, power)
        result = add(multiply(top, result), [coefficient * value for value in power])
    return result


def translated(polynomial: Polynomial, point: Scalar) -> list[Scalar]:
    """The Taylor coefficients at the point, by Horner's rule."""
    result = list(polynomial)
    for start in range(len(result) - 1):
        for k in reversed(range(start, len(result) - 1)):
            result[k] = result[k] + result[k + 1] * point
    return result
