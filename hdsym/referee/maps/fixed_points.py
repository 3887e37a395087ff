"""Refuting condition 3. A word that may be repeated must contract at its fixed points."""

from hdsym.referee.arithmetic.intervals import Interval
from hdsym.referee.core.basics import Constant, Stop, provides, require
from hdsym.referee.formulas.expressions import ONE, Formula, X, equal, lift, substitute
from hdsym.referee.maps.branches import MapBranch, near


def check_attracting(word: tuple[MapBranch, ...], x: Formula) -> None:
    """Fail if x is certainly a fixed point of the word (innermost first) at which it does not contract."""
    y, slope = x, ONE
    for branch in word:
        y, slope = substitute(branch.map, X, y), slope * substitute(branch.slope, X, y)
    if equal(x, y) and (abs(Interval.of(slope)).lo > 1 or equal(slope * slope, ONE)):
        raise Stop("failed", f"condition 3: a word has a parabolic or repelling fixed point near {near(x)}")


@provides("fixed points")
def check_repeatable(word: tuple[MapBranch, ...], slope: Interval, ends: list[Constant], moves: list[Interval]) -> None:
    """For a segment with these ends, on which the word has this slope, and which it moves by so much."""
    repels = slope.lo > 1 and (moves[0] * moves[1]).hi < 0
    require(not repels, "condition 3: a word has a repelling fixed point", "failed")
    for end, move in zip(ends, moves, strict=True):
        if len(word) <= 8 and abs(move).lo == 0:
            check_attracting(word, lift(end))
