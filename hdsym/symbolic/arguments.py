"""The arguments of the public functions: a system, its test functions by state, and t."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import sympy

from hdsym.checker.constants import sign
from hdsym.checker.line.expanding import check_forward_map
from hdsym.checker.line.families import check_family
from hdsym.checker.line.smoothness import check_branch
from hdsym.checker.proof import establish, system_for
from hdsym.inputs.equal_maps import repeated_maps
from hdsym.inputs.formulas import constant_text
from hdsym.inputs.partition import find_partition
from hdsym.model import limits
from hdsym.model.certificate import CertificateData
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.geometric import Geometric
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import LINE, Branch, Interval
from hdsym.model.json_values import parse_word
from hdsym.model.kinds.kleinian import PlaneReflections
from hdsym.model.layout import Layout
from hdsym.model.probabilities import with_probabilities
from hdsym.model.shift import Shift
from hdsym.symbolic import conversion
from hdsym.symbolic.conversion import applied, exact, from_text, n, to_sympy, x, z
from hdsym.symbolic.given import data_of, description_of, variable_of
from hdsym.symbolic.parameters import SymbolicSystem, symbols_in
from hdsym.symbolic.terms import Map, Preimages, checked_map

SystemLike = object  # Whatever `description_of` takes, or its keys or digits with parameters in them.
_LONG = 16  # A range with more members is a Sum.


class Arguments(NamedTuple):
    """All is in x, or z, which `renaming` turns into the caller's symbol. `index` is the n of a family in a result."""

    states: dict[str, StateFunction]
    t: sympy.Expr
    renaming: dict[sympy.Symbol, sympy.Symbol]
    index: sympy.Symbol


class StateFunction(NamedTuple):
    """A state on a cycle. `moves` are its transitions inside its component, each with the name of the next state."""

    f: sympy.Expr
    moves: list[tuple[Map, str]]


def read_arguments(
    system: SystemLike, f: object, t: object, only_line: str = "", lists_ranges: bool = False
) -> Arguments:
    """`only_line` names a function that is not for the plane."""
    if isinstance(f, Mapping) and not (f and all(isinstance(name, str) for name in f)):
        raise InputError("test functions go by state names, which are text such as '@I' or '1 2'")
    description, maps, v, symbols = _subject(system)
    own = symbols.pop(v.name, None)
    if only_line and v == z:
        raise InputError(f"{only_line} is only for a set on the line, and this set lies in the plane")
    taken = symbols if maps else {}
    written = {
        name: sympy.Lambda(v, from_text(value, v, taken)) if isinstance(value, str) else exact(value, "f")
        for name, value in (f.items() if isinstance(f, Mapping) else [("", f)])
    }
    exponent = to_sympy(parse_constant(constant_text(t))) if isinstance(t, str) else exact(t, "t")
    if isinstance(exponent, sympy.Lambda):
        raise InputError("t must be a symbol or a number, not a Lambda")
    variable = _variable(list(written.values()), exponent, v, own, set(taken))
    if any(symbol.name in (v.name, variable.name) for symbol in exponent.free_symbols):
        raise InputError(f"t must not depend on {variable.name}")
    functions = {
        name: applied(value, v) if isinstance(value, sympy.Lambda) else value.xreplace({variable: v})
        for name, value in written.items()
    }
    others = {symbol.name: symbol for value in (exponent, *functions.values()) for symbol in value.free_symbols}
    if v == z and "x" in others:
        raise InputError("in the plane the variable is z, not x")
    if exponent == conversion.t:  # The caller's own t may have assumptions.
        if "t" in symbols:
            raise InputError("the symbol t stands for the exponent; give the parameter another name")
        exponent = others.get("t", exponent)
    shared = None if isinstance(f, Mapping) else functions.pop("")
    states = _states(description, data_of(system), maps, functions, shared, lists_ranges)
    index = symbols.get("n", n) if lists_ranges else n
    index = sympy.Dummy("n", integer=True, positive=True) if "n" in others else index
    return Arguments(states, exponent, {v: variable} if variable != v else {}, index)


def _subject(system: SystemLike) -> tuple[Description, dict[int, Map], sympy.Symbol, dict[str, sympy.Symbol]]:
    """The system, its maps by symbol if they have parameters, x or z, and the caller's symbols by name."""
    is_digits = isinstance(system, list | tuple | sympy.Basic)
    keys = system if isinstance(system, Mapping) else {"alphabet": system} if is_digits else {}
    symbols = symbols_in(keys)
    try:
        description = description_of(system, for_measure=True)
    except InputError:
        if not symbols.keys() - {"x", "z"}:
            raise
        return (stated := SymbolicSystem(keys)).stand_in(), stated.maps, stated.variable, symbols
    v = x if description.SPACE == LINE else z
    own = variable_of(system) if isinstance(system, Mapping) else getattr(system, "_variable", None)
    return description, {}, v, {v.name: own, "n": symbols.get("n", n) if description.index_sets else n}


def _variable(
    functions: list[sympy.Expr], exponent: sympy.Expr, v: sympy.Symbol, own: sympy.Symbol | None, taken: set[str]
) -> sympy.Symbol:
    """The symbol named as v is, or the system's own, or else the only one whose name the system has not taken."""
    plain = [f for f in functions if not isinstance(f, sympy.Lambda)]
    symbols = {symbol for f in plain for symbol in f.free_symbols if symbol.name not in taken}
    bound = {symbol for f in functions if isinstance(f, sympy.Lambda) for symbol in f.variables[:1] if symbol != v}
    bound = {symbol for symbol in bound if not (symbol.name in taken or symbol.is_Dummy)}
    parameters = {symbol for f in functions if isinstance(f, sympy.Lambda) for symbol in f.free_symbols}
    named = {symbol for symbol in symbols if symbol.name == v.name} or symbols & {own} or (symbols if v == x else ())
    if len(named) > 1:
        raise InputError(f"test functions with several symbols must have exactly one named {v}")
    variable = next(iter(named or (bound if len(bound) == 1 else ())), own or v)
    if named and variable.name != v.name and (variable.name == "t" or variable in exponent.free_symbols):
        raise InputError(
            f"the only symbol of the test function is {variable.name}, which stands for the exponent; "
            f"write the function in x, or as Lambda(x, ...) if it does not depend on x"
        )
    if not named and (variable.name == "t" or variable in exponent.free_symbols - {v}):
        variable = v
    if any(symbol.name in (v.name, variable.name) for symbol in parameters):
        raise InputError("a Lambda has the variable of the result as a parameter; rename one of them")
    return variable


def _states(
    description: Description,
    data: CertificateData | None,
    maps: dict[int, Map],
    given: dict[str, sympy.Expr],
    shared: sympy.Expr | None,
    lists_ranges: bool,
) -> dict[str, StateFunction]:
    """The states that have a test function, by name. One that is shared serves every state."""
    try:
        layout, shift, names = _arrange(description, data, list(given), lists_ranges)
        domains = _checked_domains(description, layout, shift)
    except (Failed, Undecided) as fault:
        raise InputError(f"this system is outside the theory: {fault}", fault.witness) from None
    is_listed = all(isinstance(each, Branch) for each in shift.branches.values())
    if is_listed and layout.cutoff and "merge" in description.LAYOUT_KEYS and not data:
        stated = SymbolicSystem(description.to_json())  # A long family that does not shrink to a point has no tail.
        return _states(stated.stand_in(), None, stated.maps, given, shared, lists_ranges)
    map_of = cache(lambda symbol, domain: maps.get(symbol) or checked_map(shift.branches[symbol], domain))
    states = {}
    for component in shift.components():
        members = {state: names.get(state) or shift.name(state) for state in component if state in names or not given}
        for state, name in members.items():
            transitions = shift.transitions[state].items()
            moves = [(map_of(j, domains[state]), members[target]) for j, target in transitions if target in members]
            is_whole = any(isinstance(each, Preimages) for each, _ in moves)
            states[name] = StateFunction(given.get(name, shared), moves[:1] if is_whole else moves)
    if not states:
        raise InputError("no state with a test function lies on a cycle of admissible words")
    return states


def _checked_domains(description: Description, layout: Layout, shift: Shift) -> dict[int, Interval]:
    """By state: an interval on which each derivative has one sign, or a disc."""
    ifs = description.ifs(layout, "lower", sign)
    domains = dict(enumerate(ifs.intervals[name] for name in shift.interval))
    if ifs.forward:
        check_forward_map(ifs.forward, 1)
    elif description.SPACE != LINE:
        establish(description, layout, "upper")
    elif not ifs.by_inspection:
        for family in ifs.families:
            check_family(family, ifs.intervals, 1)
        try:
            for branch in ifs.branches:
                check_branch(branch, ifs.intervals, 1)
        except (Failed, Undecided):
            domains |= establish(description, layout, "lower").hulls or {}  # It may hold along admissible words.
    return domains


def _arrange(
    description: Description, data: CertificateData | None, names: list[str], lists_ranges: bool
) -> tuple[Layout, Shift, dict[int, str]]:
    """The first layout in which the names stand for different states."""
    if data and data.layout.parabolic:
        shift = system_for(data, "lower").shift
        return data.layout, shift, _named(shift, names)
    layouts = [data.layout] if data else _layouts(description)
    sets = [description.digits] if description.known_up_to and description.digits else description.index_sets
    words = [parse_word(name) for name in names if not name.startswith("@")]
    is_long = any((part.size() or 0) > _LONG for indices in sets for part in indices.progressions)
    is_infinite = any(indices.largest() is None for indices in sets)
    if not (is_infinite or (is_long and not (lists_ranges or words or layouts[0].by_letter or layouts[0].merge))):
        layouts = [layout._replace(cutoff=None) for layout in layouts]
    elif "merge" in description.LAYOUT_KEYS:
        layouts = layouts if data else [Layout(cutoff=_least_regular_cutoff(description))]
    else:
        # The least cutoff leaves the most to the closed forms.
        layouts = [Layout(cutoff=1 + max(map(max, [*description.forbid, *words]), default=0))]
        limits.CUTOFF.enforce(layouts[0].cutoff or 0)
    if description.probabilities:  # Equal maps stay apart, and each listed digit is a branch.
        is_list = description.digits and not isinstance(description.probabilities, Geometric)
        cutoff = None if is_list else layouts[0].cutoff
        layout = Layout(cutoff, partition=layouts[0].partition, full_branches=bool(layouts[0].partition))
        shift = Shift(with_probabilities(description, layout, description.ifs(layout, "lower", sign), sign))
        return layout, shift, _named(shift, names)
    for layout in layouts[:-1]:
        shift = Shift(description.ifs(layout, "lower", sign))
        with suppress(InputError):
            return layout, shift, _named(shift, names)
    shift = Shift(description.ifs(layouts[-1], "lower", sign))
    return layouts[-1], shift, _named(shift, names)


def _named(shift: Shift, names: list[str]) -> dict[int, str]:
    named: dict[int, str] = {}
    for name in names:
        if named.setdefault(shift.state_named(name), name) != name:
            raise InputError(f"the state {excerpt(name)} is given a test function twice")
    return named


def _least_regular_cutoff(description: Description) -> int:
    """A small cutoff leaves the most to the closed forms. Failing that, finitely many members are all checked."""
    ends = [indices.largest() or 0 for indices in description.index_sets]
    for cutoff in [1 << k for k in range(12)] + [1 + max(ends)] * all(ends):
        with suppress(Failed, Undecided):
            ifs = description.ifs(Layout(cutoff=cutoff), "lower", sign)
            for family in ifs.families:
                check_family(family, ifs.intervals, 1)
            break
    return cutoff


def _layouts(description: Description) -> list[Layout]:
    if "partition" in description.LAYOUT_KEYS:
        return [Layout(partition=find_partition(description))]
    remedy = "pass a certificate, such as hdsym.prove(system).certificate, in place of the system"
    if not {"intervals", "discs"}.isdisjoint(description.LAYOUT_KEYS):
        raise InputError(f"the operator of a group given by generators depends on its ping-pong domains; {remedy}")
    if isinstance(description, PlaneReflections) and description.cusps(sign):
        raise InputError(f"the operator of circles that touch is that of the induced system; {remedy}")
    is_finite = all(indices.largest() for indices in description.index_sets)
    repeated = repeated_maps(description) if is_finite else ()
    return [Layout(merge=repeated)] * bool(repeated) + [Layout(), Layout(by_letter=True)]
