"""One map in sympy, or one family of them in n, with |T'|^t written so that it is true and can be differentiated."""

from __future__ import annotations

from collections.abc import Callable
from operator import mul
from typing import NamedTuple

import sympy

from hdsym.checker.constants import sign
from hdsym.checker.evaluation import map_and_derivative
from hdsym.model.alphabet import Alphabet
from hdsym.model.errors import InputError
from hdsym.model.formula import ZERO
from hdsym.model.ifs import AnyBranch, BranchFamily, Interval
from hdsym.model.plane.rational import InverseBranch, RationalMap
from hdsym.model.plane_systems import PlaneBranch, PlaneFamily
from hdsym.symbolic.conversion import complex_value, cone_in_indices, expanded, n, rational, to_formula, to_sympy, x, z


class Map(NamedTuple):
    """T = `formula` = top/bottom, with T' = slope/bottom².

    `signs` are those of bottom and slope: ±1, or a `sympy.sign` that depends on a parameter, or None in the plane.
    A family has a member for each n in a Range, or for each n of an alphabet from a cutoff on.
    """

    letter: int | sympy.Expr
    formula: sympy.Expr
    top: sympy.Expr
    bottom: sympy.Expr
    slope: sympy.Expr
    signs: tuple[sympy.Expr, sympy.Expr] | None
    indices: tuple[Alphabet, int] | sympy.Range | None = None
    probability: sympy.Expr = sympy.S.One  # A factor of its term. That of a family has n in it.
    translations: tuple[sympy.Expr, ...] = ()  # For a family in the plane, n stands for these: one for each cone.

    def moduli(self) -> tuple[sympy.Expr, sympy.Expr]:
        """|bottom| and |slope|. sympy cannot usefully differentiate Abs(u), so a real u with x in it gives √(u²)."""

        def modulus(u: sympy.Expr, s: sympy.Expr | None) -> sympy.Expr:
            if s in (1, -1):
                return s * u
            return sympy.sqrt(u**2) if u.has(x) else sympy.Abs(u, evaluate=not (u.is_Add and u.has(z)))

        bottom, slope = map(modulus, (self.bottom, self.slope), self.signs or (None, None))
        return bottom, slope

    def term(self, f: sympy.Expr, t: sympy.Expr, index: sympy.Expr | int = n) -> sympy.Expr:
        """p·|T'|^t f(T), for the member of that index."""
        bottom, slope, image = (each.xreplace({n: index}) for each in (*self.moduli(), self.formula))
        weight = slope**t * bottom ** (-2 * t) if bottom.has(x, z) else (slope / bottom**2) ** t
        return self.probability.xreplace({n: index}) * weight * f.xreplace({x if self.signs else z: image})


class Preimages(Map):
    """All the inverse branches of the rational map `formula` at once. Past degree 2 their terms make a RootSum."""

    def term(self, f: sympy.Expr, t: sympy.Expr, index: sympy.Expr | int = n) -> sympy.Expr:
        w = sympy.Dummy("w")
        top, bottom, slope, value = (each.xreplace({z: w}) for each in (self.top, self.bottom, self.slope, f))
        term = sympy.Lambda(w, (abs(bottom) ** 2 / abs(slope)) ** t * value)
        return sympy.RootSum(top - z * bottom, term, w, auto=False, quadratic=True)


def map_of(letter: int | sympy.Expr, formula: sympy.Expr, sign_of: Callable[[sympy.Expr], sympy.Expr] | None) -> Map:
    """Without `sign_of` it is a map of the plane, in z or in its conjugate."""
    variable, w = x if sign_of else sympy.conjugate(z) if formula.has(sympy.conjugate(z)) else z, sympy.Dummy()
    if variable != x and formula.xreplace({variable: w}).has(z):
        raise InputError(f"the map {formula} must have z or its conjugate, and not both")
    is_rational = formula.xreplace({variable: w}).is_rational_function(w)
    top, bottom = formula.as_numer_denom() if is_rational else (formula, sympy.S.One)
    p, q = (each.xreplace({variable: w}) for each in (top, bottom))
    slope = (expanded(p.diff(w) * q - p * q.diff(w)) if is_rational else p.diff(w)).xreplace({w: variable})
    return Map(letter, formula, top, bottom, slope, (sign_of(bottom), sign_of(slope)) if sign_of else None)


def checked_map(branch: AnyBranch, interval: Interval) -> Map:
    """The hypotheses on the maps are proved, so the sign at one point is the sign throughout."""
    if isinstance(branch, PlaneBranch):
        return _plane_map(branch)
    if isinstance(branch, PlaneFamily):
        return _plane_family(branch)
    formula, middle = to_sympy(branch.formula), (interval[0] + interval[1]) / 2

    def sign_of(u: sympy.Expr) -> int:
        return sign(to_formula(u.xreplace({n: sympy.Integer(getattr(branch, "cutoff", 1))})).at(middle))

    if isinstance(branch, BranchFamily):
        tables = (each.coefficients("n", "x").items() for each in (*branch.quotient[:2], branch.slope))
        top, bottom, slope = (sympy.Add(*(to_sympy(c) * n**i * x**j for (i, j), c in table)) for table in tables)
        signs, indices = (sign_of(bottom), sign_of(slope)), (branch.alphabet, branch.cutoff)
        probability = rational(branch.law.factor) / rational(branch.law.base) ** n if branch.law else sympy.S.One
        return Map(n if branch.symbol > 0 else -n, formula, top, bottom, slope, signs, indices, probability)
    if branch.moebius:
        a, b, c, d = map(to_sympy, branch.moebius)
        signs = sign(branch.moebius.denominator().at(middle)), sign(branch.moebius.determinant())
        found = Map(branch.symbol, formula, a * x + b, c * x + d, expanded(a * d - b * c), signs)
    else:
        found = map_of(branch.symbol, formula, lambda _: 1)  # Its slope may hold an inverse, which no formula says.
        signs = sign_of(found.bottom), sign(map_and_derivative(branch)[1].at(middle))
    return found._replace(signs=signs, probability=to_sympy(branch.probability))


def _plane_map(branch: PlaneBranch) -> Map:
    given = branch.map
    if isinstance(given, InverseBranch):
        return _in_chart(given.map)
    (a, b, c, d), w = map(complex_value, given[:4]), sympy.conjugate(z) if given.anticonformal else z
    return map_of(branch.symbol, (a * w + b) / (c * w + d), None)


def _in_chart(given: RationalMap) -> Preimages:
    """Of chart∘F∘chart⁻¹, or of F + c. In z² + c, c is the whole constant, as in the theorem."""
    a, b, c, d = map(complex_value, given.chart[:4])
    powers = [(d * z - b) ** k * (a - c * z) ** (given.degree - k) for k in range(given.degree + 1)]
    p, q = (sum(map(mul, map(complex_value, form), powers)) for form in (given.top, given.bottom))
    if given.spread != ZERO:
        p = (z**2 if given.has_root else p) + sympy.Symbol("c") * q
    return Preimages(*map_of(1, expanded(a * p + b * q) / expanded(c * p + d * q), None))


def _plane_family(family: PlaneFamily) -> Map:
    """ℓ + 1/(B + n), with B = (aw + b)/(cw + d)."""
    (a, b, c, d), limit = map(complex_value, family.form.inner[:4]), complex_value(family.form.limit)
    w = sympy.conjugate(z) if family.form.inner.anticonformal else z
    below = c * w + d
    bottom, slope = a * w + b + n * below, expanded(b * c - a * d)
    translations = tuple(map(cone_in_indices, family.cones))
    return Map(
        family.symbol, limit + below / bottom, limit * bottom + below, bottom, slope, None, translations=translations
    )
