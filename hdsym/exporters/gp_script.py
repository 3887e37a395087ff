"""A PARI/GP script that proves one certificate about finitely many digits of continued fractions.

The proof is the fixed text of gp_template.txt. Only its data come from the certificate, and they are parsed numbers.
"""

import json
import math
import re
from fractions import Fraction
from pathlib import Path

from hdsym.checker.constants import rational_bounds, sign
from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import Proof, verify
from hdsym.exporters.scripts import accuracy_bits, filled, named_functions, opening_notes, pieces_of, word_of
from hdsym.inputs.files import suffix_of
from hdsym.model.certificate import SIDES, CertificateData, Function, PieceData
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.grammar import parse_constant
from hdsym.model.kinds.continued_fractions import Blocks, ContinuedFractions
from hdsym.model.numbers import rational_text, round_down, round_up
from hdsym.model.shift import Shift

_MOST_DIGITS, _MOST_STATES, _LARGEST_PRESSURE = 10_000, 50_000, 10_000
_WIDTH = 118

_LEGEND = """\
The digits, blocks and forbidden words define X. LOWER and UPPER are [bound, functions], or [] if there is none. They \
bound the dimension, or the pressure at t = PRESSURE_AT. A function is [words, pieces], and serves the states after \
those words. BITS is the accuracy aimed at."""


def files(certificate: CertificateData, proof: Proof, name: str, options: CheckOptions) -> dict[str, str]:
    if suffix_of(name) not in (".gp", ""):
        raise InputError("the name of a GP script must end in .gp")
    if certificate.layout.cutoff and digits_of(certificate)[-1] >= certificate.layout.cutoff:
        try:  # The script has no tails, and a single digit may choose another piece than its tail does.
            proof = verify(certificate._replace(layout=certificate.layout._replace(cutoff=None)), options)
        except (Failed, Undecided):
            raise _uncovered("this certificate, which holds only with its large digits taken together") from None
    return {name: script(certificate, proof)}


def script(certificate: CertificateData, proof: Proof | None = None) -> str:
    """The text, whether or not the certificate is true. The checker's proof only guides it."""
    description, digits, bounds = certificate.description, digits_of(certificate), certificate.bounds()
    shift = Shift(description.ifs(certificate.layout._replace(cutoff=None), "lower", sign))
    if len(shift.transitions) > _MOST_STATES:
        raise _uncovered(f"more than {_MOST_STATES:,} states")
    notes, accuracy = opening_notes(certificate), accuracy_bits(certificate, proof)
    if certificate.carried():
        notes.append("The certificate carries derivative polynomials. This script neither uses nor confirms them.")
    data = {
        "DIGITS": _vector(digits),
        "BLOCKS": _vector(description.blocks if isinstance(description, Blocks) else []),
        "FORBIDDEN": _vector(description.forbid),
        "BY_LETTER": str(int(certificate.layout.by_letter)),
        "PRESSURE_AT": '""',
    }
    lost_bits = 3 * max((len(piece.coefficients) for piece in pieces_of(certificate)), default=0)  # In the series.
    for side, (name, functions) in named_functions(certificate, shift, proof).items():
        t, pressure = bounds[side].t, bounds[side].pressure
        data[name] = "[\n" + ",\n".join(map(_function, functions)) + "]"
        if pressure is not None:
            data["PRESSURE_AT"], value = json.dumps(_rational(t, "t")), rational_text(pressure)
            if abs(pressure) > _LARGEST_PRESSURE:
                raise _uncovered(f"a pressure beyond {_LARGEST_PRESSURE:,} in size")
        elif parse_constant(t).value is None:
            value = rational_text(_stronger(t, side, accuracy * 3 // 10))
            notes.append(f"The {side} bound is not written as a rational, so this script proves a stronger one.")
        else:
            value = _rational(t, "t")
        lost_bits += math.ceil(6 * abs(_stronger(t, side, 0)) + 3 * abs(pressure or Fraction()))
        data[side.upper()] = f'["{value}", {name}]'
    data |= {side.upper(): "[]" for side in SIDES if side not in bounds} | {"BITS": str(accuracy + lost_bits)}
    lines = [filled(note, _WIDTH, "\\\\ ", "\\\\ ") for note in [*notes, _LEGEND]]
    lines += [f"{name} = {text};" for name, text in data.items()]
    return Path(__file__).with_name("gp_template.txt").read_text("utf-8").replace("\\\\ @DATA", "\n".join(lines))


def _uncovered(what: str) -> InputError:
    return InputError(f"the GP script does not cover {what}; `hdsym referee` does")


def digits_of(certificate: CertificateData) -> list[int]:
    """Raises InputError if the set is of another kind."""
    description = certificate.description
    if not isinstance(description, ContinuedFractions | Blocks):
        raise _uncovered("systems other than real continued fractions, given by `alphabet` or `blocks`")
    largest = description.digits.largest()
    if largest is None or (description.known_up_to and certificate.upper):
        raise _uncovered("infinitely many digits")
    many = any((part.size() or 0) > _MOST_DIGITS for part in description.digits.progressions)
    if many or len(digits := description.digits.below(largest + 1)) > _MOST_DIGITS:
        raise _uncovered(f"more than {_MOST_DIGITS:,} different digits")
    return digits


def _rational(text: str, what: str) -> str:
    """A plain decimal or fraction stays as the certificate has it."""
    value = parse_constant(text).value
    if value is None:
        raise _uncovered(f"an irrational {what}")
    return text if re.fullmatch(r"-?[0-9]+([./][0-9]+)?", text) else rational_text(value)


def _stronger(text: str, side: str, places: int) -> Fraction:
    ends = rational_bounds(parse_constant(text), 256 + 4 * places)
    if ends is None:
        raise _uncovered("a bound that is so hard to evaluate")
    return round_up(ends[1], places) if side == "lower" else round_down(ends[0], places)


def _function(function: Function) -> str:
    entries = [list(map(word_of, function.states)), list(map(_piece, function.pieces))]
    return filled(json.dumps(entries), _WIDTH, "  ", "    ")


def _piece(piece: PieceData) -> list[object]:
    ends = [_rational(end, "end of a domain") for end in piece.domain or ("0", "1")]
    return [*ends, *map(rational_text, (piece.centre, piece.radius)), list(map(rational_text, piece.coefficients))]


def _vector(items: object) -> str:
    return filled(json.dumps(items), _WIDTH, " " * 12, "  ").lstrip()
