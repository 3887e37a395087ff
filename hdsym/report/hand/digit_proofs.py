"""The inequality for continued fractions and Hecke groups, by the simplest of three arguments."""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from hdsym.checker import balls
from hdsym.checker.constants import enclose
from hdsym.checker.evaluation import contains
from hdsym.model.formula import Formula, number
from hdsym.model.ifs import Interval
from hdsym.model.numbers import leading_place, round_down, round_up
from hdsym.report.hand import tables
from hdsym.report.hand.claim import Case, Claim
from hdsym.report.hand.digit_sums import DigitSums
from hdsym.report.hand.figures import above, below, figure, primed, too_fine
from hdsym.report.hand.kernels import INTEGRAL, Kernel, shapes_text
from hdsym.report.hand.markup import Text, display, listed, say, sentences, step
from hdsym.report.hand.pieces import partition
from hdsym.report.hand.tails import cuts, tail_text

_SAMPLES = 24
_MOST_PIECES = 3
_MOST_DIGITS = 10


def digit_proof(claim: Claim) -> list[Text]:
    """The paragraphs from the formula for L_t f to the inequality."""
    sums, convex_from, convexity = _cut_short(claim)
    paragraphs = [_operator(sums)]
    if sums.cut is not None:
        paragraphs.append(sentences(step("The tail"), tail_text(sums, convexity)))
    argument = (
        _by_monotonicity(sums, convex_from, 1)
        or _by_convexity(sums, convex_from)
        or _by_monotonicity(sums, convex_from, _MOST_PIECES)
        or _by_table(sums)
    )
    if not argument:
        raise too_fine("its margin is so thin that the table of values would be too long")
    return [*paragraphs, sentences(step("The inequality"), argument)]


def _cut_short(claim: Claim) -> tuple[DigitSums, dict[Kernel, Fraction], Text]:
    """The fewest terms that keep a fair share of the margin; and from where, and why, the tails' kernels are convex."""
    places = cuts(claim)
    if places == [None]:
        return DigitSums(claim, None), {}, Text()
    wanted = None
    for cut in [places[-1], *places]:
        sums = DigitSums(claim, cut)
        everywhere, needed = sums.starts(sums.all_terms()), sums.starts([p for p in sums.all_terms() if p[1].is_tail])
        if not all(start > 0 for start in everywhere.values()):
            continue
        margin = min(_sampled_margin(sums, case) for case in claim.cases)
        if wanted is None:
            wanted = max(margin / 3, Fraction(0))
        elif margin > wanted:
            starts = {k: start if k.shape(2, everywhere[k]) is None else everywhere[k] for k, start in needed.items()}
            if (reason := shapes_text(starts, 2)) is not None:
                return sums, starts, reason
    raise too_fine("an integral does not bound the tail of its sum closely enough")


def _sampled_margin(sums: DigitSums, case: Case) -> Fraction:
    """A guide to the choice of the cut, and no part of the proof."""
    low, high = map(enclose, case.f.domain.ends)
    points = (low + (high - low) * k / _SAMPLES for k in range(_SAMPLES + 1))
    return min(balls.lower(sums.residual(case, x) / case.f(x)) for x in points)


def _operator(sums: DigitSums) -> Text:
    kernels = list(sums.kernels.values())
    if not sums.is_hecke:
        start = "The term of the digit $a$ is $g(a + x)$, where"
    elif len(kernels) == 1:
        start = (
            r"As $f$ is even, the terms of $T_n$ and $T_{-n}$ are $g(n\*w + x)$ and $g(n\*w - x)$ for $n > 0$, where"
        )
    elif len(sums.claim.functions) == 1:
        start = r"For $n > 0$, the terms of $T_n$ and $T_{-n}$ are $g_1(n\*w + x)$ and $g_2(n\*w - x)$, where"
    else:
        start = r"For $n > 0$, the terms of $T_n$ and $T_{-n}$ have the forms $g(n\*w + x)$ and $g(n\*w - x)$, with"
    if not sums.is_hecke and kernels[0].index:
        start = "The term of a digit $a$ that leads to the function $f_k$ is $g_k(a + x)$, where"
    texts = [step("The operator"), say(start), display(*(kernel.definition() for kernel in kernels))]
    if not all(kernel.is_listed for kernel in kernels):
        texts.append(say(r"Expanded in powers of $1/u$, this is a sum of terms $b_n\*u^{-2\*t-n}$."))
    if sums.cut is None:
        lines = [say("#L(x) = #sum", L=case.image, sum=sums.text(case, ("g", "G"), Fraction(0))) for case in sums.sums]
        texts += [say("Thus"), display(*lines)]
    return sentences(*texts)


def _shapes(sums: DigitSums, convex_from: dict[Kernel, Fraction], order: int) -> Text | None:
    """Why every g and G in the sums is decreasing (order 1) or convex (order 2) where it is used."""
    starts = sums.starts(sums.all_terms())
    rest = shapes_text({k: start for k, start in starts.items() if not convex_from.get(k, start + 1) <= start}, order)
    if rest is None or not convex_from:
        return rest
    known = "Where $g$ is convex it is also positive and decreasing, as it tends to $0$; so $G$ is #shape."
    return sentences(say(known, shape=say("decreasing" if order == 1 else "convex")), rest)


def _by_monotonicity(sums: DigitSums, convex_from: dict[Kernel, Fraction], most: int) -> Text | None:
    """On a piece, a decreasing sum and a linear f have their extremes at the ends."""
    claim = sums.claim
    convexity = _shapes(sums, convex_from, 1)
    if sums.is_hecke or convexity is None or any(case.f.degree > 1 for case in claim.cases):
        return None

    def comparison(case: Case, ends: Interval) -> Text | None:
        point = ends[claim.is_lower]
        f_point = ends[(case.f.powers[-1] > 0) == claim.is_lower]
        value, f = sums.value(case, enclose(point)), case.f.at(f_point)
        for digits in range(3, 6):
            pair = (
                (below(value, digits), above(f, digits)) if claim.is_lower else (above(value, digits), below(f, digits))
            )
            if pair[0] > pair[1] if claim.is_lower else pair[0] < pair[1]:
                return say(
                    rf"#H(x) #rel #H(#p) #rel #v {'>' if claim.is_lower else '<'} #w #rel #f(x),\quad x \in #piece",
                    H=sums.sums[case].name,
                    rel=claim.relation,
                    p=case.f.domain.point(point),
                    v=figure(pair[0]),
                    w=figure(pair[1]),
                    f=case.f.name,
                    piece=case.f.domain.part(ends),
                )
        return None

    def comparisons(case: Case) -> list[Text]:
        pieces = partition(case.f.domain.ends, lambda ends: bool(comparison(case, ends)), most)
        return [line for ends in pieces or [] if (line := comparison(case, ends))]

    lines = [comparisons(case) for case in claim.cases]
    if not all(lines):
        return None
    names = listed([say("$#H$", H=total.name) for total in sums.sums.values()])
    conclusion = say("Therefore #names " + ("are" if len(lines) > 1 else "is") + " decreasing, and", names=names)
    return sentences(convexity, conclusion, display(*(line for found in lines for line in found)))


def _by_convexity(sums: DigitSums, convex_from: dict[Kernel, Fraction]) -> Text | None:
    """With a linear f, R is concave for an upper bound and convex for a lower one."""
    claim = sums.claim
    convexity = _shapes(sums, convex_from, 2)
    if convexity is None or any(case.f.degree > 1 for case in claim.cases):
        return None
    reasons = [(_above_a_tangent if claim.is_lower else _above_the_chord)(sums, case) for case in claim.cases]
    if not all(reasons):
        return None
    conclusion = say(
        f"As $f$ is {'linear' if any(case.f.degree for case in claim.cases) else 'constant'}, #residuals "
        + ("are" if len(reasons) > 1 else "is")
        + (" convex, with a graph above its tangents." if claim.is_lower else " concave, and so least at an end."),
        residuals=_residuals(sums),
    )
    return sentences(convexity, conclusion, *filter(None, reasons))


def _residuals(sums: DigitSums) -> Text:
    return listed([say("$#R$", R=sums.claim.excess_text(case, total.name)) for case, total in sums.sums.items()])


def _above_the_chord(sums: DigitSums, case: Case) -> Text | None:
    domain = case.f.domain
    values = [below(sums.residual(case, enclose(end))) for end in domain.ends]
    if not min(values) > case.f.bound(0) / 10**_MOST_DIGITS:
        return None
    facts = [
        say(r"$#R(#x) \ge #v$", R=case.residual, x=domain.point(end), v=figure(value))
        for end, value in zip(domain.ends, values, strict=True)
    ]
    return say("We have #facts, so $#R > 0$ on $#J$.", facts=listed(facts), R=case.residual, J=domain.name)


def _above_a_tangent(sums: DigitSums, case: Case) -> Text | None:
    """The tangent at an end where R is least, or at a round point near its minimum."""
    domain, names = case.f.domain, {"R": case.residual, "J": case.f.domain.name}
    floor = case.f.bound(0) / 10**_MOST_DIGITS

    def slope(x: Formula) -> arb:
        return sums.slope(case, enclose(x)) - balls.ball(case.f.powers[1] if case.f.degree else Fraction(0))

    for end, inward in zip(domain.ends, (1, -1), strict=True):
        rise, value = below(slope(end) * inward), below(sums.residual(case, enclose(end)))
        if rise > 0 and value > floor:
            return say(
                r"We have $#R(#c) \ge #v$ and $#R'(#c) #rel #d$, so $#R > 0$ on $#J$.",
                rel=say(r"\ge" if inward > 0 else r"\le"),
                **names,
                c=domain.point(end),
                v=figure(value),
                d=figure(rise * inward),
            )
    left, right = low, high = below(domain.ends[0], 6), above(domain.ends[1], 6)
    length = above(number(high - low), 2)
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if slope(number(middle)) > 0 else (middle, high)
    for places in range(_MOST_DIGITS + 1):
        point = round_down(low + Fraction(1, 2 * 10**places), places)
        if not (left <= point <= right and contains(domain.ends, (number(point), number(point)))):
            continue
        value, tilt = below(sums.residual(case, balls.ball(point))), above(abs(slope(number(point))), 2)
        tilt = round_up(tilt, leading_place(value) + 2)
        if value - tilt * length > floor:
            return say(
                r"We have $#R(#c) \ge #v$ and $|#R'(#c)| \le #d$. As $#J$ has length at most $#l$, it follows that "
                r"$#R \ge #v - #l #times #d > 0$ there.",
                **names,
                c=figure(point),
                v=figure(value),
                d=figure(tilt),
                l=figure(length),
                times=Text("*", r"\times "),
            )
    return None


def _by_table(sums: DigitSums) -> Text | None:
    cases = sums.claim.cases

    def attempt(rule: tables.Rule) -> list[tables.Line] | None:
        own = {case: balls.ball(case.f.bound(rule.order)) for case in cases}
        return tables.tabulate(
            cases, rule, sums.residual, lambda case, x: sums.majorant(case, x, rule.order) + own[case]
        )

    found = tables.shortest(attempt, len(cases))
    if found is None:
        return None
    rule, table = found
    used = dict.fromkeys((term.kernel, term.order) for _, term in sums.all_terms())
    majorants = [kernel.majorant_text(rule.order + order, r"\mu" if order else "m") for kernel, order in used]
    totals = [
        say(
            r"|#R(x)| \le #M(x) = #sum",
            R=primed(case.residual, rule.order),
            M=case.majorant,
            sum=sums.text(case, ("m", r"\mu"), case.f.bound(rule.order)),
        )
        for case in cases
    ]
    own = [
        say(r"$|#f| \le #F$ on $#J$", f=primed(f.name, rule.order), F=figure(f.bound(rule.order)), J=f.domain.name)
        for f in sums.claim.functions
        if f.degree >= rule.order
    ]
    return sentences(
        say("Put #residuals. Differentiating term by term and taking absolute values,", residuals=_residuals(sums)),
        display(*majorants),
        say("Expansion about the midpoint shows that #own.", own=listed(own)) if own else Text(),
        say("Since $G' = -g$, this gives" if any(order == INTEGRAL for _, order in used) else "This gives"),
        display(*totals),
        say(tables.CONVEX_MAJORANT),
        table,
    )
