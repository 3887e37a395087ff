"""The bottom of the Laplacian's spectrum, for a group whose limit set has dimension δ.

Patterson and Sullivan: for a geometrically finite Fuchsian group it is δ(1 − δ) if δ ≥ 1/2, and 1/4 otherwise. Each
group here is finitely generated, and so geometrically finite. One that reverses orientation has the same limit set,
and the same bottom, as its subgroup of index 2 that does not.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cmp_to_key
from itertools import pairwise

from hdsym.applications.consequences.facts import Fact, Facts
from hdsym.applications.consequences.findings import FOLLOWS, NOT_SETTLED, Corollary
from hdsym.checker.constants import compare, rational_bounds
from hdsym.checker.parameter.polynomials import bernstein
from hdsym.model.certificate import describe_set
from hdsym.model.formula import number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import Interval
from hdsym.model.notation import Notation
from hdsym.model.numbers import bit_size, leading_place, rational_text, round_down, round_up
from hdsym.model.parameter import ParameterData, Subrange, fixed

_HALF = Fraction(1, 2)
_SOURCE = "Patterson; Sullivan: dim (1 - dim) if dim >= 1/2, and 1/4 otherwise"
_SUBJECT = (
    "dim be the dimension of {}, and lambda_0 the bottom of the spectrum of the Laplacian on the quotient of the "
    "hyperbolic plane."
)
_BY_SIDE = {
    "above": "lambda_0 < 1/4 for every {}; it equals dim (1 - dim), since dim > 1/2.",
    "below": "lambda_0 = 1/4 for every {}, since dim < 1/2.",
}
_ONE_SIDED_RESOLUTION = Fraction(1, 10**6)


def derive(facts: Facts, families: Iterable[Sequence[tuple[str, ParameterData]]]) -> Iterator[Corollary]:
    for fact in facts.values():
        if fact.description.IS_GROUP:
            yield from _about_group(fact)
    for proved in families:
        yield from _about_family(proved)


def _about_group(fact: Fact) -> Iterator[Corollary]:
    subject = f"Let {_SUBJECT.format(describe_set(fact.description))}"
    # A subset of the line has 0 ≤ δ ≤ 1, whatever the certificates leave open.
    low = Fraction(0) if fact.lower is None else max(fact.lower, Fraction(0))
    high = Fraction(1) if fact.upper is None else min(fact.upper, Fraction(1))
    if high <= _HALF:
        remark = ", since dim < 1/2"
    elif low >= _HALF:
        remark = "; it equals dim (1 - dim), since dim > 1/2"
    else:
        remark = "; these bounds do not settle whether dim > 1/2, and so whether lambda_0 < 1/4"
    rows = (
        ("lambda_0", product_range(max(low, _HALF), max(high, _HALF)), remark, _SOURCE),
        ("dim (1 - dim)", product_range(low, high), "; this is not in the spectrum" * (high <= _HALF), None),
    )
    for name, (least, most), note, source in rows:
        text = f"{name} = {least}" if least == most else f"{rational_text(least)} <= {name} <= {rational_text(most)}"
        yield Corollary(subject, name, FOLLOWS, f"{text}{note}.", source, fact.files, least, most)


def _about_family(proved: Sequence[tuple[str, ParameterData]]) -> Iterator[Corollary]:
    """From certificates about one family of groups: where λ₀ is below 1/4, where it is 1/4, and what is left."""
    system, notation, files = proved[0][1].description, Notation(), tuple(file for file, _ in proved)
    subject = f"For {system.within(system.range, notation)}, let {_SUBJECT.format(system.instance_phrase(notation))}"
    found: list[tuple[Interval, str]] = []
    for _, data in proved:
        if data.level and parse_constant(data.level.t).value == _HALF:
            found += [(fixed(ends), side) for ends, side in data.level.sides]
        else:
            found += [each for subrange in data.subranges for each in _sides(subrange)]
    order, sides = cmp_to_key(compare), list[tuple[Interval, str]]()
    for (low, high), side in sorted(found, key=lambda each: order(each[0][0])):
        if sides and sides[-1][1] == side and compare(low, sides[-1][0][1]) <= 0:
            (low, end), _ = sides.pop()
            high = max(end, high, key=order)
        sides.append(((low, high), side))
    points = [system.ends[0], *(end for ends, _ in sides for end in ends), system.ends[1]]
    for k, (low, high) in enumerate(pairwise(points)):
        if k % 2:
            text = _BY_SIDE[sides[k // 2][1]].format(system.within((str(low), str(high)), notation))
            yield Corollary(subject, "lambda_0", FOLLOWS, text, _SOURCE, files)
        elif compare(low, high) < 0:
            text = f"These bounds do not settle whether lambda_0 < 1/4 for {system.letter} between {low} and {high}."
            yield Corollary(subject, "lambda_0", NOT_SETTLED, text, None, files)


def _sides(subrange: Subrange) -> Iterator[tuple[Interval, str]]:
    """From left to right, segments on which p ≥ 1/2, and so dim > 1/2, or q ≤ 1/2, and so dim < 1/2.

    A polynomial lies between its Bernstein coefficients. Cutting ends where the bounds vary much less than they differ.
    """
    bounds, pending = subrange.bounds(), [fixed(subrange.range)]
    width = abs(bounds["upper"].t[0] - bounds["lower"].t[0]) if len(bounds) == 2 else Fraction(0)
    resolution = width / 8 or _ONE_SIDED_RESOLUTION
    precision = 256 + 4 * max(map(bit_size, (resolution, subrange.centre, subrange.radius)))
    while pending:
        ends = pending.pop()
        first, last = (rational_bounds(end, precision) for end in ends)
        if not (first and last):
            continue
        low, high = ((a - subrange.centre) / subrange.radius for a in (first[0], last[1]))
        rows = {side: bernstein(bound.t, low, high) for side, bound in bounds.items()}
        if "lower" in rows and min(rows["lower"]) >= _HALF:
            yield ends, "above"
        elif "upper" in rows and max(rows["upper"]) <= _HALF:
            yield ends, "below"
        elif any(min(row) < _HALF < max(row) and max(row) - min(row) > resolution for row in rows.values()):
            cut = round((first[1] + last[0]) / 2, leading_place((last[0] - first[1]) / 3))
            pending += [(number(cut), ends[1]), (ends[0], number(cut))] * (first[1] < cut < last[0])


def product_range(low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    """Bounds on δ(1 − δ) for low ≤ δ ≤ high, rounded outward. It is concave, with its top at 1/2."""
    top = min(max(low, _HALF), high)
    least, greatest = min(low * (1 - low), high * (1 - high)), top * (1 - top)
    places = max(leading_place(greatest - least) + 1, 2)
    return round_down(least, places), round_up(greatest, places)
