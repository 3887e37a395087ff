"""Which states and functions carry a proof, and the names that the appendix gives them."""

from collections import defaultdict
from typing import NamedTuple

from hdsym.checker.constants import sign
from hdsym.checker.method import Enclosure
from hdsym.checker.operator import Piece
from hdsym.checker.proof import CheckedSystem, Margins, Proof
from hdsym.model.certificate import Bound, CertificateData, PieceData
from hdsym.model.shift import Shift
from hdsym.report.tables.document import Text, indexed


class Side(NamedTuple):
    """One bound. States and functions that its proof does not use are left out."""

    name: str
    letter: str
    bound: Bound
    system: CheckedSystem
    margins: Margins
    function_at: dict[int, Text]  # By state.
    piece_names: dict[tuple[int, int], Text]  # By the place of a piece in the bound.

    def name_of(self, piece: Piece) -> Text:
        return self.piece_names[piece.function, piece.index]

    def enclosures(self) -> dict[Text, Enclosure]:
        """By piece: what holds in every state that has it."""
        found: dict[Text, Enclosure] = {}
        for row, enclosure in self.margins:
            name = self.name_of(row.piece)
            found[name] = enclosure.join(found.get(name, enclosure))
        return found


def checked_system(certificate: CertificateData, side: str) -> CheckedSystem:
    """The hypotheses are not proved again here: the certificate has passed the check."""
    ifs = certificate.description.ifs(certificate.layout, side, sign)
    shift = Shift(ifs)
    return CheckedSystem(ifs, shift, shift.components())


def _states_in_use(side: str, bound: Bound, system: CheckedSystem, margins: Margins) -> dict[int, int]:
    """State → index of its function. A lower bound rests on one component."""
    named = system.shift.state_named
    owner = {named(name): index for index, function in enumerate(bound.functions) for name in function.states}
    components = [part for part in system.components if side == "upper" or named(margins[0][0].state) in part]
    return {state: owner[state] for state in sorted(s for part in components for s in part) if state in owner}


def sides_of(certificate: CertificateData, proof: Proof) -> list[Side]:
    """The functions are called f, or g for an upper bound that has its own. Equal functions get one name."""
    common = checked_system(certificate, "upper")
    two_letters = len(certificate.bounds()) == 2 and not certificate.shares_functions()
    numbers: dict[str, dict[tuple[str, tuple[PieceData, ...]], int]] = defaultdict(dict)
    drafts = []
    for name, bound in certificate.bounds().items():
        if margins := proof.margins[name]:
            system = checked_system(certificate, name) if certificate.description.known_up_to else common
            letter = "g" if two_letters and name == "upper" else "f"
            states, number_of = _states_in_use(name, bound, system, margins), {}
            for state, index in states.items():
                if index not in number_of:
                    key = system.shift.interval[state], bound.functions[index].pieces
                    number_of[index] = numbers[letter].setdefault(key, len(numbers[letter]) + 1)
            drafts.append((Side(name, letter, bound, system, margins, {}, {}), states, number_of))
    for side, states, number_of in drafts:
        has_pieces = any(len(pieces) > 1 for _, pieces in numbers[side.letter])
        is_numbered = has_pieces or len(numbers[side.letter]) > 1
        for state, index in states.items():
            side.function_at[state] = indexed(side.letter, *[number_of[index]] * is_numbered)
        for index, number in number_of.items():
            count = len(side.bound.functions[index].pieces)
            for k in range(count):
                side.piece_names[index, k] = indexed(side.letter, *[number] * is_numbered, *[k + 1] * (count > 1))
    return [side for side, _, _ in drafts]
