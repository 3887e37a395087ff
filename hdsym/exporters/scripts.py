"""What the scripts for sympy and GP share. The checker's proof only guides them: they prove everything again."""

import textwrap

from hdsym.checker.proof import Proof
from hdsym.model.certificate import CertificateData, Function, PieceData, state_theorem
from hdsym.model.json_values import Word, parse_word
from hdsym.model.numbers import bit_size
from hdsym.model.shift import Shift
from hdsym.search.numbers import bits_below


def filled(text: str, width: int, first: str, rest: str) -> str:
    """With these indents. A line breaks only at a space, so that no number or name is cut."""
    return textwrap.TextWrapper(width, first, rest, break_long_words=False, break_on_hyphens=False).fill(text)


def opening_notes(certificate: CertificateData) -> list[str]:
    notes = [f"The certificate's theorem. {state_theorem(certificate, abridged=True)}"]
    if certificate.description.known_up_to:
        notes.append("This script proves the bound for the known digits. More digits make a larger set.")
    return notes


def pieces_of(certificate: CertificateData) -> list[PieceData]:
    return [piece for bound in certificate.bounds().values() for f in bound.functions for piece in f.pieces]


def word_of(state: str) -> Word:
    return () if state.startswith("@") else parse_word(state)


def accuracy_bits(certificate: CertificateData, proof: Proof | None) -> int:
    """Enough to see the least margin."""
    if proof:
        enclosures = [enclosure for margins in proof.margins.values() for _, enclosure in margins]
        return 64 + max([0, *(bits_below(min(abs(each.low), abs(each.high))) for each in enclosures)])
    return 64 + max((bit_size(value) for piece in pieces_of(certificate) for value in piece.coefficients), default=0)


def named_functions(
    certificate: CertificateData, shift: Shift, proof: Proof | None
) -> dict[str, tuple[str, tuple[Function, ...]]]:
    """By side, the name of a variable and its test functions. Two sides with the same functions share it."""
    used = {side: bound.functions for side, bound in certificate.bounds().items()}
    if proof and "lower" in used:  # It may list functions on components where it does not hold.
        proved = shift.state_named(proof.margins["lower"][0][0].state)
        members = next(set(component) for component in shift.components() if proved in component)
        kept = (f._replace(states=tuple(s for s in f.states if shift.state_named(s) in members)) for f in used["lower"])
        used["lower"] = tuple(f for f in kept if f.states)
    return {side: ("F_LOWER" if own == used.get("lower") else "F_UPPER", own) for side, own in used.items()}
