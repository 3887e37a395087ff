"""The two word lists for a threshold. The tree is the checker's own, grown first where that narrows the bounds most."""

import heapq
import math
from collections.abc import Collection, Iterable
from functools import cached_property

from hdsym.checker.spectrum import GROWN_WORDS, ROOTS, Span, children, value_range
from hdsym.model.spectrum import WORD_LENGTH, MarkedWord
from hdsym.search.spectrum_floats import Measure, Subshift

_GAIN_PER_ROUND = 8  # The measure goes stale as words are forbidden, so it is renewed after this much progress.
_GROWTH_PER_ROUND = 200  # Or after this many new words, or half as many as there were.


def _one_of_pair(word: str) -> str:
    return min(word, word[::-1])


def _holds_any(text: str, words: Collection[str]) -> bool:
    """Each word stands for its reversal too."""
    return any(any(map(either.__contains__, words)) for either in (text, text[::-1]))


def _irredundant(words: Iterable[str]) -> tuple[str, ...]:
    """The words that contain no other, one of each pair of reversals, shortest first."""
    kept: list[str] = []
    for word in sorted(set(map(_one_of_pair, words)), key=lambda word: (len(word), word)):
        if not _holds_any(word, kept):
            kept.append(word)
    return tuple(kept)


class WordLists:
    """One stage of the growth. The tree is symmetric, so only one of each pair of mirror images is kept."""

    def __init__(
        self, threshold: Span, high: Iterable[MarkedWord] = (), undecided: Iterable[MarkedWord] = ROOTS, grown: int = 2
    ) -> None:
        self.threshold, self.grown = threshold, grown
        marked = {_one_of_pair(word.digits): word for word in high}
        self.outer = tuple(marked[word] for word in _irredundant(marked))
        self.undecided = [word for word in undecided if not _holds_any(word.digits, marked)]

    @cached_property
    def inner(self) -> tuple[str, ...]:
        return _irredundant(word.digits for word in (*self.outer, *self.undecided))

    @cached_property
    def outer_shift(self) -> Subshift:
        return Subshift(word.digits for word in self.outer)

    @cached_property
    def inner_shift(self) -> Subshift:
        return Subshift(self.inner)

    @cached_property
    def measure(self) -> Measure:
        return Measure(self.outer_shift)

    @cached_property
    def _weights(self) -> list[float]:
        return [self.measure.of(word.digits) for word in self.undecided]

    @property
    def doubt(self) -> float:
        """The measure of the undecided words, which is about the distance between the two bounds on d."""
        return math.fsum(self._weights)

    @property
    def size(self) -> int:
        """The digits in the inner list. Its automaton has about as many states."""
        return sum(map(len, self.inner))

    def refined(self, goal: float) -> "WordLists | None":
        """The next stage, whose doubt need not go below the goal. None if a checker would not follow it."""
        heap = [(-weight, word) for weight, word in zip(self._weights, self.undecided, strict=True)]
        heapq.heapify(heap)
        high, forbidden = list(self.outer), [word.digits for word in self.outer]
        doubt, goal, grown = self.doubt, max(goal, self.doubt / _GAIN_PER_ROUND), self.grown
        most_words = (len(high) + len(heap)) * 3 // 2 + _GROWTH_PER_ROUND
        while heap and doubt > goal and len(high) + len(heap) < most_words:
            minus_weight, parent = heapq.heappop(heap)
            doubt += minus_weight
            for word in children(parent):
                if parent.left == parent.right and word.left > word.right:
                    continue
                grown += 2
                if grown > GROWN_WORDS or len(word.digits) > WORD_LENGTH.most:
                    return None
                least, greatest = value_range(word)
                if greatest <= self.threshold[0] or _holds_any(word.digits, forbidden):
                    continue
                if least > self.threshold[1]:
                    high.append(self._shortened(word))
                    forbidden.append(high[-1].digits)
                else:
                    weight = self.measure.of(word.digits)
                    doubt += weight
                    heapq.heappush(heap, (-weight, word))
        return WordLists(self.threshold, high, (word for _, word in heap), grown) if grown > self.grown else None

    def _shortened(self, word: MarkedWord) -> MarkedWord:
        """Without the digits at its ends that it does not need in order to be too high."""
        while word.left and value_range(shorter := word._replace(left=word.left[:-1]))[0] > self.threshold[1]:
            word = shorter
        while word.right and value_range(shorter := word._replace(right=word.right[:-1]))[0] > self.threshold[1]:
            word = shorter
        return word
