"""Conditions M1 to M6 of docs/measure-certificate.md.

Both measures have P(t) ≥ (z − t)·χ for every t, where z is the zero of the pressure P: the dimension, or 0 with
probabilities. So if s < a ≤ z, P(s) < p and P(u) < q < 0, then −q/(u − a) < χ < p/(a − s).
"""

from fractions import Fraction
from itertools import pairwise

from flint import arb, ctx

from hdsym.checker import balls
from hdsym.checker.constants import compare, enclose, sign
from hdsym.checker.evaluation import contains
from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import CheckedSystem, Proof, establish, operator_for, prove_bounds
from hdsym.model.alphabet import Progression
from hdsym.model.certificate import Bound
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.formula import Formula
from hdsym.model.ifs import IFS, BranchFamily, Interval
from hdsym.model.kinds.expanding import inverse_on
from hdsym.model.measure import QUANTITIES, Bounds, MeasureData, state_measure
from hdsym.model.numbers import bit_size, parse_rational, rational_text
from hdsym.model.probabilities import shares

Range = tuple[Fraction, Fraction]
_ONE = Fraction(1)


def verify_measure(certificate: MeasureData, options: CheckOptions, method: str = "nodes") -> Proof:
    """It returns only if the certificate's own bounds are proved."""
    description, lower, left, right = certificate.description, certificate.lower, certificate.left, certificate.right
    system = establish(description, certificate.layout, "upper", options.effort)
    components = system.components if description.probabilities else branching_components(description, system)
    if certificate.is_absolutely_continuous and not leaves_no_gap(description, system.ifs):
        raise Failed("the measure is not shown to be absolutely continuous: only a map that leaves no gap has that")
    _check_stated_bounds(certificate)
    margins = {}
    if lower:
        states = operator_for(system, lower.functions).owner.keys()
        if not (covered := [component for component in components if states >= set(component)]):
            raise Failed("lower needs a test function for every state of the component, or images there may overlap")
        margins = prove_bounds({"lower": system._replace(components=covered)}, {"lower": lower}, options, method)
    for key, bound in (("left", left), ("right", right)):
        try:
            margins[key] = prove_bounds({"upper": system}, {"upper": bound}, options, method)["upper"]
        except (Failed, Undecided) as refusal:
            raise type(refusal)(f"in {key}, {refusal}", refusal.witness) from None
    if description.probabilities and certificate.dimension.lower is not None:
        operator = operator_for(system, left.functions)  # Without the open set condition, h/χ is only an upper bound.
        operator.check_open_set_condition(operator.local_operators(components[0]))
    statements = state_measure(certificate), state_measure(certificate, abridged=True)
    return Proof(statements[0], None, None, margins, statements[1])


def branching_components(description: Description, system: CheckedSystem) -> list[list[int]]:
    """Those that are more than a single cycle. There may be several only where the shift is known to be irreducible."""
    shift, found = system.shift, []
    for component in system.components:
        members = set(component)
        inside = [j for state in component for j, target in shift.transitions[state].items() if target in members]
        if len(inside) > len(component) or any(isinstance(shift.branches[j], BranchFamily) for j in inside):
            found.append(component)
    if not found:
        raise InputError("the limit set is countable, so it has no measure of positive dimension")
    if len(found) > 1 and (description.kind != "blocks" or description.forbid):
        raise InputError(
            f"the automaton of the admissible words has {len(found):,} components that are more than a cycle, so there "
            "may be no one measure of full dimension; state the system of one component"
        )
    return found


def leaves_no_gap(description: Description, ifs: IFS) -> bool:
    """M4: whether the images of the branches fill their intervals, so that the dimension is exactly 1."""
    if description.kind == "alphabet" and description.digits:
        return Progression(1) in description.digits.progressions and not description.forbid
    if description.kind != "expanding" or ifs.forward is None:
        return description.kind == "mod"
    sources, partition = list(ifs.intervals.values()), ifs.forward.partition
    images = [inverse_on(forward, ends, sign)[1] for ends, forward in partition]
    return all(_fill([each for each in sources if contains(image, each)], image) for image in images) and all(
        _fill([ends for ends, _ in partition if contains(source, ends)], source) for source in sources
    )


def _fill(parts: list[Interval], whole: Interval) -> bool:
    """Whether the parts, which go from left to right, lie end to end from one end of the whole to the other."""
    chain = [(whole[0], whole[0]), *parts, (whole[1], whole[1])]
    return all(compare(first[1], second[0]) == 0 for first, second in pairwise(chain))


def entropy_of(description: Description, precision: int) -> Range:
    """Bounds on −Σ p log p. The probabilities must be known to be positive."""
    items = shares(description)
    if len(items) == 1 and isinstance(items[0], Formula):  # One map, whose probability is 1 however it is written.
        return Fraction(0), Fraction(0)
    with ctx.workprec(precision):
        total = arb(0)
        for share in items:
            if isinstance(share, Formula):
                total -= enclose(share) * enclose(share).log()
            else:
                law, digits = share
                mass, mean = map(balls.ball, law.mass_and_mean(digits))
                total += mean * balls.ball(law.base).log() - mass * balls.ball(law.factor).log()
        return max(Fraction(0), balls.lower(total)), balls.upper(total)


def consequences(lower: Bound | None, left: Bound, right: Bound, entropy: Range | None) -> dict[str, Range]:
    """M1, and the table of M6. `entropy` is that of the probabilities, if there are any."""
    s, u, p, q = parse_rational(left.t), parse_rational(right.t), left.pressure or 0, right.pressure or 0
    a = parse_rational(lower.t) if lower else Fraction(entropy is None)
    if not a >= 0:
        raise Failed("lower.t must not be negative, or the set may be countable, with no one measure of full dimension")
    if not s < a < u:
        raise Failed(f"a chord is on the wrong side: left.t must be below {rational_text(a)}, and right.t above it")
    if not q < 0 < p:
        raise Failed("left.pressure must be positive, and right.pressure negative")
    least, most = -q / (u - a), p / (a - s)
    if entropy is None:
        b = min(_ONE, u)  # Also where a = 1.
        return {"lyapunov": (least, most), "entropy": (a * least, b * most), "dimension": (a, b)}
    dimension = entropy[0] / most, min(_ONE, entropy[1] / least)
    return {"lyapunov": (least, most), "entropy": entropy, "dimension": dimension}


def _check_stated_bounds(certificate: MeasureData) -> None:
    """M6. With the ends of the entropy's enclosure exchanged, the table shows what certainly does not follow."""
    stated: dict[str, Bounds] = {name: getattr(certificate, name) for name in QUANTITIES}
    bits = max(bit_size(end) for bounds in stated.values() for end in bounds if end is not None)
    entropy = entropy_of(certificate.description, 2 * bits + 256) if certificate.description.probabilities else None
    for refusal, ends in ((Failed, entropy and (entropy[1], entropy[0])), (Undecided, entropy)):
        for name, (low, high) in consequences(certificate.lower, certificate.left, certificate.right, ends).items():
            lower, upper = stated[name]
            if not ((lower is None or lower <= low) and high <= upper):
                raise refusal(f"the stated bounds of {name!r} are not shown to follow from the rest of the certificate")
