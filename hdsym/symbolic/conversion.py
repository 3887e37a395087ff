"""Between formulas and sympy expressions. Both directions walk trees: sympy is never given text, nor asked for it."""

from __future__ import annotations

import numbers
import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce

import sympy
from flint import ctx

from hdsym.checker.balls import upper
from hdsym.checker.constants import compare, enclose, sign
from hdsym.inputs.formulas import IN_THE_PLANE, strict_text
from hdsym.inputs.tokens import has_name
from hdsym.inputs.values import ClosedInterval
from hdsym.model import limits
from hdsym.model.alphabet import Alphabet
from hdsym.model.certificate import CertificateData, PieceData
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import FUNCTIONS, ONE, PI, Formula, Inverse, N, Parameter, X, apply, number
from hdsym.model.grammar import Parser, parameter_as, parse_constant, parse_formula
from hdsym.model.kinds.gaussian import DigitFamily, GaussianDigits
from hdsym.model.parameter import ParameterData
from hdsym.model.plane.formulas import Complex
from hdsym.model.plane.pieces import DiscPieceData, Gaussian
from hdsym.model.plane_systems import Cone, whole

# Without assumptions, so that they are the symbols that a user makes under these names.
x, z, t = sympy.Symbol("x"), sympy.Symbol("z"), sympy.Symbol("t")
# The indices of infinite families of maps: n = 1, 2, 3, … and the primes p.
n, p = sympy.Symbol("n", integer=True, positive=True), sympy.Symbol("p", prime=True)
m = sympy.Symbol("m", integer=True, positive=True)  # The other index of a lattice.
_INDEX = sympy.Dummy("n")  # In a formula that is being read.
_I, _Z, _Z_BAR = sympy.Dummy("i"), sympy.Dummy("z"), sympy.Dummy("zbar")  # Likewise, in the plane.
_ATOMS = {_INDEX: N, _I: Formula("i"), _Z: Formula("z"), _Z_BAR: Formula("conj(z)")}
_CONJUGATION = r"(?i)conj|bar|overline|ast|star|\^\W*\*|[\u0304\u0305⋆]"
_NAMED = {"n": n, "pi": sympy.pi, "i": sympy.I, "conj(z)": sympy.conjugate(z)}

_OPERATIONS: dict[str, Callable[..., sympy.Expr]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    **{name: getattr(sympy, name) for name in FUNCTIONS},
}


def rational(value: Fraction) -> sympy.Rational:
    return sympy.Rational(value.numerator, value.denominator)


def expanded(value: sympy.Expr) -> sympy.Expr:
    """Multiplied out term by term, without Poly. Splitting a logarithm or a power would ask sympy for a sign."""
    return sympy.expand(value, log=False, power_base=False, power_exp=False)


def to_sympy(formula: Formula) -> sympy.Expr:
    """The same value wherever the formula is defined. sympy may cancel the points where it is not."""
    if formula.value is not None:
        return rational(formula.value)
    if formula.abbreviation:
        return getattr(sympy, formula.abbreviation[0])(to_sympy(formula.abbreviation[1]))
    if isinstance(formula.op, Inverse):
        return _inverse_function(formula.op)(to_sympy(formula.args[0]))
    if not formula.args:
        name = formula.op.name if isinstance(formula.op, Parameter) else formula.op
        return _NAMED.get(name) or sympy.Symbol(name)
    return _OPERATIONS[formula.op](*map(to_sympy, formula.args))


@lru_cache(maxsize=1024)
def _inverse_function(op: Inverse) -> type:
    """An inverse branch without a closed form, as a sympy function that can be differentiated and evaluated."""
    slope, at_ends = to_sympy(op.slope), {to_sympy(image): to_sympy(end) for image, end in op.at_ends.items()}

    def fdiff(self: sympy.Expr, argindex: int = 1) -> sympy.Expr:
        return 1 / slope.xreplace({x: self})

    def evalf(self: sympy.Expr, bits: int) -> sympy.Expr | None:
        """None, which leaves it unevaluated, outside the image of the domain."""
        argument = self.args[0]._evalf(bits + 32)
        if not argument.is_Number:
            return None
        point = _formula(sympy.Rational(argument))
        if compare(point, op.forward.at(op.domain[0])) * compare(point, op.forward.at(op.domain[1])) > 0:
            return None
        with ctx.workprec(bits + 64):
            return sympy.Float(rational(upper(enclose(apply(op, point)).mid())), precision=bits)

    methods = {"fdiff": fdiff, "_eval_evalf": evalf, "eval": classmethod(lambda _, u: at_ends.get(u))}
    return type(str(op), (sympy.Function,), methods)


def from_text(text: str, variable: sympy.Symbol, parameters: Mapping[str, sympy.Symbol]) -> sympy.Expr:
    """The reader of text takes a letter for its own conjugate, and a capital for a small letter; such are left out."""
    is_plain = not re.search(_CONJUGATION, re.sub(r"conj\(z\)", "", text))
    letters = [a for a in parameters if is_plain and a not in "eixz" and not has_name(text, re.escape(a.upper()))]
    names = (*(("x",) if variable == x else IN_THE_PLANE), *letters)

    class WithNames(Parser):
        atoms = {name: Formula(name) for name in names} | {"pi": PI, "zbar": Formula("conj(z)")}  # noqa: RUF012

    formula = WithNames.parse(strict_text(text, names).replace("conj(z)", "zbar"))
    return to_sympy(formula).xreplace({sympy.Symbol(name): parameters[name] for name in parameters.keys() - {*"xz"}})


def exact(value: object, what: str) -> sympy.Expr:
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, sympy.Poly):
        value = value.as_expr()
    if not isinstance(value, sympy.Expr | float) or isinstance(value, sympy.MatrixBase):
        raise InputError(f"{what} needs a sympy expression, an exact number or text, not a {type(value).__name__}")
    if isinstance(value, float) or value.has(sympy.Float):
        raise InputError(f"{what} has a float, which is inexact; write it as a fraction, or as text such as '0.53'")
    return value


def moebius_map(matrix: sympy.MatrixBase, variable: sympy.Symbol) -> sympy.Expr:
    if matrix.shape != (2, 2) or matrix.has(x, z) or expanded(matrix[0] * matrix[3] - matrix[1] * matrix[2]) == 0:
        raise InputError("a Matrix that is a Möbius map must be 2 by 2, constant and invertible")
    return (matrix[0] * variable + matrix[1]) / (matrix[2] * variable + matrix[3])


def from_sympy(value: object, in_plane: bool = False, is_map: bool = False) -> object:
    """An Integer as an int, a matrix, tuple, interval or finite set as lists, and an expression as formula text.

    In the plane the one symbol becomes z. Where a map is wanted, a matrix is its Möbius map.
    """
    if isinstance(value, sympy.Integer):
        return int(value)
    if isinstance(value, sympy.MatrixBase | sympy.NDimArray):
        is_moebius = is_map and isinstance(value, sympy.MatrixBase)
        return from_sympy(moebius_map(value, sympy.Dummy("x")) if is_moebius else value.tolist(), in_plane)
    if isinstance(value, sympy.Interval):
        if value.left_open or value.right_open:
            raise InputError("a sympy Interval must be closed and bounded here")
        return ClosedInterval([from_sympy(value.start), from_sympy(value.end)])
    if isinstance(value, sympy.Mod):
        return "mod({}, {})".format(*map(from_sympy, value.args))
    if isinstance(value, sympy.Range):
        if value.free_symbols or not value.size.is_Integer:
            raise InputError(
                'an endless sympy Range cannot be listed; write the alphabet as text, such as "2.. step 2"'
            )
        limits.BRANCHES.enforce(int(value.size))
    if isinstance(value, list | tuple | sympy.Tuple | sympy.FiniteSet | sympy.Range):
        return [from_sympy(item, in_plane, is_map) for item in value]
    if isinstance(value, sympy.Expr) and len(value.free_symbols) == 2 and not isinstance(value, sympy.Lambda):
        indices = [symbol for symbol in value.free_symbols if symbol.name == "n"]
        if len(indices) == 1:
            value = value.xreplace({indices[0]: _INDEX})
    return str(to_formula(value, in_plane))


def with_named_constant(value: sympy.Basic, name: str, letter: str) -> sympy.Basic:
    """A function of no arguments takes the place of the symbol, and is written as the letter."""
    constant = sympy.Function(letter, is_parameter=True)()
    return value.xreplace({symbol: constant for symbol in getattr(value, "free_symbols", ()) if symbol.name == name})


def applied(function: sympy.Lambda, point: sympy.Expr) -> sympy.Expr:
    if len(function.variables) != 1:
        raise InputError("a Lambda must have exactly one variable")
    return function.expr.xreplace({function.variables[0]: point})


def to_formula(value: object, in_plane: bool = False) -> Formula:
    """An expression in at most one symbol, which becomes x, or z."""
    if isinstance(value, sympy.Poly):
        value = value.as_expr()
    if isinstance(value, sympy.Lambda):
        if value.free_symbols:
            raise InputError("a Lambda may have no symbol but its variable; substitute numbers for the others")
        value = applied(value, x)
    if not isinstance(value, sympy.Expr):
        raise InputError(f"expected a sympy expression, not a {type(value).__name__}")
    try:
        if len(symbols := value.free_symbols - {_INDEX}) > 1:
            names = ", ".join(sorted(excerpt(symbol.name) for symbol in symbols))
            raise InputError(f"a formula may have only one symbol, and this one has {names}; substitute for the others")
        atoms = {sympy.I: _I} | {u: new for s in symbols for u, new in ((s.conjugate(), _Z_BAR), (s, _Z))}
        return _formula(value.xreplace(atoms) if in_plane else value)
    except RecursionError:
        raise InputError("a sympy expression is nested too deeply") from None


_CONSTANTS = {
    sympy.pi: PI,
    sympy.E: apply("exp", ONE),
    sympy.GoldenRatio: parse_constant("(1 + sqrt(5))/2"),
    sympy.TribonacciConstant: parse_constant("(1 + (19 - 3*sqrt(33))^(1/3) + (19 + 3*sqrt(33))^(1/3))/3"),
}
# Functions that the readers know by the same names. sympy's acot(u) is atan(1/u).
_SPELT = {
    getattr(sympy, name): name + "({})"
    for stem in ("sin", "cos", "tan", "sec", "csc", "cot")
    for name in (stem, f"{stem}h", f"a{stem}", f"a{stem}h")
} | {sympy.acot: "atan(1/({}))", sympy.UnevaluatedExpr: "{}"}


def _formula(node: sympy.Basic) -> Formula:
    if node.is_Rational:
        return number(Fraction(int(node.p), int(node.q)))
    if node.is_Symbol:
        return _ATOMS.get(node, X)
    if getattr(node, "is_parameter", False):
        return Formula(Parameter(node.name, ONE, ONE))  # Only its text is used.
    if node.is_Float:
        raise InputError(
            f"the sympy expression has the inexact number {float(node):.15g}; write it exactly, as a sympy.Rational"
        )
    if node.is_Add:
        return _sum(node)
    if node.is_Mul or (node.is_Pow and _has_minus(node.exp) and node.exp.is_Rational):
        return _product(node)
    if node.is_Pow:
        return apply("^", _formula(node.base), _formula(node.exp))
    if isinstance(node, sympy.AlgebraicNumber):
        return _formula(node.as_expr())
    if node in _CONSTANTS:
        return _CONSTANTS[node]
    name = type(node).__name__
    if name in FUNCTIONS and node.func is _OPERATIONS[name]:
        values = [apply(name, _formula(arg)) for arg in node.args]
        return reduce(operator.truediv, values)  # An unevaluated logarithm may name its base.
    if node.func in _SPELT:
        with parameter_as((argument := _formula(node.args[0])).parameter):
            return parse_formula(strict_text(_SPELT[node.func].format(argument)))
    raise InputError(
        f"the sympy expression has {excerpt(name)}, which no formula can say: formulas are real and finite, "
        "and use + - * / ^, sqrt, exp, log, pi, and the trigonometric and hyperbolic functions and their inverses"
    )


def _has_minus(term: sympy.Expr) -> bool:
    """Whether the term is written with a minus sign. This is about spelling, not about its value."""
    coefficient = term.as_coeff_Mul()[0]
    return bool(coefficient.is_Rational and coefficient.p < 0)


def _sum(node: sympy.Expr) -> Formula:
    first, *others = sorted(sorted(node.args, key=sympy.default_sort_key), key=_has_minus)
    total = _formula(first)
    for term in others:
        total = total - _product(term, negate=True) if _has_minus(term) else total + _formula(term)
    return total


def _product(node: sympy.Expr, negate: bool = False) -> Formula:
    """One quotient, so that a Möbius map keeps the shape by which it is known."""
    scale, above, below = Fraction(-1 if negate else 1), [], []
    for factor in sympy.Mul.make_args(node):
        if factor.is_Rational:
            scale *= Fraction(int(factor.p), int(factor.q))
        elif factor.is_Pow and factor.exp.is_Rational and _has_minus(factor.exp):
            below.append(apply("^", _formula(factor.base), _formula(-factor.exp)))
        else:
            above.append(_formula(factor))
    top: Formula = reduce(operator.mul, above, number(abs(scale.numerator)))
    quotient: Formula = top / reduce(operator.mul, below, number(scale.denominator))
    return -quotient if scale < 0 else quotient


def maps_of(description: Description) -> list[sympy.Expr]:
    """The maps as stated: of a group, its reflections or generators. An infinite family is one expression in n or p."""
    if description.digits:
        return [1 / (digit + x) for digit in _digits(description.digits)]
    if isinstance(description, GaussianDigits):
        cones = (
            cone
            for item in description.gaussian
            for cone in (item.stated(0).cones if isinstance(item, DigitFamily) else [Cone(whole(*item), ())])
        )
        return [1 / (z + cone_in_indices(cone)) for cone in cones]
    return list(map(to_sympy, description.stated_maps(sign)))


def complex_value(value: Complex) -> sympy.Expr:
    return to_sympy(value.re) + sympy.I * to_sympy(value.im)


def cone_in_indices(cone: Cone) -> sympy.Expr:
    """Its points, for n = 1, 2, … and, with two steps, m = 1, 2, …"""
    moves = ((index - 1) * complex_value(step) for index, step in zip((n, m), cone.steps[::-1], strict=False))
    return sympy.expand(sum(moves, complex_value(cone.first)))


def _digits(alphabet: Alphabet) -> list[sympy.Expr]:
    finite = Alphabet(tuple(part for part in alphabet.progressions if part.last is not None))
    digits = list(map(sympy.Integer, finite.below((finite.largest() or 0) + 1))) if finite.progressions else []
    digits += [part.first + part.step * (n - 1) for part in alphabet.progressions if part.last is None]
    digits += [base**n for base in alphabet.bases] + ([n**alphabet.power] if alphabet.power else [])
    return digits + [p] * alphabet.primes


def _on_interval(piece: PieceData, a: sympy.Symbol = x) -> tuple[sympy.Expr, object]:
    """The polynomial, in powers of its centred and scaled variable, and where it holds."""
    u = (a - rational(piece.centre)) / rational(piece.radius)
    ends = [to_sympy(parse_constant(end)) for end in piece.domain or ()]
    where = sympy.And(sympy.Ge(a, ends[0]), sympy.Le(a, ends[1])) if ends else True
    return sympy.Add(*(rational(value) * u**k for k, value in enumerate(piece.coefficients))), where


def _on_disc(piece: DiscPieceData) -> tuple[sympy.Expr, object]:
    """Likewise, in that variable and its conjugate."""

    def gaussian(value: Gaussian, sign: int = 1) -> sympy.Expr:
        return rational(value[0]) + sign * rational(value[1]) * sympy.I

    offset, radius = z - gaussian(piece.centre), rational(piece.radius)
    bases = offset / radius, (sympy.conjugate(z) - gaussian(piece.centre, -1)) / radius
    size = max(j + len(row) for j, row in enumerate(piece.coefficients))
    us, vs = ([sympy.Pow(base, k, evaluate=k < 2) for k in range(size)] for base in bases)
    terms = []
    for j, row in enumerate(piece.coefficients):
        for k, value in enumerate(row):
            terms.append(sympy.Mul(gaussian(value), us[j + k], vs[j]))
            terms += [sympy.Mul(gaussian(value, -1), us[j], vs[j + k])] if k else []
    # With Abs, sympy would often leave the condition undecided at a number.
    return sympy.Add(*terms), sympy.Le(sympy.re(offset) ** 2 + sympy.im(offset) ** 2, radius**2, evaluate=False)


def functions_of(certificate: CertificateData, side: str) -> dict[str, sympy.Expr]:
    """By state name. A function of several pieces is a Piecewise, which takes the first piece that holds the point."""
    functions: dict[str, sympy.Expr] = {}
    for function in certificate.bounds()[side].functions:
        pairs = [_on_disc(each) if isinstance(each, DiscPieceData) else _on_interval(each) for each in function.pieces]
        expression = pairs[0][0] if len(pairs) == 1 else sympy.Piecewise(*pairs, evaluate=False)
        functions |= dict.fromkeys(function.states, expression)
    return functions


def bound_of(certificate: ParameterData, side: str, symbol: sympy.Symbol | None) -> sympy.Expr | None:
    """A Piecewise of polynomials, each in powers of its subrange's variable. Outside the range it has no value."""
    if side not in certificate.subranges[0].bounds():
        return None
    a = sympy.Symbol(certificate.description.letter) if symbol is None else symbol
    pieces = (PieceData(each.bounds()[side].t, each.range, each.centre, each.radius) for each in certificate.subranges)
    return sympy.Piecewise(*(_on_interval(piece, a) for piece in pieces), evaluate=False)
