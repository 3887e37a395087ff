"""From a description to its maps. Nothing but the description and the layout goes in."""

from hdsym.model import groups, limits
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.description import Description, Edge, Layout
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import ONE, ZERO, X, number
from hdsym.model.grammar import parse_constant, parse_formula
from hdsym.model.groups import proper_interval
from hdsym.model.ifs import IFS, Branch, BranchFamily, Sign
from hdsym.model.json_values import Word, word_text
from hdsym.model.moebius import Moebius, as_moebius


def derive_ifs(description: Description, layout: Layout, side: str, sign: Sign) -> IFS:
    """The system that a bound is about. `side` matters only for an alphabet that is known up to some N."""
    if description.hecke:
        return groups.hecke_system(parse_constant(description.hecke), layout.cutoff, sign)
    if description.generators:
        return groups.schottky_system(description.generators, layout, sign)
    if description.angle:
        return groups.reflection_system(groups.symmetric_circles(parse_constant(description.angle), sign), sign)
    if description.circles:
        circles = [proper_interval(ends, f"circle {i}", sign) for i, ends in enumerate(description.circles, 1)]
        return groups.reflection_system(circles, sign)
    if description.alphabet:
        ifs = _continued_fractions(alphabet_for(description.alphabet, description.known_up_to, side), layout.cutoff)
    else:
        ifs = _graph_directed(description, sign)
    # A digit beyond those that are known is a letter of the upper bound, but not of the system as stated.
    numbers = {branch.symbol for branch in ifs.branches if branch.symbol <= (description.known_up_to or branch.symbol)}
    for word in (*description.forbid, *layout.merge):
        if not numbers.issuperset(word):
            stranger = min(set(word) - numbers)
            where = "one of the alphabet's digits below the cutoff" if layout.cutoff else "one of the system's"
            raise InputError(f"the word {excerpt(word_text(word))} has the letter {stranger}, which is not {where}")
    merged = [entry for group in layout.merge for entry in group]
    if len(merged) != len(set(merged)) or any(len(group) < 2 for group in layout.merge):
        raise InputError("layout.merge must list disjoint groups of two or more entries")
    return ifs._replace(
        forbidden=description.forbid + _zeros(description.matrix, len(numbers)),
        by_letter=layout.by_letter or bool(description.matrix),
        merge=layout.merge,
    )


def alphabet_for(alphabet: Alphabet, known_up_to: int | None, side: str) -> Alphabet:
    """The least set of digits that the description permits for a lower bound, and the greatest for an upper one."""
    if known_up_to is None:
        return alphabet
    largest = alphabet.largest()
    if largest is None or largest > known_up_to:
        raise InputError("with known_up_to, the alphabet must be finite and have no digit above it")
    return alphabet if side == "lower" else Alphabet((*alphabet.progressions, Progression(known_up_to + 1)))


def _continued_fractions(alphabet: Alphabet, cutoff: int | None) -> IFS:
    largest = alphabet.largest()
    tails: tuple[BranchFamily, ...] = ()
    if largest is not None and (cutoff is None or largest < cutoff):
        cutoff = largest + 1
    elif cutoff is not None:
        tails = (BranchFamily(cutoff, f"the digits from {cutoff} on", alphabet, cutoff, 1, 1, ONE),)
    else:
        raise InputError("an infinite alphabet needs layout.cutoff")
    branches = [
        Branch(a, f"the digit {a}", "I", "I", ONE / (number(a) + X), Moebius(ZERO, ONE, ONE, number(a)))
        for a in alphabet.below(cutoff)
    ]
    return IFS({"I": (ZERO, ONE)}, tuple(branches), tails, by_inspection=True)


def _graph_directed(description: Description, sign: Sign) -> IFS:
    named, edges, noun = description.intervals, description.edges, "edge"
    if description.interval:
        named, edges = (("I", description.interval),), tuple(Edge("I", "I", text) for text in description.maps)
        noun = "map"
    limits.ENTRIES.enforce(len(edges))
    intervals = {name: proper_interval(ends, f"the interval {name}", sign) for name, ends in named}
    branches = []
    for index, (source, target, text) in enumerate(edges, 1):
        for name in (source, target):
            if name not in intervals:
                raise InputError(f"edge {index} names the interval {excerpt(name)}, which is not among the intervals")
        formula = parse_formula(text)
        branches.append(
            Branch(index, f"{noun} {index}, {excerpt(text)},", source, target, formula, as_moebius(formula))
        )
    return IFS(intervals, tuple(branches))


def _zeros(matrix: tuple[tuple[int, ...], ...], size: int) -> tuple[Word, ...]:
    if matrix and not (len(matrix) == size and all(len(row) == size for row in matrix)):
        raise InputError(f"the matrix must have {size} rows and {size} columns, one for each map")
    limits.TRANSITIONS.enforce(len(matrix) ** 2)
    return tuple((j, k) for j, row in enumerate(matrix, 1) for k, allowed in enumerate(row, 1) if not allowed)
