"""The kind `maps`."""

from typing import Any

from hdsym.referee.core.basics import limit, need, provides, require
from hdsym.referee.core.reading import listing, read_list, read_object
from hdsym.referee.formulas.parser import read_formula, read_segment, spell
from hdsym.referee.maps.smoothness import StatedSystem
from hdsym.referee.maps.written import member


def spell_map(j: int, item: Any, whole: bool) -> str:
    if isinstance(item, dict) and "n" in item:
        return str(need("the phrase of a family")(j, item, whole))
    return f"T{j}(x) = {spell(item if isinstance(item, str) else item['map'])}"


@provides("the kind maps")
class Maps(StatedSystem):
    system_keys, layout_keys = ("interval maps", "forbid matrix"), ("", "by_letter merge cutoff parabolic")

    def read(self) -> None:
        self.domains, items = {"I": read_segment(self.keys["interval"])}, read_list(self.keys["maps"], "maps")
        maps = [{"map": item} if isinstance(item, str) else read_object(item, "a family", "map n") for item in items]
        self.read_edges([{"from": "I", "to": "I", **item} for item in maps])

    def read_edges(self, edges: list[dict[str, Any]]) -> None:
        limit("branches", len(edges))
        families = {j: edge for j, edge in enumerate(edges, 1) if "n" in edge}
        require(families or "cutoff" not in self.layout, "a cutoff needs a family")
        plain = {j: edge for j, edge in enumerate(edges, 1) if j not in families}
        self.branches = {j: member(e["from"], e["to"], read_formula(e["map"], "x")) for j, e in plain.items()}
        self.branches |= need("families")(self, families, len(edges)) if families else {}

    def phrase(self, whole: bool) -> str:
        maps = (spell_map(j, item, whole) for j, item in enumerate(self.keys["maps"], 1))
        return f"the limit set of the maps {listing(maps, whole)} on {spell(self.keys['interval'])}"
