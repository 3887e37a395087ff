"""Floating-point estimates for a set of continued fractions with digits 1 and 2. They only steer the search."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from scipy import sparse

from hdsym.checker.proof import establish
from hdsym.model.layout import Layout
from hdsym.model.spectrum import avoiding

_ROUGH_STEPS, _STEPS_PER_CORRECTION = 300, 20
_LYAPUNOV = 1.8  # Above the mean of -log |T'| on any orbit, so that corrections of t never overshoot.
_NODES, _CENTRE, _RADIUS = 14, 0.55, 0.19
_MOST_STEPS = 3000
PRESSURE_ERROR = 2e-14


class Subshift:
    """The transitions on cycles of the automaton that avoids some words."""

    def __init__(self, words: Iterable[str]) -> None:
        self.system = establish(avoiding(words), Layout(), "upper")
        transitions = self.system.shift.transitions
        places = {state: part for part, states in enumerate(self.system.components) for state in states}
        numbers = {state: index for index, state in enumerate(places)}
        edges = [
            (numbers[state], digit, numbers[target])
            for state, part in places.items()
            for digit, target in transitions[state].items()
            if places.get(target) == part
        ]
        self.size = len(numbers)
        self.sources, self.digits, self.targets = np.array(edges, dtype=np.intp).reshape(-1, 3).T

    def pressure_at_half(self) -> float:
        """P(1/2), by collocation and the power method: to two digits, or else to about PRESSURE_ERROR."""
        if not self.size:
            return -math.inf
        nodes = chebpts1(_NODES)
        to_coefficients = np.linalg.inv(chebvander(nodes, _NODES - 1))
        terms = []
        for digit in (1, 2):
            images = 1 / (digit + _CENTRE + _RADIUS * nodes)  # Also |T'|^(1/2).
            matrix = images[:, None] * (chebvander((images - _CENTRE) / _RADIUS, _NODES - 1) @ to_coefficients)
            following = np.full(self.size + 1, self.size)  # The extra state stands for "forbidden", and stays 0.
            following[self.sources[self.digits == digit]] = self.targets[self.digits == digit]
            terms.append((following, np.ascontiguousarray(matrix.T)))
        f = np.ones((self.size + 1, _NODES))
        f[-1] = 0
        history = [math.inf] * 30
        for _ in range(_MOST_STEPS):
            image = f[terms[0][0]] @ terms[0][1] + f[terms[1][0]] @ terms[1][1]
            history.append(math.log1p(float((image - f).sum() / f.sum())))
            if max(history[-30:]) - min(history[-30:]) < max(abs(history[-1]) / 100, PRESSURE_ERROR / 20):
                break
            f = (3 * image + f) / (4 * f.max())  # The old vector damps the eigenvalues of a periodic automaton.
        return history[-1]


class Measure:
    """Roughly the measure of full dimension. Forbidding a rare word lowers the dimension by about its measure."""

    def __init__(self, shift: Subshift) -> None:
        points = np.full(shift.size, _CENTRE)  # One typical point stands for each state.
        for _ in range(8):
            points[shift.targets] = 1 / (shift.digits + points[shift.sources])
        log_slopes = -2 * np.log(shift.digits + points[shift.sources])
        self.dimension, future, past = 0.5, np.ones(shift.size), np.ones(shift.size)
        for _ in range(_ROUGH_STEPS // _STEPS_PER_CORRECTION):
            weights = np.exp(self.dimension * log_slopes)
            matrix = sparse.csr_matrix((weights, (shift.sources, shift.targets)), shape=(shift.size,) * 2)
            transpose = matrix.T.tocsr()
            for _ in range(_STEPS_PER_CORRECTION):
                future, past = (3 * (matrix @ future) + future) / 4, (3 * (transpose @ past) + past) / 4
            future /= future.max()
            past /= past @ future
            self.dimension += math.log(past @ (matrix @ future)) / _LYAPUNOV
        self._future: list[float] = future.tolist()
        self._steps: dict[str, dict[int, tuple[int, float]]] = {"1": {}, "2": {}}
        columns = (shift.sources, shift.digits, shift.targets, weights)
        for source, digit, target, weight in zip(*(column.tolist() for column in columns), strict=True):
            self._steps[str(digit)][source] = target, weight
        self._past: dict[int, float] = dict(enumerate(past.tolist()))

    def of(self, word: str) -> float:
        """The measure of a word and its reversal together."""
        return self._one_way(word) + self._one_way(word[::-1])

    def _one_way(self, word: str) -> float:
        masses = self._past
        for digit in word:
            steps, before, masses = self._steps[digit], masses, defaultdict(float)
            for state, mass in before.items():
                if step := steps.get(state):
                    masses[step[0]] += mass * step[1]
        return sum(mass * self._future[state] for state, mass in masses.items())
