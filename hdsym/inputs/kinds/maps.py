"""Contractions: of one interval, of one disc, or between several intervals."""

import re
from collections.abc import Mapping

from hdsym.inputs.alphabets import index_sets
from hdsym.inputs.formulas import family_text, interval_of
from hdsym.inputs.kinds.plane_maps import is_planar, maps_of_a_disc
from hdsym.inputs.tables import Table, known_keys, plain_key, read_keys, suggestion
from hdsym.inputs.values import each, kind_of, located, parts_of, scalar, split_at, text_of, without_brackets
from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import ZERO, N
from hdsym.model.grammar import parse_family
from hdsym.model.polynomials import has_n, with_n


def maps(keys: Table) -> Table:
    keys = keys | read_keys(keys, maps=listed_maps)
    if "disc" in keys or ("interval" not in keys and any(map(is_planar, keys["maps"]))):
        return maps_of_a_disc(keys) | read_keys(keys, matrix=_transition_matrix)
    data = read_keys(keys, interval=interval_of, matrix=_transition_matrix)
    return data | {"maps": [item if "n" in item else item["map"] for item in _branches(keys, "map", ())]}


def edges(keys: Table) -> Table:
    data = read_keys(keys, intervals=_intervals, matrix=_transition_matrix)
    return data | {"edges": _branches(keys, "edge", ("from", "to"))}


def listed_maps(value: object) -> list[object]:
    if isinstance(value, str):  # A comma between two figures is left to be refused as a decimal comma.
        value = split_at(without_brackets(value), r"[,;]\s*\n|\n\s*|;|(?<![0-9\\]),|(?<!\\),(?![0-9])")
    return each(lambda item: item, [value] if isinstance(value, Mapping) else value, "map", limit=limits.BRANCHES)


def _branches(keys: Table, noun: str, ends: tuple[str, ...]) -> list[Table]:
    """The maps or edges. The key `n` of the system serves each family that has none of its own."""
    shared, borrowers = read_keys(keys, n=index_sets), []

    def branch(value: object) -> list[Table]:
        own = value if ends or isinstance(value, Mapping) else {"map": value}
        own = known_keys(own, "it", (*ends, "map", "n"), (*ends, "map"))
        item = {key: text_of(own[key]) for key in ends} | {"map": family_text(own["map"])}
        if "n" in own:
            return _members(item, read_keys(own, n=index_sets)["n"])
        if not has_n(parse_family(item["map"])):
            return [item]
        if not shared:
            raise InputError(
                f'{excerpt(own["map"])} has n, so say which values it takes, such as n = "2.." or n = "odd"'
            )
        borrowers.append(item)
        return _members(item, shared["n"])

    with located(f"{noun}s"):
        found = each(branch, keys[f"{noun}s"], noun, "a list of tables with from, to and map", limits.BRANCHES)
    if shared and not borrowers:
        raise InputError("the key 'n' is not used: no formula has n without an alphabet of its own")
    return [item for items in found for item in items]


def _members(item: Table, indices: dict[int, str]) -> list[Table]:
    """In a certificate n is positive. So the map for 0 is written out, and −n stands for a negative index."""
    members = []
    for direction, alphabet in indices.items():
        with located(f"for n {'<=>'[direction + 1]} 0"):
            text = item["map"] if direction > 0 else str(with_n(parse_family(item["map"]), -N if direction else ZERO))
        members.append(item | {"map": text} | ({"n": alphabet} if direction else {}))
    return members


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
