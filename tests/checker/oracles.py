"""Values by mpmath at far more precision than the balls under test, and random formulas that come with them."""

from fractions import Fraction

import mpmath

mp = mpmath.mp.clone()
mp.prec = 600


def real(value):
    value = Fraction(value)
    return mp.mpf(value.numerator) / value.denominator


def ends(ball):
    middle, radius = (mp.ldexp(*map(int, part.man_exp())) for part in (ball.mid(), ball.rad()))
    return middle - radius, middle + radius


def holds(ball, value):
    """Whether a finite ball holds the value, up to the oracle's own error."""
    low, high = ends(ball)
    slack = mp.ldexp(1 + abs(value), -500)
    return ball.is_finite() and low - slack <= value <= high + slack


_BINARY = {
    "({}) + ({})": lambda u, v: u + v,
    "({}) - ({})": lambda u, v: u - v,
    "({})*({})": lambda u, v: u * v,
    "({})/(1 + ({})^2)": lambda u, v: u / (1 + v * v),
    "(2 + sin({}))^cos({})": lambda u, v: (2 + mp.sin(u)) ** mp.cos(v),
}
_UNARY = {
    "-({})": lambda u: -u,
    "exp(sin({}))": lambda u: mp.exp(mp.sin(u)),
    "log(2 + cos({}))": lambda u: mp.log(2 + mp.cos(u)),
    "tan(sin({}))": lambda u: mp.tan(mp.sin(u)),
    "sqrt(1 + ({})^2)": lambda u: mp.sqrt(1 + u * u),
    "({})^3": lambda u: u**3,
    "(3 + cos({}))^-2": lambda u: (3 + mp.cos(u)) ** -2,
    "(1 + ({})^2)^(-2/3)": lambda u: (1 + u * u) ** real("-2/3"),
}


def random_formula(generator, depth, with_x=True):
    """The text of a formula that is analytic on the real line, and the same thing as a Python function."""
    if depth == 0:
        value = Fraction(generator.randint(1, 9), generator.randint(1, 9))
        atoms = [(str(value), lambda x: real(value)), ("pi", lambda x: +mp.pi)]
        return generator.choice(atoms + [("x", lambda x: x)] * 3 * with_x)
    pattern, operation = generator.choice([*_BINARY.items(), *_UNARY.items()])
    parts = [random_formula(generator, depth - 1, with_x) for _ in range(pattern.count("{}"))]
    return pattern.format(*(text for text, _ in parts)), lambda x: operation(*(f(x) for _, f in parts))
