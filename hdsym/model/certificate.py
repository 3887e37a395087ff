"""Certificates as data, read from and written to the JSON format of docs/certificate.md."""

from __future__ import annotations

import json
from fractions import Fraction
from typing import Any, NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.json_values import Pair, list_of
from hdsym.model.kinds import read_description
from hdsym.model.layout import Layout, read_layout
from hdsym.model.numbers import bit_size, rational_text
from hdsym.model.plane.pieces import DiscPieceData, OneLine, read_disc_piece

FORMAT, VERSION = "hdsym-certificate", "2"
VERSIONS = ("1", "2")  # Version 2 only adds to version 1, so one reader serves both.
CLAIMS = ("dimension", "pressure", "countable")
SIDES = ("lower", "upper")


class CarriedPolynomial(NamedTuple):
    """p̂ = Σ (a_k + b_k t) u^k for the branch with this symbol, each number within `error` of the exact one.

    `function` and `piece` are the place of the target piece, from 0. See docs/derivative-certificate.md.
    """

    branch: int
    function: int
    piece: int
    coefficients: tuple[tuple[Fraction, Fraction], ...]
    error: Fraction = Fraction(0)

    @property
    def key(self) -> tuple[int, int, int]:
        return self.branch, self.function, self.piece

    def to_json(self) -> dict[str, Any]:
        data = {"branch": str(self.branch), "function": str(self.function + 1), "piece": str(self.piece + 1)}
        if self.error:
            data["error"] = rational_text(self.error, scientific=True)
        pairs = [[rational_text(value, scientific=True) for value in pair] for pair in self.coefficients]
        return data | {"coefficients": pairs}


class PieceData(NamedTuple):
    """Σ coefficients[k]·((x − centre)/radius)^k on `domain`, which is by default the state's whole interval."""

    coefficients: tuple[Fraction, ...]
    domain: Pair | None = None
    centre: Fraction = Fraction(0)
    radius: Fraction = Fraction(1)
    derivatives: tuple[CarriedPolynomial, ...] = ()

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"domain": list(self.domain)} if self.domain else {}
        if self.centre != 0 or self.radius != 1:
            data |= {"centre": rational_text(self.centre), "radius": rational_text(self.radius)}
        data["coefficients"] = [rational_text(value, scientific=True) for value in self.coefficients]
        if self.derivatives:
            data["derivatives"] = [carried.to_json() for carried in self.derivatives]
        return data


class Function(NamedTuple):
    """The test function of one or more states."""

    states: tuple[str, ...]
    pieces: tuple[PieceData, ...]
    discs: tuple[DiscPieceData, ...] = ()  # In the plane these are the pieces, and there are no others.

    def to_json(self) -> dict[str, Any]:
        return {"states": list(self.states), "pieces": [piece.to_json() for piece in self.pieces or self.discs]}


class Bound(NamedTuple):
    """One side of a claim: L_t f is above, or below, exp(pressure)·f."""

    t: str
    functions: tuple[Function, ...]
    pressure: Fraction | None = None

    def to_json(self, shares_lower: bool) -> dict[str, Any]:
        data: dict[str, Any] = {"t": self.t}
        if self.pressure is not None:
            data["pressure"] = rational_text(self.pressure)
        if shares_lower:
            return data | {"f": "lower"}
        return data | {"f": [function.to_json() for function in self.functions]}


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

    def to_json(self) -> dict[str, Any]:
        data = {"format": FORMAT, "version": VERSION, "claim": self.claim, "system": self.description.to_json()}
        if layout := self.layout.to_json():
            data["layout"] = layout
        for side, bound in self.bounds().items():
            data[side] = bound.to_json(side == "upper" and self.shares_functions())
        return data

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


class _BoundReader:
    """Reads bounds, and counts their digits as it goes: `1e-49999` is short to write and long to hold."""

    def __init__(self, claim: str, is_planar: bool = False, has_roots: bool = False) -> None:
        self.is_planar, self.has_roots = is_planar, has_roots
        self.keys = ("t", "pressure", "f") if claim == "pressure" else ("t", "f")
        self.bits = 0

    def rational(self, value: object, place: str) -> Fraction:
        number = json_values.rational(value, place)
        self.bits += bit_size(number)
        limits.TOTAL_DIGITS.enforce(self.bits * 3 // 10)
        return number

    def carried(self, value: object, place: str) -> CarriedPolynomial:
        data = json_values.table(value, place, ("branch", "function", "piece", "coefficients"), ("error",))
        symbol = json_values.string(data["branch"], f"{place}.branch")
        carried = CarriedPolynomial(
            json_values.natural(symbol.removeprefix("-"), f"{place}.branch") * (-1 if symbol.startswith("-") else 1),
            json_values.natural(data["function"], f"{place}.function") - 1,
            json_values.natural(data["piece"], f"{place}.piece") - 1,
            list_of(json_values.pair_of(self.rational))(data["coefficients"], f"{place}.coefficients"),
            self.rational(data.get("error", "0"), f"{place}.error"),
        )
        if not carried.error >= 0:
            raise InputError(f"{place}.error must not be negative")
        return carried

    def piece(self, value: object, place: str) -> PieceData:
        data = json_values.table(value, place, ("coefficients",), ("domain", "centre", "radius", "derivatives"))
        if isinstance(data["coefficients"], list):
            limits.DEGREE.enforce(len(data["coefficients"]) - 1)
        piece = PieceData(
            list_of(self.rational)(data["coefficients"], f"{place}.coefficients"),
            json_values.interval(data["domain"], f"{place}.domain") if "domain" in data else None,
            self.rational(data.get("centre", "0"), f"{place}.centre"),
            self.rational(data.get("radius", "1"), f"{place}.radius"),
            list_of(self.carried)(data["derivatives"], f"{place}.derivatives") if "derivatives" in data else (),
        )
        if len({carried.key for carried in piece.derivatives}) < len(piece.derivatives):
            raise InputError(f"{place}.derivatives has two polynomials for one branch and one target piece")
        if not piece.radius > 0:
            raise InputError(f"{place}.radius must be positive")
        return piece

    def disc_piece(self, value: object, place: str) -> DiscPieceData:
        return read_disc_piece(value, place, self.rational, self.has_roots)

    def function(self, value: object, place: str) -> Function:
        data = json_values.table(value, place, ("states", "pieces"))
        states = list_of(json_values.string)(data["states"], f"{place}.states")
        if isinstance(data["pieces"], list):
            limits.PIECES.enforce(len(data["pieces"]))
        if self.is_planar:
            return Function(states, (), list_of(self.disc_piece)(data["pieces"], f"{place}.pieces"))
        return Function(states, list_of(self.piece)(data["pieces"], f"{place}.pieces"))

    def bound(self, value: object, side: str, lower: Bound | None) -> Bound:
        data = json_values.table(value, side, self.keys)
        functions = (
            lower.functions if lower and data["f"] == "lower" else list_of(self.function)(data["f"], f"{side}.f")
        )
        pressure = json_values.rational(data["pressure"], f"{side}.pressure") if "pressure" in data else None
        return Bound(json_values.constant(data["t"], f"{side}.t"), functions, pressure)


def read_header(value: object) -> object:
    """The claim of a certificate whose format and version are known."""
    if not (isinstance(value, dict) and value.get("format") == FORMAT):
        raise InputError(f'this is not a certificate: it lacks "format": "{FORMAT}"')
    if value.get("version") not in VERSIONS:
        raise InputError(f"the format version is {excerpt(value.get('version'))}, and this hdsym reads '1' and '2'")
    return value.get("claim")


def read_certificate(value: object) -> CertificateData:
    """Read parsed JSON. This checks its shape and proves nothing."""
    claim = read_header(value)
    if not (isinstance(claim, str) and claim in CLAIMS):
        raise InputError(f"the claim is {excerpt(claim)}, not one of {', '.join(CLAIMS)}")
    optional = ("layout",) if claim == "countable" else ("layout", *SIDES)
    data = json_values.table(value, "the certificate", ("format", "version", "claim", "system"), optional)
    description = read_description(data["system"])
    if description.IS_PLANAR and data["version"] == "1":
        raise InputError("a certificate in the plane must have the version '2'")
    if description.HAS_ROOTS and claim == "countable":
        raise InputError("a Julia set is never countable")
    reader = _BoundReader(claim, description.IS_PLANAR, description.HAS_ROOTS)
    lower = reader.bound(data["lower"], "lower", None) if "lower" in data else None
    upper = reader.bound(data["upper"], "upper", lower) if "upper" in data else None
    if claim != "countable" and not (lower or upper):
        raise InputError("the certificate claims nothing: it has neither a lower nor an upper bound")
    if claim == "pressure" and lower and upper and lower.t != upper.t:
        raise InputError("the two bounds on a pressure must have the same t")
    if description.known_up_to and claim != "dimension":
        raise InputError("known_up_to goes only with a claim about the dimension")
    layout = read_layout(data.get("layout", {}), description.LAYOUT_KEYS, description.LAYOUT_READERS)
    if claim == "pressure" and layout.moves:
        # Moves keep the group and so the dimension, but they change the lengths of its words.
        raise InputError(
            "the pressure of a group depends on its generators, so a claim about it cannot use layout.moves; "
            "give generators that have ping-pong intervals as they stand"
        )
    return CertificateData(claim, description, layout, lower, upper)
