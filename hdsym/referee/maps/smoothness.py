"""Conditions 1, 2 and 9: the branches are smooth, keep to their targets, and have images that do not overlap."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from hdsym.referee.arithmetic.enclosures import Inequality
from hdsym.referee.core.basics import Constant, Segment, Stop, Symbol, about, need, require
from hdsym.referee.core.line import LocalOperator, contains
from hdsym.referee.core.systems import Automaton
from hdsym.referee.formulas.calculus import derivative, evaluate
from hdsym.referee.formulas.expressions import ONE, Formula, Function, X, sign, substitute
from hdsym.referee.maps.branches import MapBranch, near, span
from hdsym.referee.maps.conditions import MapSystem


def has_plain_sign(u: Formula, segment: Segment) -> bool:
    """Whether u is a product of powers of affine functions, each of which has one sign at both ends."""
    if not u.constant and u.op in ("*", "^"):
        return all(has_plain_sign(part, segment) for part in u.parts[: 2 if u.op == "*" else 1])
    return derivative(u).constant and abs(sum(sign(substitute(u, X, end)) for end in segment)) == 2


def check_sign(u: Formula, segment: Segment, what: str, side: int = 0) -> None:
    """Prove that the continuous u has the given sign throughout; by default, its sign at the left end."""
    signs = [sign(substitute(u, X, end)) for end in segment]
    side = side or signs[0]
    require(side and signs == [side, side], f"{what} is zero or has the wrong sign on its interval", "failed")
    if not has_plain_sign(u, segment):
        Inequality(f"{what} keeps its sign", lambda at: evaluate(at, side * u), segment).prove()


@cache
def check_smooth(formula: Formula, segment: Segment) -> None:
    """Prove that the formula is defined and C^(1+alpha) on the segment, from its innermost parts outward."""
    if formula.constant or formula is X:
        return
    for part in formula.parts:
        check_smooth(part, segment)
    u, v = formula.parts[0], formula.parts[-1]
    if isinstance(formula.op, Function) and formula.op.is_logarithm:
        check_sign(u, segment, "the argument of a logarithm", 1)
    elif formula.op == "^" and v.is_integer():
        if v.rational < 0:
            check_sign(u, segment, "a denominator")
    elif formula.op == "^":
        try:
            check_sign(u, segment, "the base of a power", 1)
        except Stop as stop:  # a zero of the base refutes nothing: sqrt(x^4) is smooth
            need("bases that may vanish")(u, segment)
            require(v.constant and v > ONE, stop.args[1], "undecided")


@cache
def check_branch(branch: MapBranch, segment: Segment) -> None:
    """A tail has met the condition when it was read."""
    if not branch.is_tail:
        check_smooth(branch.map, segment)
        check_sign(branch.slope, segment, "the derivative")


class StatedSystem(MapSystem):
    """One for which no condition holds by construction."""

    def check_branches(self) -> None:
        """Conditions 1 and 2."""
        for j, branch in self.branches.items():
            with about(f"condition 1, branch {j}"):
                check_branch(branch, self.domains[branch.source])
            if not contains(self.domains[branch.target], reach := branch.image(self.domains[branch.source])):
                where = f"about [{near(reach[0])}, {near(reach[1])}]"
                raise Stop("failed", f"condition 2: branch {j} maps onto {where}, which leaves its target")

    def check_open_set(self, automaton: Automaton, operators: Iterable[LocalOperator]) -> None:
        """Condition 9, by a sweep from left to right over the sets E_j, or for a tail its hull."""
        occurs, sources = defaultdict(set), defaultdict[Symbol, set[Constant]](set)
        for position, (piece, terms) in enumerate(operators):
            for j, _ in terms:
                occurs[j].add(position)
                for k, segment in self.cycles[j].sources(piece.domain) if j in self.cycles else [(j, piece.domain)]:
                    sources[k].update(segment)
        domains = {j: span(ends) for j, ends in sources.items()}
        hulls = {j: self.branches[j].image(domain) for j, domain in domains.items()}
        tails = {j: self.branches[j].images(domains[j]) for j in domains if self.branches[j].is_tail}
        for j, images in tails.items():
            with about(f"condition 9, family {j}"):
                images.check_ordered()
        open_at: dict[str, list[Symbol]] = defaultdict(list)
        for k in sorted(hulls, key=lambda j: (self.branches[j].target, hulls[j][0])):
            target = self.branches[k].target
            open_at[target] = [j for j in open_at[target] if hulls[j][1] > hulls[k][0]]
            for j in open_at[target]:
                with about(f"condition 9, branches {j} and {k}"):
                    need("overlaps")(automaton, (j, k), domains, tails, occurs[j].isdisjoint(occurs[k]))
            open_at[target].append(k)
