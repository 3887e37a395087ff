"""Where an infinite sum over digits is cut, and what the page says of the rest."""

from hdsym.model.ifs import BranchFamily
from hdsym.report.hand.claim import Claim
from hdsym.report.hand.digit_sums import MOST_TERMS, DigitSums
from hdsym.report.hand.figures import too_fine
from hdsym.report.hand.functions import Polynomial
from hdsym.report.hand.markup import Text, braced, display, joined, say, sentences

_LARGEST_CUT = 10**12


def cuts(claim: Claim) -> list[int | None]:
    """Places to cut an infinite alphabet, in order. Beyond each, the digits all come from its endless parts and have
    the test function of the tail."""
    tails = [(case, entry, f) for case in claim.cases for entry, f in case.terms if isinstance(entry, BranchFamily)]
    if not tails:
        return [None]
    alphabet = tails[0][1].alphabet
    least = max([3 * alphabet.primes, *(p.first if p.last is None else p.last + 1 for p in alphabet.progressions)])
    if alphabet.threshold() is None:
        if sum(part.size() or 0 for part in alphabet.progressions) > MOST_TERMS:
            raise too_fine(f"its sums have more than {MOST_TERMS:,} terms")
        return [None]
    if sum(len(part.below(least)[: MOST_TERMS + 1]) for part in alphabet.progressions) > MOST_TERMS or (
        (alphabet.primes or alphabet.power) and least > MOST_TERMS**2
    ):
        raise too_fine(f"its sums have more than {MOST_TERMS:,} terms")
    for case, tail, f in tails:
        own: dict[int, Polynomial] = {entry.symbol: target for entry, target in case.terms}
        side = 1 if tail.symbol > 0 else -1
        least = max([least, *(a + 1 for a in alphabet.below(tail.cutoff) if own.get(side * a) is not f)])
    counts, bound = (0, 1, 2, 3, 5, 10, 20, 50, 100, 200), max(least, 2)
    while len(digits := [a for a in alphabet.below(bound) if a >= least]) <= counts[-1] and bound < _LARGEST_CUT:
        bound += min([bound, *(100 * part.step for part in alphabet.progressions if part.last is None)])
    return list(dict.fromkeys(digits[min(count, len(digits) - 1)] for count in counts)) if digits else [least]


def tail_text(sums: DigitSums, convexity: Text) -> Text:
    """How the digits from the cut on are bounded, given why the kernels are convex there."""
    claim, parts = sums.claim, sums.progressions()
    texts = [
        say(
            r"Consider the terms with $|n| \ge #N$." if sums.is_hecke else r"Consider the digits $a \ge #N$.",
            N=sums.cut or 0,
        )
    ]
    if claim.is_lower and not (sums.is_hecke or sums.sparse):
        texts.append(say("Their terms are positive, so any of them may be left out."))
    elif claim.is_lower and sums.sparse:
        texts.append(say("Their terms are positive, so it is enough to count the following."))
    if parts:
        kernels = list(dict.fromkeys(term.kernel for _, term in sums.all_terms() if term.is_tail))
        rule = r"\ge g(c)/2 + G(c)/d" if claim.is_lower else r"\le G(c - d/2)/d"
        starts = (say(r"#a, #b, #c, \dots", a=a, b=a + d, c=a + 2 * d) for a, d, _ in parts)
        members = [say("$#set$", set=braced(start)) for start in starts]
        which = "We keep #members." if claim.is_lower else "They lie in #members."
        texts += [
            say("They form two progressions of step $w$." if sums.is_hecke else which, members=joined(" and ", members))
            if claim.is_lower or not sums.sparse
            else say("Apart from those treated below, they lie in #members.", members=joined(" and ", members)),
            convexity,
            say(
                f"For a convex $g$ that tends to $0$, the {'trapezium' if claim.is_lower else 'midpoint'} rule gives "
                rf"$g(c) + g(c + d) + g(c + 2\*d) + \cdots {rule}$, where $G(u)$ is the integral of $g$ from $u$ to "
                r"$\infty$. Here"
            ),
            display(*(kernel.integral_text() for kernel in kernels)),
        ]
    bounds = [
        say("#L(x) #rel #H(x) = #sum", L=case.image, rel=claim.relation, H=total.name, sum=text)
        if total.is_bound
        else say("#L(x) = #sum", L=case.image, sum=text)
        for case, total in sums.sums.items()
        for text in [sums.text(case, ("g", "G"), total.constant)]
    ]
    return sentences(*texts, *sums.sparse.values(), say("Hence"), display(*bounds))
