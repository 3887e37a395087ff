"""What the kinds in the plane share. Sections and conditions are those of plane-certificate.md."""

from collections import Counter, defaultdict
from typing import Any, NamedTuple

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import UP, Steps, about, precision, require
from hdsym.referee.core.bounds import Bound
from hdsym.referee.core.systems import System
from hdsym.referee.formulas.expressions import Formula, sign
from hdsym.referee.plane.forms import Pairs, prove_form_positive, term_pairs
from hdsym.referee.plane.geometry import Box, Disc, Map, box, boxed, inside, root
from hdsym.referee.plane.pieces import DiscPiece, fixed_rows, gaussian_box, own_pairs, read_disc_piece
from hdsym.referee.plane.series import Series, moduli, places

FEWEST_SUMMED = 12  # fewer members of a family are quicker one by one than with a table
Targets = tuple[tuple[int, DiscPiece], ...]  # by symbol


class Arrow(NamedTuple):
    """A branch."""

    source: str
    target: str
    map: Map[Formula]
    is_tail: bool = False


class MoebiusTerm:
    """A branch T = value + scale v/(1 + qv) on a piece, where v is u, or its conjugate if T is anticonformal.

    The slope is |T'| at the centre, and the image is the disc E of condition 5.
    """

    def __init__(self, branch: Map[Interval], piece: DiscPiece) -> None:
        disc, radius = piece.disc(), Interval.of(piece.radius)
        (a, b, c, _), e = branch.entries, branch.denominator(disc.centre)
        slope, self.value = branch.determinant() / (e * e), (a * branch.star(disc.centre) + b) / e
        self.q: Box = (c / e).times(radius)
        self.scale: Box = slope.times(radius)
        self.anti, self.slope, self.image = branch.anti, abs(slope), branch.image(disc)

    def series(self, target: DiscPiece, t: Interval) -> tuple[Series, Series]:
        """w(v)/w(0) and tau(v) of section 5."""
        radius, qv = Interval.of(target.radius), Series.of(self.q).shifted(1)
        motion = Series.of(self.scale.over(radius)).shifted(1) * qv.binomial(Interval.of(-1))
        return qv.binomial(-t), Series.of((self.value - gaussian_box(target.centre)).over(radius)) + motion


def require_positive(value: Interval, claim: str) -> None:
    require(value.hi > 0, f"it is false that {claim}", "failed")
    require(value.lo > 0, f"cannot tell whether {claim}", "undecided")


class PlaneSystem(System):
    """Unless a subclass proves them, conditions 1, 2, 3 and 8 hold by inspection (section 6)."""

    inside = 5  # the number of the condition "Mapped inside"

    def __init__(self, certificate: dict[str, Any]) -> None:
        require(certificate["version"] != "1", "a certificate in the plane has at least the version 2")
        self.terms: dict[object, tuple[int, MoebiusTerm]] = {}  # each with its precision
        self.bits = 48  # to try on the next piece
        super().__init__(certificate)

    def read_piece(self, value: Any, place: str, spent: Counter[str]) -> DiscPiece:
        return read_disc_piece(value, len(self.branches), spent)

    def term(self, j: int, piece: DiscPiece) -> MoebiusTerm:
        """It checks condition 4, and what condition 5 says of poles. Pieces on one disc share it, given enough bits."""
        key = j, piece.centre, piece.radius
        if key not in self.terms or self.terms[key][0] < UP.precision:
            disc, domain, branch = piece.disc(), self.domains[self.branches[j].source], boxed(self.branches[j].map)
            reach = Interval.of(piece.radius) + domain.radius()
            require_positive(reach - abs(disc.centre - box(domain.centre)), "it meets its domain (condition 4)")
            require_positive(branch.clearance(disc), f"the pole of branch {j} lies outside it (condition 5)")
            self.terms[key] = UP.precision, MoebiusTerm(branch, piece)
        return self.terms[key][1]

    def check_targets(self, piece: DiscPiece, targets: Targets) -> dict[int, Disc[Interval]]:
        """Conditions 4 and 5. Returns the discs E."""
        images = {j: self.term(j, piece).image for j, _ in targets}
        for j, target in targets:
            room = Interval.of(target.radius) - images[j].radius() - abs(images[j].centre - gaussian_box(target.centre))
            require_positive(room, f"branch {j} maps it into the interior of its target (condition 5)")
        return images

    def image_pairs(self, bound: Bound, piece: DiscPiece, targets: Targets) -> Pairs:
        """L f over the unit of the piece. To put conj(u) for u in a pair is to conjugate its coefficients."""
        pairs, t = [], Interval.of(bound.t)
        for j, target in targets:
            term = self.term(j, piece)
            w, tau = term.series(target, t)
            w *= Series.real(root(term.slope**t * Interval.of(target.unit) / Interval.of(piece.unit)))
            own = term_pairs(w, tau, fixed_rows(target, places()))
            pairs += [(b.conj(), a.conj()) for b, a in own] if term.anti else own
        return pairs

    def check_inequality(self, bound: Bound, piece: DiscPiece, targets: Targets) -> int:
        """Conditions 6 and 7, the two after "Mapped inside". Returns the bits to try next time."""

        def excess() -> Pairs:
            pairs = own_pairs(piece, -Series.real(Interval.of(bound.factor or 1)))
            pairs += self.image_pairs(bound, piece, targets)
            return pairs if bound.side == "lower" else [(-b, a) for b, a in pairs]

        rows, positive = fixed_rows(piece, self.bits), f"f > 0 (condition {self.inside + 1})"
        if not 2 * rows[0][0][0][0] > sum(moduli(x, y) + 4 * len(x) for (x, y), _ in rows):
            prove_form_positive(lambda: own_pairs(piece, Series.real(1)), positive, bound, self.bits)
        claim = f"L f {'>' if bound.side == 'lower' else '<'} lambda f (condition {self.inside + 2})"
        return prove_form_positive(excess, claim, bound, self.bits)

    def check_component(self, bound: Bound, steps: Steps) -> None:
        operators, images = dict[tuple[DiscPiece, Any], str](), defaultdict(list)
        for state, transitions in steps.items():
            moves = [(j, bound.functions[after]) for j, after in transitions]
            for position, piece in enumerate(bound.functions[state], 1):
                label = f"state {bound.automaton.name(state)}, piece {position}"
                for j, pieces in moves:
                    named = piece.targets.get(j, len(pieces) + 1) <= len(pieces)
                    require(named, f"{label} names no piece for the symbol {j} (condition {self.inside})", "failed")
                operators.setdefault((piece, tuple((j, pieces[piece.targets[j] - 1]) for j, pieces in moves)), label)
        with precision(512 + bound.bits):
            for (piece, targets), label in operators.items():
                with about(label):
                    for j, image in self.check_targets(piece, targets).items():
                        images[j].append(image)
            if bound.side == "lower" and self.check_open_set:
                self.check_open_set(images)
        for (piece, targets), label in operators.items():
            with about(label):
                self.bits = self.check_inequality(bound, piece, targets)

    def check_invariant(self, least: int) -> int:
        """Conditions 1 and 2. `inside` must be at least so much for each image, and its smallest value is returned."""
        smallest = 1
        for j, (source, target, branch, _) in self.branches.items():
            domain = self.domains[source]
            require(sign(branch.clearance(domain)) > 0, f"condition 1: branch {j} has a pole in its source", "failed")
            smallest = min(smallest, inside(branch.image(domain), self.domains[target]))
            require(smallest >= least, f"condition 2: branch {j} does not map its source into its target", "failed")
        return smallest
