"""The sum over a tail of digits, as Hurwitz zeta values or as sympy Sums. Each digit is counted once."""

from __future__ import annotations

import math

import sympy

from hdsym.checker.constants import compare
from hdsym.checker.power_sums import PowerSums
from hdsym.model.alphabet import Progression
from hdsym.model.errors import InputError
from hdsym.model.formula import number
from hdsym.model.ifs import BranchFamily
from hdsym.symbolic.arguments import coefficients_of
from hdsym.symbolic.conversion import n, to_formula, to_sympy, x


def tail_sum(tail: BranchFamily, f: sympy.Expr, t: sympy.Expr) -> sympy.Expr:
    """Σ |T'|^t f(T x) over the maps T = σ/(εx + κa) of the tail."""
    alphabet, scale, powers = tail.alphabet, to_sympy(tail.scale), coefficients_of(f)
    threshold = alphabet.threshold()
    if threshold is not None and not t.free_symbols and not compare(to_formula(t), number(threshold)) > 0:
        raise InputError(f"the sum over the digits diverges: it needs t > {threshold}")
    index = sympy.Dummy("n", integer=True, positive=True) if f.has(n) or t.has(n) else n

    def term(digit: sympy.Expr | int) -> sympy.Expr:
        denominator = tail.direction * x + scale * digit
        return denominator ** (-2 * t) * f.xreplace({x: tail.numerator / denominator})

    def over(part: Progression, power: int = 1) -> sympy.Expr:
        """The digits are the members of the progression, to that power."""
        if part.last is None and power == 1 and powers is not None:
            # For f(y) = y^k, with s = 2t + k: Σ_i σ^k (εx + κ(a + di))^(−s) = σ^k (κd)^(−s) ζ(s, (a + εx/κ)/d).
            start, stride = (part.first + tail.direction * x / scale) / part.step, scale * part.step
            zetas = (stride ** -(2 * t + k) * sympy.zeta(2 * t + k, start) for k in range(len(powers)))
            return sympy.Add(*(b * tail.numerator**k * z for k, (b, z) in enumerate(zip(powers, zetas, strict=True))))
        return sympy.Sum(term((part.first + part.step * (index - 1)) ** power), (index, 1, part.size() or sympy.oo))

    families = PowerSums(alphabet, tail.cutoff)
    parts = [term(digit) for digit in families.singles]
    parts += [count * over(part) for part, count in families.signed.items()]
    parts += [count * over(part, alphabet.power or 1) for part, count in families.roots.items()]
    if alphabet.primes:
        is_prime = sympy.primepi(index) - sympy.primepi(index - 1)
        parts.append(sympy.Sum(is_prime * term(index), (index, max(2, tail.cutoff), sympy.oo)))
        parts += [-term(prime) for prime in families.counted_primes]
    for place, base in enumerate(alphabet.bases):
        first = next(k for k in range(1, tail.cutoff + 1) if base**k >= tail.cutoff)
        repeated = _counted_already(families, base, alphabet.bases[:place], index)
        parts.append(sympy.Sum(sympy.Piecewise((0, repeated), (term(base**index), True)), (index, first, sympy.oo)))
    return sympy.Add(*parts)


def _counted_already(families: PowerSums, base: int, earlier: tuple[int, ...], k: sympy.Symbol) -> sympy.Basic:
    """The condition that base^k is in another part of the alphabet."""
    root, exponent = _perfect_power(base)
    # With base = root^exponent and root no power, base^k is a q-th power, or a power of root^q, if q | exponent·k.
    orders = [order for other, order in map(_perfect_power, earlier) if other == root]
    orders += [families.alphabet.power] if families.alphabet.power else []
    conditions = [sympy.Eq(sympy.Mod(k, order // math.gcd(order, exponent)), 0) for order in orders]
    for digit in [*families.singles, *([base] if families.alphabet.primes and sympy.isprime(base) else [])]:
        count, exact = sympy.integer_log(digit, base)
        conditions += [sympy.Eq(k, count)] if exact else []
    for part in families.long:
        ends = [sympy.Ge(base**k, part.first), *([sympy.Le(base**k, part.last)] if part.last else [])]
        conditions.append(sympy.And(sympy.Eq(sympy.Mod(base**k - part.first, part.step, evaluate=False), 0), *ends))
    return sympy.Or(*conditions)


def _perfect_power(value: int) -> tuple[int, int]:
    root, exponent = sympy.perfect_power(value) or (value, 1)
    return int(root), int(exponent)
