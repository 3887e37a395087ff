"""The theorem as a paragraph: the checker's own sentence, with its mathematics marked."""

import re
from collections.abc import Sequence

from hdsym.model.certificate import bound_texts, state_subject, state_theorem
from hdsym.model.description import Description
from hdsym.model.formula import Formula
from hdsym.model.notation import Notation, Part
from hdsym.model.numbers import fixed_text, round_down, round_up
from hdsym.report.document import Block, Paragraph, display, math, verbatim
from hdsym.report.figures import tidied
from hdsym.report.surfaces import surface_phrase
from hdsym.report.system import Proved

BRIEF_PLACES, _BRIEF_LIST, _SHOWN_ITEMS = 500, 1000, 3


class MarkedNotation(Notation):
    """With `abridged`, a long list gives way to its start and its length."""

    def math(self, *parts: Part) -> str:
        return math(super().math(*(tidied(part) if isinstance(part, Formula) else part for part in parts)))

    def finite_set(self, members: Sequence[int | str]) -> str:
        start = self._abridgement(list(map(math, members)))
        return f"the set of {start}" if start else math(Notation().finite_set(members))

    def _abridgement(self, items: Sequence[str]) -> str | None:
        if not (self.abridged and len(items) > _SHOWN_ITEMS + 1 and sum(map(len, items)) > _BRIEF_LIST):
            return None
        return f"{', '.join(items[:_SHOWN_ITEMS])} and {len(items) - _SHOWN_ITEMS} more (as in the certificate)"


def rounded_bounds(proved: Proved, places: int) -> dict[str, str]:
    """By side, rounded outward."""
    ends = {"lower": (round_down, proved.proof.lower), "upper": (round_up, proved.proof.upper)}
    return {side: fixed_text(cut(end, places), places) for side, (cut, end) in ends.items() if end is not None}


def conclusion(proved: Proved, places: int | None = None) -> str:
    """The first statement of the theorem. A bound that is longer than a decimal with so many places is rounded."""
    certificate = proved.certificate
    text = state_theorem(certificate, proved.system.is_empty).removeprefix(state_subject(certificate, Notation()))
    text = text.removeprefix(" Then ").removesuffix(".").partition(". ")[0]
    for side, bound in bound_texts(certificate).items():
        if places and len(bound) > len(short := rounded_bounds(proved, places)[side]):
            is_first = side == "lower" and certificate.upper
            text = short + text.removeprefix(bound) if is_first else text.removesuffix(bound) + short
    return text


def theorem_blocks(proved: Proved, brief: bool = False, symbol: str = "") -> list[Block]:
    certificate, notation, claim = proved.certificate, MarkedNotation(brief), conclusion(proved, BRIEF_PLACES * brief)
    claim = re.sub("dim_H X = 0|X", r"$\g<0>$", f"{claim}.") if certificate.claim == "countable" else display(claim)
    subject, description = state_subject(certificate, notation), certificate.description
    if surface := surface_phrase(description, notation):
        subject = subject.replace(description.phrase(notation), surface)
    return stated_theorem(description, symbol, f"{subject} Then {claim}{description.further_conclusion(notation)}")


def stated_theorem(description: Description, symbol: str, text: str) -> list[Block]:
    """The name of the system is free text, and so stands before the theorem and not in it."""
    theorem, name = Paragraph("theorem", text, "Theorem"), description.name
    return [Paragraph("name", verbatim(name), "Name of the system"), theorem] if name and name != symbol else [theorem]
