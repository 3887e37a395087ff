"""A system, as a Python user builds it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from hdsym.model.certificate import describe_set
from hdsym.model.description import Description
from hdsym.symbolic.given import description_of, parameter_symbol, variable_of

if TYPE_CHECKING:
    import sympy


class System:
    """A limit set and the maps that define it.

    The keywords are the keys of a system file. Formulas and constants are text, integers, fractions or sympy
    expressions::

        System(alphabet=[1, 2], forbid=["121", "212"])
        System(interval=[0, 1], maps=[x / 3, (x + 2) / 3])
        System(alphabet=[n for n in range(1, 1001) if is_wanted(n)], known_up_to=1000)
    """

    _description: Description
    _variable: Any = None  # The caller's sympy symbol, if the maps came with one.
    _symbol: Any = None  # Likewise, for the parameter.

    def __init__(self, **keys: object) -> None:
        self._description, self._variable = description_of(keys, for_measure=True, may_vary=True), variable_of(keys)
        self._symbol = parameter_symbol(keys)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> System:
        """Read a system file, a word list, or the system of a certificate."""
        from pathlib import Path

        from hdsym.inputs.sources import read_system

        return system_of(read_system(Path(path)))

    @property
    def maps(self) -> list[sympy.Expr]:
        """The maps, in `hdsym.symbolic.x`, or in the caller's own symbol of that name if they were given in it.

        In the plane they are in `hdsym.symbolic.z`, and a Julia set has its one rational map.
        """
        from hdsym.symbolic.conversion import maps_of, x

        own = self._variable if self._variable is not None and self._variable.name == "x" else x
        symbols = {x: own} | ({type(x)(self._symbol.name): self._symbol} if self._symbol is not None else {})
        return [each.xreplace(symbols) for each in maps_of(self._description)]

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
