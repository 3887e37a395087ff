"""The keys of a system, in any usual spelling, to its description. The reader of each kind is in `kinds`."""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from hdsym.inputs.spelling import one_line
from hdsym.inputs.tables import Table, known_keys
from hdsym.inputs.values import located, text_of
from hdsym.model.description import Description
from hdsym.model.errors import InputError
from hdsym.model.kinds import read_description
from hdsym.model.parameter import ParametricSystem


class Spelling(NamedTuple):
    """The reader is named after the key. It gives the `system` of a certificate, without `name` and `forbid`."""

    module: str  # In hdsym.inputs.kinds.
    others: tuple[str, ...] = ()  # The keys that may stand beside the defining one, apart from `name`.


# By the key that defines a system.
SPELLINGS = {
    "alphabet": Spelling("digits", ("forbid", "known_up_to", "m", "n", "probabilities")),
    "gaussian": Spelling("gaussian", ("forbid", "m", "n")),
    "blocks": Spelling("digits", ("forbid",)),
    "maps": Spelling("maps", ("interval", "disc", "forbid", "matrix", "n", "probabilities")),
    "edges": Spelling("maps", ("intervals", "forbid", "matrix", "n")),
    "expanding": Spelling("expanding", ("interval", "probabilities", "mod")),
    **dict.fromkeys(("circles", "generators"), Spelling("groups")),
    **dict.fromkeys(("angle", "hecke", "funnels", "torus"), Spelling("surfaces")),
    "julia": Spelling("julia", ("within",)),
    "apollonian": Spelling("groups"),
}
# What a certificate in the plane calls these keys.
SYNONYMS = {"moebius": "maps", "reflections": "circles", "schottky": "generators"}
SPELLINGS |= {synonym: SPELLINGS[key] for synonym, key in SYNONYMS.items()}
SYSTEM_KEYS = (
    *SPELLINGS,
    *dict.fromkeys(key for kind in SPELLINGS.values() for key in kind.others),
    "name",
    "parameter",
)


def defining_key(keys: Table, others: Mapping[str, tuple[str, ...]]) -> str:
    """The one key of `others` that the table has. It says which further keys there may be."""
    found = [key for key in others if key in keys]
    if len(found) > 1:
        raise InputError(f"the system has both {found[0]!r} and {found[1]!r}; give one of them")
    if not found:
        for key in keys:
            if owners := [kind for kind in others if key in others[kind] and kind not in SYNONYMS]:
                raise InputError(f"a system with {key!r} lacks the key {' or '.join(map(repr, owners))}")
        names = ", ".join(key for key in others if key not in SYNONYMS)
        raise InputError(f"there is no system; give one of the keys {names}")
    for key in keys:
        if key != found[0] and key not in (taken := (*others[found[0]], "name")):
            raise InputError(f"the key {key!r} does not go with {found[0]!r}, which takes {', '.join(taken)}")
    return found[0]


def keys_and_kind(table: Mapping[str, object]) -> tuple[Table, str]:
    keys = known_keys(table, "the system", SYSTEM_KEYS)
    return keys, defining_key(keys, {key: spelling.others for key, spelling in SPELLINGS.items()})


def describe(table: Mapping[str, object]) -> Description:
    """The system that has these keys."""
    if "parameter" in (keys := known_keys(table, "the system", SYSTEM_KEYS)):
        from hdsym.inputs.parameter import with_parameter_key

        return with_parameter_key(keys, describe)
    keys, kind = keys_and_kind(table)
    read = getattr(import_module(f"hdsym.inputs.kinds.{SPELLINGS[kind].module}"), SYNONYMS.get(kind, kind))
    data = read({SYNONYMS.get(key, key): value for key, value in keys.items()})
    with located("name"):
        name = one_line(text_of(keys.get("name", "")))
    description = read_description(data | ({"name": name} if name else {}))
    if "probabilities" in keys:
        from hdsym.inputs.probabilities import with_stated_probabilities

        description = with_stated_probabilities(description, keys["probabilities"], keys.get("alphabet"))
    return with_forbidden(description, keys["forbid"]) if "forbid" in keys else description


def with_forbidden(description: Description, words: object) -> Description:
    """The system with more forbidden words: text such as "121,212" or "1 11 2; 2 2 and reversals", or a list."""
    from hdsym.inputs.words import WordReader, without_reversals

    if isinstance(description, ParametricSystem):
        return replace(description, instance=with_forbidden(description.instance, words))
    reader, (words, is_closed) = WordReader, without_reversals(words)
    if description.kind == "gaussian":  # Its symbols are written as complex numbers.
        reader = import_module("hdsym.inputs.kinds.gaussian").GaussianWords
    with located("forbid"):
        found = [*description.forbid, *([] if is_closed and words is None else reader(description).words(words))]
        if is_closed and not found:
            raise InputError("there is no word to reverse; put the words first")
    closed = (each for word in found for each in (word, word[::-1]))
    return replace(description, forbid=tuple(dict.fromkeys(closed if is_closed else found)))
