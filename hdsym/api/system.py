"""A system, as a Python user builds it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from hdsym.model.description import Description
from hdsym.model.statement import describe_set

if TYPE_CHECKING:
    import sympy


class System:
    """A limit set and the maps that define it.

    The keywords are the keys of a system file. Formulas and constants are text, integers, fractions or sympy
    expressions.

        System(alphabet=[1, 2], forbid=["121", "212"])
        System(interval=[0, 1], maps=[x / 3, (x + 2) / 3])
        System(alphabet=[n for n in range(1, 1001) if is_wanted(n)], known_up_to=1000)
    """

    _description: Description

    def __init__(self, **keys: object) -> None:
        from hdsym.inputs.systems import describe

        self._description = describe({key: without_sympy(value) for key, value in keys.items()})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> System:
        """Read a system file, a word list, or the system of a certificate."""
        from pathlib import Path

        from hdsym.inputs.systems import read_system

        return system_of(read_system(Path(path)))

    @property
    def maps(self) -> list[sympy.Expr]:
        """The maps, in the symbol `hdsym.symbolic.x`."""
        from hdsym.symbolic.conversion import maps_of

        return maps_of(self._description)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, System) and self._description == other._description

    def __hash__(self) -> int:
        return hash(self._description)

    def __str__(self) -> str:
        name, text = self._description.name, describe_set(self._description)
        return f"{name}: {text}" if name else text

    def __repr__(self) -> str:
        return f"<hdsym.System: {self}>"

    def _repr_html_(self) -> str:
        import html

        return f'<p class="tex2jax_ignore mathjax_ignore">{html.escape(str(self))}</p>'


# A system; its keys; the path of a system file; or an alphabet, as text or as digits.
SystemLike = System | Mapping[str, Any] | os.PathLike[str] | str | Iterable[int]


def system_of(description: Description) -> System:
    system = System.__new__(System)
    system._description = description
    return system


def description_of(system: SystemLike | Description) -> Description:
    if isinstance(system, Description):
        return system
    if isinstance(system, str | os.PathLike):
        from hdsym.inputs.systems import read_system

        return read_system(system)
    if isinstance(system, Mapping):
        system = System(**{str(key): value for key, value in system.items()})
    return (system if isinstance(system, System) else System(alphabet=system))._description


def without_sympy(value: object) -> object:
    """The value with its sympy objects turned into integers, lists, and text of the grammar."""
    if any(kind.__module__.startswith("sympy.") for kind in type(value).__mro__):
        from hdsym.symbolic.conversion import from_sympy

        return from_sympy(value)
    if isinstance(value, Mapping):
        return {key: without_sympy(item) for key, item in value.items()}
    return [without_sympy(item) for item in value] if isinstance(value, list | tuple) else value
