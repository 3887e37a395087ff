"""Certificates about a measure as data, and their statement (docs/measure-certificate.md)."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from hdsym.model import json_values
from hdsym.model.certificate import FORMAT, Bound, BoundReader, json_text
from hdsym.model.description import Description
from hdsym.model.errors import InputError
from hdsym.model.formula import number
from hdsym.model.geometric import Geometric, read_probabilities
from hdsym.model.grammar import parse_constant
from hdsym.model.json_values import plain, written
from hdsym.model.kinds import read_description
from hdsym.model.layout import Layout, read_layout
from hdsym.model.notation import Notation

CLAIM, VERSION = "measure", "3"
QUANTITIES = ("lyapunov", "entropy", "dimension")
_SORTS = ("lower", "absolutely_continuous", "probabilities")
_KINDS = ("alphabet", "blocks", "maps", "edges", "expanding", "mod")


class Bounds(NamedTuple):
    """lower ≤ value ≤ upper. Only the dimension of a measure whose images may overlap has no lower bound."""

    lower: Fraction | None
    upper: Fraction

    def to_json(self) -> dict[str, str | None]:
        return {side: plain(end) for side, end in self._asdict().items()}


class MeasureData(NamedTuple):
    """`left` and `right` bound the pressure from above, on either side of its zero.

    The measure is Bernoulli if the description has probabilities. If not, it is of full dimension, and `lower` bounds
    that dimension; with no `lower`, the dimension is claimed to be 1 because the map leaves no gap.
    """

    description: Description
    layout: Layout
    lower: Bound | None
    left: Bound
    right: Bound
    lyapunov: Bounds
    entropy: Bounds
    dimension: Bounds

    @property
    def claim(self) -> str:
        return CLAIM

    @property
    def is_absolutely_continuous(self) -> bool:
        return self.lower is None and self.description.probabilities is None

    def bounds(self) -> dict[str, Bound]:
        return {key: bound for key in ("lower", "left", "right") if (bound := getattr(self, key))}

    def quantities(self) -> dict[str, Bounds]:
        """Those that are stated, and for continued fractions Lévy's constant, which is half the exponent."""
        found = {name: getattr(self, name) for name in QUANTITIES}
        low, high = self.lyapunov
        return found | ({"levy": Bounds(low and low / 2, high / 2)} if self.description.digits else {})

    def to_text(self) -> str:
        system, probabilities = replace(self.description, probabilities=None), self.description.probabilities
        data = written(format=FORMAT, version=VERSION, claim=CLAIM, system=system, probabilities=probabilities)
        stated = {name: written(**getattr(self, name)._asdict()) for name in QUANTITIES}
        data |= written(absolutely_continuous=self.is_absolutely_continuous, layout=self.layout, **stated)
        return json_text(data | written(**self.bounds())) + "\n"


def require_covered(description: Description) -> None:
    description.require_line("a measure is covered")
    if description.IS_GROUP:
        raise InputError("a measure is not covered for a group, as its Lyapunov exponent depends on the coding")
    if description.known_up_to:
        raise InputError("a measure needs the whole alphabet, and does not go with known_up_to")
    if description.kind not in _KINDS:
        raise InputError(f"a measure is not covered for a system with {description.kind!r}")


def require_no_parabolic_point(layout: Layout) -> None:
    if layout.parabolic:
        raise InputError(
            "a measure is not covered for a system with a parabolic point: the proof would be about the induced "
            "system, whose Lyapunov exponent is not that of the stated one"
        )


def _bounds(value: object, place: str, needs_lower: bool) -> Bounds:
    data = json_values.table(value, place, ("lower", "upper") if needs_lower else ("upper",), ("lower",))
    ends = {side: json_values.rational(end, f"{place}.{side}") for side, end in data.items()}
    return Bounds(ends.get("lower"), ends["upper"])


def read_measure(value: object) -> MeasureData:
    """Read parsed JSON whose header has been read. This checks its shape and proves nothing."""
    required = ("format", "version", "claim", "system", *QUANTITIES, "left", "right")
    data = json_values.table(value, "the certificate", required, ("layout", *_SORTS))
    if data["version"] != VERSION:
        raise InputError(f"the claim {CLAIM!r} needs the version {VERSION!r}")
    if sum(key in data for key in _SORTS) != 1:
        raise InputError(f"the certificate must have exactly one of the keys {', '.join(_SORTS)}")
    json_values.true(data.get("absolutely_continuous", True), "absolutely_continuous")
    require_covered(description := read_description(data["system"]))
    if "probabilities" in data:
        description = replace(description, probabilities=read_probabilities(data["probabilities"], "probabilities"))
    layout = read_layout(data.get("layout", {}), description.LAYOUT_KEYS)
    require_no_parabolic_point(layout)

    def bound(key: str) -> Bound:
        found = BoundReader().bound(data[key], key, "dimension" if key == "lower" else "pressure")
        json_values.rational(found.t, f"{key}.t")
        if any(piece.derivatives for function in found.functions for piece in function.pieces):
            raise InputError("a certificate about a measure carries no derivative polynomials")
        return found

    stated = (_bounds(data[name], name, name != "dimension" or "probabilities" not in data) for name in QUANTITIES)
    lower = bound("lower") if "lower" in data else None
    return MeasureData(description, layout, lower, bound("left"), bound("right"), *stated)


def _probability(item: str | Geometric, notation: Notation) -> str:
    if isinstance(item, str):
        return notation.math(parse_constant(item))
    factor, base = (str(number(value)) for value in item)
    return notation.math(f"{factor}*" * (item.factor != 1), base if base.isdigit() else f"({base})", "^(-n)")


def _drawn(description: Description, notation: Notation) -> str:
    stated = description.probabilities or ()
    if isinstance(stated, Geometric):
        return f"the digits are drawn independently, $n$ with the probability {_probability(stated, notation)}"
    order = {"alphabet": "the digits, in increasing order,", "maps": "the maps, in the order given,"}.get(
        description.kind, "the inverse branches of $F$ on $X$, in the order of their images from left to right,"
    )
    listed = notation.listed([_probability(item, notation) for item in stated])
    return f"{order} are drawn independently with the probabilit{'ies' if stated[1:] else 'y'} {listed}"


def state_measure_subject(certificate: MeasureData, notation: Notation) -> str:
    """The sentences that say which measure is meant, and define its quantities."""
    description = certificate.description
    text = f"Let $X$ be {description.phrase(notation)}. Let $mu$ be the "
    if description.probabilities is not None:
        text += (
            f"Bernoulli measure on $X$ for which {_drawn(description, notation)}. Let $chi$ be its Lyapunov exponent, "
            "and $h = -sum p log p$ the entropy of the probabilities."
        )
    else:
        sort = "ergodic invariant measure of full dimension"
        sort = "absolutely continuous invariant probability measure" if certificate.is_absolutely_continuous else sort
        support = "the union of $X$ and its images under the Gauss map's iterates"
        text += f"{sort} on {support if description.kind == 'blocks' else '$X$'}, "
        is_forward = description.kind in ("expanding", "mod")
        maps, step = ("$F$", "step of $F$") if is_forward else (description.pressure_phrase(notation), "map")
        text += f"for {maps}. Let $chi$ be its Lyapunov exponent and $h$ its entropy, per {step}."
    if description.digits:
        text += (
            " Let $beta$ be its Levy constant: the limit of $log(q_n)/n$ at $mu$-almost every point, "
            "where $q_n$ is the denominator of convergent $n$."
        )
    return notation.prose(text)


def inequalities(quantities: dict[str, Bounds]) -> list[str]:
    symbols = {"lyapunov": "chi", "entropy": "h", "dimension": "dim_H mu", "levy": "beta"}
    found = []
    for name, bounds in quantities.items():
        low, high = bounds.to_json().values()
        is_exact = bounds.lower == bounds.upper
        found.append(f"{symbols[name]} = {high}" if is_exact else " <= ".join(filter(None, [low, symbols[name], high])))
    return found


def state_measure(certificate: MeasureData, abridged: bool = False) -> str:
    subject = state_measure_subject(certificate, Notation(abridged))
    return f"{subject} Then {Notation().listed(inequalities(certificate.quantities()))}."
