"""The kind `edges`."""

from hdsym.referee.core.basics import provides, require
from hdsym.referee.core.reading import listing, read_list, read_name, read_object
from hdsym.referee.formulas.parser import read_segment, spell
from hdsym.referee.kinds.maps import Maps, spell_map


@provides("the kind edges")
class Edges(Maps):
    system_keys = "intervals edges", "forbid matrix"

    def read(self) -> None:
        edges = [read_object(edge, "an edge", "from to map", "n") for edge in read_list(self.keys["edges"], "edges")]
        require(isinstance(self.keys["intervals"], dict), "intervals must be an object")
        self.domains = {read_name(name): read_segment(pair) for name, pair in self.keys["intervals"].items()}
        for j, edge in enumerate(edges, 1):
            known = read_name(edge["from"]) in self.domains and read_name(edge["to"]) in self.domains
            require(known, f"edge {j} names an unknown interval")
        self.read_edges(edges)

    def phrase(self, whole: bool) -> str:
        keys = self.keys
        names = {name: f"I{i}" for i, name in enumerate(keys["intervals"], 1)}
        edges = enumerate(keys["edges"], 1)
        maps = (f"{spell_map(j, e, whole)} from {names[e['from']]} to {names[e['to']]}" for j, e in edges)
        intervals = (f"{names[name]} = {spell(ends)}" for name, ends in keys["intervals"].items())
        return f"the limit set of the maps {listing(maps, whole)} on {listing(intervals, whole)}"
