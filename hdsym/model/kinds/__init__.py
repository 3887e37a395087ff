"""The kinds of system."""

from dataclasses import MISSING, fields
from importlib import import_module
from typing import cast

from hdsym.model import json_values
from hdsym.model.description import KINDS, Description
from hdsym.model.errors import InputError


def kind_named(key: str) -> type[Description]:
    module, name = KINDS[key].split(".")
    return cast(type[Description], getattr(import_module(f"{__name__}.{module}"), name))


def read_description(value: object) -> Description:
    """Read the `system` object of a certificate."""
    if not isinstance(value, dict):
        raise InputError("system must be an object")
    present = [key for key in KINDS if key in value]
    if not present:
        raise InputError(f"the system needs one of the keys {', '.join(KINDS)}")
    defining = next((key for key in present if kind_named(key).KEYS.keys() >= set(present)), present[0])
    kind = kind_named(defining)
    readers = {**kind.KEYS, "name": json_values.name}
    needed = {field.name for field in fields(kind) if field.default is MISSING}
    required, optional = [key for key in readers if key in needed], [key for key in readers if key not in needed]
    data = json_values.table(value, f"a system with {defining!r}", required, optional)
    return kind(**{key: readers[key](item, key) for key, item in data.items()})
