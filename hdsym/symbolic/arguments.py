"""The arguments of the public functions: a system, its test functions by state, and t."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, runtime_checkable

import sympy

from hdsym.checker.constants import rational_bounds, same_function, sign
from hdsym.checker.derivative.coefficients import add, multiply
from hdsym.checker.smoothness import check_branch
from hdsym.model import limits
from hdsym.model.certificate import CertificateData
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.grammar import parse_constant, parse_formula
from hdsym.model.ifs import IFS, AnyBranch, Branch, Interval
from hdsym.model.json_values import Word, parse_word
from hdsym.model.layout import Layout
from hdsym.model.shift import Shift
from hdsym.symbolic.conversion import expanded, from_sympy, rational, to_sympy, x


@runtime_checkable
class HasDescription(Protocol):
    """An hdsym.System."""

    _description: Description


@runtime_checkable
class HasData(Protocol):
    """An hdsym.Certificate."""

    _data: CertificateData


SystemLike = HasDescription | HasData | Mapping[str, Any] | os.PathLike[str] | str | Iterable[int]


class State(NamedTuple):
    """A state on a cycle. `moves` are its transitions inside its component, each with the name of the next state."""

    interval: Interval
    f: sympy.Expr
    moves: list[tuple[AnyBranch, str]]


def states_of(system: SystemLike, f: object) -> dict[str, State]:
    """The states that have a test function, by name. One expression serves every state."""
    if isinstance(f, Mapping) and not (f and all(isinstance(name, str) for name in f)):
        raise InputError("test functions go by state names, which are text such as '@I' or '1 2'")
    given = {name: function_of(value) for name, value in f.items()} if isinstance(f, Mapping) else {}
    shared = None if given else function_of(f)
    try:
        ifs, shift, names = _arrange(system, list(given))
        for branch in () if ifs.by_inspection else ifs.branches:
            check_branch(branch, ifs.intervals, 1)  # So each derivative has one sign.
    except (Failed, Undecided) as fault:
        raise InputError(f"this system is outside the theory: {fault}", fault.witness) from None
    states = {}
    for component in shift.components():
        members = {state: names.get(state) or shift.name(state) for state in component if state in names or not given}
        for state, name in members.items():
            transitions = shift.transitions[state].items()
            moves = [(shift.branches[entry], members[target]) for entry, target in transitions if target in members]
            states[name] = State(ifs.intervals[shift.interval[state]], given.get(name, shared), moves)
    if not states:
        raise InputError("no state with a test function lies on a cycle of allowed words")
    return states


def _arrange(system: SystemLike, names: list[str]) -> tuple[IFS, Shift, dict[int, str]]:
    """The first layout in which the names stand for different states."""
    if isinstance(system, HasData):
        description, layouts = system._data.description, [system._data.layout]
    else:
        description = _description(system)
        layouts = _layouts(description)
    if description.hecke or (description.alphabet and description.alphabet.largest() is None):
        # The least cutoff leaves the most to the closed forms.
        words = [*description.forbid, *(parse_word(name) for name in names if not name.startswith("@"))]
        layouts = [Layout(cutoff=1 + max(map(max, words), default=0))]
        limits.CUTOFF.enforce(layouts[0].cutoff or 0)
    else:
        layouts = [layout._replace(cutoff=None) for layout in layouts]
    refusals = []
    for layout in layouts:
        ifs = description.ifs(layout, "lower", sign)
        shift = Shift(ifs)
        named: dict[int, str] = {}
        try:
            for name in names:
                if named.setdefault(shift.state_named(name), name) != name:
                    raise InputError(f"the state {excerpt(name)} is given a test function twice")
            return ifs, shift, named
        except InputError as refusal:
            refusals.append(refusal)
    raise refusals[-1]


def _description(system: SystemLike) -> Description:
    from hdsym.inputs.systems import describe, read_system

    if isinstance(system, HasDescription):
        return system._description
    if isinstance(system, str | os.PathLike):
        return read_system(system)
    keys = system if isinstance(system, Mapping) else {"alphabet": system}
    return describe({str(key): _without_sympy(value) for key, value in keys.items()})


def _without_sympy(value: object) -> object:
    if isinstance(value, sympy.Basic | sympy.MatrixBase):
        return from_sympy(value)
    if isinstance(value, Mapping):
        return {key: _without_sympy(item) for key, item in value.items()}
    return list(map(_without_sympy, value)) if isinstance(value, list | tuple) else value


def _layouts(description: Description) -> list[Layout]:
    if description.generators:
        raise InputError(
            "the operator of a group given by generators depends on its ping-pong intervals; "
            "pass a certificate, such as hdsym.prove(system).certificate, in place of the system"
        )
    repeated = _repeated(description.ifs(Layout(), "lower", sign)) if description.kind in ("maps", "edges") else ()
    return [Layout(merge=repeated)] * bool(repeated) + [Layout(), Layout(by_letter=True)]


def _repeated(ifs: IFS) -> tuple[Word, ...]:
    """The groups of entries that are one letter. Only those that agree at a point are compared."""
    alike: dict[object, list[list[Branch]]] = defaultdict(list)
    for branch in ifs.branches:
        check_branch(branch, ifs.intervals, 1)
        low, high = ifs.intervals[branch.source]
        value = rational_bounds(branch.formula.at(low + (high - low) * Fraction(3, 7)))
        groups = alike[branch.source, branch.target, value and round(value[0] * 3**30)]
        for group in groups:
            if same_function(group[0].formula, branch.formula):
                group.append(branch)
                break
        else:
            groups.append([branch])
    return tuple(tuple(each.symbol for each in group) for groups in alike.values() for group in groups if group[1:])


def _exact(value: object, what: str) -> sympy.Expr:
    if type(value) is int or isinstance(value, Fraction):
        return rational(Fraction(value))
    if isinstance(value, sympy.Poly):
        value = value.as_expr()
    if not isinstance(value, sympy.Expr | float):
        raise InputError(f"{what} must be a sympy expression, an exact number or text, not a {type(value).__name__}")
    if isinstance(value, float) or value.has(sympy.Float):
        raise InputError(f"{what} has a float, which is inexact; write it as a fraction, or as text such as '0.53'")
    return value


def function_of(value: object) -> sympy.Expr:
    """The variable is the symbol named x, or else the only symbol. Any others are parameters."""
    f = to_sympy(parse_formula(value)) if isinstance(value, str) else _exact(value, "a test function")
    variables = [symbol for symbol in f.free_symbols if symbol.name == "x"] or list(f.free_symbols)
    if len(variables) > 1:
        raise InputError("a test function with several symbols must have exactly one named x")
    return f.xreplace(dict.fromkeys(variables, x))


def exponent_of(value: object) -> sympy.Expr:
    t = to_sympy(parse_constant(value)) if isinstance(value, str) else _exact(value, "t")
    if any(symbol.name == "x" for symbol in t.free_symbols):
        raise InputError("t must not depend on x")
    return t


def coefficients_of(f: sympy.Expr) -> list[sympy.Expr] | None:
    """The coefficients of 1, x, x², …, or None if f is not written as a polynomial."""
    powers: dict[sympy.Expr, list[list[sympy.Expr]]] = {}

    def visit(node: sympy.Expr) -> list[sympy.Expr]:
        if node == x or not node.has(x):
            return [sympy.S.Zero, sympy.S.One] if node == x else [node]
        if node.is_Pow:
            limits.DEGREE.enforce(int(node.exp))
            known = powers.get(node.base) or powers.setdefault(node.base, [visit(node.base)])
            while len(known) < node.exp:
                known.append(list(map(expanded, multiply(known[0], known[-1]))))
            return known[int(node.exp) - 1]
        result, *others = map(visit, node.args)
        for other in others:
            result = add(result, other) if node.is_Add else multiply(result, other)
        return result

    return list(map(expanded, visit(f))) if _is_polynomial(f) else None


def _is_polynomial(node: sympy.Expr) -> bool:
    if node == x or not node.has(x):
        return True
    if node.is_Pow:
        return bool(node.exp.is_Integer and node.exp.p > 0) and _is_polynomial(node.base)
    return bool(node.is_Add or node.is_Mul) and all(map(_is_polynomial, node.args))
