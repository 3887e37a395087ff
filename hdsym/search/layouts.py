"""Choose the layout of a proof: the cutoff, the merged branches, the ping-pong intervals."""

from collections import defaultdict
from fractions import Fraction

from flint import ctx

from hdsym.checker.balls import approximately
from hdsym.checker.constants import enclose, same_function, sign
from hdsym.model import limits
from hdsym.model.alphabet import Alphabet
from hdsym.model.description import Description
from hdsym.model.errors import NotProved
from hdsym.model.ifs import Branch
from hdsym.model.json_values import Word
from hdsym.model.layout import Layout
from hdsym.search.options import SearchOptions

_CUTOFF = 16
_MOST_SINGLE_DIGITS = 64
_GENERIC_POINT = Fraction(3821, 10007)


def choose_layout(description: Description, options: SearchOptions) -> Layout:
    if "intervals" in description.LAYOUT_KEYS:
        from hdsym.search.ping_pong import find_ping_pong

        return find_ping_pong(description)
    if "partition" in description.LAYOUT_KEYS:
        from hdsym.search.partition import find_partition

        return Layout(partition=find_partition(description))
    cutoffs = [_cutoff(description, indices, options) for indices in description.index_sets]
    merge = _repeated_maps(description) if "merge" in description.LAYOUT_KEYS else ()
    return Layout(cutoff=max(filter(None, cutoffs), default=None), merge=merge)


def _cutoff(description: Description, alphabet: Alphabet, options: SearchOptions) -> int | None:
    if alphabet.largest() is not None:
        count = sum(part.size() or 0 for part in alphabet.progressions)
        if count <= _MOST_SINGLE_DIGITS or options.single_branches:
            return None
    firsts = [part.first for part in alphabet.progressions] + list(alphabet.bases)
    first = 1 if alphabet.primes or alphabet.power else min(firsts)
    named = max((digit for word in description.forbid for digit in word), default=0)
    return max(_CUTOFF // min(len(description.index_sets), 4), named + 1, min(first, limits.CUTOFF.most))


def _repeated_maps(description: Description) -> tuple[Word, ...]:
    """Branches that are one map. Their values at one point say which pairs are worth an exact test."""
    ifs = description.ifs(Layout(), "upper", sign)
    alike: dict[tuple[str, str, str], list[list[Branch]]] = defaultdict(list)
    for branch in ifs.branches:
        low, high = ifs.intervals[branch.source]
        try:
            with ctx.workprec(256):
                value = approximately(enclose(branch.formula.at(low + (high - low) * _GENERIC_POINT)), 30)
        except NotProved:
            continue  # The checker will say what is wrong with this map.
        groups = alike[branch.source, branch.target, value]
        group = next((group for group in groups if same_function(group[0].formula, branch.formula)), None)
        if group is None:
            groups.append([branch])
        else:
            group.append(branch)
    repeated = (group for groups in alike.values() for group in groups if len(group) > 1)
    return tuple(sorted(tuple(branch.symbol for branch in group) for group in repeated))
