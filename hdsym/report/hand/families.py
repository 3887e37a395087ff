"""Families of Möbius maps T_n, whose facts hold for all n because a polynomial has no negative coefficient.

T_n'/T_N' is a constant times the square of a Möbius map, and so is monotone where neither has a pole. Hence each
inequality between them need be shown only at the two ends of an interval, where it is rational in n.
"""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

from hdsym.checker.balls import ball, lower
from hdsym.checker.constants import enclose, sign
from hdsym.checker.line.operator import branch_image
from hdsym.model.formula import ONE, Formula, N, apply, derivative, number
from hdsym.model.grammar import parse_family
from hdsym.model.ifs import BranchFamily, Interval
from hdsym.model.limits import Limit
from hdsym.model.moebius import as_moebius
from hdsym.model.polynomials import as_quotient, with_n
from hdsym.report.figures import above, below, combination, figure
from hdsym.report.hand.claim import ExplainedBound, NamedFunction, NoHandProof, TooFine

_DEGREE = Limit("the degree of an inequality in n", 200)
_MOST_APART = 3  # First members that may be treated as single maps.
_SHIFTS = (0, 1, 5, 10, 20, 50)  # In tenths.
FACTS = (
    "Let $n_0$ be the first $n$ of a family. For real $n >= n_0$, at each end of an interval that we use, its "
    "denominator and $T'$ keep their signs, $T$ lies between its value for $n_0$ and its limit, and $|T'|$ is largest "
    "for $n_0$: cleared of fractions, each of these says that a polynomial in $n - n_0$ with no negative coefficient "
    "is not negative. As two such $T'$ have a monotone ratio, the last holds between the ends too. At both ends $T'$ "
    "falls like one power of $n$, so the $T''/T'$ are uniformly bounded."
)


def _is_nonnegative(formula: Formula, start: int) -> bool:
    """Whether its coefficients show that a rational function of n is defined, and at least 0, for n ≥ start."""
    top, bottom, _ = as_quotient(with_n(formula, N + start), sign, _DEGREE)
    return () in bottom.terms and len({sign(value) for part in (top, bottom) for value in part.terms.values()}) == 1


@cache
def factored(formula: Formula) -> Formula:
    """A rational function of n and x. sympy proposes its factors, which are taken if they are proved equal to it."""
    import sympy

    from hdsym.symbolic import conversion

    value = sympy.factor(conversion.to_sympy(formula))
    if len(value.free_symbols) == 2:
        proposed = parse_family(str(conversion.from_sympy(value)))
    else:
        proposed = conversion.to_formula(value.subs(conversion.n, conversion.x)).at(N)
    return formula if as_quotient(proposed - formula, sign, _DEGREE).numerator else proposed


def slope_of(family: BranchFamily) -> Formula:
    return factored(derivative(factored(family.formula)))


def step_of(family: BranchFamily) -> int:
    return family.alphabet.progressions[0].step


def _ratio(family: BranchFamily, n: int, x: Formula) -> Formula:
    return slope_of(family).at(x) / with_n(slope_of(family), number(n)).at(x)


def facts_hold(family: BranchFamily, ends: Interval) -> bool:
    """Those of FACTS, with the cutoff for n_0."""
    matrix, positive = as_moebius(factored(family.formula)), []
    if matrix is None:
        raise NoHandProof("it has a family of maps that are not Möbius maps")
    for x in ends:
        value, first = factored(family.formula).at(x), family.first.formula.at(x)
        side, ratio = sign(first - family.limit), _ratio(family, family.cutoff, x)
        positive += [(first - value) * side, (value - family.limit) * side, ratio, ONE - ratio]
        positive += [ONE / (matrix.denominator().at(x) * with_n(matrix.denominator(), number(family.cutoff)).at(x))]
        if side == 0:
            return False
    positive.append(matrix.denominator().at(ends[0]) / matrix.denominator().at(ends[1]))
    return all(_is_nonnegative(each, family.cutoff) for each in positive)


def from_its_start(tail: BranchFamily, ends: Interval) -> BranchFamily:
    """The family from its first member on that contracts, and from which the FACTS hold."""
    alphabet = tail.alphabet
    if alphabet != type(alphabet)(alphabet.progressions[:1]) or alphabet.largest() is not None:
        raise NoHandProof("the indices of a long family are not one endless arithmetic progression")
    for k in range(_MOST_APART + 1):
        # Only in lowest terms are the members known to be Möbius maps.
        family = replace(tail, formula=factored(tail.formula), cutoff=alphabet.least() + k * step_of(tail))
        slopes = (enclose(derivative(family.first.formula).at(x)) for x in ends)
        if all(abs(slope) < 1 for slope in slopes) and facts_hold(family, ends):
            return family
    raise NoHandProof("no short argument shows that the maps of a family contract, and shrink steadily")


def are_apart(family: BranchFamily, ends: Interval) -> bool:
    """Whether each image lies beyond the next one, as seen from the limit."""
    T, side = factored(family.formula), sign(family.first.formula.at(ends[0]) - family.limit)
    gaps = ((T.at(x) - with_n(T, N + step_of(family)).at(y)) * side for x, y in product(ends, repeat=2))
    return all(_is_nonnegative(gap, family.cutoff) for gap in gaps)


def tail_factor(
    tail: BranchFamily, ends: Interval, f: NamedFunction, bound: ExplainedBound, name: str
) -> tuple[Fraction, str]:
    """C such that C·|T_M'|^t bounds the terms from the cutoff M on, and why. `name` is that of T_n."""
    M, d, power, direction = tail.cutoff, step_of(tail), number(tail.decay), -1 if bound.is_lower else 1
    ratios, far = [_ratio(tail, M, x) for x in ends], 10**12
    guesses = (lower(enclose(with_n(each, number(far))) ** (ball(Fraction(1, tail.decay)))) * far for each in ratios)
    guess = round((min if bound.is_lower else max)(guesses), 1)
    for start in (guess + Fraction(direction * k, 10) for k in _SHIFTS):
        model = apply("^", number(start) / (N + (start - M)), power)
        if 2 * start > d and all(_is_nonnegative((model - each) * direction, M) for each in ratios):
            break
    else:
        raise TooFine("an integral does not bound the tail of its sum closely enough")
    if not facts_hold(tail, ends):
        raise TooFine("no short argument shows where the tail of a family lies")
    s, edge = bound.exponent * tail.decay, start if bound.is_lower else start - Fraction(d, 2)
    total = ball(start) ** s * ball(edge) ** (1 - s) / (d * (s - 1)) + ball(Fraction(bound.is_lower, 2))
    hull, exponent = branch_image(tail, ends), combination([(Fraction(tail.decay), "t")])
    low, high = below(hull[0], 4), above(hull[1], 4)
    value = bound.weakened(f.range_on(low, high)[not bound.is_lower], 4)
    if not value > 0:
        raise TooFine("a test function comes too close to 0")
    factor = bound.weakened(total * ball(value), 4)
    base = combination([(Fraction(1), "n"), (start - M, "")])
    ratio = f"({figure(start)}/{base if start == M else f'({base})'})^{tail.decay}"
    divisor = f"({exponent} - 1)" if d == 1 else f"({d}*({exponent} - 1))"
    series = f"{'1/2 + ' * bound.is_lower}{figure(start)}^({exponent})*{figure(edge)}^(1-{exponent})/{divisor}"
    where = f", and the image lies in $[{figure(low)}, {figure(high)}]$, where ${f.name} {bound.relation} "
    return factor, (
        f"For $n >= {M}$, in the same way, $|{name}'/{name.replace('n', str(M))}'| {bound.relation} {ratio}$"
        + f"{where}{figure(value)}$" * bool(f.degree)
        + f"; and ${series if value == 1 else f'{figure(value)}*({series})'} {bound.relation} {figure(factor)}$."
    )
