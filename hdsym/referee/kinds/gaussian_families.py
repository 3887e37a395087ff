"""Gaussian digits that are many, or fill cones (plane-families-certificate.md, sections 1 and 4)."""

import re
from itertools import combinations, product
from typing import Any

from hdsym.referee.core.basics import LIMITS, limit, provides, require
from hdsym.referee.core.reading import NATURAL, listing, read_list, read_natural, read_object, read_text
from hdsym.referee.formulas.expressions import number
from hdsym.referee.kinds.gaussian import GaussianDigits, Whole, read_gaussian_digit
from hdsym.referee.plane.geometry import IDENTITY_MAP, NOUGHT, UNIT, Complex, Exact
from hdsym.referee.translations.families import FamilyForm, FamilySystem, Members
from hdsym.referee.translations.sums import Cone

LIMITS["candidates for a digit in two items"] = 10**7
INVERSION = FamilyForm(NOUGHT, IDENTITY_MAP)
WholeCone = tuple[Whole, list[Whole]]


def cross(u: Whole, v: Whole) -> int:
    return u[0] * v[1] - u[1] * v[0]


def exact_whole(z: Whole) -> Exact:
    return Complex(number(z[0]), number(z[1]))


def read_cones(value: Any) -> list[WholeCone]:
    keys = read_object(value, "a family of digits", "first steps")
    (x, y), texts, steps = read_gaussian_digit(keys["first"]), read_list(keys["steps"], "steps", 1, 2), []
    for text in texts:
        match = re.fullmatch(rf"(-|\+-)?(?!1i)({NATURAL})?i", read_text(text, "a step"))
        steps.append(
            (0, read_natural(match[2] or "1") * (-1 if match[1] == "-" else 1)) if match else read_gaussian_digit(text)
        )
    require(len(steps) == 1 or cross(*steps), "the two steps of a family are parallel")
    require(len(steps) == 1 or texts[0][0] != "+", "a step in both directions must be the last")
    back = [((x, y - steps[-1][1]), [*steps[:-1], (0, -steps[-1][1])])]
    return [((x, y), steps), *back * (texts[-1][0] == "+")]


def is_combination(gap: Whole, basis: tuple[Whole, ...]) -> bool:
    """Whether the gap is a sum of whole multiples >= 0 of one vector, or of two that are independent."""
    if len(basis) == 2:
        tops, bottom = [cross(gap, basis[1]), cross(basis[0], gap)], cross(*basis)
    elif cross(gap, v := basis[0]):
        return False
    else:
        tops, bottom = [gap[0] * v[0] + gap[1] * v[1]], v[0] * v[0] + v[1] * v[1]
    return all(top % bottom == 0 and top // bottom >= 0 for top in tops)


def check_distinct(families: list[list[WholeCone]], digits: list[Whole]) -> None:
    """Two cones meet if the gap between their starts is a sum of multiples k_i >= 0 of some vectors. A dependent set of
    these has a relation with whole coefficients of a size up to some Delta. So in the lexicographically least solution
    those with k_i >= Delta are independent. The cones of one family lie on two sides of a line, and need no test."""
    cones = [cone for family in families for cone in family]
    candidates, reason = len(cones) * len(digits), "a digit lies in two items"
    for ((x, y), steps), ((p, q), others) in (pair for two in combinations(families, 2) for pair in product(*two)):
        vectors = [*steps, *((-a, -b) for a, b in others)]
        bases = [[i, j] for i, j in combinations(range(len(vectors)), 2) if cross(vectors[i], vectors[j])]
        delta = max(
            *(abs(part) for v in vectors for part in v), *(abs(cross(*pair)) for pair in combinations(vectors, 2))
        )
        for chosen in bases or [[0], [1]]:
            basis, free = tuple(vectors[i] for i in chosen), [v for i, v in enumerate(vectors) if i not in chosen]
            limit("candidates for a digit in two items", candidates := candidates + delta ** len(free))
            for counts in product(range(delta), repeat=len(free)) if free else [()]:
                used = [sum(k * v[part] for k, v in zip(counts, free, strict=True)) for part in (0, 1)]
                require(not is_combination((p - x - used[0], q - y - used[1]), basis), reason)
    limit("candidates for a digit in two items", candidates)
    for ((x, y), steps), (p, q) in product(cones, digits):
        require(not is_combination((p - x, q - y), tuple(steps)), reason)
    require(len(set(digits)) == len(digits), reason)


def spell_digit_family(item: dict[str, Any]) -> str:
    terms, scopes = [item["first"]], []
    for name, step in zip("mn"[-len(item["steps"]) :], item["steps"], strict=True):
        size = step.removeprefix("+-")
        terms.append(name if size == "1" else f"{name}*{size}" if size == "i" or size.isdigit() else f"{name}*({size})")
        scopes.append(f"{name} >= 0" if size == step else f"{name} in Z")
    return f"{{{' + '.join(terms)} : {', '.join(scopes)}}}"


def digit_branch(digit: Whole) -> Members:
    return Members.of("D", INVERSION, [Cone(exact_whole((0, digit[1])), (UNIT,), digit[:1])])


def digit_family(cones: list[WholeCone]) -> tuple[FamilyForm, list[Cone]]:
    return INVERSION, [Cone(exact_whole(start), tuple(map(exact_whole, steps))) for start, steps in cones]


@provides("many Gaussian digits")
class ManyDigits(FamilySystem, GaussianDigits):
    def read(self) -> None:
        super().read()
        self.branches = {j: digit_branch(read_gaussian_digit(text)) for j, text in enumerate(self.keys["gaussian"], 1)}


@provides("families of Gaussian digits")
class DigitFamilies(FamilySystem, GaussianDigits):
    layout_keys = "", "cutoff"

    def read(self) -> None:
        limit("branches", len(texts := self.keys["gaussian"]))
        items = [read_cones(item) if isinstance(item, dict) else read_gaussian_digit(item) for item in texts]
        self.lay_out([digit_family(item) if isinstance(item, list) else digit_branch(item) for item in items])
        families = [item for item in items if isinstance(item, list)]
        check_distinct(families, [item for item in items if isinstance(item, tuple)])

    def spell_digits(self, whole: bool) -> str:
        single = listing((item for item in self.keys["gaussian"] if isinstance(item, str)), whole)
        families = [spell_digit_family(item) for item in self.keys["gaussian"] if isinstance(item, dict)]
        return listing([f"{{{single}}}"] * bool(single) + families, whole, " union ")
