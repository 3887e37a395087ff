"""Choose the layout of a proof: the cutoff, the merged branches, the ping-pong intervals, the parabolic cycles."""

from contextlib import suppress

from flint import arb

from hdsym.checker.constants import sign
from hdsym.checker.line.families import check_family
from hdsym.checker.line.family_order import check_tails
from hdsym.checker.line.tails import plan_sum
from hdsym.inputs.equal_maps import repeated_maps
from hdsym.model import limits
from hdsym.model.alphabet import Alphabet
from hdsym.model.description import Description
from hdsym.model.errors import Failed, NotProved, Undecided
from hdsym.model.ifs import PLANE
from hdsym.model.layout import Layout
from hdsym.search.options import SearchOptions

_CUTOFF = 16
_MOST_SINGLE_DIGITS, _MOST_MEMBERS = 64, 2500
_MOST_POINTS = 20  # In the sum over a tail, for 64 bits. More would show that the cutoff is too near to a pole.
_MOST_SEPARATE_INTERVALS = 8  # Past so many, full branches share one interval, and so one function.


def choose_layout(description: Description, options: SearchOptions) -> Layout:
    if description.SPACE is PLANE:
        from hdsym.search.plane.layouts import plane_layout

        return plane_layout(description, options)
    layout = _without_cycles(description, options)
    if "parabolic" not in description.LAYOUT_KEYS:
        return layout
    from hdsym.search.parabolic import with_cycles

    return with_cycles(description, layout, options.check.effort)


def _without_cycles(description: Description, options: SearchOptions) -> Layout:
    if "intervals" in description.LAYOUT_KEYS:
        from hdsym.search.arcs import find_intervals

        return find_intervals(description)
    if "partition" in description.LAYOUT_KEYS:
        from hdsym.inputs.partition import find_partition

        layout = Layout(partition=find_partition(description))
        if len(layout.partition) > _MOST_SEPARATE_INTERVALS:
            with suppress(NotProved):
                description.ifs(layout._replace(full_branches=True), "upper", sign)
                return layout._replace(full_branches=True)
        return layout
    cutoffs = [_cutoff(description, indices, options) for indices in description.index_sets]
    cutoff = max(filter(None, cutoffs), default=None)
    if cutoff and "merge" in description.LAYOUT_KEYS:  # The families are the user's own formulas.
        cutoff = _family_cutoff(description, options.check.effort)
    return Layout(cutoff=cutoff, merge=repeated_maps(description, cutoff))


def _cutoff(description: Description, alphabet: Alphabet, options: SearchOptions) -> int | None:
    if alphabet.largest() is not None and (_size(alphabet) <= _MOST_SINGLE_DIGITS or options.single_branches):
        return None
    firsts = [part.first for part in alphabet.progressions] + list(alphabet.bases)
    first = 1 if alphabet.primes or alphabet.power else min(firsts)
    named = max((digit for word in description.forbid for digit in word), default=0)
    return max(_CUTOFF // min(len(description.index_sets), 4), named + 1, min(first, limits.CUTOFF.most))


def _family_cutoff(description: Description, effort: int) -> int | None:
    """A user's tails may be regular only from some large n on. This is the least cutoff at which they are, and are
    quick to sum, and if possible keep apart. Failing that, one at which the checker says what is wrong, or None if
    all members can be taken one by one.
    """
    alphabets, cutoff = description.index_sets, _CUTOFF
    usable: dict[int, int] = {}  # By the number of tests that are passed.
    while cutoff <= limits.CUTOFF.most and 3 not in usable:
        if sum(len(each.below(cutoff)) for each in alphabets if each.least() < cutoff) > _MOST_MEMBERS * effort:
            break
        passed = _tests_passed(description, cutoff, effort)
        if passed == 1 or passed not in usable:  # A tail that is slow to sum is less so with a larger cutoff.
            usable[passed] = cutoff
        cutoff = cutoff * {1: 3, 2: 16}.get(passed, 4) // 2
    if max(usable, default=0) < 2 and all(alphabet.largest() is not None for alphabet in alphabets):
        return usable.get(1) if sum(map(_size, alphabets)) > limits.BRANCHES.most else None
    return usable[max(usable)] if usable else _CUTOFF


def _size(alphabet: Alphabet) -> int:
    return sum(part.size() or 0 for part in alphabet.progressions)


def _tests_passed(description: Description, cutoff: int, effort: int) -> int:
    passed = -1
    with suppress(Failed, Undecided):
        ifs = description.ifs(Layout(cutoff=cutoff), "upper", sign)
        domains, passed = {family: ifs.intervals[family.source] for family in ifs.families}, 0
        for family in domains:
            check_family(family, ifs.intervals, effort)
        passed = 1
        if all(plan_sum(*each, [arb(1)], lambda _: arb(1), 64)[0] <= _MOST_POINTS for each in domains.items()):
            passed = 2
            for family, domain in domains.items():
                check_tails({family: domain}, {})
            passed = 3
    return passed
