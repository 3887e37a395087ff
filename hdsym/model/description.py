"""The canonical description of a system, and the layout of a proof about it, with their JSON forms."""

from __future__ import annotations

from typing import Any, NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.alphabet import Alphabet, parse_alphabet
from hdsym.model.errors import InputError, excerpt
from hdsym.model.json_values import Matrix, Pair, Word, list_of, word_text


class Edge(NamedTuple):
    source: str
    target: str
    map: str


class Description(NamedTuple):
    """The `system` of a certificate. Formulas are kept as text, so that a theorem shows them as they were stated."""

    name: str | None = None
    alphabet: Alphabet | None = None
    known_up_to: int | None = None
    interval: Pair | None = None
    maps: tuple[str, ...] = ()
    intervals: tuple[tuple[str, Pair], ...] = ()
    edges: tuple[Edge, ...] = ()
    circles: tuple[Pair, ...] = ()
    angle: str | None = None
    generators: tuple[Matrix, ...] = ()
    hecke: str | None = None
    forbid: tuple[Word, ...] = ()
    matrix: tuple[tuple[int, ...], ...] = ()

    @property
    def kind(self) -> str:
        """The key that defines the system: one of KINDS."""
        return next(key for key in KINDS if getattr(self, key))

    def to_json(self) -> dict[str, Any]:
        data = {key: plain(value) for key, value in self._asdict().items()}
        data["alphabet"] = self.alphabet and str(self.alphabet)
        data["intervals"] = {name: list(ends) for name, ends in self.intervals}
        data["edges"] = [{"from": edge.source, "to": edge.target, "map": edge.map} for edge in self.edges]
        data["forbid"] = [word_text(word) for word in self.forbid]
        data["matrix"] = [word_text(row) for row in self.matrix]
        return {key: value for key, value in data.items() if value}


class Layout(NamedTuple):
    """How a proof is arranged. No choice here can make a false statement pass."""

    cutoff: int | None = None
    by_letter: bool = False
    merge: tuple[Word, ...] = ()
    moves: tuple[Word, ...] = ()
    chart: Matrix | None = None
    intervals: tuple[Pair, ...] = ()

    def to_json(self) -> dict[str, Any]:
        data = {key: plain(value) for key, value in self._asdict().items()}
        data["merge"] = [word_text(group) for group in self.merge]
        data["moves"] = [word_text(move) for move in self.moves]
        return {key: value for key, value in data.items() if value}


class Kind(NamedTuple):
    needs: tuple[str, ...]
    allows: tuple[str, ...]
    layout: tuple[str, ...]


KINDS = {
    "alphabet": Kind((), ("known_up_to", "forbid"), ("cutoff", "by_letter")),
    "maps": Kind(("interval",), ("forbid", "matrix"), ("by_letter", "merge")),
    "edges": Kind(("intervals",), ("forbid", "matrix"), ("by_letter", "merge")),
    "circles": Kind((), (), ()),
    "angle": Kind((), (), ()),
    "generators": Kind((), (), ("intervals", "moves", "chart")),
    "hecke": Kind((), (), ("cutoff",)),
}


def plain(value: object) -> object:
    """Tuples as lists, and integers as strings."""
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return str(value) if type(value) is int else value


def _intervals(value: object, place: str) -> tuple[tuple[str, Pair], ...]:
    if not (isinstance(value, dict) and value):
        raise InputError(f"{place} must be an object that names at least one interval")
    return tuple(
        (json_values.name(name, place), json_values.interval(ends, f"{place}.{name}")) for name, ends in value.items()
    )


def _edge(value: object, place: str) -> Edge:
    data = json_values.table(value, place, ("from", "to", "map"))
    source, target = (json_values.name(data[key], f"{place}.{key}") for key in ("from", "to"))
    return Edge(source, target, json_values.formula(data["map"], f"{place}.map"))


def _matrix_row(text: str) -> tuple[int, ...]:
    cells = text.split(" ")
    if not set(cells) <= {"0", "1"}:
        raise InputError(f"{excerpt(text)} is not a row of 0s and 1s")
    return tuple(map(int, cells))


def _true(value: object, place: str) -> bool:
    if value is not True:
        raise InputError(f"{place} must be true, or left out")
    return True


_READERS: dict[str, json_values.Reader[Any]] = {
    "name": json_values.name,
    "alphabet": json_values.string_as(parse_alphabet),
    "known_up_to": json_values.natural,
    "interval": json_values.interval,
    "maps": list_of(json_values.formula),
    "intervals": _intervals,
    "edges": list_of(_edge),
    "circles": list_of(json_values.interval, least=2),
    "angle": json_values.constant,
    "generators": list_of(json_values.matrix),
    "hecke": json_values.constant,
    "forbid": list_of(json_values.word, least=0),
    "matrix": list_of(json_values.string_as(_matrix_row)),
}
_LAYOUT_READERS: dict[str, json_values.Reader[Any]] = {
    "cutoff": json_values.natural,
    "by_letter": _true,
    "merge": list_of(json_values.word, least=0),
    "moves": list_of(json_values.word, least=0),
    "chart": json_values.matrix,
    "intervals": list_of(json_values.interval),
}


def read_description(value: object) -> Description:
    """Read the `system` object of a certificate."""
    data = json_values.table(value, "system", (), _READERS)
    kind = next((key for key in KINDS if key in data), None)
    if kind is None:
        raise InputError(f"the system needs one of the keys {', '.join(KINDS)}")
    json_values.table(data, f"a system with {kind!r}", (kind, *KINDS[kind].needs), (*KINDS[kind].allows, "name"))
    return Description(**{key: _READERS[key](item, key) for key, item in data.items()})


def read_layout(value: object, description: Description) -> Layout:
    data = json_values.table(value, "layout", (), KINDS[description.kind].layout)
    layout = Layout(**{key: _LAYOUT_READERS[key](item, f"layout.{key}") for key, item in data.items()})
    if layout.cutoff is not None and (layout.cutoff < 4 or layout.by_letter):
        raise InputError("layout.cutoff must be at least 4, and does not go with by_letter")
    limits.CUTOFF.enforce(layout.cutoff or 0)
    limits.MOVES.enforce(len(layout.moves))
    return layout
