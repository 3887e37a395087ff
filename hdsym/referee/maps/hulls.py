"""The weaker form of conditions 1 to 3, "Along admissible words"."""

from collections import defaultdict

from gmpy2 import mpq

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import Constant, Segment, Steps, Stop, Symbol, about, precision, provides, require
from hdsym.referee.core.bounds import Bound
from hdsym.referee.core.line import contains
from hdsym.referee.formulas.expressions import Formula, number
from hdsym.referee.maps.branches import span
from hdsym.referee.maps.conditions import MapSystem, check_contracting
from hdsym.referee.maps.smoothness import check_branch


def shortened(end: Formula, side: int) -> Formula:
    """The lower (0) or upper (1) end of a hull, rounded outward once it has grown long."""
    if end.height < 40 and (end.op != "number" or end.rational.denominator < 2**2000):
        return end
    with precision(256):
        return number(mpq(Interval.of(end).scaled(200)[side], 2**200))


@provides("hulls")
class Hulls:
    """Making it proves conditions 1 to 3 on the hulls. Once the first two hold, further steps cannot help with the
    third, since one transition leads into the next hulls."""

    def __init__(self, system: MapSystem) -> None:
        self.system, automaton = system, system.automaton
        states = [state for component in automaton.components() for state in component]
        hulls = {state: system.domains[automaton.places[state]] for state in states}
        for state in states:
            states += (new := set(automaton.steps[state].values()) - hulls.keys())
            hulls |= {after: system.domains[automaton.places[after]] for after in new}
        transitions = [(state, j, after) for state in states for j, after in automaton.steps[state].items()]
        for _ in range(65):
            sources, images = defaultdict[Symbol, set[Formula]](set), defaultdict[int, list[Formula]](list)
            rough, faults = set(), []
            for state, j, _ in transitions:
                sources[j].update(hulls[state])
            for j, ends in sources.items():
                try:
                    self.check_merged(j, span(ends))
                except Stop as stop:
                    rough.add(j)
                    faults.append(stop)
            for state, j, after in transitions:
                reach = hulls[after] if j in rough else system.branches[j].image(hulls[state])
                if not contains(system.domains[automaton.places[after]], reach):
                    reason = f"condition 2: branch {j} leaves its target, even along admissible words"
                    faults.append(Stop("failed", reason))
                left, right = max(reach[0], hulls[after][0]), min(reach[1], hulls[after][1])
                images[after] += [left, right] if left <= right else []
            if not faults:
                check_contracting(automaton, hulls)
                return
            before = dict(hulls)
            for state, (left, right) in before.items():
                low, high = span(images[state] or [left])
                require(low < high, f"the hull of the state {automaton.name(state)} has no length", "failed")
                hulls[state] = max(left, shortened(low, 0)), min(right, shortened(high, 1))
            if hulls == before:
                break
        raise faults[0]

    def check_merged(self, j: Symbol, segment: Segment) -> None:
        """Condition 1 for a branch and for those that are merged with it."""
        for k in next((group for group in self.system.groups if j in group), [j]):
            with about(f"condition 1, branch {k}"):
                check_branch(self.system.branches[k], segment)

    def check_domains(self, bound: Bound, steps: Steps) -> None:
        """What the weaker form adds to condition 6."""
        sources = defaultdict[Symbol, set[Constant]](set)
        for state, transitions in steps.items():
            for j, _ in transitions:
                sources[j].update(end for piece in bound.functions[state] for end in piece.domain)
        for j, ends in sources.items():
            with about("condition 6, on the domains"):
                self.check_merged(j, span(ends))
