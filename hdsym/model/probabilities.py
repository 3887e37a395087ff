"""Which branch has which probability (docs/measure-certificate.md, section 2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from hdsym.model.alphabet import Alphabet
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.families import Family
from hdsym.model.formula import ZERO, Formula, Sign, number
from hdsym.model.geometric import INDEX, Geometric
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS
from hdsym.model.kinds.continued_fractions import ContinuedFractions
from hdsym.model.kinds.maps import IntervalMaps
from hdsym.model.layout import Layout


def require_free_choice(description: Description) -> None:
    """Independent draws need every map to be able to follow every other."""
    if description.kind not in ("alphabet", "maps", "expanding", "mod"):
        raise InputError(f"probabilities go with alphabet, maps and expanding, and not with {description.kind!r}")
    if description.restricts_words:
        raise InputError("probabilities go with no forbidden word and no matrix, as the maps are drawn independently")


def shares(description: Description) -> list[Formula | tuple[Geometric, Alphabet]]:
    """For each item of the probabilities, a constant, or a law with its digits."""
    stated, indices = description.probabilities or (), list[Alphabet | None]()
    if isinstance(stated, Geometric):
        if not isinstance(description, ContinuedFractions):
            raise InputError("the probabilities must be a list, with one item for each map")
        return [(stated, description.alphabet)]
    if isinstance(description, IntervalMaps):
        indices = [each.n if isinstance(each, Family) else None for each in description.maps]
        _require_count(stated, len(indices), "item of maps")
    found: list[Formula | tuple[Geometric, Alphabet]] = []
    for k, (item, digits) in enumerate(zip(stated, indices or [None] * len(stated), strict=True), 1):
        if isinstance(item, Geometric) and digits is not None:
            found.append((item, digits))
        elif isinstance(item, str) and digits is None:
            found.append(parse_constant(item))
        else:
            wanted = "a constant" if digits is None else "c*b^(-n), as its map is a family"
            raise InputError(f"item {k} of the probabilities must be {wanted}")
    return found


def _require_count(stated: Sequence[object], count: int, noun: str) -> None:
    if len(stated) != count:
        raise InputError(f"there must be one probability for each {noun}, so {count:,} and not {len(stated):,}")


def _total(values: Sequence[Formula]) -> Formula:
    """In halves, which keeps a long formula shallow."""
    half = len(values) // 2
    return _total(values[:half]) + _total(values[half:]) if half else values[0] if values else ZERO


def with_probabilities(description: Description, layout: Layout, ifs: IFS, sign: Sign) -> IFS:
    """The same scheme, in which each branch has its probability. They are positive, and add up to exactly 1."""
    require_free_choice(description)
    if layout.merge or layout.by_letter:
        raise InputError("probabilities go with neither layout.merge nor layout.by_letter")
    items = shares(description)
    constants = [item for item in items if isinstance(item, Formula)]
    laws = {k: item for k, item in enumerate(items, 1) if not isinstance(item, Formula)}
    if isinstance(description, ContinuedFractions) and not laws and layout.cutoff:
        raise InputError("a list of probabilities needs a finite alphabet, and no cutoff; give them as c*b^(-n)")
    if description.kind == "expanding" and not layout.full_branches:
        raise InputError("probabilities need layout.full_branches, so that any branch can follow any other")
    if not laws:
        _require_count(constants, len(ifs.branches), "digit" if description.digits else "map")
    for constant in constants:
        if not sign(constant) > 0:
            raise InputError(f"the probability {excerpt(str(constant))} is not positive; leave such a map out")
    total = _total([*constants, *(number(law.mass_and_mean(digits)[0]) for law, digits in laws.values())])
    if sign(total - 1) != 0:
        raise InputError(f"the probabilities must add up to exactly 1, and their sum is {excerpt(str(total))}")

    # The branches are in this order: the plain maps, and then the members below the cutoff, family by family.
    INDEX.enforce((layout.cutoff or 0) * bool(laws))
    values, cutoff = list(constants), layout.cutoff or INDEX.most
    values += [number(law.at(n)) for law, digits in laws.values() for n in digits.below(cutoff)]
    if description.kind == "mod" and ifs.forward:
        (left, right), forward = ifs.forward.parts[0]
        values = values[:: sign(forward.formula.at(right) - forward.formula.at(left))]
    return ifs._replace(
        branches=tuple(replace(branch, probability=p) for branch, p in zip(ifs.branches, values, strict=True)),
        families=tuple(replace(tail, law=laws[1 if description.digits else tail.symbol][0]) for tail in ifs.families),
    )
