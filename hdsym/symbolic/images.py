"""L_t f, the derivative of L_t f / f, and the polynomials p_j and p̂_j."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import sympy

from hdsym.model.errors import InputError, excerpt
from hdsym.symbolic import conversion
from hdsym.symbolic.arguments import Arguments, StateFunction, SystemLike, read_arguments
from hdsym.symbolic.conversion import n, x
from hdsym.symbolic.generator import p_and_p_hat
from hdsym.symbolic.polynomials import coefficients, in_one_ring, in_powers, is_polynomial
from hdsym.symbolic.tail_sums import tail_sum
from hdsym.symbolic.terms import Map

T = TypeVar("T")


class Term(NamedTuple):
    """One rational map P/Q, with `denominator` = Q > 0 and `determinant` = |N|, where N = P'Q − PQ'.

    For a Möbius map (ax + b)/(cx + d), N is ad − bc. `letter` is the map's symbol, or the index n of a family. It
    leads to the state `target`, whose test function has the degree m. With f the test function of its own state,

        its term in L_t f         is  determinant^t · p / denominator^(2t + m),
        its term in (L_t f / f)'  is  determinant^t · p_hat / (denominator^(2t + m + 1) · f²),

    and the second is also divided by N, if N depends on x.
    """

    letter: int | sympy.Expr
    target: str
    map: sympy.Expr
    denominator: sympy.Expr
    determinant: sympy.Expr
    m: int
    p: sympy.Expr
    p_hat: sympy.Expr


def transfer(system: SystemLike, f: object, t: object = conversion.t) -> sympy.Expr | dict[str, sympy.Expr]:
    """L_t f, the sum of `|T'(x)|^t f(T x)` over the maps T, each times its probability if the system has them.

    `system` is whatever `hdsym.prove` takes, or a Certificate, whose states are then used. `f` is one expression,
    or a dict of them by state name; `t` is a symbol or an exact number. The result is a dict by state name, unless
    `f` is one expression and there is one state. Digits, or the keys of a system as a dict, may hold parameters.
    """
    given = read_arguments(system, f, t)
    return _shaped({name: _image(state, given).xreplace(given.renaming) for name, state in given.states.items()}, f)


def ratio_derivative(system: SystemLike, f: object, t: object = conversion.t) -> sympy.Expr | dict[str, sympy.Expr]:
    """The derivative in x of L_t f / f. The arguments and the result are as for `transfer`."""
    given = read_arguments(system, f, t, only_line="ratio_derivative")
    if any(state.f == 0 for state in given.states.values()):
        raise InputError("a test function is zero, so L_t f / f is undefined")
    ratios = {name: _image(state, given) / state.f for name, state in given.states.items()}
    return _shaped({name: ratio.diff(x).xreplace(given.renaming) for name, ratio in ratios.items()}, f)


def derivative_polynomials(
    system: SystemLike, f: object, t: object = conversion.t
) -> list[Term] | dict[str, list[Term]]:
    """For rational maps and polynomial f, the exact p_j and p̂_j of each map, as a list of Terms.

    The tail of an infinite family is one Term in n. The arguments, and whether the result is a dict of such lists,
    are as for `transfer`.
    """
    given = read_arguments(system, f, t, only_line="derivative_polynomials", lists_ranges=True)
    for name, state in given.states.items():
        if not is_polynomial(state.f):
            raise InputError(f"the test function of the state {excerpt(name)} must be a single polynomial in x")
    return _shaped({name: [_term(*move, g, given) for move in moves] for name, (g, moves) in given.states.items()}, f)


def _term(each: Map, target: str, f: sympy.Expr, given: Arguments) -> Term:
    if each.probability != 1:
        raise InputError("derivative_polynomials does not cover probabilities; use ratio_derivative")
    if not (each.signs and is_polynomial(each.top) and is_polynomial(each.bottom)):
        raise InputError(f"the map {each.formula} is not rational, so it has no p_j; use ratio_derivative")
    stated = each.letter, each.formula, each.top, each.bottom, each.signs[0], each.moduli()[1]
    letter, formula, top, bottom, sign, determinant = (sympy.S(part).xreplace({n: given.index}) for part in stated)
    in_ring = in_one_ring(top, bottom, given.states[target].f, f, given.t)
    g, (f, t) = coefficients(in_ring[2]), in_ring[3:]
    generated, m = p_and_p_hat(in_ring[0], in_ring[1], g, f, f.ring.gens[0]), len(g) - 1
    # With the sign of Q in P and Q, p has it m times and p̂ once more.
    p = sign ** (m % 2) * in_powers(generated.p)
    p_hat = sign ** ((m + 1) % 2) * in_powers(generated.constant + t * generated.linear)
    *parts, p, p_hat = (part.xreplace(given.renaming) for part in (formula, sign * bottom, determinant, p, p_hat))
    return Term._make((int(letter) if letter.is_Integer else letter, target, *parts, m, p, p_hat))


def _shaped(by_state: dict[str, T], f: object) -> T | dict[str, T]:
    return by_state if isinstance(f, Mapping) or len(by_state) > 1 else next(iter(by_state.values()))


def _image(state: StateFunction, given: Arguments) -> sympy.Expr:
    return sympy.Add(*(_terms(each, given.states[target].f, given) for each, target in state.moves))


def _terms(each: Map, g: sympy.Expr, given: Arguments) -> sympy.Expr:
    if not each.translations:
        return each.term(g, given.t) if each.indices is None else tail_sum(each, g, given.t, given.index)
    taken = {symbol.name for symbol in g.free_symbols | given.t.free_symbols | set(given.renaming.values())}
    indices = {k: k.as_dummy() if k.name in taken else k for k in (conversion.m, n)}
    ranges = {k: (index, 1, sympy.oo) for k, index in indices.items()}
    terms = ((each.term(g, given.t, b.xreplace(indices)), b) for b in each.translations)
    return sympy.Add(*(sympy.Sum(term, *(ranges[k] for k in indices if b.has(k))) for term, b in terms))
