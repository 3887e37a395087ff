"""A system in double precision."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from hdsym.checker.evaluation import map_and_derivative
from hdsym.checker.proof import CheckedSystem
from hdsym.model.alphabet import primes_below
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.search.doubles import Array, constant, evaluate

Indices = NDArray[np.int64]
Span = tuple[float, float]


def span(interval: Interval) -> Span:
    return constant(interval[0]), constant(interval[1])


def tail_digits(tail: BranchFamily, count: int) -> list[int]:
    """The first digits of a tail: `count` of them, unless it has fewer or they grow past all use."""
    alphabet, cutoff = tail.alphabet, tail.cutoff
    digits: set[int] = set()
    for part in (part.starting_at(cutoff) for part in alphabet.progressions):
        digits.update(part.below(part.first + count * part.step))
    digits.update(base**n for base in alphabet.bases for n in range(1, 65))
    if alphabet.power:
        start = int(cutoff ** (1 / alphabet.power))
        digits.update(n**alphabet.power for n in range(start, start + count + 2))
    if alphabet.primes:
        digits.update(primes_below(cutoff + 20 * count + 200))
    ordered = sorted(digit for digit in digits if digit >= cutoff)[:count]
    return [digit for digit in ordered if digit <= ordered[0] << 40]


def tail_images(tail: BranchFamily, digits: list[int], x: Array) -> Array:
    """A row for each digit."""
    return np.array([image(tail.member(digit), x) for digit in digits])


def image(branch: Branch, x: Array) -> Array:
    return evaluate(map_and_derivative(branch)[0], x)


def slope(branch: Branch, x: Array) -> Array:
    return evaluate(map_and_derivative(branch)[1], x)


def moves(system: CheckedSystem, keep: Callable[[int, int], bool]) -> dict[AnyBranch, tuple[Indices, Indices]]:
    """For each entry, the sources and the targets of those of its transitions that are kept."""
    pairs: dict[int, list[tuple[int, int]]] = {}
    for state, row in enumerate(system.shift.transitions):
        for entry, target in row.items():
            if keep(state, target):
                pairs.setdefault(entry, []).append((state, target))
    arrays = {entry: np.array(found) for entry, found in pairs.items()}
    return {system.shift.branches[entry]: (both[:, 0], both[:, 1]) for entry, both in arrays.items()}
