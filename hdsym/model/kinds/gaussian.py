"""Complex continued fractions, whose digits are Gaussian integers (docs/plane-families-certificate.md, 1 and 4)."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain, combinations, product
from typing import Any, NamedTuple

from hdsym.model import json_values, limits
from hdsym.model.alphabet import Alphabet, Progression
from hdsym.model.errors import InputError, excerpt
from hdsym.model.formula import Sign
from hdsym.model.ifs import IFS
from hdsym.model.json_values import list_of, string_as, words
from hdsym.model.layout import Layout, layout_keys
from hdsym.model.notation import Notation
from hdsym.model.numbers import NATURAL, parse_natural
from hdsym.model.plane_systems import (
    DIGIT_DISC,
    DIGIT_FORM,
    Cone,
    Member,
    PlaneDescription,
    StatedFamily,
    members_and_tails,
    whole,
)

Digit = tuple[int, int]  # The real and the imaginary part. A step between digits is held in the same way.
DigitCone = tuple[Digit, tuple[Digit, ...]]  # The first digit and the steps.


def parse_digit(text: str) -> Digit:
    match = re.fullmatch(rf"({NATURAL})(?:([+-])(?!1i)({NATURAL})?i)?", text)
    if not match:
        raise InputError(f"{excerpt(text)} is not a Gaussian integer with a positive real part, such as 1, 1+i or 2-3i")
    real, sign, imaginary = match.groups("")
    return parse_natural(real), {"": 0, "+": 1, "-": -1}[sign] * parse_natural(imaginary or "1")


def digit_text(digit: Digit) -> str:
    real, imaginary = digit
    text = f"{real}{imaginary:+}i".replace("+1i", "+i").replace("-1i", "-i") if imaginary else str(real)
    return text if real else text[1:].removeprefix("+")


def _parse_step(text: str) -> tuple[Digit, bool]:
    """And whether it is taken in both directions."""
    if match := re.fullmatch(rf"(-|\+-)?(?!1i)({NATURAL})?i", text):
        return (0, (-1 if match[1] == "-" else 1) * parse_natural(match[2] or "1")), match[1] == "+-"
    try:
        return parse_digit(text), False
    except InputError as error:
        raise InputError(f"{error}, and is no step such as i, -2i or +-i") from None


class DigitFamily(NamedTuple):
    """first + k·d, or first + k·d + l·e, for k, l ≥ 0. If `two_way`, the last index is any integer."""

    first: Digit
    steps: tuple[Digit, ...]
    two_way: bool = False

    def cones(self) -> list[DigitCone]:
        x, y = self.steps[-1]
        backwards = (self.first[0] - x, self.first[1] - y), (*self.steps[:-1], (-x, -y))
        return [(self.first, self.steps), *[backwards] * self.two_way]

    def stated(self, position: int) -> StatedFamily:
        cones = [Cone(whole(*first), tuple(whole(*step) for step in steps)) for first, steps in self.cones()]
        return StatedFamily(position, f"the family of digits {self.phrase(Notation())}", DIGIT_FORM, cones)

    def to_json(self) -> dict[str, Any]:
        *others, last = map(digit_text, self.steps)
        return {"first": digit_text(self.first), "steps": [*others, "+-" * self.two_way + last]}

    def phrase(self, notation: Notation) -> str:
        names, rule = "mn"[-len(self.steps) :], digit_text(self.first)
        for name, (x, y) in zip(names, self.steps, strict=True):
            size = f"({digit_text((x, y))})" if x and y else str(abs(x + y)) * (abs(x + y) != 1)
            rule += f" {'+' if x or y > 0 else '-'} {size}{name}{'' if x else '*i'}"
        ranges = [f"{name} in Z" if self.two_way and name == "n" else f"{name} >= 0" for name in names]
        return notation.math(f"{{{rule} : {', '.join(ranges)}}}")


def read_digit_item(value: object, place: str) -> Digit | DigitFamily:
    if not isinstance(value, dict):
        return string_as(parse_digit)(value, place)
    data = json_values.table(value, place, ("first", "steps"))
    steps, two_way = zip(*list_of(string_as(_parse_step))(data["steps"], f"{place}.steps"), strict=True)
    if not (len(steps) <= 2 and _is_independent(steps)):
        raise InputError(f"{place}.steps must be one step, or two that are not parallel")
    if any(two_way[:-1]):
        raise InputError(f"{place}.steps: a step in both directions must be the last")
    return DigitFamily(string_as(parse_digit)(data["first"], f"{place}.first"), steps, two_way[-1])


def require_distinct(items: Sequence[Digit | DigitFamily]) -> None:
    """A digit that was counted twice would raise the lower bound."""
    singles = [(item, ()) for item in items if not isinstance(item, DigitFamily)]
    if len(set(singles)) != len(singles):
        raise InputError("a digit is listed twice")
    limits.FAMILIES.enforce(len(items) - len(singles))
    families = [item.cones() for item in items if isinstance(item, DigitFamily)]
    candidates = 0
    # The two cones of one family are disjoint, as its steps are independent.
    groups: list[Sequence[DigitCone]] = [singles, *families]
    pairs = chain.from_iterable(product(one, other) for one, other in combinations(groups, 2))
    for (first, steps), (start, others) in pairs:
        vectors = [*steps, *((-x, -y) for x, y in others)]
        sizes = [abs(part) for vector in vectors for part in vector]
        bound = max(*sizes, *(abs(_cross(u, v)) for u, v in combinations(vectors, 2)))
        rank = 1 + any(map(_is_independent, combinations(vectors, 2)))
        candidates += bound ** (len(vectors) - rank)
        limits.CANDIDATES.enforce(candidates)
        if (found := _combination((start[0] - first[0], start[1] - first[1]), vectors, rank, bound)) is not None:
            x, y = (first[i] + sum(k * step[i] for k, step in zip(found, steps, strict=False)) for i in (0, 1))
            raise InputError(f"the digit {digit_text((x, y))} is listed twice")


def _cross(u: Digit, v: Digit) -> int:
    return u[0] * v[1] - u[1] * v[0]


def _is_independent(vectors: Sequence[Digit]) -> bool:
    return len(vectors) == 1 or _cross(*vectors) != 0


def _combination(target: Digit, vectors: Sequence[Digit], rank: int, bound: int) -> list[int] | None:
    """Integers k_i ≥ 0 with Σ k_i·v_i = target, if there are any.

    Dependent vectors have a relation with coefficients of size at most `bound`. So in the lexicographically least
    solution, the vectors with k_i ≥ bound are independent.
    """
    places = range(len(vectors))
    for basis in combinations(places, rank):
        u, v = vectors[basis[0]], vectors[basis[-1]]
        v = v if rank == 2 else (-u[1], u[0])  # One vector is completed to a basis, and the check below drops v.
        if not (area := _cross(u, v)):
            continue
        for counts in map(list, product(*(range(1 if i in basis else bound) for i in places))):
            rest = _less(target, counts, vectors)
            for i, part in zip(basis, (_cross(rest, v), _cross(u, rest)), strict=False):
                counts[i] = part // area
            if min(counts) >= 0 and _less(target, counts, vectors) == (0, 0):
                return counts
    return None


def _less(target: Digit, counts: Sequence[int], vectors: Sequence[Digit]) -> Digit:
    x, y = target
    for k, vector in zip(counts, vectors, strict=True):
        x, y = x - k * vector[0], y - k * vector[1]
    return x, y


class GaussianDigits(PlaneDescription):
    KEYS = {"gaussian": list_of(read_digit_item, count=limits.BRANCHES.enforce), "forbid": words}
    LAYOUT_KEYS = layout_keys("cutoff")
    PRESSURE = "the maps $1/(z + b)$, for these digits $b$"

    gaussian: tuple[Digit | DigitFamily, ...]

    def __post_init__(self) -> None:
        require_distinct(self.gaussian)
        if self.forbid and self.families:
            raise InputError("an alphabet with a family of digits takes no forbidden words")
        if any(max(word) > len(self.gaussian) for word in self.forbid):
            raise InputError(f"a forbidden word must be made of places in the list, from 1 to {len(self.gaussian)}")

    @property
    def singles(self) -> dict[int, Digit]:
        """By place in the list, as are the families."""
        return {j: item for j, item in enumerate(self.gaussian, 1) if not isinstance(item, DigitFamily)}

    @property
    def families(self) -> dict[int, DigitFamily]:
        return {j: item for j, item in enumerate(self.gaussian, 1) if isinstance(item, DigitFamily)}

    def first_version(self, layout: Layout) -> str:
        return "3" if self.families else self.FIRST_VERSION

    def to_json(self) -> dict[str, Any]:
        items = [item.to_json() if isinstance(item, DigitFamily) else digit_text(item) for item in self.gaussian]
        return super().to_json() | {"gaussian": items}

    @property
    def symbols(self) -> Alphabet:
        return Alphabet((Progression(1, 1, len(self.gaussian)),))

    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        """The discs D + b have disjoint interiors and lie in Re z ≥ 1, which 1/z maps into D."""
        singles = [Member(j, f"the digit {digit_text(b)}", "D", DIGIT_FORM, whole(*b)) for j, b in self.singles.items()]
        stated = [family.stated(j) for j, family in self.families.items()]
        members, tails = members_and_tails(stated, len(self.gaussian), layout)
        ifs = IFS({"D": DIGIT_DISC}, (*singles, *members), tails, by_inspection=True, space=self.SPACE)
        return ifs.restricted(self.forbid, layout)

    def phrase(self, notation: Notation) -> str:
        digits = list(map(digit_text, self.singles.values()))
        sets = [notation.finite_set(digits)] if digits else []
        sets += [family.phrase(notation) for family in self.families.values()]
        text = (
            f"the set of complex continued fractions {notation.math('[0; b1, b2, ...]')} "
            f"with all digits in {f'the union of {notation.listed(sets)}' if sets[1:] else sets[0]}"
        )
        # With commas, since "1+i 2" would be typeset as the one digit 1+i2.
        return text + notation.forbidding([(", ".join(digits[j - 1] for j in word),) for word in self.forbid])
