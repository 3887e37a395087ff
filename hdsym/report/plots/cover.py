"""Nested covers of the limit set: its hull in each state, and the images of those under words of each length."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hdsym.checker.proof import CheckedSystem
from hdsym.model.ifs import AnyBranch, Branch
from hdsym.report.plots import floats
from hdsym.report.plots.floats import Indices
from hdsym.search.doubles import Array

_PIXELS = 4000  # Gaps below this part of the set's extent are closed.
_HULL_STEPS = 40
_REFINED_DIGITS, _DRAWN_DIGITS = 80, 3000


class Cover(NamedTuple):
    """The intervals [low, high], each in a state."""

    states: Indices
    low: Array
    high: Array


def _merged(cover: Cover, gaps: Array) -> Cover:
    """Join the intervals of each state that are no further apart than that state's gap."""
    # Sweep over the starts and the ends: an interval of the union begins and ends where none is open.
    count = len(cover.states)
    points = np.concatenate([cover.low, cover.high + gaps[cover.states]])
    # Adding a wide gap can round different ends to one point, so the ends themselves break ties.
    order = np.lexsort((np.concatenate([cover.low, cover.high]), points, np.tile(cover.states, 2)))
    steps = np.where(order < count, 1, -1)
    open_after = np.cumsum(steps)
    first, last = order[(open_after == 1) & (steps == 1)], order[open_after == 0] - count
    return Cover(cover.states[first], cover.low[first], cover.high[last])


def _joined(covers: list[Cover]) -> Cover:
    states, low, high = (np.concatenate(arrays) for arrays in zip(*covers, strict=True))
    return Cover(states, low, high)


def _between(states: Indices, one: Array, other: Array) -> Cover:
    """The ends may have a row for each digit of a tail."""
    states = np.broadcast_to(states, one.shape)
    return Cover(states.ravel(), np.minimum(one, other).ravel(), np.maximum(one, other).ravel())


def _images(entry: AnyBranch, cover: Cover) -> Iterator[Cover]:
    if isinstance(entry, Branch):
        yield _between(cover.states, floats.image(entry, cover.low), floats.image(entry, cover.high))
        return
    digits, states = floats.tail_digits(entry, _DRAWN_DIGITS), np.unique(cover.states)
    near, far = digits[:_REFINED_DIGITS], digits[_REFINED_DIGITS:]
    yield _between(cover.states, *(floats.tail_images(entry, near, ends) for ends in cover[1:]))
    hull = [np.full(len(states), end) for end in (cover.low.min(), cover.high.max())]
    yield _between(states, *(floats.tail_images(entry, far, ends) for ends in hull))
    if len(digits) == _DRAWN_DIGITS or entry.alphabet.largest() is None:
        largest = entry.alphabet.largest()
        start = floats.tail_images(entry, digits[-1:], hull[0])
        yield _between(states, start, floats.tail_images(entry, [largest], hull[1]) if largest else 0 * start)


def _after_a_cycle(system: CheckedSystem) -> list[int]:
    """Only in these states can a word be continued inward for ever."""
    states = [state for component in system.components for state in component]
    seen = set(states)
    for state in states:  # The list grows as the loop runs.
        fresh = set(system.shift.transitions[state].values()) - seen
        seen |= fresh
        states += fresh
    return states


def covers(system: CheckedSystem, levels: int) -> dict[str, list[Array]]:
    """For each interval that meets the limit set, and each level, the rows [low, high] of the cover."""
    states = np.array(_after_a_cycle(system), dtype=np.int64)
    if not len(states):
        return {}
    names, size = list(system.ifs.intervals), len(system.shift.interval)
    home = np.array([names.index(name) for name in system.shift.interval])
    live = set(states.tolist())
    moves = floats.moves(system, lambda state, _: state in live)

    def step(cover: Cover, gaps: Array) -> Cover:
        parts = []
        for entry, (sources, targets) in moves.items():
            following = np.full(size, -1)
            following[sources] = targets
            kept = following[cover.states] >= 0
            moved = Cover(following[cover.states[kept]], cover.low[kept], cover.high[kept])
            parts += [_merged(part, gaps) for part in _images(entry, moved)]
        return _merged(_joined(parts), gaps)

    ends = np.array([floats.span(interval) for interval in system.ifs.intervals.values()])
    cover, extents = Cover(states, ends[home[states], 0], ends[home[states], 1]), ends[:, 1] - ends[:, 0]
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
