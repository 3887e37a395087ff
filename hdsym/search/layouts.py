"""Choose the layout of a proof: the cutoff, the merged entries, the ping-pong intervals."""

from collections import defaultdict
from fractions import Fraction

from flint import ctx

from hdsym.checker.balls import approximately
from hdsym.checker.constants import enclose, same_function, sign
from hdsym.model import limits
from hdsym.model.alphabet import Alphabet
from hdsym.model.description import Description, Layout
from hdsym.model.errors import NotProved
from hdsym.model.ifs import Branch
from hdsym.model.json_values import Word
from hdsym.model.meaning import derive_ifs
from hdsym.search.options import SearchOptions

_CUTOFF = 16
_MOST_SINGLE_DIGITS = 64
_GENERIC_POINT = Fraction(3821, 10007)


def choose_layout(description: Description, options: SearchOptions) -> Layout:
    if description.generators:
        from hdsym.search.ping_pong import find_ping_pong

        return find_ping_pong(description.generators)
    if description.hecke:
        return Layout(cutoff=_CUTOFF // 2)
    if description.alphabet:
        return Layout(cutoff=_cutoff(description, description.alphabet, options))
    if description.maps or description.edges:
        return Layout(merge=_repeated_maps(description))
    return Layout()


def _cutoff(description: Description, alphabet: Alphabet, options: SearchOptions) -> int | None:
    if alphabet.largest() is not None and not description.known_up_to:
        count = sum(part.size() or 0 for part in alphabet.progressions)
        if count <= _MOST_SINGLE_DIGITS or options.single_branches:
            return None
    firsts = [part.first for part in alphabet.progressions] + list(alphabet.bases)
    first = 1 if alphabet.primes or alphabet.power else min(firsts)
    named = max((digit for word in description.forbid for digit in word), default=0)
    return max(_CUTOFF, named + 1, min(first, limits.CUTOFF.most))


def _repeated_maps(description: Description) -> tuple[Word, ...]:
    """Entries that are one letter. Their values at one point say which pairs are worth an exact test."""
    ifs = derive_ifs(description, Layout(), "upper", sign)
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
