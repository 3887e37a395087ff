"""Choose the layout of a proof: the cutoff, the merged branches, the ping-pong intervals, the parabolic cycles."""

from contextlib import suppress

from hdsym.checker.constants import sign
from hdsym.inputs.equal_maps import repeated_maps
from hdsym.model import limits
from hdsym.model.alphabet import Alphabet
from hdsym.model.description import Description
from hdsym.model.errors import NotProved
from hdsym.model.ifs import PLANE
from hdsym.model.layout import Layout
from hdsym.search.options import SearchOptions

_CUTOFF = 16
_MOST_SINGLE_DIGITS = 64
_MOST_SEPARATE_INTERVALS = 8  # Past so many, full branches share one interval, and so one function.


def choose_layout(description: Description, options: SearchOptions) -> Layout:
    if description.SPACE is PLANE:
        from hdsym.search.plane.layouts import infinite_layout

        if (found := infinite_layout(description, options)) is not None:
            return found
    layout = _without_cycles(description, options)
    if "parabolic" not in description.LAYOUT_KEYS:
        return layout
    from hdsym.search.parabolic import with_cycles

    return with_cycles(description, layout, options.check.effort)


def _without_cycles(description: Description, options: SearchOptions) -> Layout:
    if "intervals" in description.LAYOUT_KEYS:
        from hdsym.search.arcs import find_intervals

        return find_intervals(description)
    if "discs" in description.LAYOUT_KEYS:
        from hdsym.search.plane.discs import find_discs

        return find_discs(description)
    if description.kind == "julia":
        from hdsym.search.plane.julia import julia_layout

        return julia_layout(description)
    if "polygon" in description.LAYOUT_KEYS:
        from hdsym.search.plane.polygons import find_polygon

        return Layout(polygon=find_polygon(description))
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
        from hdsym.search.cutoffs import family_cutoff

        cutoff = family_cutoff(description, options.check.effort)
    return Layout(cutoff=cutoff, merge=repeated_maps(description, cutoff))


def _cutoff(description: Description, alphabet: Alphabet, options: SearchOptions) -> int | None:
    if alphabet.largest() is not None:
        count = sum(part.size() or 0 for part in alphabet.progressions)
        if count <= _MOST_SINGLE_DIGITS or options.single_branches:
            return None
    firsts = [part.first for part in alphabet.progressions] + list(alphabet.bases)
    first = 1 if alphabet.primes or alphabet.power else min(firsts)
    named = max((digit for word in description.forbid for digit in word), default=0)
    return max(_CUTOFF // min(len(description.index_sets), 4), named + 1, min(first, limits.CUTOFF.most))
