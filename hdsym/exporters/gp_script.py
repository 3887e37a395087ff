"""A PARI/GP script that proves one certificate about finitely many digits of continued fractions.

The proof is the fixed text of gp_template.txt. Only its data come from the certificate, and they are parsed numbers.
"""

import json
import math
import re
import textwrap
from fractions import Fraction
from pathlib import Path

from hdsym.checker.constants import rational_bounds, sign
from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import Proof, verify
from hdsym.exporters.hints import margin_bits, on_one_component
from hdsym.inputs.files import suffix_of
from hdsym.model.certificate import SIDES, CertificateData, Function, PieceData, state_theorem
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.grammar import parse_constant
from hdsym.model.json_values import parse_word
from hdsym.model.kinds.continued_fractions import Blocks, ContinuedFractions
from hdsym.model.numbers import rational_text, round_down, round_up
from hdsym.model.shift import Shift

_MOST_DIGITS, _MOST_STATES, _LARGEST_PRESSURE = 10_000, 50_000, 10_000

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
    notes = [f"The certificate's theorem. {state_theorem(certificate, abridged=True)}"]
    if description.known_up_to:
        notes.append("This script proves the bound for the known digits. More digits make a larger set.")
    pieces = [piece for bound in bounds.values() for f in bound.functions for piece in f.pieces]
    if any(piece.derivatives for piece in pieces):
        notes.append("The certificate carries derivative polynomials. This script neither uses nor confirms them.")
    accuracy = 64 + margin_bits(certificate, proof)
    data = {
        "DIGITS": _vector(digits),
        "BLOCKS": _vector(description.blocks if isinstance(description, Blocks) else []),
        "FORBIDDEN": _vector(description.forbid),
        "BY_LETTER": str(int(certificate.layout.by_letter)),
        "PRESSURE_AT": '""',
    }
    names: dict[tuple[Function, ...], str] = {}
    cancellation = 3 * max((len(piece.coefficients) for piece in pieces), default=0)  # Bits that the series lose.
    for side, bound in bounds.items():
        functions = on_one_component(bound.functions, shift, proof) if side == "lower" else bound.functions
        if functions not in names:
            names[functions] = f"F_{side.upper()}"
            data[names[functions]] = "[\n" + ",\n".join(map(_function, functions)) + "]"
        if bound.pressure is not None:
            data["PRESSURE_AT"], value = json.dumps(_rational(bound.t, "t")), rational_text(bound.pressure)
            if abs(bound.pressure) > _LARGEST_PRESSURE:
                raise _uncovered(f"a pressure beyond {_LARGEST_PRESSURE:,} in size")
        elif parse_constant(bound.t).value is None:
            value = _stronger(bound.t, side, accuracy * 3 // 10)
            notes.append(f"The {side} bound is not written as a rational, so this script proves a stronger one.")
        else:
            value = _rational(bound.t, "t")
        cancellation += math.ceil(
            6 * abs(Fraction(_stronger(bound.t, side, 0))) + 3 * abs(bound.pressure or Fraction())
        )
        data[side.upper()] = f'["{value}", {names[functions]}]'
    data |= {side.upper(): "[]" for side in SIDES if side not in bounds} | {"BITS": str(accuracy + cancellation)}
    lines = [_filled(note, "\\\\ ", "\\\\ ") for note in [*notes, _LEGEND]]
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


def _stronger(text: str, side: str, places: int) -> str:
    ends = rational_bounds(parse_constant(text), 256 + 4 * places)
    if ends is None:
        raise _uncovered("a bound that is so hard to evaluate")
    low, high = ends
    return rational_text(round_up(high, places) if side == "lower" else round_down(low, places))


def _function(function: Function) -> str:
    words = [[] if name.startswith("@") else parse_word(name) for name in function.states]
    return _filled(json.dumps([words, list(map(_piece, function.pieces))]), "  ", "    ")


def _piece(piece: PieceData) -> list[object]:
    ends = [_rational(end, "end of a domain") for end in piece.domain or ("0", "1")]
    return [*ends, *map(rational_text, (piece.centre, piece.radius)), list(map(rational_text, piece.coefficients))]


def _vector(items: object) -> str:
    return _filled(json.dumps(items), " " * 12, "  ").lstrip()


def _filled(text: str, first: str, rest: str) -> str:
    return textwrap.fill(
        text, 118, initial_indent=first, subsequent_indent=rest, break_long_words=False, break_on_hyphens=False
    )
