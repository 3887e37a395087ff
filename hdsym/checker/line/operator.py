"""The transfer operator on intervals, with conditions 6 and 9."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, cmp_to_key

from hdsym.checker.constants import compare, point_text, same_function, sign
from hdsym.checker.evaluation import contains, convex_hull, image
from hdsym.checker.line.families import tail_hull
from hdsym.checker.line.family_order import check_tails, overlap
from hdsym.checker.line.smoothness import check_smooth
from hdsym.checker.operator import LocalOperator, Moves, Overlap, Piece, TransferOperator
from hdsym.model.certificate import Function, PieceData
from hdsym.model.errors import Failed, excerpt
from hdsym.model.formula import require_defined
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS, AnyBranch, Branch, BranchFamily, Interval
from hdsym.model.shift import Shift


def branch_image(branch: AnyBranch, domain: Interval) -> Interval:
    """For a family, an interval that holds the images under all its maps."""
    return image(branch, domain) if isinstance(branch, Branch) else tail_hull(branch, domain)


class Operator(TransferOperator):
    def __init__(self, ifs: IFS, shift: Shift, functions: Sequence[Function]) -> None:
        super().__init__(ifs, shift, functions)
        self._image = cache(branch_image)

    def _pieces_of(self, function: Function, home: str, index: int) -> list[Piece]:
        return [_piece(data, self.ifs.intervals[home], index, k) for k, data in enumerate(function.pieces)]

    def _local_operator(self, piece: Piece, moves: Moves, home: str, state: str) -> LocalOperator:
        interval = self.ifs.intervals[home]
        if not (compare(*piece.domain) < 0 and contains(interval, piece.domain)):
            raise Failed(
                f"the domain {_interval_text(piece.domain)} of the state {excerpt(state)} "
                f"is not an interval of positive length inside {_interval_text(interval)}"
            )
        terms = [self._term(self.shift.branches[symbol], piece, target) for symbol, target in moves]
        return LocalOperator(piece, tuple(terms), state, "" if state == "@I" else f" in the state {excerpt(state)}")

    def _term(self, branch: AnyBranch, piece: Piece, function: int) -> tuple[AnyBranch, Piece]:
        if isinstance(branch, BranchFamily) and branch.cycle and contains(piece.domain, (branch.limit, branch.limit)):
            raise Failed(
                f"the domain {_interval_text(piece.domain)} holds the parabolic point {point_text(branch.limit)}, "
                f"so it cannot take {branch.label}"
            )
        ends = self._image(branch, piece.domain)
        for target in self._pieces[function]:
            if contains(target.domain, ends):
                return branch, target
        raise Failed(
            f"the domains are not invariant: {branch.label} sends {_interval_text(piece.domain)} to "
            f"{_interval_text(ends)}, which lies in no domain of test function {function + 1}"
        )

    def spans(self, local_operators: Sequence[LocalOperator]) -> dict[Branch, Interval]:
        """The sets E_j of condition 9, for the stated branches."""
        images: dict[Branch, list[Interval]] = defaultdict(list)
        for domain, branch in ((each.piece.domain, term[0]) for each in local_operators for term in each.terms):
            if isinstance(branch, Branch) and not branch.cycle:
                images[branch].append(self._image(branch, domain))
            elif isinstance(branch, BranchFamily) and branch.cycle:  # It stands for all the powers.
                domain = convex_hull([domain, (branch.limit, branch.limit)])
                for inner in branch.cycle:
                    domain = self._image(inner, domain)
                    images[inner].append(domain)
        return {branch: convex_hull(found) for branch, found in images.items()}

    def check_open_set_condition(self, local_operators: Sequence[LocalOperator]) -> None:
        """Condition 9. Without it, L f > f would count one point of the limit set many times."""
        if self.ifs.by_inspection or self.ifs.forward:  # Inverse branches have disjoint images.
            return
        used_in: dict[AnyBranch, list[LocalOperator]] = defaultdict(list)
        for local, branch in ((each, term[0]) for each in local_operators for term in each.terms):
            if not branch.cycle:
                used_in[branch].append(local)
        spans = self.spans(local_operators)
        tails = [branch for branch in used_in if isinstance(branch, BranchFamily)]
        check_tails({tail: convex_hull(local.piece.domain for local in used_in[tail]) for tail in tails}, spans)
        is_induced = any(family.cycle for family in self.ifs.families)
        reaching: dict[str, list[Branch]] = defaultdict(list)  # By target: the branches whose images pass this point.
        for branch in sorted(spans, key=lambda branch: (branch.target, cmp_to_key(compare)(spans[branch][0]))):
            start = spans[branch][0]
            reaching[branch.target] = [old for old in reaching[branch.target] if compare(spans[old][1], start) > 0]
            for old in reaching[branch.target]:
                if is_induced or not (old.source == branch.source and same_function(old.formula, branch.formula)):
                    raise overlap(old.label, branch.label, start)
                if not set(used_in[old]).isdisjoint(used_in[branch]):
                    raise Overlap(
                        f"{old.label} and {branch.label} are one map and can follow the same state, "
                        "so words are counted twice and no lower bound follows"
                    )
                both = convex_hull(local.piece.domain for local in used_in[old] + used_in[branch])
                for each in (old, branch):  # One formula, such as x^2, must not fold their two domains together.
                    check_smooth(each, both, 1)
            reaching[branch.target].append(branch)


def _piece(piece: PieceData, home: Interval, function: int, index: int) -> Piece:
    domain = (parse_constant(piece.domain[0]), parse_constant(piece.domain[1])) if piece.domain else home
    for end in domain:
        require_defined(end, sign)
    return Piece(piece, function, index, domain)


def _interval_text(interval: Interval) -> str:
    return f"[{point_text(interval[0])}, {point_text(interval[1])}]"
