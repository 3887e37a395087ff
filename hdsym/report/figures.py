"""Numbers, formulas and intervals as they are printed, without dollar signs. Bounds are rounded to the safe side."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import lcm

from flint import arb

from hdsym.checker import balls
from hdsym.checker.coefficients import substitute
from hdsym.checker.constants import enclose, same_function
from hdsym.model.certificate import PieceData
from hdsym.model.errors import NotProved
from hdsym.model.formula import ARITHMETIC, PI, ZERO, Formula, apply, derivative, number
from hdsym.model.numbers import decimal_places, fixed_text, leading_place, rational_text, round_down, round_up

_BOUND_DIGITS = 3
_FIXED_PLACES = 40  # Past this, leading zeros take more room than an exponent.
_LONGEST_SIMPLIFIED = 400  # Operations in a formula.


def below(value: arb | Formula, digits: int = _BOUND_DIGITS) -> Fraction:
    """A number that is at most the value: the value itself if that is short, or that many leading digits."""
    exact = value.value if isinstance(value, Formula) else None
    if exact is not None and len(rational_text(abs(exact))) <= max(digits + 2, 5):
        return exact
    bound = exact if exact is not None else balls.lower(enclose(value) if isinstance(value, Formula) else value)
    return round_down(bound, leading_place(bound) + digits - 1)


def above(value: arb | Formula, digits: int = _BOUND_DIGITS) -> Fraction:
    return -below(-value, digits)


def near(value: Formula | Fraction, digits: int = 4) -> Fraction:
    """For a worked example. Nothing rests on it."""
    middle = balls.lower(enclose(value).mid()) if isinstance(value, Formula) else value
    return round(middle, min(leading_place(middle) + digits - 1, _FIXED_PLACES))


def significant(value: Fraction, digits: int, whole: int) -> str:
    """A number that has at most that many digits, shown with all of them. From 10^whole on it gets an exponent."""
    exponent = -leading_place(value)
    if -3 <= exponent < whole:
        return fixed_text(value, max(0, digits - 1 - exponent))
    return f"{fixed_text(value / Fraction(10) ** exponent, digits - 1)}e{exponent}"


def outward(value: Fraction, *, up: bool) -> str:
    """A bound for a table, with three digits, rounded away from what it bounds."""
    rounded = (round_up if up else round_down)(value, leading_place(value) + _BOUND_DIGITS - 1)
    return significant(rounded, _BOUND_DIGITS, 6)


def figure(value: Fraction) -> str:
    """Exactly, as a decimal if there is one."""
    return rational_text(value, scientific=leading_place(value) > 5)


def fraction(value: Fraction) -> str:
    return "/".join(rational_text(Fraction(part)) for part in value.as_integer_ratio()).removesuffix("/1")


def exact_numbers(values: Sequence[Fraction], fractions: bool) -> list[str]:
    """Numbers that stand together, in one style. None is rounded."""
    scientific = max((decimal_places(value) or 0 for value in values), default=0) > _FIXED_PLACES
    return [fraction(value) if fractions else rational_text(value, scientific=scientific) for value in values]


def interval(ends: Iterable[Formula]) -> str:
    """A rational end is a decimal if it can be, like the numbers beside it."""
    low, high = (tidied(end) if end.value is None else rational_text(end.value, scientific=True) for end in ends)
    return f"[{low}, {high}]"


def tidied(value: Formula) -> Formula:
    """The same formula, with pi/3/4 as pi/12, and a + (-2)*b as a - 2*b."""
    if (turns := _multiple_of_pi(value)) is not None:
        size = number(abs(turns.numerator)) * PI / turns.denominator
        return size if turns > 0 else -size if turns else ZERO
    if not value.args or value.abbreviation:
        return value
    op, args = value.op, list(map(tidied, value.args))
    if op in ("+", "-") and (opposite := _without_minus(args[1])):
        return apply("-" if op == "+" else "+", args[0], opposite)
    if op in ("*", "/") and (opposite := _without_minus(args[0])):
        return -apply(op, opposite, args[1])
    return apply(op, *args)


def _without_minus(value: Formula) -> Formula | None:
    if value.value is not None:
        return -value if value.value < 0 else None
    return value.args[1] if value.op == "-" and value.args[0] == ZERO else None


def _multiple_of_pi(value: Formula) -> Fraction | None:
    if value.op not in ("+", "-", "*", "/"):
        return Fraction(1) if value == PI else None
    left, right = (Fraction(0) if arg == ZERO else _multiple_of_pi(arg) for arg in value.args)
    factors = {"+": (left, right), "-": (left, right), "/": (left, value.args[1].value)}
    a, b = factors.get(value.op, (left, value.args[1].value) if left else (value.args[0].value, right))
    return None if a is None or b is None else ARITHMETIC[value.op](a, b)


def in_powers_of_x(piece: PieceData) -> PieceData:
    """u = (q + px)/s is substituted in integers, which spares a gcd at every step."""
    u, values = [-piece.centre / piece.radius, 1 / piece.radius], piece.coefficients
    s, common = (lcm(*(value.denominator for value in each)) for each in (u, values))
    numerators = substitute([int(value * common) for value in values], [int(value * s) for value in u], [s])
    return PieceData(tuple(Fraction(each, common * s ** (len(values) - 1)) for each in numerators), piece.domain)


@lru_cache(maxsize=256)
def simplified(value: Formula, order: int = 0) -> Formula:
    """The formula, or with order 1 its derivative. sympy proposes shorter forms, which are taken if proved equal."""
    exact = derivative(value) if order else value
    if exact.value is not None or value.size > _LONGEST_SIMPLIFIED:
        return exact
    import sympy

    from hdsym.symbolic.conversion import to_formula, to_sympy, x

    try:
        proposed = sympy.diff(to_sympy(value), x, order)
        forms = map(to_formula, (proposed, sympy.factor_terms(sympy.together(proposed))))
        found = [form for form in forms if same_function(form, exact)]
    except NotProved:
        found = []
    return min([*found, exact], key=lambda form: (str(form).count("x"), len(str(form))))


def combination(terms: Sequence[tuple[Fraction, str]]) -> str:
    """Σ coefficient·factor, with the signs and the coefficients 0 and 1 treated as by hand."""
    show = fraction if any(decimal_places(value) is None for value, _ in terms) else figure
    total = ""
    for value, factor in (term for term in terms if term[0]):
        term = factor if abs(value) == 1 and factor else f"{show(abs(value))}*{factor}".removesuffix("*")
        total += f" {'-' if value < 0 else '+'} {term}" if total else "-" * (value < 0) + term
    return total or "0"


def power(base: str, exponent: int) -> str:
    return base * exponent if exponent < 2 else f"{base}^{exponent}"


def polynomial(coefficients: Sequence[Fraction], variable: str) -> str:
    return combination([(value, power(variable, k)) for k, value in enumerate(coefficients)])


def subscripted(symbol: str, index: object) -> str:
    return f"{symbol}_{index}" if index != "" else symbol


def primed(name: str, order: int) -> str:
    """The derivative of that order."""
    return name + ("'" * order if order <= 3 else f"^({order})")
