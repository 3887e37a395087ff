"""Contractions: of one interval, of one disc, or between several intervals."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from hdsym.checker.constants import sign
from hdsym.inputs.alphabets import index_sets
from hdsym.inputs.formulas import IN_THE_PLANE, as_written, family_text, interval_of, strict_text
from hdsym.inputs.indices import Run, runs
from hdsym.inputs.kinds.discs import disc_of, invariant_disc
from hdsym.inputs.tables import Table, known_keys, plain_key, read_keys, suggestion
from hdsym.inputs.tokens import has_name, is_complex, with_unit_apart
from hdsym.inputs.values import each, kind_of, located, parts_of, scalar, split_at, text_of, without_brackets
from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import ZERO, N
from hdsym.model.grammar import parse_family
from hdsym.model.plane.formulas import parse_complex, parse_complex_family
from hdsym.model.plane.geometry import PlaneMoebius, moebius_of_formula
from hdsym.model.polynomials import with_n

T = TypeVar("T")
_SAMPLES = (*range(12), 16, 24, 40, 100, 1000, 10**4)  # The members of a family that a disc is fitted to.


def maps(keys: Table) -> Table:
    keys = keys | read_keys(keys, maps=listed_maps)
    if "disc" in keys or ("interval" not in keys and any(map(_is_planar, keys["maps"]))):
        return _maps_of_a_disc(keys) | read_keys(keys, matrix=_transition_matrix)
    data = read_keys(keys, interval=interval_of, matrix=_transition_matrix)
    found = _branches(keys, "map", family_text, index_sets, _on_the_line)
    return data | {"maps": [item if "n" in item else item["map"] for item in found]}


def edges(keys: Table) -> Table:
    data = read_keys(keys, intervals=_intervals, matrix=_transition_matrix)
    return data | {"edges": _branches(keys, "edge", family_text, index_sets, _on_the_line)}


def listed_maps(value: object) -> list[object]:
    if isinstance(value, str):  # A comma between two figures is left to be refused as a decimal comma.
        value = split_at(without_brackets(value), r"[,;]\s*\n|\n\s*|;|(?<![0-9\\]),|(?<!\\),(?![0-9])")
    return each(lambda item: item, [value] if isinstance(value, Mapping) else value, "map", limit=limits.BRANCHES)


def _branches(
    keys: Table,
    noun: str,
    read_map: Callable[[object], str],
    read_index: Callable[[object], object],
    members: Callable[[Table, str, Any], list[T]],
) -> list[T]:
    """The maps or edges. The key `n` of the system serves each family that has none of its own.

    `members` takes the keys of one as they were written, its strict text, and any values of n.
    """
    ends = ("from", "to") if noun == "edge" else ()
    shared, borrowers = read_keys(keys, n=read_index), []

    def branch(value: object) -> list[T]:
        own = value if ends or isinstance(value, Mapping) else {"map": value}
        own = known_keys(own, "it", (*ends, "map", "n"), (*ends, "map"))
        text = read_map(own["map"])
        if "n" in own or not has_name(text, "n"):
            return members(own, text, read_keys(own, n=read_index).get("n"))
        if not shared:
            raise InputError(f'{excerpt(own["map"])} has n, so say which values it takes, as n = "2..", "odd" or "Z"')
        borrowers.append(text)
        return members(own, text, shared["n"])

    with located(f"{noun}s"):
        found = each(branch, keys[f"{noun}s"], noun, "a list of tables with from, to and map", limits.BRANCHES)
    if shared and not borrowers:
        raise InputError("the key 'n' is not used: no formula has n without values of its own")
    return [item for items in found for item in items]


def _on_the_line(own: Table, text: str, indices: dict[int, str] | None) -> list[Table]:
    """In a certificate n is positive. So the map for 0 is written out, and −n stands for a negative index."""
    members, ends = [], {key: text_of(own[key]) for key in ("from", "to") if key in own}
    for direction, alphabet in (indices or {}).items():
        with located(f"for n {'<=>'[direction + 1]} 0"):
            member = text if direction > 0 else str(with_n(parse_family(text), -N if direction else ZERO))
        members.append(ends | {"map": member} | ({"n": alphabet} if direction else {}))
    return members or [ends | {"map": text}]


def _is_planar(item: object) -> bool:
    formula = item.get("map") if isinstance(item, Mapping) else item
    return isinstance(formula, str) and is_complex(with_unit_apart(formula))


def moebius_map(text: str) -> PlaneMoebius:
    return moebius_of_formula(parse_complex(text), "it", sign)


def _maps_of_a_disc(keys: Table) -> Table:
    if "interval" in keys:
        raise InputError("the key 'interval' does not go with maps in the plane")
    data, found = read_keys(keys, disc=disc_of), _branches(keys, "map", _plane_text, runs, _in_the_plane)
    limits.BRANCHES.enforce(len(found))
    has_families = any(run.step for _, run in found)
    for key in keys.keys() & {"forbid", "matrix"} if has_families else ():
        raise InputError(f"in the plane, the key {key!r} does not go with an infinite family of maps")
    if "disc" not in data:
        samples = [moebius_map(text) for part in found for text in _samples(*part)]
        data["disc"] = invariant_disc(samples, has_families, "n" in keys)
    return data | {"moebius": [{"map": text, "n": str(run)} if run.step else text for text, run in found]}


def _plane_text(value: object) -> str:
    return strict_text(with_unit_apart(value) if isinstance(value, str) else value, (*IN_THE_PLANE, "n"))


def _in_the_plane(own: Table, text: str, indices: list[Run] | None) -> list[tuple[str, Run]]:
    if indices and not has_name(text, "n"):
        raise InputError(f"{excerpt(own['map'])} has no n, so it takes no values of n")
    with as_written(own["map"]):
        return [part for run in indices or [Run(0)] for part in _parts(text, run)]


def _parts(text: str, run: Run) -> list[tuple[str, Run]]:
    """A certificate has single maps, rising progressions, and Z."""
    if not run.step:
        moebius_map(member := _with_index(text, str(run.first)))
        return [(member, run)]
    parse_complex_family(text)
    if run.step < 0:
        return [(_with_index(text, "-n"), Run(-run.first, -run.step))]
    if run.two_way and run.step > 1:
        return _parts(text, Run(run.first, run.step)) + _parts(text, Run(run.first - run.step, -run.step))
    return [(text, run)]


def _samples(text: str, run: Run) -> list[str]:
    steps = {k * side for k in _SAMPLES for side in ((1, -1) if run.two_way else (1,))} if run.step else {0}
    return [_with_index(text, str(run.first + k * run.step)) for k in sorted(steps)]


def _with_index(text: str, replacement: str) -> str:
    return re.sub(r"\bn\b", replacement if replacement.isdigit() else f"({replacement})", text)


def _intervals(value: object) -> Table:
    if not isinstance(value, Mapping):
        raise InputError(
            f"expected a table such as {{ A = [0, 1] }}, not {kind_of(value)}; maps on one interval take `interval`"
        )
    limits.STATES.enforce(len(value))
    intervals = {}
    for name, ends in zip(map(text_of, value), value.values(), strict=True):
        with located(excerpt(name)):
            # In TOML, forbid = ["11", "22"] after [intervals] would be the interval [11, 22].
            if len(key := plain_key(name)) > 4 and suggestion(key, ("forbid", "matrix")):
                raise InputError("this looks like a key of the system; move it above the first [table]")
            if name in intervals:
                raise InputError("it is named twice")
            intervals[name] = interval_of(ends)
    return intervals


def _transition_matrix(value: object) -> list[str]:
    def cell(item: object) -> str:
        text = str(int(item)) if isinstance(item := scalar(item), bool) else text_of(item).strip().removesuffix(".0")
        if text not in ("0", "1"):
            raise InputError(f"{excerpt(text)} is neither 0 nor 1")
        return text

    def row(item: object) -> str:
        cells = re.findall(r"[^\s,&]", without_brackets(item)) if isinstance(item, str) else item
        return " ".join(each(cell, cells, "column", "a row of 0s and 1s"))

    rows = list(filter(None, parts_of(value))) if isinstance(value, str) else parts_of(value, "a list of rows")
    limits.TRANSITIONS.enforce(len(rows) ** 2)
    return each(row, rows, "row")
