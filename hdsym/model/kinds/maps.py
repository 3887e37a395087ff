"""Maps of one interval."""

from dataclasses import dataclass

from hdsym.model import json_values, limits
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.description import FORBID, Key
from hdsym.model.formula import Formula
from hdsym.model.grammar import parse_formula
from hdsym.model.ifs import IFS, Sign, proper_interval
from hdsym.model.json_values import Pair, list_of
from hdsym.model.kinds.edges import MATRIX, NumberedMaps, formula_branch
from hdsym.model.layout import Layout
from hdsym.model.notation import Notation, interval


@dataclass(frozen=True, kw_only=True)
class IntervalMaps(NumberedMaps):
    KEYS = {
        "interval": Key(json_values.interval),
        "maps": Key(list_of(json_values.formula)),
        "forbid": FORBID,
        "matrix": MATRIX,
    }

    interval: Pair
    maps: tuple[str, ...]

    @property
    def symbols(self) -> Alphabet:
        return Alphabet((Progression(1, 1, len(self.maps)),))

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        limits.ENTRIES.enforce(len(self.maps))
        branches = tuple(formula_branch(j, "map", "I", "I", text) for j, text in enumerate(self.maps, 1))
        return self.restrict(IFS({"I": proper_interval(self.interval, "the interval I", sign)}, branches), layout)

    def phrase(self, notation: Notation) -> str:
        maps = [notation.math(f"T{j}(x) = ", parse_formula(text)) for j, text in enumerate(self.maps, 1)]
        return (
            f"the limit set of the map{'s' * (len(maps) > 1)} {notation.listed(maps)} "
            f"on {notation.math(*interval(self.interval))}{self.restrictions(notation)}"
        )

    def stated_maps(self, sign: Sign) -> list[Formula]:
        return list(map(parse_formula, self.maps))


KIND = IntervalMaps
