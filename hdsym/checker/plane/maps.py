"""Conditions 1 to 3, for Möbius maps of one disc."""

from flint import acb, acb_mat, arb, ctx

from hdsym.checker.balls import ball, greatest
from hdsym.checker.constants import enclose, sign
from hdsym.model.errors import Failed, Undecided, excerpt
from hdsym.model.ifs import IFS, AnyBranch
from hdsym.model.json_values import Word, word_text
from hdsym.model.plane.formulas import Complex
from hdsym.model.plane.geometry import Disc, PlaneMoebius
from hdsym.model.plane.pieces import Gaussian
from hdsym.model.plane_systems import PlaneBranch, discs_of
from hdsym.model.shift import Shift

_WORDS, _LONGEST = 50_000, 1_000


def complex_ball(value: Gaussian) -> acb:
    return acb(ball(value[0]), ball(value[1]))


def enclose_complex(value: Complex) -> acb:
    return acb(enclose(value.re), enclose(value.im))


def moebius_and_domain(ifs: IFS, branch: AnyBranch) -> tuple[PlaneMoebius, Disc]:
    disc = discs_of(ifs)[branch.source]
    if not (isinstance(branch, PlaneBranch) and isinstance(branch.map, PlaneMoebius) and disc):
        raise Undecided(f"{branch.label} is not a Moebius map of a disc")
    return branch.map, disc


def image_of_domain(ifs: IFS, branch: AnyBranch) -> Disc:
    matrix, disc = moebius_and_domain(ifs, branch)
    image = matrix.image(disc, sign)
    if image is None:
        raise Failed(f"{branch.label} has its pole in the disc")
    return image


def check_images(ifs: IFS, disc: Disc) -> bool:
    """Conditions 1 and 2 for the single branches. It returns whether all their images lie in the interior."""
    images = [image_of_domain(ifs, branch) for branch in ifs.branches]
    for branch, image in zip(ifs.branches, images, strict=True):
        if not image.lies_in(disc, sign):
            raise Failed(f"{branch.label} does not map the disc into itself")
    return all(image.lies_in(disc, sign, strictly=True) for image in images)


def greatest_slope(size: arb, c: acb, d: acb, centre: acb, radius: arb) -> arb:
    """A bound on size/|cz + d|² on that disc. It is not finite if the disc may hold the pole."""
    least = abs(c * centre + d) - abs(c) * radius
    return size / (least * least) if least > 0 else arb.nan()


def check_contraction(ifs: IFS, shift: Shift, disc: Disc, effort: int) -> arb:
    """Condition 3. It returns a bound on |T'| for every word, the empty one included."""
    with ctx.workprec((256 + _LONGEST) * effort):
        return _check_contraction(ifs, shift, disc, effort)


def _check_contraction(ifs: IFS, shift: Shift, disc: Disc, effort: int) -> arb:
    """Abandon each word once it contracts. If none is left, every long word splits into such words and a short rest."""
    centre, radius = enclose_complex(disc.centre), enclose(disc.squared_radius).sqrt()
    steps = {}
    for branch in ifs.branches:
        matrix = moebius_and_domain(ifs, branch)[0]
        size = abs(enclose_complex(matrix.determinant()))
        steps[branch.symbol] = acb_mat(2, 2, map(enclose_complex, matrix[:4])), size, matrix.anticonformal
    # For each word: its state, its matrix, the size of the determinant, whether it is anticonformal, its first symbols.
    words: list[tuple[int, acb_mat, arb, bool, Word]] = [(0, acb_mat([[1, 0], [0, 1]]), arb(1), False, ())]
    budget, stretch = (_WORDS + 20 * len(steps)) * effort, arb(1)
    for _ in range(_LONGEST * effort):
        longer = []
        for state, inner, inner_size, inner_flips, start in words:
            for symbol, target in shift.transitions[state].items():
                outer, size, flips = steps[symbol]
                product = outer * (inner.conjugate() if flips else inner)
                size, flips, budget = size * inner_size, flips != inner_flips, budget - 1
                c, d = product[1, 0], product[1, 1]
                slope = greatest_slope(size, c, d, centre.conjugate() if flips else centre, radius)
                if not slope < 1:
                    longer.append((target, product, size, flips, (*start, symbol)[:6]))
                    stretch = greatest([stretch, slope])
            if budget < 0:
                raise _stubborn(start)
        if not longer:
            return stretch
        words = longer
    raise _stubborn(words[0][-1])


def _stubborn(start: Word) -> Undecided:
    return Undecided(
        f"cannot show that the words that end in {excerpt(word_text(start[::-1]))} contract on the disc; a map or a "
        "word may be parabolic or elliptic, or have a repelling fixed point on the circle, and the plane allows none. "
        "A set with cusps can be stated by `circles` that touch, by a family of maps in n, or by `apollonian = true`"
    )
