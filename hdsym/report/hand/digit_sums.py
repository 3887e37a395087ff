"""L_t f for continued fractions and Hecke groups, as a finite sum of kernels with a bound on the rest.

Let g be convex for u ≥ c − d/2, and tend to 0. By the trapezium and midpoint rules,

    G(c)/d + g(c)/2  ≤  Σ_{k ≥ 0} g(c + kd)  ≤  G(c − d/2)/d,   where G(u) is the integral of g from u to ∞.

All terms of L_t f are positive. So a lower bound may leave digits out, and an upper bound may count some twice.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations

from flint import arb

from hdsym.checker.balls import ball
from hdsym.checker.constants import enclose
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.formula import ONE, Formula
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily
from hdsym.report.hand.claim import Case, Claim
from hdsym.report.hand.figures import above, below, combination, figure, power, too_fine
from hdsym.report.hand.functions import Polynomial
from hdsym.report.hand.kernels import INTEGRAL, Kernel, Powers
from hdsym.report.hand.markup import Text, joined, say, sentences, subscripted, sum_over, summation

MOST_TERMS = 1000
_WRITTEN_OUT = 6
_MOST_CLASSES = 12


@dataclass(frozen=True, eq=False)
class Term:
    """The sum of g(scale·a + direction·x), or the same for G, over the digits a, divided by `divisor`.

    An integral is divided by the scale too.
    """

    kernel: Kernel
    digits: tuple[Fraction | int, ...]
    direction: int
    order: int = 0
    divisor: int = 1
    is_tail: bool = False


@dataclass
class Sum:
    """L_t f in one case, or the bound H on it."""

    case: Case
    terms: list[Term] = field(default_factory=list)
    constant: Fraction = Fraction(0)
    is_bound: bool = False

    @property
    def name(self) -> Text:
        return subscripted("H", self.case.index) if self.is_bound else self.case.image


class DigitSums:
    """The digits below `cut` are summed one by one. A finite alphabet has no cut."""

    def __init__(self, claim: Claim, cut: int | None) -> None:
        self.claim, self.cut = claim, cut
        tails = claim.system.ifs.families
        self.is_hecke = len(tails) == 2
        self.scale: Formula = tails[0].quotient.denominator[1, 0] if tails else ONE
        self.alphabet = tails[0].alphabet if tails else None
        used = {(f, self._sign(entry, f)) for case in claim.cases for entry, f in case.terms}
        keys = [(f, sign) for f in claim.functions for sign in (-1, 1) if (f, sign) in used]
        self.kernels = {
            key: Kernel(str(k) if self.is_hecke and len(keys) > 1 else key[0].index, *key, claim.t)
            for k, key in enumerate(keys, 1)
        }
        self.sparse: dict[Kernel, Text] = {}  # Why the constant terms bound the sparse digits.
        self.sums = {case: self._sum(case) for case in claim.cases}
        self._powers: dict[tuple[Kernel, int, bool], Powers] = {}

    def _sign(self, entry: AnyBranch, f: Polynomial) -> int:
        """T = sign/u, where u is the absolute value of its denominator. An even f does not see the sign."""
        return -1 if self.is_hecke and entry.symbol > 0 and any(f.powers[1::2]) else 1

    def _sum(self, case: Case) -> Sum:
        total, ends = Sum(case), []
        digits: dict[tuple[Kernel, int], list[int]] = defaultdict(list)
        is_cut = self.cut is not None and any(isinstance(entry, BranchFamily) for entry, _ in case.terms)
        for entry, f in case.terms:
            key = self.kernels[f, self._sign(entry, f)], 1 if entry.symbol > 0 else -1
            if isinstance(entry, Branch):
                digits[key] += [abs(entry.symbol)] * (not is_cut or abs(entry.symbol) < (self.cut or 0))
            else:
                cut = self.cut or (entry.alphabet.largest() or 0) + 1
                digits[key] += [a for a in entry.alphabet.below(cut) if a >= entry.cutoff]
                ends += [key] * is_cut
        total.terms = [Term(key[0], tuple(sorted(found)), key[1]) for key, found in digits.items() if found]
        if sum(len(term.digits) for term in total.terms) > MOST_TERMS:
            raise too_fine(f"its sums have more than {MOST_TERMS:,} terms")
        for kernel, direction in ends:
            total.is_bound = True
            self._add_tail(total, kernel, direction)
        return total

    def progressions(self) -> list[Progression]:
        """From the cut on. For a lower bound they are disjoint and hold only digits."""
        if self.alphabet is None or self.cut is None:
            return []
        parts = list(dict.fromkeys(p.starting_at(self.cut) for p in self.alphabet.progressions if p.last is None))
        if any(one.meet(other) for one, other in combinations(parts, 2)):
            step = math.lcm(*(part.step for part in parts))
            if step <= _MOST_CLASSES:
                firsts = range(self.cut, self.cut + step)
                parts = [Progression(a, step) for a in firsts if any(part.holds(a) for part in parts)]
            elif self.claim.is_lower:
                parts = [min(parts, key=lambda part: part.step)]
        if self.alphabet.primes and not self.claim.is_lower:
            parts.append(Progression(1, 2).starting_at(self.cut))
        return parts

    def _add_tail(self, total: Sum, kernel: Kernel, direction: int) -> None:
        for first, step, _ in self.progressions():
            start = first if self.claim.is_lower else first - Fraction(step, 2)
            total.terms += [Term(kernel, (first,), direction, 0, 2, True)] * self.claim.is_lower
            total.terms.append(Term(kernel, (start,), direction, INTEGRAL, step, True))
        if found := self._sparse_tail(kernel):
            total.constant, self.sparse[kernel] = found

    def _sparse_tail(self, kernel: Kernel) -> tuple[Fraction, Text] | None:
        """A constant that bounds the terms of the digits n^k and b^n from the cut on."""
        if self.alphabet is None or self.cut is None:
            return None
        is_lower, cut = self.claim.is_lower, self.cut
        sums = list(_sparse_sums(self.alphabet, cut, self.claim.exponent, is_lower))
        if is_lower:
            sums = [] if self.progressions() else sums[:1]
        low, high = kernel.range_near_zero(cut)
        factor = low if is_lower else high
        if not (sums and factor > 0):
            return None
        size = ball(factor) * sum((value for value, _ in sums), arb(0))
        constant = below(size * (1 + arb(1) / cut) ** (-2 * self.claim.exponent), 5) if is_lower else above(size, 5)
        names: dict[str, Text | int] = {
            "N": cut,
            "f": kernel.f.name,
            "g": kernel.name(),
            "F": figure(factor),
            "rel": self.claim.relation,
        }
        estimate = r"#g(a + x) \ge #F\*(1 + 1/#N)^{-2\*t}\*a^{-2\*t}" if is_lower else r"#g(a + x) \le #F\*a^{-2\*t}"
        return constant, sentences(
            say(
                rf"For $u \ge #N$ the terms of $#f$ show that $#f(1/u) #rel #F$, so ${estimate}$ if $a \ge #N$.",
                **names,
            ),
            *(text for _, text in sums),
            say(f"So these digits add at {'least' if is_lower else 'most'} $#C$.", C=figure(constant)),
        )

    def starts(self, terms: list[tuple[Case, Term]]) -> dict[Kernel, Fraction]:
        """For each kernel, a lower bound on its arguments in these terms."""
        starts: dict[Kernel, Fraction] = {}
        for case, term in terms:
            end = case.f.domain.ends[term.direction < 0]
            start = below(self.scale * term.digits[0] + end * term.direction)
            starts[term.kernel] = min(start, starts.get(term.kernel, start))
        return starts

    def all_terms(self) -> list[tuple[Case, Term]]:
        return [(case, term) for case, total in self.sums.items() for term in total.terms]

    def _evaluate(self, case: Case, x: arb, order: int, is_majorant: bool) -> arb:
        scale, total = enclose(self.scale), arb(0)
        for term in self.sums[case].terms:
            key = term.kernel, term.order + order, is_majorant
            if key not in self._powers:
                self._powers[key] = (term.kernel.majorant if is_majorant else term.kernel.derivative)(key[1])
            values = (self._powers[key](scale * ball(Fraction(a)) + term.direction * x) for a in term.digits)
            part = sum(values, arb(0)) / (term.divisor * (scale if term.order == INTEGRAL else 1))
            total += part if is_majorant else part * (-term.direction) ** order
        return total

    def value(self, case: Case, x: arb) -> arb:
        return self._evaluate(case, x, 0, False) + ball(self.sums[case].constant)

    def slope(self, case: Case, x: arb) -> arb:
        return self._evaluate(case, x, 1, False)

    def majorant(self, case: Case, x: arb, order: int) -> arb:
        return self._evaluate(case, x, order, True)

    def residual(self, case: Case, x: arb) -> arb:
        return self.claim.excess(self.value(case, x), case.f(x))

    def text(self, case: Case, symbols: tuple[str, str], constant: Fraction) -> Text:
        """The sum, with these symbols in place of g and G."""
        terms = [self._term_text(term, symbols[term.order == INTEGRAL]) for term in self.sums[case].terms]
        return joined(" + ", terms + [figure(constant)] * bool(constant)) or say("0")

    def _term_text(self, term: Term, symbol: str) -> Text:
        width = say("w") if self.is_hecke else Text()

        def value(digit: Text) -> Text:
            return say(f"#g(#a {'+' if term.direction > 0 else '-'} x)", g=term.kernel.name(symbol), a=digit)

        def single(digit: Fraction | int) -> Text:
            return value(combination([(Fraction(digit), width)]))

        if term.is_tail:
            divisor = combination([(Fraction(term.divisor), width if term.order == INTEGRAL else Text())])
            return single(term.digits[0]) + (Text() if divisor.plain == "1" else say("/") + divisor)
        if len(term.digits) * len(self.sums) <= _WRITTEN_OUT and not self.is_hecke:
            return joined(" + ", map(single, term.digits))
        runs, parts = list(_runs([int(a) for a in term.digits])), []
        if len(runs) > _WRITTEN_OUT and self.alphabet and list(term.digits) == self.alphabet.below(runs[-1][-1] + 1):
            return say(
                "#sum #g",
                sum=sum_over(Text("digits ", r"\text{digits }") + say(r"a \le #N", N=runs[-1][-1])),
                g=value(say("a")),
            )
        for run in runs:
            if len(run) == 1:
                parts.append(single(run[0]))
                continue
            shift = run[0] % run.step
            digit = combination([(Fraction(run.step), say(r"n\*w" if width else "n")), (Fraction(shift), Text())])
            ends = (say(str((a - shift) // run.step)) for a in (run[0], run[-1]))
            parts.append(say("#sum #g", sum=summation("n", *ends), g=value(digit)))
        return joined(" + ", parts)


def _runs(digits: list[int]) -> Iterator[range]:
    """The digits as progressions of three or more, and single digits."""
    start = 0
    while start < len(digits):
        stop, step = start + 1, digits[min(start + 1, len(digits) - 1)] - digits[start] or 1
        while stop < len(digits) and digits[stop] - digits[stop - 1] == step:
            stop += 1
        stop = stop if stop - start >= 3 else start + 1
        yield range(digits[start], digits[stop - 1] + 1, step)
        start = stop


def _sparse_sums(alphabet: Alphabet, cut: int, t: arb, is_lower: bool) -> Iterator[tuple[arb, Text]]:
    """Bounds on Σ a^(−2t) over the digits a ≥ cut of each part n^k and b^n. The checker has seen them converge."""
    if k := alphabet.power:
        first = next(n for n in range(1, cut + 1) if n**k >= cut)
        start = Fraction(first) if is_lower else first - Fraction(1, 2)
        yield (
            ball(start) ** (1 - 2 * k * t) / (2 * k * t - 1),
            say(
                r"Over the digits $a = #power$ with $n \ge #n$, comparison with an integral shows that the sum of "
                rf"$a^{{-2\*t}}$ is at {'least' if is_lower else 'most'} $#c^{{1-#e\*t}}/(#e\*t - 1)$.",
                power=power("n", k),
                n=first,
                c=figure(start),
                e=2 * k,
            ),
        )
    for base in alphabet.bases:
        first = next(base**n for n in range(1, cut + 1) if base**n >= cut)
        yield (
            arb(first) ** (-2 * t) / (1 - arb(base) ** (-2 * t)),
            say(
                r"Over the powers $a$ of $#b$ from $#a$ on, the sum of $a^{-2\*t}$ is $#a^{-2\*t}/(1 - #b^{-2\*t})$.",
                b=base,
                a=first,
            ),
        )
