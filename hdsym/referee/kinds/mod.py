"""The kind `mod`: a circle map (expanding-certificate.md, "Circle maps")."""

from hdsym.referee.core.basics import limit, provides, require
from hdsym.referee.formulas.expressions import HALF, Formula, X, compare, enclosures, lift, substitute
from hdsym.referee.formulas.parser import read_formula, read_segment, spell
from hdsym.referee.maps.branches import span
from hdsym.referee.maps.conditions import MapSystem
from hdsym.referee.maps.inverses import Inverse


def whole_turns(value: Formula) -> int:
    limit("branches", abs(k := next(enclosures(value + HALF)).scaled(0)[0]))
    require(compare(value, lift(k)) == 0, "the map must take each end to an end, modulo its length", "failed")
    return int(k)


@provides("the kind mod")
class CircleMap(MapSystem):
    system_keys = "interval expanding mod", ""
    summands = "inverse branches of the iterates of F, taken as a map of the circle"

    def read(self) -> None:
        require(self.certificate["version"] not in ("1", "2"), "the key mod needs the version 3")
        (a, b), m = read_segment(self.keys["interval"]), read_formula(self.keys["mod"])
        require(a < b and compare(b - a, m) == 0, "the interval must have the positive length that mod gives")
        inverse = Inverse(forward := read_formula(self.keys["expanding"], "x"), (a, b))
        low, high = (whole_turns((end - a) / m) for end in span(substitute(forward, X, x) for x in (a, b)))
        limit("branches", high - low)
        self.domains = {"I": (a, b)}
        self.branches = {j: inverse.branch("I", "I", k * m) for j, k in enumerate(range(low, high), 1)}

    def phrase(self, whole: bool) -> str:
        interval, forward, m = (spell(self.keys[key]) for key in ("interval", "expanding", "mod"))
        return f"the interval {interval}, on which F(x) = {forward} acts modulo {m}"
