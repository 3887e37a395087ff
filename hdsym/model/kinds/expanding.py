"""Expanding maps that are given forwards, on an interval or modulo its length (docs/expanding-certificate.md)."""

from bisect import bisect_left
from functools import partial
from itertools import pairwise, takewhile
from typing import NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.description import Description
from hdsym.model.errors import Failed, InputError, Undefined, excerpt
from hdsym.model.formula import Formula, Inverse, Sign, X, apply, number
from hdsym.model.grammar import parse_constant, parse_formula
from hdsym.model.ifs import IFS, Branch, ForwardMap, Interval, formula_branch, proper_interval
from hdsym.model.json_values import Pair, list_of, record
from hdsym.model.layout import Layout, layout_keys
from hdsym.model.notation import Notation, interval


class Part(NamedTuple):
    on: Pair
    map: str


def _formula_or_parts(value: object, place: str) -> str | tuple[Part, ...]:
    parts = list_of(record(Part, on=json_values.interval, map=json_values.formula), count=limits.PARTS.enforce)
    return json_values.formula(value, place) if isinstance(value, str) else parts(value, place)


class ExpandingMap(Description):
    KEYS = {"interval": json_values.interval, "expanding": _formula_or_parts}
    LAYOUT_KEYS = layout_keys("partition", "full_branches", "parabolic")
    PRESSURE = "the inverse branches of $F$, where a cylinder that is a single point does not count"

    interval: Pair
    expanding: str | tuple[Part, ...]

    def parts(self, sign: Sign) -> tuple[tuple[Interval, Branch], ...]:
        stated = ((self.interval, self.expanding),) if isinstance(self.expanding, str) else self.expanding
        whole, parts = proper_interval(self.interval, "the interval", sign), []
        for k, (ends, text) in enumerate(stated, 1):
            on = proper_interval(ends, f"part {k}", sign)
            if not _contains(whole, on, sign):
                raise InputError(f"part {k} does not lie in the interval")
            parts.append((on, forward_branch(k, text)))
        _require_order([on for on, _ in parts], "the parts", sign)
        return tuple(parts)

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        """The branches mean something only once the checker has shown the map monotone on each interval."""
        parts = self.parts(sign)
        intervals = [proper_interval(ends, "an interval of layout.partition", sign) for ends in layout.partition]
        _require_order(intervals, "the intervals of layout.partition", sign)
        partition: list[tuple[Interval, Branch]] = []
        gaps = []
        for on, forward in parts:  # Both lists go from left to right.
            inside = list(takewhile(partial(_contains, on, sign=sign), intervals[len(partition) :]))
            partition += [(ends, forward) for ends in inside]
            points = [on[0], *(end for ends in inside for end in ends), on[1]]
            gaps += [((a, b), forward) for a, b in zip(points[::2], points[1::2], strict=True) if sign(b - a) > 0]
        if len(partition) != len(intervals):
            raise InputError("each interval of layout.partition must lie in one part of the map")
        sources = {str(k): ends for k, ends in enumerate(intervals, 1)}
        if layout.full_branches:
            if not intervals:
                raise InputError("layout.full_branches needs an interval in layout.partition")
            sources = {"I": (intervals[0][0], intervals[-1][1])}
        branches = _inverse_branches(partition, sources, layout.full_branches, sign)
        return IFS(sources, branches, forward=ForwardMap(parts, tuple(partition), tuple(gaps)))

    def phrase(self, notation: Notation) -> str:
        whole = notation.math(*interval(self.interval))
        if isinstance(self.expanding, str):
            return f"the set of points whose orbits under {_stated(self.expanding, notation)} stay in {whole}"
        parts = [f"{_stated(text, notation)} on {notation.math(*interval(ends))}" for ends, text in self.expanding]
        start = f"the set of points of {whole} whose orbits under $F$ stay where it is defined"
        return notation.prose(f"{start}, with {notation.listed(parts)}")

    def derivation(self, layout: Layout) -> str:
        if layout.full_branches:
            return (
                "$F$ is monotone on each of a few intervals, whose hull is $I$. The image of each contains $I$, and "
                "every point outside them was proved to escape. So $X$ is the limit set of the inverse branches $T_j$ "
                "of $F$ on $I$."
            )
        return (
            "The intervals are a Markov partition: $F$ is monotone on each, the image of each contains any "
            "whose interior it meets, and every point outside them was proved to escape. Apart from countably many "
            "points, $X$ is the limit set of the inverse branches $T_j$ of $F$ between them."
        )

    def stated_maps(self, sign: Sign) -> list[Formula]:
        return [forward.formula for _, forward in self.parts(sign)]


def _inverse_branches(
    partition: list[tuple[Interval, Branch]], sources: dict[str, Interval], are_full: bool, sign: Sign
) -> tuple[Branch, ...]:
    """One for each source and each interval of the partition whose image contains it. The image may cut no source."""
    inverses = [
        (ends, *inverse_on(forward, ends, sign), forward.moebius and forward.moebius.inverse(), forward.label)
        for ends, forward in partition
    ]
    branches: list[Branch] = []
    for name, source in sources.items():
        for i, (ends, formula, image, matrix, what) in enumerate(inverses, 1):
            if _contains(image, source, sign):
                label, target = f"the inverse of {what} on {_text(ends)}", name if are_full else str(i)
                branches.append(Branch(len(branches) + 1, label, name, target, formula, matrix))
            elif are_full:
                raise Failed(f"the branches are not full: the image of {_text(ends)} does not cover {_text(source)}")
            elif sign(image[1] - source[0]) > 0 and sign(source[1] - image[0]) > 0:
                raise Failed(
                    f"the partition is not Markov: the image of {_text(ends)} covers only a part of {_text(source)}"
                )
    return tuple(branches)


def _stated(text: str, notation: Notation) -> str:
    return notation.math("F(x) = ", parse_formula(text))


def _text(ends: Interval) -> str:
    return f"[{ends[0]}, {ends[1]}]"


def _contains(outer: Interval, inner: Interval, sign: Sign) -> bool:
    return sign(inner[0] - outer[0]) >= 0 and sign(outer[1] - inner[1]) >= 0


def _require_order(intervals: list[Interval], what: str, sign: Sign) -> None:
    for left, right in pairwise(intervals):
        if not sign(right[0] - left[1]) >= 0:
            raise InputError(
                f"{what} must go from left to right without overlap, unlike {_text(left)} and {_text(right)}"
            )


def forward_branch(symbol: int, text: str) -> Branch:
    return formula_branch(symbol, f"the map {excerpt(text)}", "I", "I", parse_formula(text))


def inverse_on(forward: Branch, domain: Interval, sign: Sign) -> tuple[Formula, Interval]:
    """The inverse of a monotone map of the domain, and the image of the domain."""
    try:
        first, last = (forward.formula.at(end) for end in domain)
        direction = sign(last - first)
    except Undefined as error:
        raise InputError(f"{forward.label} has no value at an end of {_text(domain)}: {error}") from None
    if direction == 0:
        raise Failed(f"{forward.label} is not monotone on {_text(domain)}")
    matrix = forward.moebius
    formula = matrix.inverse().formula() if matrix else apply(Inverse(forward.formula, domain, direction), X)
    return formula, (first, last) if direction > 0 else (last, first)


class CircleMap(Description):
    KEYS = {"interval": json_values.interval, "expanding": json_values.formula, "mod": json_values.constant}
    FIRST_VERSION = "3"
    DERIVATION = (
        "$F$ is monotone on $I = X$, and its image is a row of translates of $I$. The branch $T_j$ moves $I$ to "
        "the translate of that number from the left, and then applies the inverse of $F$."
    )

    interval: Pair
    expanding: str
    mod: str

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        """The branches mean something only once the checker has shown the map monotone on the interval."""
        whole, length = proper_interval(self.interval, "the interval", sign), parse_constant(self.mod)
        if sign(whole[1] - whole[0] - length) != 0:
            raise InputError(f"the modulus {excerpt(self.mod)} must be the length of the interval")
        forward = forward_branch(1, self.expanding)
        inverse, image = inverse_on(forward, whole, sign)
        first, last = (_turns((end - whole[0]) / length, forward, sign) for end in image)
        limits.BRANCHES.enforce(last - first)
        branches = []
        for symbol, turns in enumerate(range(first, last), 1):
            formula = inverse.at(X + length * turns if turns else X)
            label = f"inverse branch {symbol} of {forward.label}"
            branches.append(formula_branch(symbol, label, "I", "I", formula))
        return IFS({"I": whole}, tuple(branches), forward=ForwardMap(((whole, forward),), ((whole, forward),), ()))

    def phrase(self, notation: Notation) -> str:
        whole, modulus = notation.math(*interval(self.interval)), notation.math(parse_constant(self.mod))
        return f"the interval {whole}, on which {_stated(self.expanding, notation)} acts modulo {modulus}"

    def pressure_phrase(self, notation: Notation) -> str:
        return notation.prose("the inverse branches of $F$ modulo ") + notation.math(parse_constant(self.mod))

    def stated_maps(self, sign: Sign) -> list[Formula]:
        return [parse_formula(self.expanding)]


def _turns(value: Formula, forward: Branch, sign: Sign) -> int:
    """The integer that equals the constant."""
    candidates = range(-limits.BRANCHES.most, limits.BRANCHES.most + 1)
    place = bisect_left(candidates, 0, key=lambda k: sign(number(k) - value))
    if not (sign(value - candidates[0]) >= 0 and place < len(candidates)):
        raise InputError(f"{limits.BRANCHES.what} passes the limit of {limits.BRANCHES.most:,}")
    if sign(value - candidates[place]) != 0:
        raise Failed(f"{forward.label} does not send both ends of the interval to an end, modulo its length")
    return candidates[place]
