"""Hyperbolic surfaces by their lengths and angles, restated as generators. The theorem is about those matrices."""

from hdsym.checker.constants import sign
from hdsym.inputs.formulas import constant_text
from hdsym.inputs.values import each
from hdsym.model.errors import InputError
from hdsym.model.formula import PI
from hdsym.model.grammar import parse_constant

Generators = list[list[list[str]]]


def _constants(value: object, wanted: str, lengths: int) -> list[str]:
    if isinstance(value, str):
        value = value.strip().removeprefix("[").removesuffix("]").split(";" if ";" in value else ",")
    constants = each(constant_text, value, "number", wanted)
    if len(constants) != 3:
        raise InputError(f"expected {wanted}, and found {len(constants)} numbers")
    if not all(sign(parse_constant(length)) > 0 for length in constants[:lengths]):
        raise InputError("a length must be positive; give a surface with a cusp by its `generators`")
    return constants


def _half(length: str) -> tuple[str, str]:
    half = parse_constant(length) / 2
    return f"cosh({half})", f"sinh({half})"


def funnels(value: object) -> Generators:
    """The pair of pants whose boundary geodesics have these lengths.

    A and B translate by l1 and l2 along the half-circles of radius 1 and exp(d) about 0, which are d apart. The third
    boundary is the axis of A B^-1, whose trace is 2 c1 c2 - 2 s1 s2 cosh d. That must be -2 c3.
    """
    (c1, s1), (c2, s2), (c3, _) = map(_half, _constants(value, "three lengths, such as [12, 14, 15]", 3))
    radius = f"exp(acosh(({c1}*{c2} + {c3})/({s1}*{s2})))"
    return [[[c1, s1], [s1, c1]], [[c2, f"{s2}*{radius}"], [f"{s2}/{radius}", c2]]]


def torus(value: object) -> Generators:
    """The torus with one funnel, on which two closed geodesics of these lengths cross at this angle.

    A translates along the imaginary axis, and B along the geodesic that crosses it at i. Their commutator has the
    trace 2 - 4 (s1 s2 sin(angle))², which is below -2 exactly when the end is a funnel.
    """
    first, second, angle = _constants(value, 'two lengths and an angle, such as [10, 10, "pi/2"]', 2)
    if not (sign(parse_constant(angle)) > 0 and sign(PI - parse_constant(angle)) > 0):
        raise InputError('the angle, in radians, must be above 0 and below pi; write degrees as "90°"')
    (_, s1), (c2, s2), half = _half(first), _half(second), parse_constant(first) / 2
    along, across = f"{s2}*cos({angle})", f"{s2}*sin({angle})"
    if not sign(parse_constant(f"{s1}*{across} - 1")) > 0:
        raise InputError("such a torus has a funnel only if sinh(l1/2)*sinh(l2/2)*sin(angle) > 1")
    return [[[f"exp({half})", "0"], ["0", f"exp({-half})"]], [[f"{c2} + {along}", across], [across, f"{c2} - {along}"]]]
