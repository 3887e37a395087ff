"""Candidate certificates with a user's own test functions, for which the layout, the domains and t are chosen."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cmp_to_key
from itertools import product
from typing import NamedTuple

from flint import arb, ctx

from hdsym.checker.balls import approximately
from hdsym.checker.constants import compare, enclose
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.line.terms import Residuals
from hdsym.checker.method import Inequality
from hdsym.checker.operator import LocalOperator
from hdsym.checker.proof import operator_for
from hdsym.inputs.states import Functions, Pieces, is_by_symbol, keys_by_state, owners
from hdsym.model.certificate import SIDES, Bound, CertificateData, Function
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.formula import number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import Interval
from hdsym.model.numbers import bit_size, leading_place, rational_text, round_down, round_up
from hdsym.search.claims import Search
from hdsym.search.mesh import Mesh, texts_of
from hdsym.search.numbers import exact, near
from hdsym.search.options import SearchOptions
from hdsym.search.solver import IntervalSolver

_SLACKS = (Fraction(1, 200), Fraction(1, 10), Fraction(1))  # Between the samples; as shares of a bound's spread.
_LEAST_SPREAD = Fraction(1, 10**20)  # For an exact eigenfunction.
_STEPS, _ROUGH_BITS = 40, 20

Placed = dict[int, tuple[Function, ...]]  # By the number of a component.


class _Reach(NamedTuple):
    """At each point, L_t f = f for one t. `t` is the least or the greatest of these, and they differ by `spread`."""

    t: Fraction
    spread: Fraction
    placed: Placed

    def exponent(self, side: str, slack: Fraction) -> str:
        margin, places = slack * self.spread, leading_place(self.spread) + 2
        t = round_down(self.t - margin, places) if side == "lower" else round_up(self.t + margin, places)
        return rational_text(t)


class GivenFunctions(Search):
    """Each of the choices may serve either bound."""

    def __init__(self, description: Description, choices: Sequence[Functions], options: SearchOptions) -> None:
        super().__init__(description, options)
        self.choices, layout = choices, self.layout
        if "by_letter" in description.LAYOUT_KEYS and not (layout.cutoff or layout.parabolic or layout.merge):
            for table in (f for f in choices if isinstance(f, dict) and is_by_symbol(f)):
                shared = keys_by_state(table, description, self.system("upper").system.shift).values()
                if any(len({table[key] for key in keys}) > 1 for keys in shared):
                    self.layout, self.systems = layout._replace(by_letter=True), {}

    def place(self, side: str, f: Functions) -> Placed:
        """On domains close around the limit set. A table that names all states of a component is for no other."""
        system, found = self.system(side).system, {}
        owner = owners(f, self.description, system.ifs, system.shift, fill=True)
        named = keys_by_state(f, self.description, system.shift).keys() if isinstance(f, dict) else set()
        is_by_state = any(named >= set(component) for component in system.components)
        for index, component in enumerate(system.components):
            if owner.keys() >= set(component) and not (is_by_state and named.isdisjoint(component)):
                mesh = Mesh(system, component, self.options.domain, {state: id(owner[state]) for state in component})
                if not self.options.domain:
                    mesh.tighten(any(piece.domain for state in component for piece in owner[state]))
                IntervalSolver(mesh, self.options).separate_images()
                found[index] = tuple(
                    Function(tuple(map(system.shift.name, states)), _within(owner[states[0]], subdomain.domain))
                    for states, subdomain in zip(mesh.states, mesh.subdomains, strict=True)
                )
        if not found and (missing := [state for part in system.components for state in part if state not in owner]):
            raise InputError(f"f: the state {excerpt(system.shift.name(missing[0]))} has no function")
        return found

    def bound(self, side: str, t: str, placed: Placed) -> Bound:
        """An upper bound needs every component, so the search finds functions for those that have none."""
        system, functions = self.system(side), [function for own in placed.values() for function in own]
        for index, solver in enumerate(system.solvers if side == "upper" else ()):
            if index not in placed:
                system.dimension(_ROUGH_BITS)
                functions += system.functions_at(solver, t)
        return Bound(t, tuple(functions))

    def candidates(self, claim: tuple[str, str] | None) -> Iterator[CertificateData]:
        """The claim (a side and a bound), or else a best bound that settles it. Without it, the best bounds."""
        if not self.system("upper").branching:
            yield self.certificate("countable")
        for (side, t), f in product([claim] if claim else [], self.choices):
            placed = self.place(side, f)
            for group in [placed] if side == "upper" else ({index: own} for index, own in placed.items()):
                yield self.certificate("dimension", **{side: self.bound(side, t, group)})
        best, obstacle = self._best()
        if not (best or claim):
            raise Undecided(f"this f proves no bound{obstacle}")
        singles = [(side,) for side in reversed(best)]
        for sides, slack in product(singles if claim or len(best) < 2 else [SIDES, *singles], _SLACKS):
            ends = {side: best[side].exponent(side, slack) for side in sides}
            if not claim or any((near(t) > near(claim[1])) == (side == "lower") for side, t in ends.items()):
                bounds = {side: self.bound(side, t, best[side].placed) for side, t in ends.items()}
                yield self.certificate("dimension", **bounds)

    def _best(self) -> tuple[dict[str, _Reach], str]:
        """A lower bound needs one component, and an upper bound all. The text says why a bound is missing."""
        reaches, obstacle = defaultdict(list), ""
        for side, f in product(SIDES, self.choices):
            system, placed = self.system(side), self.place(side, f)
            found = []
            for index, own in placed.items():
                solver, group = system.solvers[index], placed if side == "upper" else {index: own}
                try:
                    operators = operator_for(system.system, own).local_operators(system.system.components[index])
                    if side == "upper" or solver in system.branching:
                        found.append(
                            _Reach(*_extreme_exponent(operators, side, solver.threshold or Fraction(0)), group)
                        )
                except (Failed, Undecided) as refusal:
                    obstacle = f": {refusal}"
                    if side == "upper" and solver in system.branching:  # On a cycle, every positive t may do.
                        found = []
                        break
            if found:
                reaches[side].append(max(found, key=lambda reach: reach.t))
        extremes = {"lower": max, "upper": min}
        return {side: extremes[side](found, key=lambda reach: reach.t) for side, found in reaches.items()}, obstacle


def _within(pieces: Pieces, hull: Interval) -> Pieces:
    """Each piece on the part of its domain that lies in the hull, if that has a length."""
    kept, order = [], cmp_to_key(compare)
    for piece in pieces:
        ends = list(map(parse_constant, piece.domain)) if piece.domain else hull
        low, high = max(ends[0], hull[0], key=order), min(ends[1], hull[1], key=order)
        if compare(low, high) < 0:
            kept.append(piece._replace(domain=texts_of((low, high))))
    return tuple(kept) or pieces


def _extreme_exponent(operators: list[LocalOperator], side: str, least: Fraction) -> tuple[Fraction, Fraction]:
    """Newton's method on the extreme of log(L_t f / f), which at each point is convex in t. It starts on few points."""
    bits = 128 + max(bit_size(value) for local in operators for value in local.piece.coefficients[:2])
    t, step, is_dense = least + Fraction(1, 4), Fraction(1, 2 ** (bits // 2)), False
    with ctx.workprec(bits):
        for _ in range(_STEPS):
            residuals = Residuals([Inequality(side, number(t)), Inequality(side, number(t + step))])
            samples = [pair for local in operators for pair in _log_ratios(residuals, local, is_dense)]
            shifts = [exact(here / (here - there)) * step for here, there in samples if here.mid() > there.mid()]
            if not shifts:
                break
            shift = min(shifts) if side == "lower" else max(shifts)
            spread = min(max(shifts) - min(shifts), Fraction(1, 10), (t - least) / 2)
            spread = spread if spread > Fraction(1, 2 ** (bits - 48)) else _LEAST_SPREAD
            t = round_down(min(max(t + shift, (t + 7 * least) / 8), t + 1), bits * 3 // 10)
            if abs(shift) < spread / 1000:
                # Where a branch expands, the ratio may rise with t.
                if is_dense and any((here > 0) != (side == "lower") for here, there in samples if here <= there):
                    break
                if is_dense:
                    return t, spread
                is_dense = True
    raise Undecided("L_t f / f seems to stay on one side of 1 for no positive t")


def _log_ratios(residuals: Residuals, local: LocalOperator, is_dense: bool) -> Iterator[tuple[arb, arb]]:
    """log(L_t f / f) for the two exponents, at Chebyshev points."""
    count, (low, high) = 6 * local.length + 24 if is_dense else 3, map(enclose, local.piece.domain)
    points = [low + (high - low) * (1 - (arb(k) / count).cos_pi()) / 2 for k in range(count + 1)]
    try:
        values = residuals.at(local, points, local.piece.domain)
    except Unbounded:
        raise Undecided(f"L_t f cannot be evaluated{local.place}") from None
    for x, f, *own in zip(points, values.f, *values.residuals, strict=True):
        if not f > 0:
            raise Undecided(f"f is not positive near x = {approximately(x)}{local.place}")
        here, there = ((residual / f).log1p() for residual in own)
        if here.is_finite() and there.is_finite():
            yield here.mid(), there.mid()
