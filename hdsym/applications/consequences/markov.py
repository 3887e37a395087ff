"""Bounds on the dimension of M \\ L, the Markov spectrum less the Lagrange spectrum.

The inequalities and their constants are Matheus and Moreira's, as Pollicott and Vytnova quote them.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from hdsym.applications.consequences.facts import Facts, continued_fractions
from hdsym.applications.consequences.findings import FOLLOWS, Corollary
from hdsym.model.numbers import rational_text, round_down, round_up

_SUBJECT = "Let M be the Markov spectrum and L the Lagrange spectrum."
_UPPER_PLACES = 7  # The quoted constants have only six.
_LOWER_PLACES = 20
_REMAINING = "0.873316"  # Their bound (B.6) for the part in (4.01, sqrt(20)).


class SpectrumPart(NamedTuple):
    """dim (M \\ L) ∩ interval ≤ factor·dim X + constant, for the set X with these digits and without these words."""

    interval: str
    digits: str
    forbid: str
    factor: int
    constant: str


PARTS = (
    SpectrumPart("(sqrt(5), sqrt(13))", "1..2", "121,212", 2, "0"),
    SpectrumPart("(sqrt(13), 3.84)", "1..3", "13,31", 1, "0.281266"),
    SpectrumPart("(3.84, 3.92)", "1..3", "131,132,231,313", 1, "0.25966"),
    SpectrumPart("(3.92, 4.01)", "1..3", "131,313,2312,2132", 1, "0.167655"),
    SpectrumPart("(sqrt(20), sqrt(21))", "1..4", "14,24,41,42", 1, "0.172825"),
)


def derive(facts: Facts) -> Iterator[Corollary | str]:
    parts, known, lacking = [], [], []
    for number, part in enumerate(PARTS, 1):
        words = tuple(tuple(map(int, word)) for word in part.forbid.split(","))
        known.append(fact := facts.get(continued_fractions(part.digits, words)))
        if fact and fact.upper is not None:
            parts.append(_part(number, part, fact.upper, fact.files))
        else:
            given = f" ({', '.join(fact.files)} has only a lower bound)" if fact else ""
            command = f"hdsym prove {part.digits} --forbid {part.forbid}"
            lacking.append(f"Part {number} of M \\ L, and so the whole, needs an upper bound{given}: `{command}`.")
    yield from parts
    if not lacking:
        yield _whole(parts)
    if (fact := facts.get(continued_fractions("1, 2"))) and fact.lower is not None:
        bound = round_down(fact.lower, _LOWER_PLACES)
        text = f"dim_H (M \\ L) > {rational_text(bound)}."
        source = "Matheus and Moreira, Theorem 5.3: at least the dimension for the digits 1 and 2"
        yield Corollary(_SUBJECT, "M \\ L, lower bound", FOLLOWS, text, source, fact.files, lower=bound)
    else:
        lacking.append("The lower bound on M \\ L needs a lower bound for the digits 1 and 2: `hdsym prove 1,2`.")
    restricted = [fact for fact in facts.values() if fact.alphabet and fact.description.forbid]
    for fact in restricted:
        if fact not in known:
            yield (
                f"{', '.join(fact.files)}: the set is none of the five that bound M \\ L, and the theorems of Zaremba "
                "type allow no forbidden words."
            )
    if restricted:  # Only those who bring forbidden words are likely to be after these bounds.
        yield from lacking


def _part(number: int, part: SpectrumPart, dimension: Fraction, files: tuple[str, ...]) -> Corollary:
    bound = round_up(part.factor * dimension + Fraction(part.constant), _UPPER_PLACES)
    formula = f"{part.factor} dim_H X" if part.factor > 1 else f"dim_H X + their constant {part.constant}"
    text = f"The part of M \\ L in {part.interval} has dimension < {rational_text(bound)}."
    source = f"Matheus and Moreira, B.{number}: at most {formula}; X is {part.digits} without {part.forbid}"
    return Corollary(_SUBJECT, f"M \\ L, part {number}", FOLLOWS, text, source, files, upper=bound)


def _whole(parts: list[Corollary]) -> Corollary:
    """M and L agree up to 3 and from Freiman's constant < sqrt(21) on, and the six intervals' ends have dimension 0."""
    bound = max(Fraction(_REMAINING), *(part.upper for part in parts if part.upper is not None))
    return Corollary(
        _SUBJECT,
        "M \\ L, upper bound",
        FOLLOWS,
        f"dim_H (M \\ L) < {rational_text(bound)}.",
        f"The five parts; Matheus and Moreira's bound {_REMAINING} in (4.01, sqrt(20)), their (B.6), which is quoted "
        "and not proved here; Hall and Freiman: L holds every number from sqrt(21) on",
        tuple(file for part in parts for file in part.files),
        upper=bound,
    )
