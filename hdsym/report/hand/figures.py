"""Numbers as they are printed: short, and rounded to the side that the caller names."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from hdsym.checker import balls
from hdsym.checker.constants import enclose
from hdsym.model.errors import InputError
from hdsym.model.formula import Formula
from hdsym.model.numbers import decimal_places, leading_place, rational_text, round_down, round_up
from hdsym.report.hand.markup import Text, say
from hdsym.report.latex import digits_latex, formula_latex

PRECISION = 192
_SHORT = 12  # Characters of a constant that fits in a table.


class NoHandProof(InputError):
    """The certificate is valid, but no short argument was found for it."""


def too_fine(reason: str) -> NoHandProof:
    return NoHandProof(
        f"this certificate is valid, but too fine for a hand proof: {reason}. "
        "`hdsym table` prints it as an appendix; for a proof by hand, choose a bound farther from the dimension "
        "and run `hdsym prove SYSTEM --above T --elementary` (or --below)"
    )


def wrong_kind(reason: str) -> NoHandProof:
    return NoHandProof(
        f"this certificate is valid, but has no hand proof: {reason}. "
        "`hdsym table` prints it as an appendix, and `hdsym referee` checks it a second time"
    )


def _exact(value: arb | Formula) -> Fraction | None:
    return value.value if isinstance(value, Formula) else None


def below(value: arb | Formula, digits: int = 3) -> Fraction:
    """A number that is at most the value: the value itself if that is short, or that many leading digits."""
    exact = _exact(value)
    if exact is not None and len(rational_text(abs(exact))) <= max(digits + 2, 5):
        return exact
    bound = exact if exact is not None else balls.lower(enclose(value) if isinstance(value, Formula) else value)
    return round_down(bound, leading_place(bound) + digits - 1)


def above(value: arb | Formula, digits: int = 3) -> Fraction:
    return -below(-value, digits)


def rounded_outward(value: Formula, places: int) -> tuple[Fraction, Fraction]:
    if value.value is not None:
        return round_down(value.value, places), round_up(value.value, places)
    around = enclose(value)
    return round_down(balls.lower(around), places), round_up(balls.upper(around), places)


def is_short(value: Formula) -> bool:
    text = str(value) if value.size < _SHORT else ""
    return 0 < len(text) <= _SHORT and "tan" not in text


def figure(value: Fraction) -> Text:
    """Exactly, as a decimal if there is one."""
    text = rational_text(value, scientific=leading_place(value) > 5)
    return Text(text, digits_latex(text))


def formula(value: Formula, built_up: bool = False) -> Text:
    return Text(str(value), formula_latex(value, display=built_up))


def interval(low: Text, high: Text) -> Text:
    return say("[#low, #high]", low=low, high=high)


def combination(terms: Sequence[tuple[Fraction, Text]]) -> Text:
    """Σ coefficient·factor, with the signs and the coefficients 0 and 1 treated as by hand."""
    total, in_fractions = Text(), any(decimal_places(value) is None for value, _ in terms)
    for value, factor in terms:
        if value == 0:
            continue
        size = figure(abs(value))
        if in_fractions and value.denominator > 1:
            size = Text(str(abs(value)), rf"\tfrac{{{abs(value.numerator)}}}{{{value.denominator}}}")
        term = size if not factor else factor if abs(value) == 1 else size + Text("*", "") + factor
        total += say((" - " if total else "-") if value < 0 else " + " if total else "") + term
    return total or say("0")


def power(base: str, exponent: int) -> Text:
    if exponent < 2:
        return say(base * exponent)
    return Text(f"{base}^{exponent}", f"{base}^{{{exponent}}}")


def polynomial(coefficients: Sequence[Fraction], variable: str) -> Text:
    return combination([(value, power(variable, k)) for k, value in enumerate(coefficients)])


def primed(name: Text, order: int) -> Text:
    """The derivative of that order."""
    return name + (say("'" * order) if order <= 3 else Text(f"^({order})", f"^{{({order})}}"))
