"""The transfer operator, disc by disc (docs/plane-certificate.md, section 4), with conditions 4, 5 and 8."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations
from typing import cast

from flint import acb, arb, ctx

from hdsym.checker import plans
from hdsym.checker.balls import ball
from hdsym.checker.constants import enclose, sign
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.operator import LocalOperator, Moves, Overlap, Piece, TransferOperator
from hdsym.checker.plane import families
from hdsym.checker.plane.inverses import Unseen
from hdsym.checker.plane.maps import complex_ball, enclose_complex, image_of_domain
from hdsym.checker.plane.terms import term_of, width_of
from hdsym.model.certificate import Function
from hdsym.model.errors import Failed, InputError, Undecided, excerpt
from hdsym.model.ifs import AnyBranch
from hdsym.model.numbers import rational_text
from hdsym.model.plane.geometry import Disc
from hdsym.model.plane.pieces import DiscPieceData, Gaussian
from hdsym.model.plane.rational import InverseBranch
from hdsym.model.plane_systems import PlaneBranch, PlaneFamily, discs_of

_PRECISIONS = (128, 1024, 8192)


def point_text(point: Gaussian) -> str:
    real, imaginary = rational_text(point[0]), rational_text(abs(point[1]))
    return f"{real} {'-' if point[1] < 0 else '+'} {imaginary}*i" if point[1] else real


def _require_positive(value: Callable[[], arb], claim: str, piece: Piece) -> None:
    for precision in _PRECISIONS:
        doubt, is_false = claim, False
        try:
            with ctx.workprec(precision):
                found = value()
            if found.is_finite() and found > 0:
                return
            is_false = found.is_finite() and found <= 0
        except Unseen as unseen:
            doubt, is_false = unseen.args[0].replace("the piece", str(piece)), unseen.args[1]
        except Unbounded:
            pass
        if is_false:
            raise Failed(f"it is false that {doubt}")
    raise Undecided(f"cannot show that {doubt}")


def _overlap_with(domain: Disc, piece: DiscPieceData) -> arb:
    distance = abs(complex_ball(piece.centre) - enclose_complex(domain.centre))
    return ball(piece.radius) + enclose(domain.squared_radius).sqrt() - distance


def _room(branch: PlaneBranch, piece: DiscPieceData, target: DiscPieceData) -> arb:
    """How far the image stays from the target's circle, in the target's radius."""
    term, width = term_of(branch, piece, target), width_of(branch, piece)
    for bits in plans.IMAGE_BITS:
        term.sharpen(bits, width)
        centre, radius = term.image(width)
        if (room := 1 - abs(centre) - radius) > 0:
            return room
    # Only the image of a disc under a Möbius map fills the disc that holds it.
    return room.union(1 - abs(centre)) if isinstance(branch.map, InverseBranch) else room


def _image(branch: AnyBranch, piece: DiscPieceData, target: DiscPieceData) -> tuple[acb, arb]:
    """The disc E, in the coordinate z."""
    term = term_of(branch, piece, target)
    (centre, radius), scale = term.image(arb(1)), ball(target.radius)
    return complex_ball(target.centre) + scale * (centre.conjugate() if term.anticonformal else centre), scale * radius


class DiscOperator(TransferOperator):
    def _pieces_of(self, function: Function, home: str, index: int) -> list[Piece]:
        pieces = [Piece(data, index, k) for k, data in enumerate(function.pieces)]
        for piece in pieces:
            if not all(symbol in self.shift.branches for symbol, _ in piece.data.targets):
                raise InputError(f"the targets of {piece} name a symbol that the system does not have")
            if len(piece.data.guides) not in (0, len(self.shift.branches)):
                raise InputError(f"{piece} must list {len(self.shift.branches)} preimages, as the map has that degree")
        return pieces

    def _local_operator(self, piece: Piece, moves: Moves, home: str, state: str) -> LocalOperator:
        if domain := discs_of(self.ifs)[home]:
            claim = f"{piece} meets the interior of the disc of the state {excerpt(state)}"
            _require_positive(partial(_overlap_with, domain, piece.data), claim, piece)
        numbers = dict(piece.data.targets)
        terms = [self._term(symbol, piece, numbers.get(symbol), function) for symbol, function in moves]
        return LocalOperator(piece, tuple(terms), state, f" in {piece}")

    def _term(self, symbol: int, piece: Piece, number: int | None, function: int) -> tuple[AnyBranch, Piece]:
        branch, candidates = self.shift.branches[symbol], self._pieces[function]
        if not (isinstance(branch, PlaneBranch | PlaneFamily) and number and number <= len(candidates)):
            raise Failed(f"the targets of {piece} name no piece of test function {function + 1} for {branch.label}")
        target = candidates[number - 1]
        if isinstance(branch, PlaneFamily):
            families.check_mapped_inside(branch, piece, target)
            return branch, target
        if not isinstance(branch.map, InverseBranch):
            claim = f"the pole of {branch.label} lies outside {piece}"
            _require_positive(lambda: 1 - abs(term_of(branch, piece.data, target.data).q), claim, piece)
        claim = f"{branch.label} maps {piece} into the interior of {target}"
        _require_positive(partial(_room, branch, piece.data, target.data), claim, piece)
        return branch, target

    def check_open_set_condition(self, local_operators: Sequence[LocalOperator]) -> None:
        """Condition 8. Without it, L f > f would count one point of the limit set many times."""
        if self.ifs.by_inspection:
            return
        images: dict[AnyBranch, list[tuple[acb, arb]]] = defaultdict(list)
        with ctx.workprec(_PRECISIONS[1] // 2):
            for local in local_operators:
                for branch, target in local.terms:
                    if not isinstance(branch, PlaneFamily):
                        images[branch].append(_image(branch, local.piece.data, target.data))
            whole = {branch: image_of_domain(self.ifs, branch) for branch in images}
            for one, other in combinations(images, 2):
                if not (
                    all(abs(a - b) > r + s for a, r in images[one] for b, s in images[other])
                    or whole[one].avoids(whole[other], sign)
                ):
                    raise Overlap(
                        f"the images of the disc under {one.label} and {other.label} overlap, and those of the pieces "
                        "are not seen to be disjoint, so no lower bound follows; an upper bound still would"
                    )
        if self.ifs.families:
            families.check_open_set_condition(local_operators, cast(Disc, discs_of(self.ifs)["D"]))
