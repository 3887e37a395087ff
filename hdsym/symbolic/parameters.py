"""A system with parameters. No hypothesis can be checked, and a sign is used only if it holds for all their values.

A system without parameters stands in for it, to give the states. Each of its symbols is then given the real map.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from math import prod
from typing import Any

import sympy

from hdsym.checker.constants import sign
from hdsym.inputs.alphabets import index_sets
from hdsym.inputs.kinds.maps import listed_maps
from hdsym.inputs.systems import describe, keys_and_kind
from hdsym.inputs.tables import known_keys
from hdsym.inputs.values import parts_of
from hdsym.model.alphabet import NATURALS, parse_alphabet
from hdsym.model.description import Description
from hdsym.model.errors import InputError
from hdsym.symbolic.conversion import applied, exact, expanded, from_text, moebius_map, n, to_formula, x, z
from hdsym.symbolic.given import leaves, may_be_planar, without_sympy
from hdsym.symbolic.terms import Map, Preimages, map_of

Edge = tuple[str, str, Map]
_LETTER = r"(?<![A-Za-z\\])[a-df-hk-mo-su-wy](?![A-Za-z])"


def symbols_in(keys: Mapping[str, object]) -> dict[str, sympy.Symbol]:
    """By name: the sympy symbols, and the single letters of formula text."""
    found = list(leaves({key: value for key, value in keys.items() if key not in ("n", "forbid")}))
    letters = {name for leaf in found if isinstance(leaf, str) for name in re.findall(_LETTER, leaf)}
    symbols = {symbol.name: symbol for leaf in found for symbol in getattr(leaf, "free_symbols", ())}
    return {name: sympy.Symbol(name) for name in letters} | symbols


class SymbolicSystem:
    def __init__(self, table: Mapping[str, object]) -> None:
        if "parameter" in table:
            raise InputError(
                "hdsym.symbolic keeps a parameter as a symbol, with no range; leave out the key `parameter`"
            )
        (self.keys, kind), self.symbols = keys_and_kind(table), {"n": sympy.Symbol("n")} | symbols_in(table)
        if "probabilities" in self.keys:
            raise InputError("probabilities go only with a system that has no symbol but x and n")
        self.variable = z if kind == "gaussian" or may_be_planar(self.keys) else x
        self.home = "J" if kind == "julia" else "D" if self.variable == z else "I"
        if kind in ("maps", "moebius", "edges"):
            self.edges = self._stated(self.keys[kind], ("from", "to") * (kind == "edges"))
        else:
            self.edges = [(self.home, self.home, each) for each in self._implied(kind, self.keys[kind])]
        self.maps = {symbol: edge[2] for symbol, edge in enumerate(self.edges, 1)}

    def stand_in(self) -> Description:
        """Equal maps get equal stand-ins, and so count once."""
        maps = [(each.formula, each.indices) for each in self.maps.values()]
        edges = [{"from": a, "to": b, "map": f"x/{2 + maps.index((T.formula, T.indices))}"} for a, b, T in self.edges]
        rules = {key: without_sympy(self.keys[key]) for key in self.keys.keys() & {"forbid", "matrix"}}
        return describe({"intervals": {end: [0, 1] for edge in self.edges for end in edge[:2]}, "edges": edges} | rules)

    def _value(self, given: Any) -> sympy.Expr:
        if isinstance(given, sympy.MatrixBase):
            return moebius_map(given.applyfunc(self._value), self.variable)
        found = from_text(given, self.variable, self.symbols) if isinstance(given, str) else exact(given, "the system")
        found = applied(found, self.variable) if isinstance(found, sympy.Lambda) else found
        if self.variable == x and any(atom.is_real is False for atom in found.atoms()):
            raise InputError(f"{found} must be real and finite, for a set on the line")
        return found.xreplace({own: self.variable for own in found.free_symbols if own.name == self.variable.name})

    def _implied(self, kind: str, given: Any) -> list[Map]:
        """A real digit is a positive integer, and a width is above 2, whatever their symbols assume."""
        if kind == "hecke":
            family = {k * n: -k / (n * self._value(given) + k * x) for k in (1, -1)}
            return [map_of(*each, lambda _: 1)._replace(indices=(NATURALS, 1)) for each in family.items()]
        if kind == "julia":
            forward = sympy.cancel(value if (value := self._value(given)).has(z) else z**2 + value)
            is_covered = forward.is_rational_function(z) and "within" not in self.keys
            if not (is_covered and any(sympy.degree(part, z) > 1 for part in forward.as_numer_denom())):
                raise InputError("with a symbol, write a Julia set as a rational map of degree > 1, without `within`")
            return [Preimages(*map_of(1, forward, None))]
        if kind not in ("alphabet", "gaussian") or "known_up_to" in self.keys:
            raise InputError(f"this system, given by {kind!r}, takes no parameter; give its `maps` or `edges`")
        is_range = isinstance(given, sympy.Range)
        digits = [n] if is_range else list(map(self._value, [given] if hasattr(given, "diff") else parts_of(given)))
        if any(a.has(x, z) or (self.variable == x and False in (a.is_positive, a.is_integer)) for a in digits):
            raise InputError("a real digit must be a positive integer, and maps go under the key `maps`")
        if "forbid" in self.keys:
            words = [list(map(self._value, parts_of(word, "a word"))) for word in parts_of(self.keys["forbid"])]
            if is_range or not all(set(word) <= set(digits) for word in words):
                raise InputError("beside a symbolic digit, write each forbidden word as a list of the listed digits")
            self.keys["forbid"] = [[digits.index(a) + 1 for a in word] for word in words]
        signs, v, one = (1, -1) if self.variable == x else None, self.variable, sympy.S.One
        return [Map(a, 1 / (a + v), one, a + v, -one, signs, given if is_range else None) for a in digits]

    def _stated(self, listed: object, ends: tuple[str, ...]) -> list[Edge]:
        intervals, edges = self.keys.get("intervals") or {self.home: self.keys.get("interval")}, list[Edge]()
        for letter, given in enumerate(listed_maps(listed), 1):
            edge = given if isinstance(given, Mapping) else {"map": given}
            edge = known_keys(edge, "a map", (*ends, "map", "n"), (*ends, "map"))
            source, target = (edge[key] for key in ends) if ends else (self.home, self.home)
            if not (source in intervals and target in intervals):
                raise InputError(f"edge {letter} names an interval that is not among the intervals")
            formula, indices = self._value(edge["map"]), edge.get("n", self.keys.get("n"))
            index = next((symbol for symbol in formula.free_symbols if symbol.name == "n" and indices), None)
            for k, text in index_sets(without_sympy(indices)).items() if index else [(0, "")]:
                alphabet = parse_alphabet(text) if k else None
                sign_of = partial(_sign_on, self._ends(intervals[source]), alphabet.least() if alphabet else 1)
                member = formula.xreplace({index: k * n})
                found = map_of(k * n if k else letter, member, sign_of if self.variable == x else None)
                if found.slope == 0:
                    raise InputError(f"map {letter} is constant; beside a parameter, call the variable {self.variable}")
                edges.append((source, target, found._replace(indices=alphabet and (alphabet, 1))))
        return edges

    def _ends(self, interval: object) -> list[sympy.Expr]:
        interval = interval.args[:2] if isinstance(interval, sympy.Interval) else interval
        return [] if interval is None else list(map(self._value, parts_of(interval, "two ends", sizes=(2,))))


def _sign_on(ends: list[sympy.Expr], first: int, u: sympy.Expr) -> sympy.Expr:
    """±1 if the assumptions show it for all x between the ends, and all n from the first on."""
    s = sympy.Dummy(positive=True)
    least = {a: first if a == n else 1 for a in u.free_symbols if a.is_integer and a.is_positive}
    inside = {a: bound + sympy.Dummy(nonnegative=True) for a, bound in least.items()}
    inside |= {x: (ends[0] + ends[1] * s) / (1 + s)} if ends else {}
    known = _weak_sign(u) or prod(_weak_sign(expanded(part)) for part in u.subs(inside).as_numer_denom())
    return known or sympy.sign(u.subs({x: sum(ends) / 2} if ends else {}), evaluate=False)


def _weak_sign(u: sympy.Expr) -> int:
    """1 if the real u is plainly ≥ 0, −1 if ≤ 0, else 0. Balls decide a constant, on which sympy can be wrong."""
    if not u.free_symbols:
        return sign(to_formula(u))
    if u.is_Symbol:
        return 1 if u.is_nonnegative else -1 if u.is_nonpositive else 0
    if u.is_Add:
        constant, rest = u.as_independent(*u.free_symbols)
        signs = {_weak_sign(term) for term in (constant, *sympy.Add.make_args(rest)) if term != 0}
        return signs.pop() if len(signs) == 1 else 0
    if u.is_Pow:
        return 1 if u.exp.is_even or (base := _weak_sign(u.base)) == 1 else base if u.exp.is_odd else 0
    return prod(map(_weak_sign, u.args)) if u.is_Mul else int(isinstance(u, sympy.exp | sympy.cosh | sympy.Abs))
