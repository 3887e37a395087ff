"""A second opinion on a dimension, by the periodic-point method of Jenkinson and Pollicott. Nothing here is rigorous.

The trace of L_t^n is the sum of |Λ|^t/(1 − Λ) over the closed paths of n branches, where Λ is the derivative of the
path's map at its fixed point. The traces up to N give det(1 − zL_t) up to z^N, and the estimate is the largest t at
which that polynomial vanishes for z = 1. The arithmetic is mpmath's, and none of it is shared with the search.
"""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import islice, pairwise
from typing import Any

import mpmath

from hdsym.api.arguments import whole_number
from hdsym.api.system import SystemLike
from hdsym.checker.proof import CheckedSystem, establish
from hdsym.model import limits
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.formula import Formula, derivative
from hdsym.model.ifs import Branch, Interval
from hdsym.model.numbers import fixed_text, leading_place, rational_text, round_up
from hdsym.search.layouts import choose_layout
from hdsym.search.options import SearchOptions
from hdsym.symbolic.given import description_of

Real = Any  # An mpmath number, or a float while a root is being located.
Composition = tuple[Branch, ...]  # The innermost branch first.
Trace = list[tuple[Real, Real]]  # The pairs (log |Λ|, weight), for Σ weight·|Λ|^t.

_ORBITS = 12_000  # For each component, at effort 1.
_NONLINEAR_COST = 8  # An orbit of other maps takes about as long as this many of Möbius maps.
_STATES = 2_000
_LONGEST = 400
_GUARD_DIGITS = 20
_OUT_OF_REACH = (
    "the periodic-point method needs finitely many contractions of the line, all known and given by formulas; "
    "use hdsym.prove"
)
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True, repr=False)
class Estimate:
    """A dimension that is not proved. `error` is a guess from the last few truncations, and no bound."""

    value: Fraction
    error: Fraction
    period: int  # The longest periodic orbits that were used.

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        if not self.period:
            return "dim ≈ 0 (not rigorous: no two periodic orbits communicate)"
        places = max(1, leading_place(self.error) + 1)
        error = rational_text(round_up(self.error, leading_place(self.error)), scientific=True)
        return (
            f"dim ≈ {fixed_text(round(self.value, places), places)} "
            f"(not rigorous: periodic points up to period {self.period}, heuristic error {error})"
        )


def estimate(system: SystemLike, *, digits: int = 12, effort: int = 1) -> Estimate:
    """Estimate the dimension of a finite system from its periodic points. This proves nothing.

    Longer orbits are added until the estimate settles to `digits` places, or until their number passes a budget,
    which `effort` multiplies. So look at the result's `error`: with many maps, only short orbits are in reach.
    """
    digits, effort = whole_number(digits, "digits", 1, limits.DIGITS), whole_number(effort, "effort", 1)
    checked, mp = _checked_system(system, effort), mpmath.mp.clone()  # The caller's precision is left alone.
    mp.dps = digits + _GUARD_DIGITS
    maps, found = _MpmathBranches(checked, mp), []
    for states in checked.components:
        graph = _Component(checked, states)
        if len(graph.edges) > len(states):  # A single cycle has dimension 0.
            if not checked.ifs.by_inspection:
                maps.refuse_overlap(graph)
            found.append(_estimate_component(graph, maps, digits, effort))
    if not found:
        return Estimate(Fraction(0), Fraction(0), 0)
    best = max(found, key=lambda each: each.value)
    return Estimate(best.value, max(each.value + each.error for each in found) - best.value, best.period)


def _checked_system(system: SystemLike, effort: int) -> CheckedSystem:
    description = description_of(system)
    description.require_line("the periodic-point method works")
    if description.known_up_to or not all(each.largest() for each in description.index_sets):
        raise InputError(_OUT_OF_REACH)
    try:
        layout = choose_layout(description, SearchOptions(single_branches=True))
        if layout.parabolic:
            raise InputError("the periodic-point method does not converge with a parabolic point; use hdsym.prove")
        checked = establish(description, layout, "upper", effort)
    except Failed as fault:
        raise InputError(f"this system is outside the theory: {fault}", fault.witness) from None
    except Undecided as doubt:
        raise InputError(f"this system may be outside the theory: {doubt}") from None
    if checked.ifs.families or checked.ifs.forward:
        raise InputError(_OUT_OF_REACH)
    return checked


class _Component:
    """One component of the shift. An edge is (state, branch, next state), and is known by its place in `edges`."""

    def __init__(self, system: CheckedSystem, states: Sequence[int]) -> None:
        shift, members = system.shift, set(states)
        branches = {branch.symbol: branch for branch in system.ifs.branches}
        self.domains = {state: system.domain(state) for state in states}
        self.edges = [
            (state, branches[symbol], target)
            for state in states
            for symbol, target in shift.transitions[state].items()
            if target in members
        ]
        self._leaving, self._before = defaultdict(list), defaultdict(list)
        for index, (state, _, target) in enumerate(self.edges):
            self._leaving[state].append(index)
            self._before[target].append(state)
        self._steps_to = cache(self._distances)

    def _distances(self, goal: int) -> dict[int, int]:
        steps, queue = {goal: 0}, [goal]
        for state in queue:  # The list grows as the loop runs.
            for earlier in self._before[state]:
                if earlier not in steps:
                    steps[earlier] = steps[state] + 1
                    queue.append(earlier)
        return steps

    def orbits(self, length: int) -> Iterator[tuple[Interval, Composition]]:
        """Each closed path that is no repeat of a shorter one, once: as the least of its rotations, a Lyndon word.

        It comes with the domain that holds its fixed point.
        """
        for first, (start, _, _) in enumerate(self.edges):
            steps = self._steps_to(start)
            stack: list[tuple[tuple[int, ...], int]] = [((first,), 1)]  # A path, and its longest Lyndon prefix.
            while stack:
                path, lyndon = stack.pop()
                state = self.edges[path[-1]][2]
                if steps[state] > length - len(path):
                    continue
                if len(path) < length:
                    floor = path[-lyndon]
                    following = (edge for edge in self._leaving[state] if edge >= floor)
                    stack += [((*path, edge), lyndon if edge == floor else len(path) + 1) for edge in following]
                elif lyndon == length:
                    yield self.domains[start], tuple(self.edges[edge][1] for edge in path)


class _MpmathBranches:
    """The branches in mpmath."""

    def __init__(self, system: CheckedSystem, mp: Any) -> None:
        self.mp, branches = mp, system.ifs.branches
        self._ends = cache(lambda domain: [self._function(end)(0) for end in domain])
        self._values = {branch: self._function(branch.formula) for branch in branches}
        self._slopes = {branch: self._function(derivative(branch.formula)) for branch in branches}
        self._products: dict[Composition, list[Real]] = {  # a, b, c, d and the determinant, which a·d − b·c would blur.
            (branch,): [self._function(entry)(0) for entry in (*branch.moebius, branch.moebius.determinant())]
            for branch in branches
            if branch.moebius
        }

    def _function(self, formula: Formula) -> Callable[[Real], Real]:
        mp, op = self.mp, formula.op
        if op == "x":
            return lambda x: x
        parts = list(map(self._function, formula.args))

        def value(x: Real) -> Real:
            values = [part(x) for part in parts]
            if op in _ARITHMETIC:
                return _ARITHMETIC[op](*values)
            if op == "^":  # The base of a fractional power is not negative, except by rounding.
                exponent = formula.args[1].integer
                return abs(values[0]) ** values[1] if exponent is None else values[0] ** exponent
            return +mp.pi if op == "pi" else getattr(mp, op)(*values)

        if formula.has_x:
            return value
        constant = value(0) if formula.value is None else mp.mpf(formula.value.numerator) / formula.value.denominator
        return lambda x: constant

    def _product(self, word: Composition) -> list[Real]:
        if word not in self._products:
            (a, b, c, d, outer), (p, q, r, s, inner) = self._products[word[-1:]], self._product(word[:-1])
            self._products[word] = [a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, outer * inner]
        return self._products[word]

    def multiplier(self, domain: Interval, word: Composition) -> Real:
        """The derivative of a closed path's map at its fixed point."""
        if all(branch.moebius for branch in word):
            a, _, _, d, determinant = self._product(word)
            return 4 * determinant / (abs(a + d) + self.mp.sqrt((a + d) ** 2 - 4 * determinant)) ** 2
        low, high = self._ends(domain)
        x, tolerance = (low + high) / 2, (high - low) * self.mp.eps * 10 ** (_GUARD_DIGITS // 2)
        for _ in range(self.mp.prec + 100):  # Newton's method, kept inside a bracket.
            image, slope = x, 1
            for branch in word:
                image, slope = self._values[branch](image), slope * self._slopes[branch](image)
            if abs(image - x) <= tolerance:
                break
            low, high = (x, high) if image > x else (low, x)
            guess = min(max(x + (image - x) / (1 - slope), low), high) if slope < 1 else x
            x = (low + high) / 2 if guess == x else guess
        return slope

    def refuse_overlap(self, graph: _Component) -> None:
        """Where images overlap, the determinant counts points twice. Shrink the intervals until they do not."""
        hulls = {state: self._ends(domain) for state, domain in graph.domains.items()}
        tolerance = self.mp.eps * 10**5 * max(abs(end) for ends in hulls.values() for end in ends)
        for _ in range(1000):
            arriving: dict[int, list[Real]] = defaultdict(list)
            spans: dict[Branch, list[Real]] = defaultdict(list)
            for state, branch, target in graph.edges:
                image = list(map(self._values[branch], hulls[state]))
                arriving[target] += image
                spans[branch] += image
            shrunk = {state: [min(ends), max(ends)] for state, ends in arriving.items()}
            ordered = sorted(spans, key=lambda branch: (branch.target, min(spans[branch])))
            clashes = [
                (max(spans[left]) - min(spans[right]), left, right)
                for left, right in pairwise(ordered)
                if left.target == right.target and (left.source, left.formula) != (right.source, right.formula)
            ]
            depth, left, right = max(clashes, key=lambda clash: clash[0], default=(0, branch, branch))
            if depth <= tolerance:
                return
            if shrunk == hulls:
                break
            hulls = shrunk
        raise InputError(f"the images under {left.label} and {right.label} overlap, so periodic points cannot tell dim")


def _estimate_component(graph: _Component, maps: _MpmathBranches, digits: int, effort: int) -> Estimate:
    mp, states = maps.mp, len(graph.domains)
    is_nonlinear = not all(branch.moebius for _, branch, _ in graph.edges)
    budget = _ORBITS * effort // (_NONLINEAR_COST if is_nonlinear else 1) if states <= _STATES * effort else -1
    multipliers: list[list[Real]] = []  # By length, from 1.
    traces: list[Trace] = []
    roots: list[Real] = []
    period, tolerance = 0, mp.mpf(10) ** -digits
    for length in range(1, _LONGEST + 1):
        orbits = list(islice(graph.orbits(length), budget + 1))
        if (budget := budget - len(orbits)) < 0:
            break
        multipliers.append([maps.multiplier(*orbit) for orbit in orbits])
        powers = [
            (k, value ** (length // k)) for k in range(1, length + 1) if length % k == 0 for value in multipliers[k - 1]
        ]
        traces.append([(mp.log(abs(power)), k / (1 - power)) for k, power in powers])
        if orbits and (root := _largest_root(traces, mp)) is not None:
            roots, period = [*roots, root], length
            # The determinant of k states gains its next order of accuracy only every k terms.
            recent = roots[-1 - max(2, states) :]
            if len(roots) > max(2, states) and max(recent) - min(recent) < tolerance:
                break
    if len(roots) < 2:
        raise InputError("this system has too many maps or states for its periodic points to be listed; raise effort")
    error = max(_heuristic_error([abs(new - old) for old, new in pairwise(roots)]), tolerance / 1000)
    return Estimate(_fraction(roots[-1]), _fraction(error), period)


def _heuristic_error(steps: list[Real]) -> Real:
    """The last step may be small by chance, so it is held against what the two before it predict."""
    if len(steps) < 3 or not steps[-3]:
        return 2 * max(steps[-2:])
    return 2 * max(steps[-1], steps[-2] * min(1, steps[-2] / steps[-3]))


def _fraction(value: Real) -> Fraction:
    mantissa, exponent = value.man_exp
    return int(mantissa) * Fraction(2) ** int(exponent)


def _determinant(traces: list[Trace], t: Real, exp: Callable[[Real], Real]) -> Real:
    """By Newton's identities: n·a_n = −Σ_k trace_k·a_(n−k)."""
    sums = [sum([weight * exp(t * logarithm) for logarithm, weight in trace]) for trace in traces]
    coefficients: list[Real] = [1]
    for n in range(1, len(sums) + 1):
        coefficients.append(-sum(map(operator.mul, sums, reversed(coefficients)), 0 * t) / n)
    return sum(coefficients)


def _largest_root(traces: list[Trace], mp: Any) -> Real | None:
    """Walk down from beyond 1 to the first change of sign in floats, then polish it in mpmath."""
    rough = [[(float(logarithm), float(weight)) for logarithm, weight in trace] for trace in traces]
    low = high = 1.25
    while _determinant(rough, low, math.exp) > 0:
        low, high = 0.98 * low, low
        if low < 1e-7:
            return None
    if low == high:
        return None
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (low, middle) if _determinant(rough, middle, math.exp) > 0 else (middle, high)
    root = mp.findroot(lambda t: _determinant(traces, t, mp.exp), (low, high), verify=False, tol=mp.eps * 10**10)
    return root if abs(root - low) < low / 50 else None
