"""The `layout` of a certificate."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.errors import InputError
from hdsym.model.json_values import DiscText, Matrix, Pair, Word, list_of, plain, words_text


class Layout(NamedTuple):
    """How a proof is arranged. No choice here can make a false statement pass."""

    cutoff: int | None = None
    by_letter: bool = False
    merge: tuple[Word, ...] = ()
    moves: tuple[Word, ...] = ()
    chart: Matrix | None = None
    intervals: tuple[Pair, ...] = ()
    partition: tuple[Pair, ...] = ()
    discs: tuple[DiscText, ...] = ()

    def to_json(self) -> dict[str, Any]:
        data = {key: plain(value) for key, value in self._asdict().items()}
        data |= {"merge": words_text(self.merge), "moves": words_text(self.moves)}
        data["discs"] = [disc._asdict() for disc in self.discs]
        return {key: value for key, value in data.items() if value}


def _true(value: object, place: str) -> bool:
    if value is not True:
        raise InputError(f"{place} must be true, or left out")
    return True


_READERS: dict[str, json_values.Reader[Any]] = {
    "cutoff": json_values.natural,
    "by_letter": _true,
    "merge": list_of(json_values.word, least=0),
    "moves": list_of(json_values.word, least=0),
    "chart": json_values.matrix,
    "intervals": list_of(json_values.interval),
    "partition": list_of(json_values.interval, least=0),
}


def read_layout(
    value: object, keys: Collection[str], own: Mapping[str, json_values.Reader[Any]] | None = None
) -> Layout:
    """`keys` are those that the kind of system allows, and `own` the readers that it has for some of them."""
    readers = {**_READERS, **(own or {})}
    data = json_values.table(value, "layout", (), keys)
    layout = Layout(**{key: readers[key](item, f"layout.{key}") for key, item in data.items()})
    if layout.cutoff is not None and (layout.cutoff < 4 or layout.by_letter):
        raise InputError("layout.cutoff must be at least 4, and does not go with by_letter")
    limits.CUTOFF.enforce(layout.cutoff or 0)
    limits.MOVES.enforce(len(layout.moves))
    return layout
