"""The keys of a system, in any usual spelling, to the strict text that the model reads."""

import re
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hdsym.checker.constants import rational_bounds, sign
from hdsym.inputs import surfaces
from hdsym.inputs.alphabets import alphabet_text
from hdsym.inputs.blocks import blocks_of
from hdsym.inputs.formulas import constant_text, family_text, formula_text
from hdsym.inputs.spelling import one_line, plain_text
from hdsym.inputs.tables import Table, known_keys, plain_key, suggestion
from hdsym.inputs.values import each, is_list, items_of, kind_of, located, natural, number_text
from hdsym.model import limits
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.grammar import parse_constant, parse_family
from hdsym.model.json_values import word_text
from hdsym.model.kinds import KINDS, kind_named, read_description
from hdsym.model.rational_functions import has_n

# Keys that only restate a system of another kind.
RESTATED = {"funnels": "generators", "torus": "generators"}


# Keys that only a system in the plane has. Those from "gaussian" on are a certificate's names for keys of the line.
_PLANAR_KEYS = ("disc", "julia", "within", "gaussian", "reflections", "schottky", "moebius")
_MAY_BE_COMPLEX = ("alphabet", "circles", "generators")
_IMAGINARY = r"(?:(?<![A-Za-z\\])[iIjⅈ]|\b[mn]i)(?![A-Za-z])|\b(?:ipi|pii|isqrt)\b"


class _OffTheLine(Exception):
    """A circle's centre is not real."""


def _is_complex(value: object) -> bool:
    """Whether an imaginary unit is written anywhere in it. A range or an iterator is not looked into."""
    if isinstance(value, str):
        return re.search(_IMAGINARY, value) is not None
    if isinstance(value, Mapping):
        return any(map(_is_complex, value.values()))
    if isinstance(value, list | tuple | Set):
        return any(_is_complex(item) for item in value if type(item) is not int)
    return isinstance(value, complex) or getattr(getattr(value, "dtype", None), "kind", "") == "c"


def name_text(value: object) -> str:
    return value if isinstance(value, str) else number_text(value)


def interval_of(value: object) -> list[str]:
    """Two constants, as a list or as text such as "[0, 1]"."""
    if isinstance(value, str):
        text = plain_text(value)
        text = text[1:-1] if text.startswith("[") and text.endswith("]") else text
        value = text.split(";") if ";" in text else re.split(r",|\.\.", text)
    ends = list(items_of(value, "two ends, such as [0, 1]"))
    if len(ends) != 2:
        raise InputError(
            f"expected two ends, such as [0, 1], and found {len(ends)}; a decimal has a point, not a comma"
        )
    return [constant_text(end) for end in ends]


def _circle(value: object) -> list[str]:
    """By its two ends on the line, as {centre, radius}, or as [x, y, r]."""
    if isinstance(value, Mapping):
        keys = known_keys(value, "it", ("centre", "radius"), ("centre", "radius"))
        parts = [*items_of(keys["centre"])] if is_list(keys["centre"]) else [keys["centre"], 0]
        if len(parts) != 2:
            raise InputError("a centre is a number, or a point [x, y]")
        parts.append(keys["radius"])
    elif not is_list(value):
        return interval_of(value)
    elif len(parts := list(items_of(value))) != 3:
        return interval_of(parts)
    x, y, radius = (parse_constant(constant_text(part)) for part in parts)
    if not sign(radius) > 0:
        raise InputError("its radius must be positive")
    if sign(y) != 0:
        raise _OffTheLine
    return [str(x - radius), str(x + radius)]


def matrix_of(value: object) -> list[list[str]]:
    wanted = "a matrix [[a, b], [c, d]]"
    rows = [list(items_of(row, f"a row of {wanted}")) for row in items_of(value, wanted)]
    if [len(row) for row in rows] != [2, 2]:
        raise InputError(f"expected {wanted}, with two rows of two")
    return [[constant_text(entry) for entry in row] for row in rows]


def _map(value: object) -> str | Table:
    """A formula, or a family. One that lacks its own `n` is given the system's later."""
    keys = known_keys(value, "it", ("map", "n"), ("map",)) if isinstance(value, Mapping) else {"map": value}
    text = family_text(keys["map"])
    if "n" not in keys:
        return {"map": text} if has_n(parse_family(text)) else text
    with located("n"):
        return {"map": text, "n": alphabet_text(keys["n"])}


def _with_alphabets(data: Table) -> Table:
    """The system with its key `n` handed to each family that has none of its own."""
    shared, items = data.pop("n", None), data.get("maps") or data.get("edges") or []
    lacking = [
        (position, item)
        for position, item in enumerate(items, 1)
        if isinstance(item, dict) and "n" not in item and has_n(parse_family(item["map"]))
    ]
    if shared is not None and not lacking:
        raise InputError("the key 'n' is not used: no formula has n without an alphabet of its own")
    for position, item in lacking:
        if shared is None:
            raise InputError(
                f"{'map' if 'maps' in data else 'edge'} {position}, {excerpt(item['map'])}, has n, "
                'so say which values it takes, such as n = "2.." or n = "odd"'
            )
        item["n"] = shared
    return data


def _maps(value: object) -> list[str | Table]:
    if isinstance(value, Mapping):
        value = [value]
    if isinstance(value, str):  # A comma between two figures is left to be refused as a decimal comma.
        value = re.split(r"[;\n]|(?<![0-9\\]),|(?<!\\),(?![0-9])", value.strip())
    maps = list(items_of(value, "a list of formulas"))
    limits.BRANCHES.enforce(len(maps))
    return each(_map, maps, "map")


def _expanding(value: object) -> object:
    """One formula, or parts in any order."""

    def part(item: object) -> Table:
        keys = known_keys(item, "it", ("on", "map"), ("on", "map"))
        return {"on": interval_of(keys["on"]), "map": formula_text(keys["map"])}

    def position(item: Table) -> tuple[Fraction, ...]:
        return rational_bounds(parse_constant(item["on"][0])) or ()

    if not (is_list(value) or isinstance(value, Mapping)):
        return formula_text(value)
    items = [value] if isinstance(value, Mapping) else list(items_of(value))
    if not all(isinstance(item, Mapping) for item in items):
        raise InputError('expected one formula, or parts such as [{ on = [0, "1/3"], map = "3x" }, ...]')
    return sorted(each(part, items, "part"), key=position)


def _intervals(value: object) -> Table:
    if not isinstance(value, Mapping):
        raise InputError(
            f"expected a table such as {{ A = [0, 1] }}, not {kind_of(value)}; maps on one interval take `interval`"
        )
    intervals = {}
    for name, ends in value.items():
        with located(excerpt(name_text(name))):
            # In TOML, forbid = ["11", "22"] after [intervals] would be the interval [11, 22].
            if len(key := plain_key(name_text(name))) > 4 and suggestion(key, ("forbid", "matrix")):
                raise InputError("this looks like a key of the system; move it above the first [table]")
            if name_text(name) in intervals:
                raise InputError("it is named twice")
            intervals[name_text(name)] = interval_of(ends)
    return intervals


def _edge(value: object) -> Table:
    keys = ("from", "to", "map")
    edge = known_keys(value, "it", (*keys, "n"), keys)
    ends, stated = {key: name_text(edge.pop(key)) for key in ("from", "to")}, _map(edge)
    return ends | (stated if isinstance(stated, dict) else {"map": stated})


def _matrix_row(value: object) -> str:
    def cell(item: Any) -> str:
        item = item.item() if hasattr(item, "dtype") and not is_list(item) else item
        text = str(int(item)) if isinstance(item, bool) else name_text(item).strip().removesuffix(".0")
        if text not in ("0", "1"):
            raise InputError(f"{excerpt(text)} is neither 0 nor 1")
        return text

    if isinstance(value, str):
        value = re.sub(r"[\s,&]", "", value)
    return " ".join(each(cell, list(value) if isinstance(value, str) else value, "column", "a row of 0s and 1s"))


def _transition_matrix(value: object) -> list[str]:
    if isinstance(value, str):
        value = [row for row in re.split(r"[;\n]", value) if row.strip()]
    rows = list(items_of(value, "a list of rows"))
    limits.TRANSITIONS.enforce(len(rows) ** 2)
    return each(_matrix_row, rows, "row")


_READERS: dict[str, Callable[[Any], object]] = {
    "alphabet": alphabet_text,
    "known_up_to": lambda value: str(natural(value)),
    "blocks": lambda value: list(map(word_text, blocks_of(value))),
    "interval": interval_of,
    "maps": _maps,
    "n": alphabet_text,
    "expanding": _expanding,
    "intervals": _intervals,
    "edges": lambda value: each(_edge, value, "edge", "a list of tables with from, to and map"),
    "circles": lambda value: each(_circle, value, "circle"),
    "angle": constant_text,
    "generators": lambda value: each(matrix_of, value, "generator"),
    "funnels": surfaces.funnels,
    "torus": surfaces.torus,
    "hecke": constant_text,
    "matrix": _transition_matrix,
    "name": lambda value: one_line(name_text(value)),
}
SYSTEM_KEYS = (*_READERS, "forbid", *_PLANAR_KEYS)
DEFINING_KEYS = (*KINDS, *RESTATED)


def defining_key(key: str) -> str:
    return RESTATED.get(key, key)


def keys_beside(key: str) -> tuple[str, ...]:
    """The other keys of a system that is defined by this one, apart from `name`."""
    if key in ("disc", "julia"):
        return ("maps", "moebius", "forbid", "matrix") if key == "disc" else ("within",)
    others = tuple(other for other in kind_named(defining_key(key)).KEYS if other != defining_key(key))
    return (*others, "n") if key in ("maps", "edges") else others


def describe(table: Mapping[str, object]) -> Description:
    """The system that has these keys."""
    keys = known_keys(table, "the system", SYSTEM_KEYS)
    if isinstance(keys.get("name"), str) and not one_line(keys["name"]):
        del keys["name"]
    if not any(key in _PLANAR_KEYS or (key in _MAY_BE_COMPLEX and _is_complex(keys[key])) for key in keys):
        with suppress(_OffTheLine):
            return _on_the_line(keys)
    from hdsym.inputs.plane import planar_keys

    data = planar_keys(keys, _READERS)
    description = read_description(data) if set(data) & set(_PLANAR_KEYS) else _on_the_line(data)
    return with_forbidden(description, keys["forbid"]) if "forbid" in keys else description


def _on_the_line(keys: Table) -> Description:
    kinds = [key for key in DEFINING_KEYS if key in keys]
    if len(kinds) > 1:
        raise InputError(f"the system has both {kinds[0]!r} and {kinds[1]!r}; give one of them")
    for key in keys if kinds else ():
        if key != kinds[0] and key not in (others := (*keys_beside(kinds[0]), "name")):
            raise InputError(f"the key {key!r} does not go with {kinds[0]!r}, which takes {', '.join(others)}")
    data = {}
    for key in (key for key in keys if key != "forbid"):
        with located(key):
            data[defining_key(key)] = _READERS[key](keys[key])
    description = read_description(_with_alphabets(data))
    return with_forbidden(description, keys["forbid"]) if "forbid" in keys else description


def with_forbidden(description: Description, words: object) -> Description:
    """The system with more forbidden words: text such as "121,212" or "1 11 2; 2 2", or a list."""
    from hdsym.inputs.words import WordReader

    with located("forbid"):
        if description.kind == "gaussian":
            from hdsym.inputs.plane import gaussian_words

            more = gaussian_words(description, words)
        else:
            more = WordReader(description).words(words)
    return replace(description, forbid=tuple(dict.fromkeys([*description.forbid, *more])))
