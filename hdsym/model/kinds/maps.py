"""Maps of one interval, and graph-directed systems: maps between several intervals."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any, NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.families import Family, end_of_members, read_family, tail
from hdsym.model.formula import Formula, Sign
from hdsym.model.grammar import parse_family, parse_formula
from hdsym.model.ifs import IFS, Branch, Interval, formula_branch, member, proper_interval
from hdsym.model.json_values import Pair, Reader, list_of, plain, string_as, words
from hdsym.model.layout import Layout, layout_keys
from hdsym.model.notation import Notation, bound_variable, interval
from hdsym.model.polynomials import as_quotient


class Edge(NamedTuple):
    source: str
    target: str
    map: str | Family


def _intervals(value: object, place: str) -> tuple[tuple[str, Pair], ...]:
    if not (isinstance(value, dict) and value):
        raise InputError(f"{place} must be an object that names at least one interval")
    return tuple(
        (json_values.name(name, place), json_values.interval(ends, f"{place}.{name}")) for name, ends in value.items()
    )


def _edge(value: object, place: str) -> Edge:
    data = json_values.table(value, place, ("from", "to", "map"), ("n",))
    source, target = (json_values.name(data[key], f"{place}.{key}") for key in ("from", "to"))
    if "n" in data:
        return Edge(source, target, read_family({key: data[key] for key in Family._fields}, place))
    return Edge(source, target, json_values.formula(data["map"], f"{place}.map"))


def _matrix_row(text: str) -> tuple[int, ...]:
    entries = text.split(" ")
    if not set(entries) <= {"0", "1"}:
        raise InputError(f"{excerpt(text)} is not a row of 0s and 1s")
    return tuple(map(int, entries))


_maps = list_of(json_values.object_or(read_family, json_values.formula), count=limits.BRANCHES.enforce)
RESTRICTIONS: dict[str, Reader[Any]] = {"forbid": words, "matrix": list_of(string_as(_matrix_row))}


class NumberedMaps(Description):
    """Maps that are numbered from 1, whose words are restricted by `forbid` and by a transition matrix."""

    LAYOUT_KEYS = layout_keys("by_letter", "merge", "cutoff", "parabolic")
    PRESSURE = "its maps, where equal maps count once"

    matrix: tuple[tuple[int, ...], ...] = ()

    @property
    @abstractmethod
    def as_edges(self) -> tuple[Edge, ...]:
        """The maps and families, in their order."""

    @property
    def symbols(self) -> Alphabet:
        return Alphabet((Progression(1, 1, len(self.as_edges)),))

    @property
    def index_sets(self) -> tuple[Alphabet, ...]:
        return tuple(edge.map.n for edge in self.as_edges if isinstance(edge.map, Family))

    def stated_maps(self, sign: Sign) -> list[Formula]:
        return [
            parse_family(edge.map.map) if isinstance(edge.map, Family) else parse_formula(edge.map)
            for edge in self.as_edges
        ]

    def scheme(self, intervals: dict[str, Interval], noun: str, layout: Layout, sign: Sign) -> IFS:
        """The members of families below the cutoff are numbered on from the last position in the list."""
        edges = list(enumerate(self.as_edges, 1))
        limits.BRANCHES.enforce(len(edges))
        if self.index_sets and (self.forbid or self.matrix):
            raise InputError("a system with a family in n takes neither forbid nor matrix; use intervals and edges")
        if layout.cutoff and not self.index_sets:
            raise InputError("layout.cutoff needs a family in n")
        singles, members, tails = [], list[Branch](), []
        for j, (source, target, stated) in edges:
            if isinstance(stated, str):
                label = f"{noun} {j}, {excerpt(stated)},"
                singles.append(formula_branch(j, label, source, target, parse_formula(stated)))
                continue
            formula, label = parse_family(stated.map), f"{noun} {j}, {excerpt(stated.map)},"
            as_quotient(formula, sign, limits.FAMILY_DEGREE)  # Refuses what is not rational, even with no tail.
            start, has_tail = end_of_members(stated.n, layout.cutoff, f"{label} has infinitely many members, and so")
            if has_tail:
                start = max(start, stated.n.least())
                found = tail(j, f"{label} for n >= {start},", formula, stated.n, start, sign)
                tails.append(replace(found, source=source, target=target))
                limits.FAMILIES.enforce(len(tails))
            for n in stated.n.below(start):
                limits.BRANCHES.enforce(symbol := len(edges) + len(members) + 1)
                members.append(member(symbol, f"{label} for n = {n},", source, target, formula, n))
        return self.restrict(IFS(intervals, (*singles, *members), tuple(tails)), layout)

    def restrict(self, ifs: IFS, layout: Layout) -> IFS:
        size = len(ifs.branches)
        if self.matrix and not (len(self.matrix) == size and all(len(row) == size for row in self.matrix)):
            raise InputError(f"the matrix must have {size} rows and {size} columns, one for each map")
        limits.TRANSITIONS.enforce(len(self.matrix) ** 2)
        zeros = tuple((j, k) for j, row in enumerate(self.matrix, 1) for k, entry in enumerate(row, 1) if not entry)
        return ifs.restricted(self.forbid + zeros, layout._replace(by_letter=layout.by_letter or bool(self.matrix)))

    def restrictions(self, notation: Notation) -> str:
        """Clauses to follow the noun phrase."""
        text = ""
        if self.matrix:
            j, k = map(bound_variable, "jk")
            composition, j, k = map(notation.math, (f"T_{j}(T_{k}({self.SPACE.variable}))", j, k))
            text += (
                f", where {composition} is admissible just when row {j}, column {k} is 1 "
                f"in the matrix with rows {notation.words(self.matrix)}"
            )
        return text + notation.forbidding(self.forbid) + " (outermost map first)" * bool(self.forbid)


def map_phrase(position: int, stated: str | Family, notation: Notation) -> str:
    if isinstance(stated, str):
        return notation.math(f"T{position}(x) = ", parse_formula(stated))
    formula = notation.math(f"T{position}(x) = ", parse_family(stated.map))
    return f"{formula} (one map for each {notation.math('n')} in {notation.alphabet(stated.n, 'k')})"


class GraphDirected(NumberedMaps):
    KEYS = {"intervals": _intervals, "edges": list_of(_edge, count=limits.BRANCHES.enforce), **RESTRICTIONS}
    PRESSURE = "its maps, where equal maps between the same intervals count once"

    intervals: tuple[tuple[str, Pair], ...]
    edges: tuple[Edge, ...]

    def __post_init__(self) -> None:
        names = dict(self.intervals)
        for index, edge in enumerate(self.edges, 1):
            for name in (name for name in (edge.source, edge.target) if name not in names):
                raise InputError(f"edge {index} names the interval {excerpt(name)}, which is not among the intervals")

    def to_json(self) -> dict[str, Any]:
        edges = [{"from": a, "to": b} | ({"map": T} if isinstance(T, str) else plain(T)) for a, b, T in self.edges]
        return super().to_json() | {"intervals": {name: list(ends) for name, ends in self.intervals}, "edges": edges}

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        intervals = {
            name: proper_interval(ends, f"the interval {excerpt(name)}", sign) for name, ends in self.intervals
        }
        return self.scheme(intervals, "edge", layout, sign)

    def phrase(self, notation: Notation) -> str:
        """The intervals are numbered, since their names are free text."""
        numbered = {name: f"I{k}" for k, (name, _) in enumerate(self.intervals, 1)}
        intervals = [notation.math(f"{numbered[name]} = ", *interval(ends)) for name, ends in self.intervals]
        maps = [
            f"{map_phrase(j, text, notation)} "
            f"from {notation.math(numbered[source])} to {notation.math(numbered[target])}"
            for j, (source, target, text) in enumerate(self.edges, 1)
        ]
        return (
            f"the limit set of the graph-directed system on {notation.listed(intervals)} "
            f"with the maps {notation.listed(maps)}{self.restrictions(notation)}"
        )

    @property
    def as_edges(self) -> tuple[Edge, ...]:
        return self.edges


class IntervalMaps(NumberedMaps):
    KEYS = {"interval": json_values.interval, "maps": _maps, **RESTRICTIONS}

    interval: Pair
    maps: tuple[str | Family, ...]

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        return self.scheme({"I": proper_interval(self.interval, "the interval I", sign)}, "map", layout, sign)

    def phrase(self, notation: Notation) -> str:
        maps = [map_phrase(j, text, notation) for j, text in enumerate(self.maps, 1)]
        return (
            f"the limit set of the map{'s' * (len(maps) + len(self.index_sets) > 1)} {notation.listed(maps)} "
            f"on {notation.math(*interval(self.interval))}{self.restrictions(notation)}"
        )

    @property
    def as_edges(self) -> tuple[Edge, ...]:
        return tuple(Edge("I", "I", each) for each in self.maps)
