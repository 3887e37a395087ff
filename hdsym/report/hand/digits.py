"""Continued fractions and Hecke groups, whose L_t f is a finite sum of kernels with a bound on the tail.

Let g be convex for u ≥ c − d/2, and tend to 0. By the trapezium and midpoint rules,

    G(c)/d + g(c)/2  ≤  Σ_{k ≥ 0} g(c + kd)  ≤  G(c − d/2)/d,   where G(u) is the integral of g from u to ∞.

All terms of L_t f are positive. So a lower bound may leave digits out, and an upper bound may count some twice.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import NamedTuple

from flint import arb

from hdsym.checker.balls import ball
from hdsym.checker.constants import enclose
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.formula import ONE, ZERO, Formula, number
from hdsym.model.ifs import IFS, AnyBranch, Branch, BranchFamily
from hdsym.model.notation import listed
from hdsym.report.document import Prose, display, sentences
from hdsym.report.figures import above, below, combination, figure, power, primed
from hdsym.report.hand.claim import Case, ExplainedBound, NamedFunction, TooFine
from hdsym.report.hand.inequality import Sums
from hdsym.report.hand.kernels import INTEGRAL, SHAPES, Kernel, shapes_text

MOST_TERMS = 1000
_TOO_MANY = f"its sums have more than {MOST_TERMS:,} terms"
_WRITTEN_OUT = 6
_MOST_CLASSES = 12
_LARGEST_CUT = 10**12
_SAMPLES = 24


def hecke_width(ifs: IFS) -> Formula | None:
    """w, if the branches are the maps −1/(x + nw) for all integers n ≠ 0."""
    first = ifs.branches[0].moebius if ifs.by_inspection and len(ifs.families) == 2 and ifs.branches else None
    return first.d if first and all(T.moebius == (ZERO, -ONE, ONE, first.d * T.symbol) for T in ifs.branches) else None


class DigitMaps:
    """Their hypotheses need no computation."""

    are_separated, are_listed = True, False
    families: dict[int, AnyBranch] = {}  # A tail stays apart from the digits before it.

    def __init__(self, ifs: IFS) -> None:
        self.ifs = ifs

    def name(self, branch: AnyBranch) -> str:
        return f"T_{branch.symbol}" if branch.symbol > 0 else f"T_({branch.symbol})"

    def hypotheses(self, derivation: str, has_lower: bool) -> Prose:
        if width := hecke_width(self.ifs):
            text = sentences(
                f"As $w = {width} > 2$, we have $|x + n*w| >= w - 1 > 1$ on $I$. Hence $T_n$ maps $I$ into itself, "
                "$0 < T_n'(x) = (x + n*w)^(-2) <= (w - 1)^(-2) < 1$ and $|T_n''/T_n'| <= 2$.",
                "The denominators run over disjoint intervals, so the images are disjoint." * has_lower,
            )
        else:
            text = (
                f"The images $[1/(a + 1), 1/a]$ lie in $I${' and have disjoint interiors' * has_lower}. Also "
                "$T_a'(x) = -(a + x)^(-2)$, and pairs contract: $|(T_a o T_(a'))'(x)| = (a*(a' + x) + 1)^(-2) <= 1/4$."
            )
        if self.ifs.families and (threshold := self.ifs.families[0].alphabet.threshold()) is not None:
            start = "The" if width else "Also $|T_a''/T_a'| <= 2$, and the"
            text += f" {start} sum converges for every exponent above ${number(threshold)}$."
        return [derivation, text]

    def sums(self, bound: ExplainedBound) -> Sums:
        """With the fewest terms that keep a fair share of the margin, and kernels that are convex in the tail."""
        if not (places := _cuts(bound)):
            return DigitSums(bound, 0)
        candidates = (DigitSums(bound, cut) for cut in [places[-1], *places])
        wanted = None
        for sums in (each for each in candidates if all(start > 0 for start in each.starts().values())):
            if wanted is None:
                wanted = max(sums.sampled_margin(_SAMPLES) / 3, Fraction(0))
            elif sums.sampled_margin(_SAMPLES) > wanted and shapes_text(sums.convex_from(), 2) is not None:
                return sums
        raise TooFine("an integral does not bound the tail of its sum closely enough")


class KernelTerm(NamedTuple):
    """The sum of g(scale·a + direction·x), or the same for G, over the digits a, divided by `divisor`.

    An integral is divided by the scale too.
    """

    kernel: Kernel
    digits: tuple[Fraction | int, ...]
    direction: int
    order: int = 0
    divisor: int = 1
    is_tail: bool = False


def _cuts(bound: ExplainedBound) -> list[int]:
    """Places to cut an infinite alphabet, in order. Beyond each, the digits all come from its endless parts and have
    the test function of the tail."""
    tails = [(case, T, f) for case in bound.cases for T, f in case.terms if isinstance(T, BranchFamily)]
    if not tails:
        return []
    alphabet = tails[0][1].alphabet
    least = max([3 * alphabet.primes, *(p.first if p.last is None else p.last + 1 for p in alphabet.progressions)])
    if sum(len(part.below(least)[: MOST_TERMS + 1]) for part in alphabet.progressions) > MOST_TERMS or (
        (alphabet.primes or alphabet.power) and least > MOST_TERMS**2
    ):
        raise TooFine(_TOO_MANY)
    if alphabet.threshold() is None:
        return []
    for case, family, f in tails:
        own, side = {T.symbol: target for T, target in case.terms}, 1 if family.symbol > 0 else -1
        least = max([least, *(a + 1 for a in alphabet.below(family.cutoff) if own.get(side * a) is not f)])
    counts, end = (0, 1, 2, 3, 5, 10, 20, 50, 100, 200), max(least, 2)
    while len(digits := [a for a in alphabet.below(end) if a >= least]) <= counts[-1] and end < _LARGEST_CUT:
        end += min([end, *(100 * part.step for part in alphabet.progressions if part.last is None)])
    return list(dict.fromkeys(digits[min(count, len(digits) - 1)] for count in counts)) if digits else [least]


class DigitSums(Sums):
    """The digits below `cut` are summed one by one. A finite alphabet has the cut 0."""

    def __init__(self, bound: ExplainedBound, cut: int) -> None:
        super().__init__(bound)
        ifs, self.cut = bound.system.ifs, cut
        self.is_hecke, self.scale = hecke_width(ifs) is not None, hecke_width(ifs) or ONE
        self.alphabet = ifs.families[0].alphabet if ifs.families else Alphabet(())
        used = {(f, self._sign(T, f)) for case in bound.cases for T, f in case.terms}
        keys = [(f, sign) for f in bound.functions for sign in (-1, 1) if (f, sign) in used]
        self.kernels = {
            key: Kernel(str(k) if self.is_hecke and len(keys) > 1 else key[0].index, *key, bound.t)
            for k, key in enumerate(keys, 1)
        }
        self.constants = dict.fromkeys(bound.cases, Fraction(0))  # What the sparse digits of a tail add.
        self._reasons: dict[Kernel, str] = {}  # Why they add that.
        self.sums = {case: self._sum(case) for case in bound.cases}
        self._function = cache(Kernel.function)

    def _sign(self, branch: AnyBranch, f: NamedFunction) -> int:
        """T = sign/u, where u is the absolute value of its denominator. An even f does not see the sign."""
        return -1 if self.is_hecke and branch.symbol > 0 and any(f.powers[1::2]) else 1

    def _sum(self, case: Case) -> list[KernelTerm]:
        digits: dict[tuple[Kernel, int], list[int]] = defaultdict(list)
        tail: list[KernelTerm] = []
        is_cut = self.cut and any(isinstance(T, BranchFamily) for T, _ in case.terms)
        for T, f in case.terms:
            key = self.kernels[f, self._sign(T, f)], 1 if T.symbol > 0 else -1
            if isinstance(T, Branch):
                digits[key] += [abs(T.symbol)] * (not is_cut or abs(T.symbol) < self.cut)
                continue
            digits[key] += [a for a in T.alphabet.below(self.cut or (T.alphabet.largest() or 0) + 1) if a >= T.cutoff]
            if is_cut:
                self.estimated.add(case)
                tail += self._integrals(*key)
                self.constants[case] = self._sparse_tail(key[0])
        if sum(map(len, digits.values())) > MOST_TERMS:
            raise TooFine(_TOO_MANY)
        return [KernelTerm(key[0], tuple(sorted(found)), key[1]) for key, found in digits.items() if found] + tail

    def _progressions(self) -> list[Progression]:
        """From the cut on. For a lower bound they are disjoint and hold only digits."""
        parts = list(dict.fromkeys(p.starting_at(self.cut) for p in self.alphabet.progressions if p.last is None))
        if any(one.meet(other) for one, other in combinations(parts, 2)):
            step = math.lcm(*(part.step for part in parts))
            if step <= _MOST_CLASSES:
                firsts = range(self.cut, self.cut + step)
                parts = [Progression(a, step) for a in firsts if any(part.holds(a) for part in parts)]
            elif self.bound.is_lower:
                parts = [min(parts, key=lambda part: part.step)]
        if self.alphabet.primes and not self.bound.is_lower:
            parts.append(Progression(1, 2).starting_at(self.cut))
        return parts

    def _integrals(self, kernel: Kernel, direction: int) -> Iterator[KernelTerm]:
        for first, step, _ in self._progressions():
            if self.bound.is_lower:
                yield KernelTerm(kernel, (first,), direction, 0, 2, True)
            start = first if self.bound.is_lower else first - Fraction(step, 2)
            yield KernelTerm(kernel, (start,), direction, INTEGRAL, step, True)

    def _sparse_tail(self, kernel: Kernel) -> Fraction:
        """A constant that bounds the terms of the digits n^k and b^n from the cut on."""
        is_lower, N, t = self.bound.is_lower, self.cut, self.bound.exponent
        sums = list(_sparse_sums(self.alphabet, N, t, is_lower))
        if is_lower:
            sums = [] if self._progressions() else sums[:1]
        factor = kernel.range_near_zero(N)[not is_lower]
        if not (sums and factor > 0):
            return Fraction(0)
        size = ball(factor) * sum((value for value, _ in sums), arb(0))
        constant = below(size * (1 + arb(1) / N) ** (-2 * t), 5) if is_lower else above(size, 5)
        f, limit = kernel.f.name, f"{self.bound.relation} {figure(factor)}"
        estimate = f"{kernel.name()}(a + x) {limit}" + f"*(1 + 1/{N})^(-2*t)" * is_lower + "*a^(-2*t)"
        self._reasons[kernel] = sentences(
            f"For $u >= {N}$ the terms of ${f}$ show that ${f}(1/u) {limit}$, so ${estimate}$ if $a >= {N}$.",
            *(text for _, text in sums),
            f"So these digits add at {'least' if is_lower else 'most'} ${figure(constant)}$.",
        )
        return constant

    def starts(self, only_tails: bool = False) -> dict[Kernel, Fraction]:
        """For each kernel, a lower bound on its arguments."""
        starts = defaultdict(list)
        for case, terms in self.sums.items():
            for term in (term for term in terms if term.is_tail or not only_tails):
                end = case.f.domain.ends[term.direction < 0]
                starts[term.kernel].append(below(self.scale * term.digits[0] + end * term.direction))
        return {kernel: min(found) for kernel, found in starts.items()}

    def convex_from(self) -> dict[Kernel, Fraction]:
        """For each kernel of the tail, from where it must be convex. All its arguments count, if that is no harder."""
        everywhere, needed = self.starts(), self.starts(only_tails=True)
        return {g: start if g.shape(2, everywhere[g]) is None else everywhere[g] for g, start in needed.items()}

    def terms(self, case: Case, x: Formula, order: int = 0, is_majorant: bool = False) -> list[arb]:
        scale, point, values = enclose(self.scale), enclose(x), []
        for term in self.sums[case]:
            function = self._function(term.kernel, term.order + order, is_majorant)
            divisor = term.divisor * (scale if term.order == INTEGRAL else arb(1))
            factor = (1 if is_majorant else (-term.direction) ** order) / divisor
            values += [factor * function(scale * ball(Fraction(a)) + term.direction * point) for a in term.digits]
        return [*values, ball(self.constants[case])] if self.constants[case] and not order else values

    def _shapes(self, order: int) -> str | None:
        """Why every g and G in the sums is decreasing (order 1) or convex (order 2) where it is used."""
        convex = self.convex_from()
        rest = shapes_text({g: start for g, start in self.starts().items() if convex.get(g, start + 1) > start}, order)
        known = "Where $g$ is convex it is also positive and decreasing, as it tends to $0$; so $G$ is {}."
        return None if rest is None else sentences(known.format(SHAPES[order]) * bool(convex), rest)

    def monotonicity(self) -> str | None:
        if self.is_hecke or (reason := self._shapes(1)) is None:
            return None
        names = listed(f"${self.name(case)}$" for case in self.sums)
        return sentences(reason, f"Therefore {names} {'are' if len(self.sums) > 1 else 'is'} decreasing, and")

    def convexity(self) -> str | None:
        return self._shapes(2)

    def majorant(self, case: Case, x: Formula, n: int) -> arb:
        return sum(self.terms(case, x, n, is_majorant=True), arb(0))

    def majorant_text(self, n: int) -> Prose:
        used = dict.fromkeys((term.kernel, term.order) for terms in self.sums.values() for term in terms)
        totals = [
            f"|{primed(case.name('R'), n)}(x)| <= {case.name('B')}(x) = {self.text(case, ('m', 'mu'), case.f.bound(n))}"
            for case in self.sums
        ]
        functions = [f for f in self.bound.functions if f.degree >= n]
        own = [f"$|{primed(f.name, n)}| <= {figure(f.bound(n))}$ on ${f.domain.name}$" for f in functions]
        return [
            "Differentiating term by term and taking absolute values,",
            display(*(kernel.majorant_text(n + order, "mu" if order else "m") for kernel, order in used)),
            f"Expansion about the midpoint shows that {listed(own)}." if own else "",
            "Since $G' = -g$, this gives" if any(order == INTEGRAL for _, order in used) else "This gives",
            display(*totals),
        ]

    def definition(self) -> Prose:
        kernels, pair = list(self.kernels.values()), "the terms of $T_n$ and $T_(-n)$"
        if not self.is_hecke and kernels[0].index:
            start = "A digit $a$ that leads to $f_k$ adds $g_k(a + x)$, where $g_k(u) = u^(-2*t)*f_k(1/u)$:"
        elif not self.is_hecke:
            start = "The term of the digit $a$ is $g(a + x)$, where"
        elif len(kernels) == 1:
            start = f"As $f$ is even, {pair} are $g(n*w + x)$ and $g(n*w - x)$ for $n > 0$, where"
        elif len(self.bound.functions) == 1:
            start = f"For $n > 0$, {pair} are $g_1(n*w + x)$ and $g_2(n*w - x)$, where"
        else:
            start = f"For $n > 0$, {pair} have the forms $g(n*w + x)$ and $g(n*w - x)$, with"
        texts = [start, display(*(g.definition(is_short=len(kernels) > 1 and not self.is_hecke) for g in kernels))]
        if not all(kernel.is_listed for kernel in kernels):
            texts.append("Expanded in powers of $1/u$, this is a sum of terms $b_n*u^(-2*t-n)$.")
        sums = {case: self.text(case, ("g", "G"), constant) for case, constant in self.constants.items()}
        return [*texts, *(self._tail_text() if self.cut else []), "Thus", self.formulas(sums)]

    def text(self, case: Case, symbols: tuple[str, str], constant: Fraction) -> str:
        """The sum, with these symbols in place of g and G."""
        terms = [self._term_text(term, symbols[term.order == INTEGRAL]) for term in self.sums[case]]
        return " + ".join(terms + [figure(constant)] * bool(constant)) or "0"

    def _term_text(self, term: KernelTerm, symbol: str) -> str:
        width = "w" * self.is_hecke

        def value(digit: str) -> str:
            return f"{term.kernel.name(symbol)}({digit} {'+' if term.direction > 0 else '-'} x)"

        def single(digit: Fraction | int) -> str:
            return value(combination([(Fraction(digit), width)]))

        if term.is_tail:
            divisor = combination([(Fraction(term.divisor), width * (term.order == INTEGRAL))])
            return f"{single(term.digits[0])}/{divisor}".removesuffix("/1")
        if len(term.digits) * len(self.sums) <= _WRITTEN_OUT and not self.is_hecke:
            return " + ".join(map(single, term.digits))
        runs, parts = list(_runs([int(a) for a in term.digits])), []
        if len(runs) > _WRITTEN_OUT and list(term.digits) == self.alphabet.below(runs[-1][-1] + 1):
            return f"sum[digits a <= {runs[-1][-1]}] {value('a')}"
        for run in runs:
            digit = combination([(Fraction(run.step), "n*w" if width else "n"), (Fraction(run[0] % run.step), "")])
            whole = f"sum[n = {run[0] // run.step}..{run[-1] // run.step}] {value(digit)}"
            parts.append(whole if len(run) > 1 else single(run[0]))
        return " + ".join(parts)

    def _tail_text(self) -> list[str]:
        """How the digits from the cut on are bounded."""
        is_lower, is_sparse = self.bound.is_lower, bool(self._reasons)
        texts = [f"Consider the {'terms with $|n|' if self.is_hecke else 'digits $a'} >= {self.cut}$."]
        if is_lower and not self.is_hecke:
            licence = "it is enough to count the following" if is_sparse else "any of them may be left out"
            texts.append(f"Their terms are positive, so {licence}.")
        if parts := self._progressions():
            members = " and ".join(f"${{{a}, {a + d}, {a + 2 * d}, ...}}$" for a, d, _ in parts)
            which = "We keep" if is_lower else "Apart from those below, they lie in" if is_sparse else "They lie in"
            name, rule = ("trapezium", ">= g(c)/2 + G(c)/d") if is_lower else ("midpoint", "<= G(c - d/2)/d")
            texts += [
                "They form two progressions of step $w$." if self.is_hecke else f"{which} {members}.",
                shapes_text(self.convex_from(), 2) or "",
                f"For a convex $g$ that tends to $0$, the {name} rule gives $g(c) + g(c + d) + g(c + 2*d) + ... "
                f"{rule}$, where $G(u)$ is the integral of $g$ from $u$ to $infinity$. Here",
                display(*(kernel.integral_text() for kernel in self.starts(only_tails=True))),
            ]
        return [*texts, *self._reasons.values()]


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


def _sparse_sums(alphabet: Alphabet, cut: int, t: arb, is_lower: bool) -> Iterator[tuple[arb, str]]:
    """Bounds on Σ a^(−2t) over the digits a ≥ cut of each part n^k and b^n. The checker has seen them converge."""
    if k := alphabet.power:
        first = next(n for n in range(1, cut + 1) if n**k >= cut)
        start = Fraction(first) if is_lower else first - Fraction(1, 2)
        text = (
            f"Over the digits $a = {power('n', k)}$ with $n >= {first}$, comparison with an integral shows that the sum"
            f" of $a^(-2*t)$ is at {'least' if is_lower else 'most'} ${figure(start)}^(1-{2 * k}*t)/({2 * k}*t - 1)$."
        )
        yield ball(start) ** (1 - 2 * k * t) / (2 * k * t - 1), text
    for b in alphabet.bases:
        a = next(b**n for n in range(1, cut + 1) if b**n >= cut)
        text = f"Over the powers $a$ of ${b}$ from ${a}$ on, the sum of $a^(-2*t)$ is ${a}^(-2*t)/(1 - {b}^(-2*t))$."
        yield arb(a) ** (-2 * t) / (1 - arb(b) ** (-2 * t)), text
