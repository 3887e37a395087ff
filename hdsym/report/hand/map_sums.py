"""L_t f for maps that the page lists, and bounds on its terms."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from typing import cast

from flint import arb

from hdsym.checker.balls import ball
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, map_and_derivative
from hdsym.model.certificate import PieceData
from hdsym.model.formula import ONE, Formula, Inverse, X, apply, derivative, number
from hdsym.model.ifs import AnyBranch, Branch, Interval
from hdsym.model.notation import listed
from hdsym.report.document import Prose, display, math_table
from hdsym.report.figures import above, below, combination, figure, primed, simplified
from hdsym.report.hand import families
from hdsym.report.hand.claim import Case, ExplainedBound, NamedFunction, NoHandProof, TooFine, derivative_bounds
from hdsym.report.hand.expanding import signed
from hdsym.report.hand.inequality import Sums
from hdsym.report.hand.maps import ListedMaps, is_affine, is_printable

_ORDINALS = {2: "second", 3: "third", 5: "fifth"}
_CHAIN_RULE = {
    2: ["q_1^t*((t*|t - 1|*q_2^2/q_0^2 + t*q_3/q_0)*N_0 + (2*t + 1)*q_2*N_1 + q_1^2*N_2)"],
    3: [
        "q_1^t*(W*N_0 + (3*V*q_1 + 3*t*q_2^2/q_0 + q_3)*N_1 + 3*(t + 1)*q_1*q_2*N_2 + q_1^3*N_3)",
        "V = t*|t - 1|*q_2^2/q_0^2 + t*q_3/q_0",
        "W = t*|t - 1|*(|t - 2|*q_2^3/q_0^3 + 3*q_2*q_3/q_0^2) + t*q_4/q_0",
    ],
}
_COUNTS = (0, 1, 2, 3, 5, 10, 20, 50, 100)  # Of the members of a family that are summed one by one.
_SAMPLES = 4


def sums_for(bound: ExplainedBound, maps: ListedMaps) -> Sums:
    """With the fewest terms that keep a fair share of the margin."""
    if not maps.families:
        is_moebius = not any(T in maps.nonlinear for case in bound.cases for T, _ in case.terms)
        return (MoebiusSums if is_moebius else NonlinearSums)(bound, maps)
    if maps.nonlinear:
        raise NoHandProof("it has a family, and also a map that is not a Möbius map")
    for count in _COUNTS:
        with suppress(TooFine):
            if (sums := MoebiusSums(bound, maps, count)).sampled_margin(_SAMPLES) > bound.margin / 2:
                return sums
    raise TooFine("an integral does not bound the tail of its sum closely enough")


class MapSums(Sums):
    """A family gives `count` members, and then one more, whose constant function makes up for all the rest."""

    comparison_digits = 30

    def __init__(self, bound: ExplainedBound, maps: ListedMaps, count: int = 0) -> None:
        super().__init__(bound)
        self.maps, self.count = maps, count
        self.sums: dict[Case, list[tuple[Branch, NamedFunction]]] = {case: [] for case in bound.cases}
        self.texts: dict[Case, list[str]] = {case: [] for case in bound.cases}
        self.reasons: list[str] = []
        for case in bound.cases:
            if len(dict(case.terms)) < len(case.terms):
                raise TooFine("the maps of one family lead to different pieces of a test function")
            for T, f in case.terms:
                self._add(case, T, f)

    def _add(self, case: Case, T: AnyBranch, f: NamedFunction) -> None:
        name, ends = self.maps.names[T], case.f.domain.ends
        term = f"|{name}'(x)|^t*{f.name}({name}(x))"
        if isinstance(T, Branch):
            self.sums[case].append((T, f))
            self.texts[case].append(term)
            return
        if not families.facts_hold(T, ends):
            raise TooFine("no short argument shows that the maps of a family shrink steadily")
        *indices, cut = (T.cutoff + k * families.step_of(T) for k in range(self.count + 1))
        factor, reason = families.tail_factor(replace(T, cutoff=cut), ends, f, self.bound, name)
        constant = replace(f, piece=PieceData((factor,), None))
        self.sums[case] += [*((T.member(n), f) for n in indices), (T.member(cut), constant)]
        self.texts[case] += [f"sum[{T.cutoff} <= n < {cut}] {term}"] * bool(indices)
        self.texts[case].append(f"{figure(factor)}*|{name.replace('n', str(cut))}'(x)|^t")
        self.reasons.append(reason)
        self.estimated.add(case)

    def definition(self) -> Prose:
        rows = {(case.index, T, f.index) for case in self.bound.cases for T, f in case.terms}
        numbers = {key: interval.name[2:] for key, interval in self.maps.intervals.items()}
        all_rows = {(numbers[T.source], T, numbers[T.target]) for T in self.maps.branches}
        if len(numbers) > 2 and not self.reasons and rows == all_rows:
            return ["Each map $T$ from $I_i$ to $I_k$ adds $|T'|^t*f_k(T)$ to $(L_t f)_i$."]
        sums = self.formulas({case: " + ".join(texts) for case, texts in self.texts.items()})
        rule = f"So by the {'trapezium' if self.bound.is_lower else 'midpoint'} rule for a convex function,"
        return [*self.reasons, rule if self.reasons else "We have", sums]

    def terms(self, case: Case, x: Formula, order: int = 0) -> list[arb]:
        values = []
        for T, f in self.sums[case]:
            formula, slope = map_and_derivative(T)
            value = f.at(formula)
            if order:
                value = derivative(value) + value * self.bound.t * derivative(slope) / slope
            values.append(abs(enclose(slope.at(x))) ** self.bound.exponent * enclose(value.at(x)))
        return values

    def monotonicity(self) -> str | None:
        """With constant functions and t ≥ 0, each term rises with |T'|."""
        if any(f.degree for f in self.bound.functions):
            return None
        if self.reasons:
            return "All its terms are constant, so" if all(map(is_affine, self.maps.branches)) else None
        return "By the bounds on $|T'|$ above,"

    def extreme(self, case: Case, ends: Interval) -> tuple[str, arb]:
        if self.reasons:
            return super().extreme(case, (ends[0], ends[0]))  # The sum is constant.
        terms = [(f.powers[0], self.maps.slopes[T][0 if self.bound.is_lower else 1]) for T, f in self.sums[case]]
        total = sum((ball(value) * enclose(slope) ** self.bound.exponent for value, slope in terms), arb(0))
        is_written = len(self.bound.cases) <= 2 or case is self.bound.cases[0]  # Of many, the first is the example.
        return combination([(value, f"({slope})^t") for value, slope in terms]) * is_written, total

    def _added_up(self, order: int, result: str) -> str:
        return (
            f"Adding these bounds for all the terms, and $N_{order}$ for the function they are compared with, gives "
            f"{result} on $|{primed('R_i' if len(self.bound.cases) > 1 else 'R', order)}|$."
        )


@cache
def _leibniz_factors(t: Formula, order: int) -> list[Fraction]:
    """At least binomial(n, k)·(2t + k)(2t + k + 1)…(2t + n − 1), for t ≥ 0."""
    products = (math.prod((t * 2 + j for j in range(k, order)), start=ONE) for k in range(order + 1))
    return [above(product * math.comb(order, k)) for k, product in enumerate(products)]


class MoebiusSums(MapSums):
    """With v = |T'| and ρ = 1/|x − pole|, induction on n gives

    |(v^t f∘T)^(n)| ≤ Σ_k binomial(n, k) (2t + k)…(2t + n − 1) ρ^(n−k) v^(t+k) |f^(k)∘T|.

    For a linear f, the term is a multiple of f(T(∞)) ρ^(2t) + (f∘T − f(T(∞))) ρ^(2t), whose second part is a multiple
    of ρ^(2t+1). So its second derivative is (2t + 1) 2ρ² v^t ((1 + t) f∘T − f(T(∞))), and f∘T is monotone.
    """

    def convexity(self) -> str | None:
        values = [
            below(f.at(T.formula.at(x)) * (self.bound.t + 1) - f.at(T.moebius.a / T.moebius.c), 2)
            for case, terms in self.sums.items()
            for (T, f), x in product(terms, case.f.domain.ends)
            if T.moebius and f.degree and not is_affine(T)
        ]
        if not values:
            return "Each term is linear, or a positive multiple of a power $|x - p|^(-2*t)$, and so is convex."
        reason = (
            "A term $|T'|^t*f(T)$ is convex if $T$ is affine or $f$ constant, and otherwise wherever the monotone "
            "function $(1 + t)*f(T(x)) - f(T(infinity))$ is positive. At the ends that is at least"
        )
        return f"{reason} ${figure(min(values))}$ for each term." if min(values) > 0 else None

    def majorant(self, case: Case, x: Formula, n: int) -> arb:
        total = arb(0)
        for matrix, f in ((T.moebius, f) for T, f in self.sums[case] if T.moebius):
            denominator = abs(enclose(matrix.c * x + matrix.d))
            v, rho = abs(enclose(matrix.determinant())) / denominator**2, abs(enclose(matrix.c)) / denominator
            for k, factor in enumerate(_leibniz_factors(self.bound.t, n)):
                total += math.prod([rho] * (n - k), start=ball(factor * f.bound(k))) * v ** (self.bound.exponent + k)
        return total

    def majorant_text(self, n: int) -> Prose:
        factors = listed(f"${figure(factor)}$" for factor in _leibniz_factors(self.bound.t, n))
        return [
            *derivative_bounds(self.bound.functions, n),
            "The last term for a family has a constant function, which is its factor." * bool(self.reasons),
            "For a map $T$ with its pole at $p$, write $v = |T'(x)|$ and $rho = 1/|x - p|$, with $rho = 0$ if $T$ is "
            f"affine. By Leibniz's rule, the {_ORDINALS[n]} derivative of the term $|T'|^t*f(T)$ has size at most",
            display(f"sum[k = 0..{n}] gamma_k*N_k*rho^({n}-k)*v^(t+k)", end=","),
            f"where $gamma_k$ is ${n}!/(k!*({n} - k)!)$ times the product of $2*t + j$ over $k <= j < {n}$. "
            f"Rounded up, $gamma_0, ..., gamma_{n}$ are {factors}.",
            self._added_up(n, "a bound"),
        ]


class NonlinearSums(MapSums):
    """A constant bound on R'' or R^(3), from the ranges of the maps' derivatives."""

    is_majorant_constant = True

    def __init__(self, bound: ExplainedBound, maps: ListedMaps) -> None:
        super().__init__(bound, maps)
        self.branches = sorted({T for case in bound.cases for T, _ in self.sums[case]}, key=lambda T: T.symbol)
        self.sizes: dict[int, dict[Branch, Fraction]] = {}  # By order, bounds on the derivatives of the maps.

    def convexity(self) -> str | None:
        """With x = F(y), the second derivative of a term in x is |F'|^(−t−4) Q(y). Here y is written x."""
        if not all(isinstance(T.formula.op, Inverse) for T in self.branches):
            return None
        facts, t = [], self.bound.t
        for T, f in dict.fromkeys(term for terms in self.sums.values() for term in terms):
            op = cast(Inverse, T.formula.op)
            first = simplified(op.forward, 1)
            second = simplified(first, 1)
            Q = t * ((t + 2) * apply("^", second, number(2)) - first * simplified(second, 1)) * f.at(X)
            Q -= (t * 2 + 1) * first * second * sum(f.powers[1:], Fraction(0))
            direction, fact = signed(Q, op.domain, "Q")
            if direction <= 0:
                return None
            facts.append(f"{fact} for ${f.name}$ on $[{op.domain[0]}, {op.domain[1]}]$")
        return (
            "At $F(x)$, the second derivative of a term $|T'|^t*f(T)$ is $|F'|^(-t-4)$ times "
            "$Q = t*((t + 2)*(F'')^2 - F'*F''')*f - (2*t + 1)*F'*F''*f'$. Interval arithmetic gives "
            f"{listed(list(dict.fromkeys(facts)))}. So each term is convex."
        )

    def has_majorant(self, n: int) -> bool:
        maps = self.maps
        try:
            for k in {2, 3, n + 1} - self.sizes.keys():
                ranges = {T: maps.range_of(T, k, maps.source(T).ends, maps.depth) for T in self.branches}
                self.sizes[k] = {T: above(number(max(-low, high))) for T, (low, high) in ranges.items()}
        except Unbounded:
            if n == 2:
                raise NoHandProof("its maps have no simple bound on their third derivatives") from None
            return False
        return n == 2 or all(is_printable(maps.derivative(T, n + 1)) for T in self.branches)

    def majorant(self, case: Case, x: Formula, n: int) -> arb:
        return sum((self._chain_rule(T, f, n) for T, f in self.sums[case]), arb(0))

    def _chain_rule(self, branch: Branch, f: NamedFunction, n: int) -> arb:
        """What _CHAIN_RULE states: Leibniz's rule for |T'|^t times f∘T, where |(|T'|^t)^(k)| ≤ W_k |T'|^t."""
        t, (p, q) = self.bound.exponent, map(enclose, self.maps.slopes[branch])
        r, s, *z = (ball(self.sizes[k][branch]) for k in range(2, n + 2))
        f0, f1, f2, f3 = (ball(f.bound(k)) for k in range(4))
        w1, w2 = t * r / p, t * abs(t - 1) * r * r / (p * p) + t * s / p
        if n == 2:
            return q**t * (w2 * f0 + (2 * t + 1) * r * f1 + q * q * f2)
        w3 = t * abs(t - 1) * (abs(t - 2) * r * r * r / (p * p * p) + 3 * r * s / (p * p)) + t * z[0] / p
        return q**t * (w3 * f0 + (3 * w2 * q + 3 * w1 * r + s) * f1 + 3 * (t + 1) * q * r * f2 + q * q * q * f3)

    def majorant_text(self, n: int) -> Prose:
        maps, symbols = self.maps, {k: f"q_{k}" for k in range(2, n + 2)}
        method, example = maps.arithmetic(self.branches[0], 2)
        limits = listed(f"$|{primed('T', k)}| <= {symbol}$" for k, symbol in symbols.items())
        several = len(maps.intervals) > 1
        rows = [
            [maps.names[T], *[maps.source(T).name] * several, *(figure(self.sizes[k][T]) for k in symbols)]
            for T in self.branches
        ]
        header = ["T", *["K"] * several, *symbols.values()]
        lines = (maps.derivative_text(T, k) for T in self.branches for k in symbols if k > 2 or T.moebius)
        return [
            "We have",
            display(*dict.fromkeys(lines)),
            f"By {method}, we find {limits} with",
            math_table("map bounds", "Bounds on the derivatives of the maps.", header, rows),
            example,
            *derivative_bounds(self.bound.functions, n),
            f"With $q_0 <= |T'| <= q_1$ as above, the chain rule bounds the {_ORDINALS[n]} derivative of the term "
            "$|T'|^t*f(T)$ by",
            display(*_CHAIN_RULE[n]),
            self._added_up(n, "a constant bound $M$"),
        ]
