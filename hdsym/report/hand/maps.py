"""Why the lemma's hypotheses hold for the maps: smoothness, images and contraction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from hdsym.checker.constants import compare, sign
from hdsym.checker.evaluation import Unbounded, contains, image, map_and_derivative
from hdsym.checker.proof import CheckedSystem
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import Undecided
from hdsym.model.formula import ONE, ZERO, Formula, X, number
from hdsym.model.ifs import Branch, Interval
from hdsym.model.moebius import Moebius
from hdsym.report.hand import figures
from hdsym.report.hand.claim import spans_of
from hdsym.report.hand.figures import above, below, figure, formula, primed, wrong_kind
from hdsym.report.hand.functions import Span
from hdsym.report.hand.groups import introduce_group, is_named_by_target
from hdsym.report.hand.markup import Text, display, listed, say, sentences, subscripted, table
from hdsym.report.hand.ranges import range_on, short_derivative

MOST_MAPS = 30
LONGEST_FORMULA = 240
_LONGEST_WORD = 4
_MOST_WORDS = 200
_LONGEST_END = 24


class Image(NamedTuple):
    ends: Interval
    target: Span


def enclosing(images: Sequence[Image], apart: Sequence[tuple[int, int]] = ()) -> list[Text] | None:
    """Short intervals that hold the images and lie in their targets, with disjoint interiors for the pairs `apart`."""
    try:
        if not all(_are_apart(images[i].ends, images[j].ends) for i, j in apart):
            return None
        marks = [list(target.ends) for _, target in images]
        for i, j in apart:
            marks[i] += images[j].ends
            marks[j] += images[i].ends
        exact = [[_exact_end(end, marks[k]) for end in ends] for k, (ends, _) in enumerate(images)]
        for places in range(3, 13):
            printed = [
                (
                    known[0] or number(figures.rounded_outward(ends[0], places)[0]),
                    known[1] or number(figures.rounded_outward(ends[1], places)[1]),
                )
                for known, (ends, _) in zip(exact, images, strict=True)
            ]
            inside = all(contains(target.ends, ends) for ends, (_, target) in zip(printed, images, strict=True))
            if inside and all(_are_apart(printed[i], printed[j]) for i, j in apart):
                texts = [target.part(ends) for ends, (_, target) in zip(printed, images, strict=True)]
                return texts if max(len(text.plain) for text in texts) <= 2 * _LONGEST_END else None
    except Undecided:
        pass
    return None


def _exact_end(end: Formula, marks: list[Formula]) -> Formula | None:
    """An end that touches something cannot be rounded."""
    equal = [mark for mark in marks if compare(mark, end) == 0]
    if equal and equal[0] in marks[:2]:
        return equal[0]
    if equal:
        return min([end, *equal], key=lambda value: len(str(value)))
    return end if end.value is not None and len(str(end)) <= 5 else None


def _are_apart(one: Interval, other: Interval) -> bool:
    return compare(one[1], other[0]) <= 0 or compare(other[1], one[0]) <= 0


def is_affine(branch: Branch) -> bool:
    return branch.moebius is not None and sign(branch.moebius.c) == 0


def _moebius_text(matrix: Moebius) -> Formula:
    def linear(slope: Formula, constant: Formula) -> Formula:
        if (slope.value or 0) < 0:
            return constant - -slope * X
        term = ZERO if slope == ZERO else slope * X
        return term - -constant if (constant.value or 0) < 0 and term != ZERO else term + constant

    if (matrix.c.value or 0) < 0:
        matrix = Moebius(*(-entry for entry in matrix))
    return linear(matrix.a, matrix.b) / linear(matrix.c, matrix.d)


class MapFacts:
    """What the page says of finitely many maps on their stated intervals."""

    def __init__(self, certificate: CertificateData, system: CheckedSystem) -> None:
        self.certificate, self.system = certificate, system
        self.branches, self.spans = system.ifs.branches, spans_of(system.ifs)
        if len(self.branches) > MOST_MAPS:
            raise wrong_kind(f"it has {len(self.branches):,} maps, and a hand proof at most {MOST_MAPS}")
        self.by_target = is_named_by_target(certificate.description, system.ifs)
        self.curved = [branch for branch in self.branches if branch.moebius is None]
        self.depth, self.slopes, self.contraction = self._contraction()
        images = [Image(image(T, self.spans[T.source].ends), self.spans[T.target]) for T in self.branches]
        pairs = [(i, j) for i, j in combinations(range(len(images)), 2) if images[i].target is images[j].target]
        separated = enclosing(images, pairs)
        self.are_separated = separated is not None
        self.images = separated or enclosing(images)

    def name(self, branch: Branch) -> Text:
        return subscripted("T", branch.target if self.by_target else str(branch.symbol))

    def derivative(self, branch: Branch, order: int) -> Formula:
        result = branch.formula
        for _ in range(order):
            _printable(result)  # Refuses before the formulas grow further.
            result = short_derivative(result)
        return result

    def derivative_text(self, branch: Branch, order: int) -> Text:
        return say("#T(x) = #d", T=primed(self.name(branch), order), d=_printable(self.derivative(branch, order)))

    @property
    def arithmetic(self) -> Text:
        """How the ranges of the derivatives of curved maps are found."""
        where = "each of #n equal parts of the interval" if self.depth else "the interval"
        return say(f"putting {where} for $x$ in these formulas, one operation at a time", n=2**self.depth)

    def _slope(self, branch: Branch, interval: Interval, depth: int) -> tuple[Formula, Formula]:
        """Bounds on |T'|. That of a Möbius map is monotone, and that of an affine map is kept exact if it is short."""
        if branch.moebius is None:
            low, high = range_on(self.derivative(branch, 1), interval, depth)
            range_on(self.derivative(branch, 2), interval, depth)  # T is C² if this is defined.
            if not low * high > 0:
                raise Unbounded
            sizes = [number(abs(low)), number(abs(high))]
        else:
            slope = branch.moebius.determinant() / (branch.moebius.d * branch.moebius.d) if is_affine(branch) else None
            if slope:
                size = slope * sign(slope)
                size = size if size.value else short_derivative(size * X)
                if not size.has_x and len(str(size)) <= _LONGEST_END:
                    return size, size
            ends = [map_and_derivative(branch)[1].at(end) for end in interval]
            sizes = [end if sign(end) > 0 else -end for end in ends]
        return number(min(below(size, 4) for size in sizes)), number(max(above(size, 4) for size in sizes))

    def _words(self, depth: int) -> Iterator[Fraction]:
        """For n = 1, 2, …, a bound on |T_w'| for the allowed words of length n, by the chain rule."""
        shift, branches = self.system.shift, {branch.symbol: branch for branch in self.branches}
        paths = [(state, self.spans[name].ends, ONE) for name, state in shift.starts.items()]
        for _ in range(_LONGEST_WORD):
            paths = [
                (target, image(branches[j], ends), bound * self._slope(branches[j], ends, depth)[1])
                for state, ends, bound in paths
                for j, target in shift.transitions[state].items()
            ]
            yield max((above(bound, 4) for _, _, bound in paths), default=Fraction(0))
            if len(paths) ** 2 > _MOST_WORDS**2 // len(branches):
                return

    def _contraction(self) -> tuple[int, dict[int, tuple[Formula, Formula]], Text]:
        for depth in (0, 2, 4) if self.curved else (0,):
            try:
                slopes = {T.symbol: self._slope(T, self.spans[T.source].ends, depth) for T in self.branches}
                if (
                    any(compare(high, low * 4) > 0 for low, high in (slopes[T.symbol] for T in self.curved))
                    and depth < 4
                ):
                    continue  # Finer parts may give a narrower range.
                if all(compare(high, ONE) < 0 for _, high in slopes.values()):
                    return depth, slopes, say("So every map contracts.")
                for length, bound in enumerate(self._words(depth), 1):
                    if bound < 1:
                        reason = (
                            "Bounding each factor of the chain rule in the same way, on the image of the maps before "
                            "it, shows that every allowed composition of #n maps has a derivative of size at most "
                            "$#b$, and so contracts."
                        )
                        return depth, slopes, say(reason, n=length, b=figure(bound))
            except Unbounded:
                continue
        raise wrong_kind("no short argument shows that its maps are twice differentiable and contract")

    def text(self) -> Text:
        if self.images is None:
            raise wrong_kind("the images of its intervals end at points that have no short description")
        several = len(self.spans) > 1
        header = ["T", *["K"] * several, "T(K)" if several else "T(I)", *["K'"] * several]
        rows = [
            [self.name(T), *[self.spans[T.source].name] * several, ends, *[self.spans[T.target].name] * several]
            + [
                formula(bound) if is_affine(T) or bound.value is None else figure(bound.value)
                for bound in self.slopes[T.symbol]
            ]
            for T, ends in zip(self.branches, self.images, strict=True)
        ]
        where = "from an interval $K$ to an interval $K'$" if several else "of $I$ into itself"
        return sentences(
            self._introduction(),
            self._smoothness(),
            say(
                f"So each map is monotone, and its image lies between its values at the ends. The table shows, with "
                f"outward rounding, that each is a map {where}."
            ),
            table([say(cell) for cell in (*header, r"\min |T'|", r"\max |T'|")], rows),
            self.contraction,
            say(f"The images{' in one interval' * several} have disjoint interiors.")
            if self.are_separated and self.certificate.lower
            else Text(),
        )

    def _introduction(self) -> Text:
        description = self.certificate.description
        intervals = listed([say("$#I$", I=span.definition()) for span in self.spans.values()])
        if description.kind in ("maps", "edges"):
            return say(
                "Write #intervals" + (" for the intervals, in order." if description.edges else "."),
                intervals=intervals,
            )
        formulas = {
            self.name(T): say("#T(x) = #m", T=self.name(T), m=_printable(_moebius_text(T.moebius)))
            for T in (sorted(self.branches, key=lambda T: int(T.target)) if self.by_target else self.branches)
            if T.moebius and not (self.by_target and not description.generators)
        }
        return introduce_group(self.certificate, self.by_target, intervals, list(formulas.values()))

    def _smoothness(self) -> Text:
        others = [branch for branch in self.branches if branch.moebius]
        texts = []
        if others:
            names = listed([say("$#T$", T=name) for name in dict.fromkeys(map(self.name, others))])
            subject = say("Each of #names is" if len(others) > 1 else "The map #names is", names=names)
            fact = (
                "#who affine, with a constant derivative that is not $0$."
                if all(map(is_affine, others))
                else "#who a fractional linear map with no pole on its interval, so $|T'|$ is monotone and positive."
            )
            texts.append(say(fact, who=subject if self.curved else say("Each map is")))
        if self.curved:
            texts += [
                say("We have"),
                display(*(self.derivative_text(T, order) for T in self.curved for order in (1, 2))),
                say(
                    "By #method, we find that they are defined, and the bounds on $|T'|$ below.", method=self.arithmetic
                ),
            ]
        return sentences(*texts)


def is_printable(value: Formula) -> bool:
    return value.size <= LONGEST_FORMULA and len(str(value)) <= LONGEST_FORMULA


def _printable(value: Formula) -> Text:
    if not is_printable(value):
        raise wrong_kind("the formulas of its maps, or of their derivatives, are too long")
    return formula(value, built_up=True)
