"""Systems from files, text and Python values, to the one canonical description."""

import os
import re
from collections.abc import Callable, Mapping
from typing import Any

from hdsym.inputs.alphabets import alphabet_text
from hdsym.inputs.blocks import blocks_of
from hdsym.inputs.files import FilePath, read_text, shown, suffix_of
from hdsym.inputs.formulas import constant_text, formula_text
from hdsym.inputs.spelling import plain_text
from hdsym.inputs.tables import Table, known_keys, parse_table, plain_key, suggestion
from hdsym.inputs.values import each, is_list, items_of, kind_of, located, natural, number_text
from hdsym.inputs.word_lists import WORD_LISTS, parse_word_list
from hdsym.model import limits
from hdsym.model.certificate import read_certificate, read_header
from hdsym.model.description import Description, kind_named, read_description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.json_values import word_text
from hdsym.model.kinds import KINDS

_FILE_NAME = r"/|^[A-Za-z]:|^\.+\\|[^.]\.[A-Za-z]\w*$"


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


def matrix_of(value: object) -> list[list[str]]:
    wanted = "a matrix [[a, b], [c, d]]"
    rows = [list(items_of(row, f"a row of {wanted}")) for row in items_of(value, wanted)]
    if [len(row) for row in rows] != [2, 2]:
        raise InputError(f"expected {wanted}, with two rows of two")
    return [[constant_text(entry) for entry in row] for row in rows]


def _maps(value: object) -> list[str]:
    if isinstance(value, str):  # A comma between two figures is left to be refused as a decimal comma.
        value = re.split(r"[;\n]|(?<![0-9\\]),|(?<!\\),(?![0-9])", value.strip())
    maps = list(items_of(value, "a list of formulas"))
    limits.ENTRIES.enforce(len(maps))
    return each(formula_text, maps, "map")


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
    edge = known_keys(value, "it", keys, keys)
    return {"from": name_text(edge["from"]), "to": name_text(edge["to"]), "map": formula_text(edge["map"])}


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
    "intervals": _intervals,
    "edges": lambda value: each(_edge, value, "edge", "a list of tables with from, to and map"),
    "circles": lambda value: each(interval_of, value, "circle"),
    "angle": constant_text,
    "generators": lambda value: each(matrix_of, value, "generator"),
    "hecke": constant_text,
    "matrix": _transition_matrix,
    "name": lambda value: " ".join(name_text(value).split()),
}
SYSTEM_KEYS = (*_READERS, "forbid")
BOUND_KEYS = ("lower", "upper")
PLACEMENT_KEYS = ("domain", "centre", "radius")
PING_PONG_KEYS = ("intervals", "chart")
FILE_KEYS = (*SYSTEM_KEYS, *BOUND_KEYS, "chart")


def describe(table: Mapping[str, object]) -> Description:
    """The system that has these keys."""
    keys = known_keys(table, "the system", SYSTEM_KEYS)
    kinds = [key for key in KINDS if key in keys]
    if len(kinds) > 1:
        raise InputError(f"the system has both {kinds[0]!r} and {kinds[1]!r}; give one of them")
    for key in keys if kinds else ():
        if key not in (taken := (*kind_named(kinds[0]).KEYS, "name")):
            others = ", ".join(name for name in taken if name != kinds[0])
            raise InputError(f"the key {key!r} does not go with {kinds[0]!r}, which takes {others}")
    data = {}
    for key in (key for key in keys if key != "forbid"):
        with located(key):
            data[key] = _READERS[key](keys[key])
    description = read_description(data)
    return with_forbidden(description, keys["forbid"]) if "forbid" in keys else description


def with_forbidden(description: Description, words: object) -> Description:
    """The system with more forbidden words: text such as "121,212" or "1 11 2; 2 2", or a list."""
    from hdsym.inputs.words import WordReader

    with located("forbid"):
        forbid = dict.fromkeys([*description.forbid, *WordReader(description).words(words)])
    return read_description(description.to_json() | {"forbid": list(map(word_text, forbid))})


def is_file(source: str) -> bool:
    """Whether text that stands for a system is the path of a file. A pipe is a file too."""
    return os.path.exists(source) and not os.path.isdir(source)


def read_system(source: FilePath) -> Description:
    """A str is an existing file or else an alphabet. Any other path is a file."""
    if not isinstance(source, str) or is_file(source):
        return parse_system(read_text(source), suffix_of(source))
    try:
        return read_description({"alphabet": alphabet_text(source)})
    except InputError as error:
        if os.path.isdir(source) or (re.search(_FILE_NAME, source[-300:]) and not re.fullmatch(r"[0-9/, ]+", source)):
            problem = "it is a folder" if os.path.isdir(source) else "no such file"
            raise InputError(f"cannot read {shown(source)}: {problem}") from None
        raise InputError(f"{excerpt(source)} is not a file, and as an alphabet: {error}") from None


def parse_system(text: str, suffix: str = "") -> Description:
    """The system of a system file, a word list, or a certificate of either kind.

    A certificate is read whole, since a key of the system may have strayed into any of its tables.
    """
    if suffix in WORD_LISTS:
        digits, words, _ = parse_word_list(text, suffix)
        return describe({"alphabet": digits, "forbid": words})
    table = parse_table(text, suffix)
    if has_format(table):
        table = as_strings(table)
        if read_header(table) == "spectrum":
            raise InputError("this certificate is about the Markov spectrum, not about one system")
        return read_certificate(table).description
    if set(BOUND_KEYS).isdisjoint(map(plain_key, table)):
        return split_file(table)[0]
    from hdsym.inputs.hand_written import hand_written_certificate

    return hand_written_certificate(table).description


def accuracy_wanted(source: str) -> int | None:
    """The number of digits that a word list asks for."""
    if suffix_of(source) not in WORD_LISTS or not os.path.isfile(source):
        return None
    return parse_word_list(read_text(source), suffix_of(source)).accuracy


def has_format(table: Table) -> bool:
    return "format" in map(plain_key, table)


def as_strings(value: Any, depth: int = 0) -> Any:
    """A table in the certificate format, with any bare whole numbers as the strings that the format wants."""
    if depth > limits.FORMULA_DEPTH.most:
        raise InputError("the file is nested too deeply")
    if isinstance(value, dict):
        return {key: as_strings(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list):
        return [as_strings(item, depth + 1) for item in value]
    return value if isinstance(value, str | bool) else number_text(value)


def split_file(table: Table) -> tuple[Description, Table]:
    """The system of a hand-written file, and the keys that belong to its proof."""
    keys = known_keys(table, "the file", FILE_KEYS)
    proof = {key: keys.pop(key) for key in BOUND_KEYS if key in keys}
    for side, bound in proof.items():
        _require_no_system_key(bound, side)
        proof[side] = known_keys(bound, f"[{side}]", ("t", "f", "pressure", *PLACEMENT_KEYS), ("t", "f"))
    if "generators" in keys and proof:
        proof |= {key: keys.pop(key) for key in PING_PONG_KEYS if key in keys}
    elif "chart" in keys:
        raise InputError("the key 'chart' goes only with 'generators', in a hand-written certificate")
    return describe(keys), proof


def _require_no_system_key(bound: object, side: str) -> None:
    """In TOML, a `forbid` added at the end of a file falls into the last table, where it would be lost."""
    inner = [value for value in bound.values() if isinstance(value, dict)] if isinstance(bound, dict) else []
    for table in (bound, *inner):
        for key in table if isinstance(table, dict) else ():
            if plain_key(key) in SYSTEM_KEYS:
                raise InputError(f"the key {excerpt(key)} is inside [{side}]; move it above the first [table]")
