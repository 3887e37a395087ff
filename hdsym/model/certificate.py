"""Certificates about a set as data, in the JSON format of docs/certificate.md, and the theorems that they state.

The sentence is trusted: a reader believes it, not the JSON.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.json_values import OneLine, Reader, list_of, record, written
from hdsym.model.kinds import read_description
from hdsym.model.layout import Layout, read_layout
from hdsym.model.notation import Notation, constant_text
from hdsym.model.numbers import bit_size, rational_text
from hdsym.model.pieces import CarriedPolynomial as CarriedPolynomial
from hdsym.model.pieces import PieceData as PieceData
from hdsym.model.pieces import piece_reader

FORMAT, VERSION = "hdsym-certificate", "2"
# Each version only adds to the last, so one reader serves all. A certificate has VERSION unless it needs a later one.
VERSIONS = ("1", "2", "3")
CLAIMS = ("dimension", "pressure", "countable")
SIDES = ("lower", "upper")


class Function(NamedTuple):
    """The test function of one or more states."""

    states: tuple[str, ...]
    pieces: tuple[Any, ...]  # As the kind reads them: PieceData on the line, DiscPieceData in the plane.


class Bound(NamedTuple):
    """One side of a claim: L_t f is above, or below, exp(pressure)·f."""

    t: str
    functions: tuple[Function, ...]
    pressure: Fraction | None = None

    def to_json(self, shares_lower: bool = False) -> dict[str, Any]:
        return written(t=self.t, pressure=self.pressure, f="lower" if shares_lower else self.functions)


class CertificateData(NamedTuple):
    claim: str
    description: Description
    layout: Layout = Layout()
    lower: Bound | None = None
    upper: Bound | None = None

    def bounds(self) -> dict[str, Bound]:
        """The bounds that are present, by side."""
        return {side: bound for side, bound in zip(SIDES, (self.lower, self.upper), strict=True) if bound}

    def says_pressure_is_zero(self) -> bool:
        """With a parabolic cycle, an upper bound of 0 alone stands for the statement P(t) = 0."""
        return bool(self.layout.parabolic) and not self.lower and self.upper is not None and self.upper.pressure == 0

    def shares_functions(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower.functions == self.upper.functions

    def pieces(self) -> list[Any]:
        return [piece for bound in self.bounds().values() for each in bound.functions for piece in each.pieces]

    def carried(self) -> list[CarriedPolynomial]:
        return [polynomial for piece in self.pieces() for polynomial in piece.derivatives]

    def first_version(self) -> str:
        """The version from which its keys are allowed."""
        is_new = self.layout.full_branches or self.layout.polygon or any(each.rational for each in self.carried())
        is_new = is_new or any(getattr(piece, "needs_version_3", False) for piece in self.pieces())
        return "3" if is_new else self.description.first_version(self.layout)

    def to_json(self) -> dict[str, Any]:
        upper = self.upper and self.upper.to_json(self.shares_functions())
        header = written(format=FORMAT, version=max(VERSION, self.first_version()), claim=self.claim)
        return header | written(system=self.description, layout=self.layout, lower=self.lower, upper=upper)

    def to_text(self) -> str:
        return json_text(self.to_json()) + "\n"


def json_text(value: object, indent: str = "") -> str:
    """JSON in plain ASCII, with short values on one line and long lists one item a line."""
    if not isinstance(value, dict | list) or isinstance(value, OneLine):
        return json.dumps(value, separators=(",", ":"))
    keys = [f"{json.dumps(key)}: " for key in value] if isinstance(value, dict) else [""] * len(value)
    values = value.values() if isinstance(value, dict) else value
    items = [key + json_text(item, indent + " ") for key, item in zip(keys, values, strict=True)]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    if sum(len(item) + 2 for item in items) <= 100:
        return opening + ", ".join(items) + closing
    return f"{opening}\n{indent} " + f",\n{indent} ".join(items) + f"\n{indent}{closing}"


class BoundReader:
    """Reads bounds, and counts their digits as it goes: `1e-49999` is short to write and long to hold."""

    def __init__(self, reader_of: Callable[[Reader[Fraction]], Reader[Any]] = piece_reader) -> None:
        pieces = list_of(reader_of(self.rational), count=limits.PIECES.enforce)
        self.functions = list_of(record(Function, states=list_of(json_values.string), pieces=pieces))
        self.bits = 0

    def rational(self, value: object, place: str) -> Fraction:
        number = json_values.rational(value, place)
        self.bits += bit_size(number)
        limits.TOTAL_DIGITS.enforce(self.bits * 3 // 10)
        return number

    def bound(self, value: object, side: str, claim: str, lower: Bound | None = None) -> Bound:
        data = json_values.table(value, side, ("t", "pressure", "f") if claim == "pressure" else ("t", "f"))
        functions = lower.functions if lower and data["f"] == "lower" else self.functions(data["f"], f"{side}.f")
        pressure = json_values.rational(data["pressure"], f"{side}.pressure") if "pressure" in data else None
        return Bound(json_values.constant(data["t"], f"{side}.t"), functions, pressure)


def read_header(value: object) -> object:
    """The claim of a certificate whose format and version are known."""
    if not (isinstance(value, dict) and value.get("format") == FORMAT):
        raise InputError(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    if value.get("version") not in VERSIONS:
        raise InputError(
            f"the format version is {excerpt(value.get('version'))}, and this hdsym reads '1', '2' and '3'"
        )
    return value.get("claim")


def read_certificate(value: object) -> CertificateData:
    """Read parsed JSON. This checks its shape and proves nothing."""
    claim = read_header(value)
    if not (isinstance(claim, str) and claim in CLAIMS):
        raise InputError(f"the claim is {excerpt(claim)}, not one of {', '.join(CLAIMS)}, measure, spectrum")
    optional = ("layout",) if claim == "countable" else ("layout", *SIDES)
    data = json_values.table(value, "the certificate", ("format", "version", "claim", "system"), optional)
    description = read_description(data["system"])
    if description.IS_NEVER_COUNTABLE and claim == "countable":
        raise InputError(f"{description.IS_NEVER_COUNTABLE} is never countable")
    reader = BoundReader(description.piece_reader)
    lower = reader.bound(data["lower"], "lower", claim) if "lower" in data else None
    upper = reader.bound(data["upper"], "upper", claim, lower) if "upper" in data else None
    if claim != "countable" and not (lower or upper):
        raise InputError("the certificate claims nothing: it has neither a lower nor an upper bound")
    if claim == "pressure" and lower and upper and lower.t != upper.t:
        raise InputError("the two bounds on a pressure must have the same t")
    if description.known_up_to and claim != "dimension":
        raise InputError("known_up_to goes only with a claim about the dimension")
    layout = read_layout(data.get("layout", {}), description.LAYOUT_KEYS)
    if claim == "pressure" and layout.parabolic:
        description.require_line("a pressure with cusps is proved")
    if claim == "pressure" and layout.moves:
        # Moves keep the group and so the dimension, but they change the lengths of its words.
        raise InputError(
            "the pressure of a group depends on its generators, so a claim about it cannot use layout.moves; "
            "give generators that have ping-pong intervals as they stand"
        )
    certificate = CertificateData(claim, description, layout, lower, upper)
    if data["version"] not in VERSIONS[VERSIONS.index(certificate.first_version()) :]:
        raise InputError(f"with these keys, the version must be {certificate.first_version()!r} or later")
    return certificate


def describe_set(description: Description) -> str:
    return description.phrase(Notation())


def state_subject(certificate: CertificateData, notation: Notation) -> str:
    """The sentences that define X, and P if the claim is about it."""
    description = certificate.description
    text = f"Let $X$ be {description.phrase(notation)}."
    if certificate.claim == "pressure":
        text += f" Let $P$ be the pressure function of {description.pressure_phrase(notation)}."
        if description.restricts_words:  # The pressure of the maps alone would be larger.
            text += " Only the words admissible for $X$ count in $P$."
    return notation.prose(text)


def bound_texts(certificate: CertificateData) -> dict[str, str]:
    """The bounds by side."""
    return {
        side: constant_text(bound.t) if bound.pressure is None else rational_text(bound.pressure)
        for side, bound in certificate.bounds().items()
    }


def chain_text(lower: str | None, middle: str, upper: str | None) -> str:
    return " < ".join(filter(None, [lower, middle, upper])) if upper else f"{middle} > {lower}"


def state_claim(certificate: CertificateData, bounds: dict[str, str], empty: bool) -> str:
    """With those texts for its bounds. `empty` says that no infinite word is admissible."""
    if certificate.claim == "countable":
        return f"X is {'empty' if empty else 'finite or countable'}, and dim_H X = 0"
    quantity = "dim_H X"
    if certificate.claim == "pressure":
        quantity = f"P({constant_text(next(iter(certificate.bounds().values())).t)})"
    if certificate.says_pressure_is_zero():
        return f"{quantity} = 0"
    return chain_text(bounds.get("lower"), quantity, bounds.get("upper"))


def state_theorem(certificate: CertificateData, empty: bool = False, abridged: bool = False) -> str:
    """The statement that a certificate makes."""
    subject = state_subject(certificate, Notation(abridged))
    claim = state_claim(certificate, bound_texts(certificate), empty)
    return f"{subject} Then {claim}.{certificate.description.further_conclusion(Notation())}"
