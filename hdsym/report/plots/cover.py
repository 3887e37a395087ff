"""Nested covers of the limit set: its hull in each state, and the images of those under words of each length."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdsym.checker.line.hulls import reached_from
from hdsym.checker.line.power_sums import first_digit
from hdsym.checker.proof import CheckedSystem
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.search import doubles
from hdsym.search.doubles import Array

Indices = NDArray[np.int64]
Span = tuple[float, float]
_PIXELS = 4000  # Gaps below this part of the set's extent are closed.
_HULL_STEPS = 40
_REFINED_MEMBERS, _DRAWN_MEMBERS = 80, 3000


class IntervalCover(NamedTuple):
    """The intervals [low, high], each in a state."""

    states: Indices
    low: Array
    high: Array


def span(interval: Interval) -> Span:
    return doubles.constant(interval[0]), doubles.constant(interval[1])


@lru_cache(maxsize=256)
def first_indices(family: BranchFamily, count: int) -> list[int]:
    """The first n of a tail: `count` of them, unless it has fewer or they grow past all use."""
    found, n = list[int](), first_digit(family.alphabet, family.cutoff)
    while n and len(found) < count and (not found or n <= found[0] << 40):
        found.append(n)
        n = first_digit(family.alphabet, n + 1)
    return found


def _merged(cover: IntervalCover, gaps: Array) -> IntervalCover:
    """Join the intervals of each state that are no further apart than that state's gap."""
    # Sweep over the starts and the ends: an interval of the union begins and ends where none is open.
    count = len(cover.states)
    points = np.concatenate([cover.low, cover.high + gaps[cover.states]])
    # Adding a wide gap can round different ends to one point, so the ends themselves break ties.
    order = np.lexsort((np.concatenate([cover.low, cover.high]), points, np.tile(cover.states, 2)))
    steps = np.where(order < count, 1, -1)
    open_after = np.cumsum(steps)
    first, last = order[(open_after == 1) & (steps == 1)], order[open_after == 0] - count
    return IntervalCover(cover.states[first], cover.low[first], cover.high[last])


def _between(states: Indices, one: Array, other: Array) -> IntervalCover:
    """The ends may have a row for each member of a family."""
    states = np.broadcast_to(states, one.shape)
    return IntervalCover(states.ravel(), np.minimum(one, other).ravel(), np.maximum(one, other).ravel())


def _images(branch: AnyBranch, cover: IntervalCover) -> Iterator[IntervalCover]:
    """Of a family, the first members map each interval, the next only the hull, and the rest share one image."""
    if isinstance(branch, Branch):
        yield _between(cover.states, doubles.image(branch, cover.low), doubles.image(branch, cover.high))
        return
    n, states = first_indices(branch, _DRAWN_MEMBERS), np.unique(cover.states)
    low, high = (np.full((1, len(states)), end) for end in (cover.low.min(), cover.high.max()))
    yield _between(cover.states, *(doubles.image(branch, ends[None], n[:_REFINED_MEMBERS]) for ends in cover[1:]))
    yield _between(states, *(doubles.image(branch, ends, n[_REFINED_MEMBERS:]) for ends in (low, high)))
    if (largest := branch.alphabet.largest()) != n[-1]:
        end = doubles.image(branch, high, [largest]) if largest else np.full_like(high, doubles.constant(branch.limit))
        yield _between(states, doubles.image(branch, low, n[-1:]), end)


def covers(system: CheckedSystem, levels: int) -> dict[str, list[Array]]:
    """For each interval that meets the limit set, and each level, the rows [low, high] of the cover."""
    # Only in the states after a cycle can a word be continued inward for ever.
    states = np.array(reached_from(system.components, system.shift), dtype=np.int64)
    if not len(states):
        return {}
    names, size = list(system.ifs.intervals), len(system.shift.interval)
    home = np.array([names.index(name) for name in system.shift.interval])
    targets: dict[AnyBranch, Indices] = defaultdict(lambda: np.full(size, -1))  # By the state that it leaves.
    for state in states:
        for symbol, target in system.shift.transitions[state].items():
            targets[system.shift.branches[symbol]][state] = target

    def step(cover: IntervalCover, gaps: Array) -> IntervalCover:
        parts = []
        for branch, following in targets.items():
            kept = following[cover.states] >= 0
            moved = IntervalCover(following[cover.states[kept]], cover.low[kept], cover.high[kept])
            parts += [_merged(part, gaps) for part in _images(branch, moved)]
        return _merged(IntervalCover(*map(np.concatenate, zip(*parts, strict=True))), gaps)

    cover = IntervalCover(states, *np.array([span(system.domain(state)) for state in states]).T)
    extents = np.array([high - low for low, high in map(span, system.ifs.intervals.values())])
    for _ in range(_HULL_STEPS):
        cover, length = step(cover, extents[home]), (cover.high - cover.low).sum()
        if (cover.high - cover.low).sum() >= (1 - 1e-4) * length:
            break
    hulls = _merged(cover._replace(states=home[cover.states]), extents)
    extents[hulls.states] = hulls.high - hulls.low
    found: dict[str, list[Array]] = {names[index]: [] for index in hulls.states}
    for level in range(levels):
        cover = step(cover, extents[home] / _PIXELS) if level else cover
        union = _merged(cover._replace(states=home[cover.states]), extents / _PIXELS)
        for index in hulls.states:
            found[names[index]].append(np.column_stack(union[1:])[union.states == index])
    return found
