"""A few weighted points that stand for a row or a quadrant of points w, in sums of |w|^(−2t)·g(1/w) with g smooth.

Near the pole, at w = 0, the points are their own. Blocks that are far from it take Gauss's rule for equally spaced
points. Towards infinity g is interpolated in 1/n, and in n/m for a quadrant, and Hurwitz's function gives the moments.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat, ctx

from hdsym.checker.line.tails import weights_from

Array = np.ndarray
_GAUSS, _FAR_NODES, _BITS = 8, 12, 256
_LEAST_START, _START_FACTOR, _MOST_RATIO = 12, 4, 16


class Rule(NamedTuple):
    points: Array
    weights: Callable[[float], Array]  # They depend on t.


class Scales(NamedTuple):
    """The points move by up to `blur`. g changes by a factor e where 1/w changes by 1/`steepness`."""

    blur: float
    steepness: float


def rules(first: complex, steps: Sequence[complex], scales: Scales) -> Iterator[Rule]:
    """For the points that are `first` plus any natural multiples of the one or two steps."""
    if len(steps) == 1:
        origin = round((first / steps[0]).real)  # So that w/step is n, up to a small number and an imaginary one.
        start = max(origin, _start(first - origin * steps[0], steps, scales))
        yield from _block(first, steps, [start - origin], scales)
        yield Rule(first + (start / _nodes(_FAR_NODES) - origin) * steps[0], partial(_row_weights, start))
    else:
        short, long = sorted(steps, key=abs)
        yield from _quadrant(first, short, long, scales)


def _quadrant(first: complex, short: complex, long: complex, scales: Scales) -> Iterator[Rule]:
    """Far out, a much shorter step is taken `count` at a time, and Gauss's rule sums over the remainders."""
    count = round(ratio) if (ratio := abs(long / short)) > _MOST_RATIO else 1
    steps, (remainders, weights) = (short * count, long), _gauss(count)
    start = _start(first, steps, scales)
    yield from _block(first, (short, long), [start * count, start], scales)
    for closed, (d, e) in enumerate((steps, steps[::-1])):  # The octants n < m, and m ≤ n.
        pole = -2 * d / e - 1
        decay = max(abs(pole + side * (pole * pole - 1) ** 0.5) for side in (1, -1))
        nodes = min(math.ceil(27 / math.log(decay)), 80)
        points = np.outer(start / _nodes(_FAR_NODES), d + e * _nodes(nodes))
        points = np.add.outer(first + remainders * short, points).ravel()
        yield Rule(points, partial(_octant_weights, start, nodes, closed, weights))


def _start(offset: complex, steps: Sequence[complex], scales: Scales) -> int:
    """Where the interpolation in 1/n begins."""
    least = min(map(abs, steps)) * (abs(sum(step / abs(step) for step in steps)) / len(steps))
    return math.ceil(max(_LEAST_START, (_START_FACTOR * (abs(offset) + scales.blur) + scales.steepness / 8) / least))


def _block(first: complex, steps: Sequence[complex], counts: Sequence[int], scales: Scales) -> Iterator[Rule]:
    """Halve it until it is short, or small beside its distance from the pole."""
    if not all(counts):
        return
    sides = [(count - 1) * step for count, step in zip(counts, steps, strict=True)]
    length = sum(map(abs, sides))
    distance = abs(first + sum(sides) / 2) - length / 2 - scales.blur
    if max(counts) <= _GAUSS or (distance > 1.5 * length and distance**2 > scales.steepness * length / 4):
        points, weights = np.array([first]), np.ones(1)
        for step, (nodes, own) in zip(steps, map(_gauss, counts), strict=True):
            points, weights = np.add.outer(points, nodes * step).ravel(), np.outer(weights, own).ravel()
        yield Rule(points, lambda _: weights)
        return
    axis = max(range(len(counts)), key=lambda k: (counts[k] > _GAUSS, abs(sides[k])))
    half = counts[axis] // 2
    for skipped, count in ((0, half), (half, counts[axis] - half)):
        yield from _block(first + skipped * steps[axis], steps, [*counts[:axis], count, *counts[axis + 1 :]], scales)


@lru_cache(maxsize=256)
def _gauss(count: int) -> tuple[Array, Array]:
    """Nodes and weights for a sum over 0, 1, ..., count − 1, from the recurrence of Gram's polynomials."""
    if count <= _GAUSS:
        return np.arange(count), np.ones(count)
    k = np.arange(1, _GAUSS)
    nodes, vectors = np.linalg.eigh(np.diag(k * np.sqrt((float(count) ** 2 - k * k) / (16 * k * k - 4)), -1))
    return nodes + (count - 1) / 2, count * vectors[0] ** 2


def _nodes(count: int) -> Array:
    """Chebyshev's points in [0, 1], in the order of `weights_from`."""
    return np.cos(np.pi * (2 * np.arange(count) + 1) / (4 * count)) ** 2


def _far_weights(start: int, t: float, moments: Sequence[arb]) -> Array:
    """Those of the points start/node. Moment j is that of n^(−2t−j)."""
    weights = weights_from([moment * start**j for j, moment in enumerate(moments)])
    return np.asarray(np.array(list(map(float, weights))) * (start / _nodes(_FAR_NODES)) ** (2 * t))


@lru_cache(maxsize=4096)
def _zeta(t: float, shift: int, start: int) -> arb:
    with ctx.workprec(_BITS + (abs(shift) + 4) * start.bit_length()):
        return (2 * arb(t) + shift).zeta(start).mid()


@lru_cache(maxsize=1024)
def _row_weights(start: int, t: float) -> Array:
    with ctx.workprec(_BITS):
        return _far_weights(start, t, [_zeta(t, j, start) for j in range(_FAR_NODES)])


@lru_cache(maxsize=16)
def _faulhaber(nodes: int, closed: int) -> arb_mat:
    """The weights for Σ over n < m, or n ≤ m, of a polynomial in n/m. Row j is their coefficient of m^(1−j)."""
    rows = [[math.comb(k + 1, j) * arb.bernoulli(j) / (k + 1) * (j <= k) for k in range(nodes)] for j in range(nodes)]
    rows[1] = [value + closed for value in rows[1]]
    return arb_mat(list(map(weights_from, rows)))


def _octant_weights(start: int, nodes: int, closed: int, factors: Array, t: float) -> Array:
    with ctx.workprec(_BITS + 4 * nodes):
        sums = arb_mat([[_zeta(t, j + k - 1, start) for k in range(nodes)] for j in range(_FAR_NODES)])
        columns = (sums * _faulhaber(nodes, closed)).transpose().tolist()
        return np.outer(factors, np.transpose([_far_weights(start, t, column) for column in columns])).ravel()
