"""Systems with a parameter, and their certificates (docs/parameter-certificate.md)."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import partial
from string import ascii_letters
from typing import Any, NamedTuple, NoReturn

from hdsym.model import json_values, limits
from hdsym.model.certificate import FORMAT, SIDES, BoundReader, Function, json_text
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import Formula, Parameter, Sign, apply, number
from hdsym.model.grammar import parameter_as, parse_constant
from hdsym.model.ifs import Interval
from hdsym.model.json_values import OneLine, Pair, Reader, list_of, number_texts, polynomial, record, written
from hdsym.model.kinds import read_description
from hdsym.model.layout import Layout, read_layout
from hdsym.model.notation import Notation, constant_text, interval
from hdsym.model.numbers import rational_text

GREEK = "alpha beta gamma delta epsilon eta theta kappa lambda mu nu rho sigma tau phi psi omega"
_TAKEN = "einxzEFITX"
_NAMES = (*(letter for letter in ascii_letters if letter not in _TAKEN), *GREEK.split())
KINDS = ("maps", "edges", "expanding", "circles", "angle", "generators", "hecke")
Coefficients = tuple[Fraction, ...]  # Of a polynomial in v, from its constant term on.


class ParametricSystem(Description):
    """`instance` is the system as it is stated. Its texts can be read only where the parameter has a cell."""

    FIRST_VERSION = "3"

    instance: Description
    letter: str
    range: Pair

    @property
    def kind(self) -> str:
        return "parameter"

    @property
    def ends(self) -> Interval:
        return fixed(self.range)

    def cell(self, low: Formula, high: Formula) -> Parameter:
        return Parameter(self.letter, low, high)

    def anywhere(self) -> AbstractContextManager[None]:
        """For reading and printing."""
        return parameter_as(self.cell(*self.ends))

    def refuse(self, what: str = "this is") -> NoReturn:
        raise InputError(
            f"{what} only for a system without a parameter, and this one has the parameter {self.letter}; "
            f"put a number in place of {self.letter}"
        )

    def ifs(self, layout: Layout, side: str, sign: Sign) -> NoReturn:
        self.refuse()

    def pressure_phrase(self, notation: Notation) -> NoReturn:
        self.refuse("a pressure is")

    def require_line(self, what: str) -> NoReturn:
        self.refuse(what)

    def stated_maps(self, sign: Sign) -> list[Formula]:
        middle = (self.ends[0] + self.ends[1]) / 2
        with parameter_as(self.cell(middle, middle)):
            return self.instance.stated_maps(sign)

    def phrase(self, notation: Notation) -> str:
        return f"{self.instance_phrase(notation)}, for {self.within(self.range, notation)}"

    def instance_phrase(self, notation: Notation) -> str:
        with self.anywhere():
            return self.instance.phrase(notation)

    def within(self, ends: Pair, notation: Notation) -> str:
        return f"{notation.math(self.letter)} in {notation.math(*interval(ends))}"

    def to_json(self) -> dict[str, Any]:
        return self.instance.to_json() | {"parameter": {self.letter: list(self.range)}}


def fixed(ends: Pair) -> Interval:
    return parse_constant(ends[0]), parse_constant(ends[1])


def read_parameter(value: object) -> tuple[str, Pair]:
    if not (isinstance(value, dict) and len(value) == 1):
        raise InputError("parameter must give one name its range, such as { a = [5, 8] }")
    ((letter, ends),) = value.items()
    if letter not in _NAMES:
        raise InputError(
            f"the parameter cannot be called {excerpt(letter)}; take one letter other than {', '.join(_TAKEN)}, "
            "or the name of a Greek one, such as theta"
        )
    return letter, json_values.interval(ends, f"parameter.{letter}")


def read_parametric_system(value: object) -> ParametricSystem:
    if not (isinstance(value, dict) and "parameter" in value):
        raise InputError("a certificate with subranges needs a system with a parameter")
    letter, ends = read_parameter(value["parameter"])
    with parameter_as(Parameter(letter, *fixed(ends))):
        instance = read_description({key: item for key, item in value.items() if key != "parameter"})
    if instance.kind not in KINDS:
        raise InputError(f"a parameter goes only with {', '.join(KINDS)} on the line, and not with {instance.kind!r}")
    return ParametricSystem(name=instance.name, instance=instance, letter=letter, range=ends)


class MovingPiece(NamedTuple):
    """Σ coefficients[j][k] u^j v^k, where u runs over [−1, 1] on the domain."""

    coefficients: tuple[Coefficients, ...]
    domain: Pair | None = None
    centre: Fraction = Fraction(0)  # These three are never set. They let it stand where a PieceData does.
    radius: Fraction = Fraction(1)
    derivatives: tuple[()] = ()

    def to_json(self) -> dict[str, Any]:
        return written(domain=self.domain, coefficients=[OneLine(number_texts(row)) for row in self.coefficients])


class MovingBound(NamedTuple):
    t: Coefficients
    functions: tuple[Function, ...]


class Subrange(NamedTuple):
    """Its polynomials are in v = (a − centre)/radius."""

    range: Pair
    centre: Fraction
    radius: Fraction
    layout: Layout = Layout()
    lower: MovingBound | None = None
    upper: MovingBound | None = None

    def bounds(self) -> dict[str, MovingBound]:
        return {side: bound for side, bound in zip(SIDES, (self.lower, self.upper), strict=True) if bound}

    def shares_functions(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower.functions == self.upper.functions

    def outline(self) -> Subrange:
        """With its layout, states and domains, but with 1 for every polynomial."""
        one = (Fraction(1),)

        def blank(function: Function) -> Function:
            return function._replace(pieces=tuple(MovingPiece((one,), piece.domain) for piece in function.pieces))

        bounds = (each and MovingBound(one, tuple(map(blank, each.functions))) for each in (self.lower, self.upper))
        return Subrange(self.range, self.centre, self.radius, self.layout, *bounds)

    def variable(self, a: Formula) -> Formula:
        return (a - self.centre) / self.radius

    def to_json(self) -> dict[str, Any]:
        data = written(range=self.range, centre=self.centre, radius=self.radius, layout=self.layout)
        for side, (t, functions) in self.bounds().items():
            is_shared = side == "upper" and self.shares_functions()
            data[side] = written(t=OneLine(number_texts(t)), f="lower" if is_shared else functions)
        return data


def polynomial_in(v: Formula, coefficients: Sequence[Fraction]) -> Formula:
    """By halves, which keeps the formula shallow."""
    if len(coefficients) == 1:
        return number(coefficients[0])
    half = len(coefficients) // 2
    return polynomial_in(v, coefficients[:half]) + apply("^", v, number(half)) * polynomial_in(v, coefficients[half:])


class Side(NamedTuple):
    range: Pair
    side: str

    @property
    def bound(self) -> str:
        return "lower" if self.side == "above" else "upper"


class Level(NamedTuple):
    t: str
    sides: tuple[Side, ...]


class ParameterData(NamedTuple):
    description: ParametricSystem
    subranges: tuple[Subrange, ...]
    level: Level | None = None

    @property
    def claim(self) -> str:
        return "dimension"

    def to_json(self) -> dict[str, Any]:
        header = written(format=FORMAT, version="3", claim=self.claim)
        return header | written(system=self.description, subranges=self.subranges, level=self.level)

    def to_text(self) -> str:
        return json_text(self.to_json()) + "\n"


def has_parameter(value: object) -> bool:
    """Whether parsed JSON is for `read_parameter_certificate`."""
    system = value.get("system") if isinstance(value, dict) else None
    return isinstance(value, dict) and ("subranges" in value or (isinstance(system, dict) and "parameter" in system))


def _piece_reader(rational: Reader[Fraction]) -> Reader[MovingPiece]:
    rows = polynomial(polynomial(rational, limits.PARAMETER_DEGREE), limits.SUBRANGE_DEGREE)
    return record(MovingPiece, {"domain": json_values.interval}, coefficients=rows)


def _subrange(system: ParametricSystem, reader: BoundReader, value: object, place: str) -> Subrange:
    data = json_values.table(value, place, ("range", "centre", "radius"), ("layout", *SIDES))
    ends = json_values.interval(data["range"], f"{place}.range")
    centre = reader.rational(data["centre"], f"{place}.centre")
    radius = json_values.positive(reader.rational)(data["radius"], f"{place}.radius")
    bounds: dict[str, MovingBound] = {}
    with system.anywhere():
        layout = read_layout(data.get("layout", {}), system.instance.LAYOUT_KEYS)
        for side in (side for side in SIDES if side in data):
            bound = json_values.table(data[side], f"{place}.{side}", ("t", "f"))
            is_shared = bounds and bound["f"] == "lower"
            functions = bounds["lower"].functions if is_shared else reader.functions(bound["f"], f"{place}.{side}.f")
            t = polynomial(reader.rational, limits.PARAMETER_DEGREE)(bound["t"], f"{place}.{side}.t")
            bounds[side] = MovingBound(t, functions)
    return Subrange(ends, centre, radius, layout, bounds.get("lower"), bounds.get("upper"))


def read_parameter_certificate(value: object) -> ParameterData:
    """Read parsed JSON whose header is known to be right. This checks its shape and proves nothing."""
    keys = ("format", "version", "claim", "system", "subranges")
    data = json_values.table(value, "a certificate with a parameter", keys, ("level",))
    if (data["version"], data["claim"]) != ("3", "dimension"):
        raise InputError("a certificate with a parameter must have the version '3' and the claim 'dimension'")
    system = read_parametric_system(data["system"])
    read = partial(_subrange, system, BoundReader(_piece_reader))
    subranges = list_of(read, count=limits.SUBRANGES.enforce)(data["subranges"], "subranges")
    bounds = subranges[0].bounds().keys()
    if not bounds or any(subrange.bounds().keys() != bounds for subrange in subranges):
        raise InputError("all the subranges must have a lower bound, or all an upper bound, or all both")
    if "level" not in data:
        return ParameterData(system, subranges)
    sides = list_of(record(Side, range=json_values.interval, side=json_values.string), count=limits.SUBRANGES.enforce)
    level = record(Level, t=json_values.constant, sides=sides)(data["level"], "level")
    for side in level.sides:
        if side.side not in ("above", "below"):
            raise InputError(f"a side is {excerpt(side.side)}, not 'above' or 'below'")
        if side.bound not in bounds:
            raise InputError(f"a side {side.side!r} needs {side.bound} bounds")
    return ParameterData(system, subranges, level)


def state_parameter_theorem(certificate: ParameterData, abridged: bool = False) -> str:
    system, notation = certificate.description, Notation(abridged)
    a, dimension = system.letter, f"dim_H X_{system.letter}"
    subject = f"For {system.within(system.range, notation)}, let X_{a} be {system.instance_phrase(notation)}."
    if level := certificate.level:
        claims = [
            f"{dimension} {'>' if side == 'above' else '<'} {constant_text(level.t)} "
            f"for every {system.within(ends, notation)}"
            for ends, side in level.sides
        ]
        return f"{subject} Then {notation.listed(claims)}."
    p, q, v = "pqv" if a not in ("p", "q", "v") else "ghs"
    parts = []
    for subrange in certificate.subranges:
        lower, upper = (bound and bound.t for bound in (subrange.lower, subrange.upper))
        texts = [f"{name}({a}) = {_polynomial_text(t, v)}" for name, t in ((p, lower), (q, upper)) if t]
        if lower and upper and lower[1:] == upper[1:]:
            texts[1] = f"{q}({a}) = {p}({a}){_signed(upper[0] - lower[0])}"
        variable = f"{v} = ({a}{_signed(-subrange.centre)})/{_factor(subrange.radius)}"
        parts.append(f"for {system.within(subrange.range, notation)} and {variable}, {' and '.join(texts)}")
    first = certificate.subranges[0]
    chain = " < ".join(filter(None, [first.lower and f"{p}({a})", dimension, first.upper and f"{q}({a})"]))
    return f"{subject} Then {chain} for every such {a}, where: {'; '.join(_abridged(parts, notation))}."


def state_theorem_at(
    system: ParametricSystem, a: Formula, lower: Fraction | None, upper: Fraction | None, abridged: bool = False
) -> str:
    low, high = (None if bound is None else rational_text(bound) for bound in (lower, upper))
    chain = " < ".join(filter(None, [low, "dim_H X", high]))
    return f"Let {system.letter} = {a}, and let X be {system.instance_phrase(Notation(abridged))}. Then {chain}."


def _abridged(parts: list[str], notation: Notation) -> list[str]:
    whole = notation.listed(parts)
    return parts if whole == Notation().listed(parts) else [whole]


def _signed(value: Fraction) -> str:
    return f" {'-' if value < 0 else '+'} {rational_text(abs(value), scientific=True)}"


def _factor(value: Fraction) -> str:
    return f"({text})" if "/" in (text := rational_text(value)) else text


def _polynomial_text(coefficients: Coefficients, v: str) -> str:
    terms = (f"{_signed(value)}*{v}" + f"^{k}" * (k > 1) for k, value in enumerate(coefficients) if k and value)
    return rational_text(coefficients[0], scientific=True) + "".join(terms)
