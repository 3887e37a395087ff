"""The inequality for finitely many maps of any kind, by the simplest of three arguments."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache, partial

from flint import arb

from hdsym.checker.balls import ball
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import Unbounded, evaluate, map_and_derivative
from hdsym.model.formula import ONE, Formula, number
from hdsym.model.ifs import Branch
from hdsym.report.hand import tables
from hdsym.report.hand.claim import Case, Claim
from hdsym.report.hand.figures import above, below, combination, figure, formula, primed, too_fine, wrong_kind
from hdsym.report.hand.functions import Polynomial
from hdsym.report.hand.maps import MapFacts, is_printable
from hdsym.report.hand.markup import Text, display, joined, listed, say, sentences, step, summation, table
from hdsym.report.hand.ranges import range_on

_MOST_DIGITS = 30


def map_proof(claim: Claim, facts: MapFacts) -> list[Text]:
    """The paragraphs from the formula for L_t f to the inequality."""
    lines = [
        say(
            "#L(x) = #sum",
            L=case.image,
            sum=joined(" + ", (_term_text(facts, *term) for term in _terms(case))) or say("0"),
        )
        for case in claim.cases
    ]
    is_curved = any(branch.moebius is None for case in claim.cases for branch, _ in _terms(case))
    argument = _by_slopes(claim, facts) or (_by_chain_rule(claim, facts) if is_curved else _by_leibniz(claim))
    if not argument:
        raise too_fine("its margin is so thin that the table of values would be too long")
    return [
        sentences(step("The operator"), say("We have"), display(*lines)),
        sentences(step("The inequality"), argument),
    ]


def _terms(case: Case) -> list[tuple[Branch, Polynomial]]:
    return [(entry, f) for entry, f in case.terms if isinstance(entry, Branch)]


def _term_text(facts: MapFacts, branch: Branch, f: Polynomial) -> Text:
    return say(r"|#T'(x)|^t\*#f(#T(x))", T=facts.name(branch), f=f.name)


def _residual(claim: Claim, case: Case, x: arb) -> arb:
    total = arb(0)
    for branch, f in _terms(case):
        image, slope = (evaluate(part, [x])[0] for part in map_and_derivative(branch))
        total += abs(slope) ** claim.exponent * f(image)
    return claim.excess(total, case.f(x))


def _residuals(claim: Claim) -> Text:
    return listed([say("$#R$", R=claim.excess_text(case, case.image)) for case in claim.cases])


def _by_slopes(claim: Claim, facts: MapFacts) -> Text | None:
    """For constant functions and t ≥ 0, the bounds on |T'| may be enough."""
    if any(f.degree for f in claim.functions):
        return None
    lines = []
    for case in claim.cases:
        terms = [(f.powers[0], facts.slopes[branch.symbol][not claim.is_lower]) for branch, f in _terms(case)]
        total = sum((ball(value) * enclose(slope) ** claim.exponent for value, slope in terms), arb(0))
        rounded = ((below if claim.is_lower else above)(total, digits) for digits in range(3, _MOST_DIGITS))
        own = case.f.powers[0]
        bound = next((value for value in rounded if (value > own if claim.is_lower else value < own)), None)
        if bound is None:
            return None
        lines.append(
            say(
                f"#L(x) #rel #sum #rel #v {'>' if claim.is_lower else '<'} #own = #f(x)",
                L=case.image,
                rel=claim.relation,
                sum=combination([(value, say("(#s)^t", s=formula(slope))) for value, slope in terms]),
                v=figure(bound),
                own=figure(own),
                f=case.f.name,
            )
        )
    return sentences(say("By the bounds on $|T'|$ above,"), display(*lines))


def _function_bounds(claim: Claim, order: int) -> Text:
    orders = range(min(order, max(f.degree for f in claim.functions)) + 1)
    start = "Expanding each function about the midpoint of its interval and adding absolute values"
    rest = " Higher derivatives vanish." * (len(orders) <= order)
    if len(claim.functions) == 1:
        bounds = [say("$F_#k = #F$", k=k, F=figure(claim.functions[0].bound(k))) for k in orders]
        start = "Expanding $f$ about the midpoint and adding absolute values"
        return say(f"{start} bounds its $k$th derivative by $F_k$, where #bounds.{rest}", bounds=listed(bounds))
    rows = [[f.name, *(figure(f.bound(k)) for k in orders)] for f in claim.functions]
    return sentences(
        say(f"{start} gives the following bounds $F_k$ on its $k$th derivative.{rest}"),
        table([say("f"), *(say(f"F_{k}") for k in orders)], rows),
    )


def _leibniz_factors(t: Formula, order: int) -> list[Fraction]:
    """At least binomial(n, k)·(2t + k)(2t + k + 1)…(2t + n − 1), for t ≥ 0."""
    return [
        above(math.prod((t * 2 + j for j in range(k, order)), start=ONE) * math.comb(order, k))
        for k in range(order + 1)
    ]


def _by_leibniz(claim: Claim) -> Text | None:
    """For a Möbius map with v = |T'| and ρ = 1/|x − pole|, induction on n gives

    |(v^t f∘T)^(n)| ≤ Σ_k binomial(n, k) (2t + k)…(2t + n − 1) ρ^(n−k) v^(t+k) |f^(k)∘T|.
    """

    def attempt(rule: tables.Rule) -> list[tables.Line] | None:
        n, factors = rule.order, _leibniz_factors(claim.t, rule.order)
        weights = {f: [ball(factor * f.bound(k)) for k, factor in enumerate(factors)] for f in claim.functions}

        def majorant(case: Case, x: arb) -> arb:
            total = weights[case.f][n]
            for branch, f in _terms(case):
                if branch.moebius is None:
                    return arb.nan()
                c, d, determinant = map(enclose, (*branch.moebius[2:], branch.moebius.determinant()))
                v, rho = abs(determinant) / ((c * x + d) * (c * x + d)), abs(c / (c * x + d))
                products = (math.prod([rho] * (n - k) + [v] * k, start=weights[f][k]) for k in range(n + 1))
                total += v**claim.exponent * sum(products, arb(0))
            return total

        return tables.tabulate(claim.cases, rule, lambda case, x: _residual(claim, case, x), majorant)

    found = tables.shortest(attempt, len(claim.cases))
    if found is None:
        return None
    rule, lines = found
    n, factors = rule.order, _leibniz_factors(claim.t, rule.order)
    return sentences(
        say("Put #residuals.", residuals=_residuals(claim)),
        _function_bounds(claim, n),
        say(
            r"For a map $T$ with its pole at $p$, write $v = |T'(x)|$ and $\rho = 1/|x - p|$, with $\rho = 0$ if $T$ "
            r"is affine. Differentiating #n times shows that the term $|T'|^t\*f(T)$ has a derivative of that order "
            "of size at most",
            n=say("three" if n == 3 else "five"),
        ),
        display(say(r"#sum c_k\*F_k\*\rho^{#n-k}\*v^{t+k}", sum=summation("k", say("0"), say(str(n))), n=n), end=","),
        say(
            r"where $c_k$ is the binomial coefficient $#binomial$ times the product of $2\*t + j$ over $k \le j < #n$. "
            r"Rounded up, $c_0, \dots, c_#n$ are #factors. Adding these bounds for all the terms, and $F_#n$ for "
            r"the function they are compared with, gives a bound on $|#R|$.",
            n=n,
            binomial=Text(f"C({n}, k)", rf"\binom{{{n}}}{{k}}"),
            factors=listed([say("$#c$", c=figure(factor)) for factor in factors]),
            R=primed(say("R_i" if len(claim.cases) > 1 else "R"), n),
        ),
        say(tables.CONVEX_MAJORANT),
        lines,
    )


def _chain_rule(t: arb, slopes: list[arb], sizes: list[arb], order: int) -> arb:
    """The bound that _CHAIN_RULE states: Leibniz's rule for |T'|^t times f∘T, where |(|T'|^t)^(k)| ≤ W_k |T'|^t."""
    (p, q, r, s, *z), (f0, f1, f2, f3) = slopes, sizes
    w1, w2 = t * r / p, t * abs(t - 1) * r * r / (p * p) + t * s / p
    if order == 2:
        return q**t * (w2 * f0 + (2 * t + 1) * r * f1 + q * q * f2)
    w3 = t * abs(t - 1) * (abs(t - 2) * r * r * r / (p * p * p) + 3 * r * s / (p * p)) + t * z[0] / p
    return q**t * (w3 * f0 + (3 * w2 * q + 3 * w1 * r + s) * f1 + 3 * (t + 1) * q * r * f2 + q * q * q * f3)


_CHAIN_RULE = {
    2: [r"q^t\*((t\*|t - 1|\*r^2/p^2 + t\*s/p)\*F_0 + (2\*t + 1)\*r\*F_1 + q^2\*F_2)"],
    3: [
        r"q^t\*(W\*F_0 + (3\*V\*q + 3\*t\*r^2/p + s)\*F_1 + 3\*(t + 1)\*q\*r\*F_2 + q^3\*F_3)",
        r"V = t\*|t - 1|\*r^2/p^2 + t\*s/p",
        r"W = t\*|t - 1|\*(|t - 2|\*r^3/p^3 + 3\*r\*s/p^2) + t\*z/p",
    ],
}


def _by_chain_rule(claim: Claim, facts: MapFacts) -> Text | None:
    """A constant bound on R'' or R^(3), from the ranges of the maps' derivatives."""
    branches = sorted({T for case in claim.cases for T, _ in _terms(case)}, key=lambda T: T.symbol)

    @cache
    def size(branch: Branch, k: int) -> Fraction:
        ends = range_on(facts.derivative(branch, k), facts.spans[branch.source].ends, facts.depth)
        return above(number(max(map(abs, ends))))

    def attempt(rule: tables.Rule) -> list[tables.Line] | None:
        def term(branch: Branch, f: Polynomial) -> arb:
            slopes = [*map(enclose, facts.slopes[branch.symbol])]
            slopes += [ball(size(branch, k)) for k in range(2, rule.order + 2)]
            return _chain_rule(claim.exponent, slopes, [ball(f.bound(k)) for k in range(4)], rule.order)

        try:
            bounds = {c: sum((term(*pair) for pair in _terms(c)), ball(c.f.bound(rule.order))) for c in claim.cases}
        except Unbounded:
            if rule is tables.CHORD:
                raise wrong_kind("its maps have no simple bound on their third derivatives") from None
            return None
        if rule is not tables.CHORD and not all(is_printable(facts.derivative(T, 4)) for T in branches):
            return None
        return tables.tabulate(claim.cases, rule, partial(_residual, claim), lambda case, x: bounds[case])

    found = tables.shortest(attempt, len(claim.cases), (tables.CHORD, tables.PARABOLA))
    if found is None:
        return None
    (rule, lines), n = found, found[0].order
    symbols = dict(zip(range(2, n + 2), "rsz", strict=False))
    limits = [say(rf"$|#T| \le {symbol}$", T=primed(say("T"), k)) for k, symbol in symbols.items()]
    rows = [[facts.name(T), *(figure(size(T, k)) for k in symbols)] for T in branches]
    return sentences(
        say("Put #residuals. We have", residuals=_residuals(claim)),
        display(*(facts.derivative_text(T, k) for T in branches for k in symbols if k > 2 or T.moebius)),
        say("By #method, we find #limits with", method=facts.arithmetic, limits=listed(limits)),
        table([say(cell) for cell in ("T", *symbols.values())], rows),
        _function_bounds(claim, n),
        say(
            r"With $p \le |T'| \le q$ as above, the chain rule bounds the #nth derivative of the term "
            r"$|T'|^t\*f(T)$ by",
            nth=say("second" if rule is tables.CHORD else "third"),
        ),
        display(*map(say, _CHAIN_RULE[n])),
        say(
            "Adding these bounds for all the terms, and $F_#n$ for the function they are compared with, gives a "
            "constant bound $M$ on $|#R|$.",
            n=n,
            R=primed(say("R_i" if len(claim.cases) > 1 else "R"), n),
        ),
        lines,
    )
