"""The `layout` of a certificate."""

from typing import Any, NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.errors import InputError
from hdsym.model.json_values import DiscText, Matrix, Pair, Reader, Readers, Word, list_of, record, written


class Cycle(NamedTuple):
    """A parabolic word, which leads from a state back to it. Its powers from the cutoff on are one tail."""

    state: str
    word: Word
    cutoff: int


class Layout(NamedTuple):
    """How a proof is arranged. No choice here can make a false statement pass."""

    cutoff: int | None = None
    by_letter: bool = False
    merge: tuple[Word, ...] = ()
    moves: tuple[Word, ...] = ()
    chart: Matrix | None = None
    intervals: tuple[Pair, ...] = ()
    partition: tuple[Pair, ...] = ()
    full_branches: bool = False
    discs: tuple[DiscText, ...] = ()
    charts: tuple[Matrix, ...] = ()
    parabolic: tuple[Cycle, ...] = ()
    polygon: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return written(**self._asdict())


def _cycle(value: object, place: str) -> Cycle:
    cycle = record(Cycle, state=json_values.string, word=json_values.word, cutoff=json_values.natural)(value, place)
    if cycle.cutoff < 4:
        raise InputError(f"{place}.cutoff must be at least 4")
    limits.CYCLE.enforce(max(len(cycle.word), cycle.state.count(" ") + 1))
    limits.POWERS.enforce(cycle.cutoff)
    return cycle


_READERS: dict[str, Reader[Any]] = {
    "cutoff": json_values.natural,
    "by_letter": json_values.true,
    "full_branches": json_values.true,
    "merge": json_values.words,
    "moves": list_of(json_values.word, 0, limits.MOVES.enforce),
    "parabolic": list_of(_cycle, count=limits.FAMILIES.enforce),
    "charts": list_of(json_values.matrix, count=limits.of_circles),
    "chart": json_values.matrix,
    "intervals": list_of(json_values.interval, count=limits.of_circles),
    "partition": list_of(json_values.interval, 0, limits.PARTITION.enforce),
}


def layout_keys(*common: str, **own: Reader[Any]) -> Readers:
    """The keys that a kind of system allows, with their readers."""
    return {**own, **{key: _READERS[key] for key in common}}


def read_layout(value: object, keys: Readers) -> Layout:
    layout = record(Layout, keys)(value, "layout")
    if layout.cutoff is not None and (layout.cutoff < 4 or layout.by_letter):
        raise InputError("layout.cutoff must be at least 4, and does not go with by_letter")
    limits.CUTOFF.enforce(layout.cutoff or 0)
    return layout
