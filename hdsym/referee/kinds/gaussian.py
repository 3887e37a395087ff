"""The kind `gaussian`."""

import re
from typing import Any

from hdsym.referee.core.basics import limit, need, provides, require
from hdsym.referee.core.reading import NATURAL, listing, read_list, read_natural, read_text
from hdsym.referee.formulas.expressions import HALF, ZERO, number
from hdsym.referee.plane.geometry import NOUGHT, UNIT, Complex, Disc, Map
from hdsym.referee.plane.system import FEWEST_SUMMED, Arrow, PlaneSystem

Whole = tuple[int, int]  # a Gaussian integer


def read_gaussian_digit(digit: Any) -> Whole:
    read_text(digit, "a Gaussian integer such as 2-3i", f"{NATURAL}([+-](?!1i)({NATURAL})?i)?")
    real, side, imaginary = re.split("([+-])", digit[:-1]) if digit[-1] == "i" else (digit, "", "")
    return read_natural(real), read_natural(imaginary or "1") * {"+": 1, "-": -1, "": 0}[side]


@provides("the kind gaussian")
class GaussianDigits(PlaneSystem):
    system_keys = "gaussian", "forbid"
    summands = "admissible words in the maps 1/(z + b), for the digits b"
    domains = {"D": Disc(Complex(HALF, ZERO), HALF * HALF)}  # noqa: RUF012

    def __new__(cls, certificate: dict[str, Any]) -> Any:
        items = read_list(certificate["system"]["gaussian"], "gaussian")
        if any(isinstance(item, dict) for item in items):
            return super().__new__(need("families of Gaussian digits"))
        return super().__new__(need("many Gaussian digits") if len(items) >= FEWEST_SUMMED else cls)

    def read(self) -> None:
        limit("branches", len(digits := self.keys["gaussian"]))
        maps = (Map([NOUGHT, UNIT, UNIT, Complex(*map(number, read_gaussian_digit(digit)))]) for digit in digits)
        self.branches = {j: Arrow("D", "D", branch) for j, branch in enumerate(maps, 1)}
        require(len(set(digits)) == len(digits), "a digit is repeated")

    def spell_digits(self, whole: bool) -> str:
        return f"{{{listing(self.keys['gaussian'], whole)}}}"

    def opening(self, whole: bool) -> str:
        """A forbidden word is shown by its digits, not by their places in the list."""
        digits = self.keys["gaussian"]
        words = listing((f"({', '.join(digits[j - 1] for j in word)})" for word in self.forbidden), whole)
        rules = words and f", with the forbidden words {words} (outermost symbol first)"
        fractions = f"complex continued fractions [0; b1, b2, ...] with all digits in {self.spell_digits(whole)}"
        return f"Let X be the set of {fractions}{rules}."
