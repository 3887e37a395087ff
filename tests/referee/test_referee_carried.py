"""The referee confirms carried derivative polynomials. The exact ones here come from sympy, by differentiating."""

import random
from functools import cache

import pytest
import sympy
from gmpy2 import mpq
from sympy import Rational

from tests import builders
from tests.referee.names import referee

u, x = sympy.symbols("u x")
F, CENTRE, RADIUS = ["8", "-2/7", "0.01", "0"], Rational(1, 3), Rational(3, 4)
MAPS = {"1/(2 + x)": 2, "(x + 3)/(x + 4)": 4, "1/2 - 1/(x + 5)/3": 5, "x/9": None, "1/(pi + x)": sympy.pi}


@cache
def exact(formula):
    """(A_k, B_k), from the derivative of the term over f, which is |T'|^t (A + Bt)/(bottom^(m + 1) f^2)."""
    f, m = sum(Rational(a) * u**k for k, a in enumerate(F)), len(F) - 1
    image = ((sympy.sympify(formula).subs("x", x) - CENTRE) / RADIUS).subs(x, CENTRE + RADIUS * u)
    bottom = 1 + RADIUS * u / (CENTRE + MAPS[formula]) if MAPS[formula] else sympy.S.One
    ratio, scale = f.subs(u, image) / f, bottom ** (m + 1) * f**2
    parts = ratio.diff(u) * scale, -2 * bottom.diff(u) / bottom * ratio * scale
    a, b = (sympy.Poly(sympy.cancel(sympy.together(part)), u) for part in parts)
    return [(a.nth(k), b.nth(k)) for k in range(2 * m + 1)]


def carrying(formula="1/(2 + x)", pairs=None, copies=1, centre=CENTRE, **keys):
    pairs = [[str(a) for a in pair] for pair in (exact(formula) if pairs is None else pairs)]
    item = {"branch": "1", "function": "1", "piece": "1", "coefficients": pairs, **keys}
    piece = builders.piece(*F, centre=str(centre), radius=str(RADIUS), derivatives=[item] * copies)
    return builders.certificate(builders.maps(formula), upper=builders.bound("1", builders.function(piece)))


def rounded(formula):
    return [[Rational(round((a * 10**30).n(60)), 10**30) for a in pair] for pair in exact(formula)]


def changed(pairs, k, change):
    return [[a + change * int(2 * i + j == k) for j, a in enumerate(pair)] for i, pair in enumerate(pairs)]


@pytest.mark.parametrize("formula", list(MAPS)[:4])
def test_exact_polynomials_bear_no_change(formula, examine):
    assert examine(carrying(formula))["verdict"] == "proved"
    rng = random.Random(1)
    for k in range(14):
        change = rng.choice([1, Rational(-1, 700), Rational(1, 10**300)])
        assert "stated error" in examine(carrying(formula, changed(exact(formula), k, change)))["reason"]


@pytest.mark.parametrize("formula", ["1/(2 + x)", "1/(pi + x)"])
def test_rounded_polynomials_bear_only_their_error(formula, examine):
    assert examine(carrying(formula, rounded(formula), error="0.51e-30"))["verdict"] == "proved"
    assert examine(carrying(formula, rounded(formula)))["verdict"] == "failed"
    for k in range(14):
        pairs = changed(rounded(formula), k, Rational(102 * (-1) ** k, 10**32))
        assert examine(carrying(formula, pairs, error="0.51e-30"))["verdict"] == "failed"


def test_missing_coefficients_are_zeros(examine):
    assert examine(carrying(pairs=exact("1/(2 + x)")[:6]))["verdict"] == "proved"
    assert examine(carrying(pairs=exact("1/(2 + x)")[:3]))["verdict"] == "failed"


def test_an_irrational_polynomial_is_never_exact(examine):
    close = [[Rational(round((a * 10**400).n(450)), 10**400) for a in pair] for pair in exact("1/(pi + x)")]
    assert examine(carrying("1/(pi + x)", close))["verdict"] == "undecided"


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"function": "2"}, "does not exist"),
        ({"piece": "2"}, "does not exist"),
        ({"branch": "2"}, "single Moebius branch"),
        ({"formula": "x^2/9 + x/9", "pairs": [[0, 0]]}, "single Moebius branch"),
        ({"formula": "x/9 + 1/(x + 9)", "pairs": [[0, 0]]}, "single Moebius branch"),
        ({"formula": "(x + 1)*(x + 1)/9", "pairs": [[0, 0]]}, "single Moebius branch"),
        ({"pairs": [[0, 0]] * 8, "error": "1000"}, "more than 7 pairs"),
        ({"pairs": [[0, 0, 0]]}, "a pair of coefficients"),
        ({"copies": 2}, "twice"),
        ({"copies": 0}, "must be a list"),
        ({"error": "-1"}, "negative"),
        ({"centre": -2}, "pole"),
    ],
)
def test_errors(keys, reason, examine):
    result = examine(carrying(**keys))
    assert result["verdict"] == "error" and reason in result["reason"]


def test_a_tail_carries_nothing(examine):
    certificate = {**carrying(branch="4", error="1000"), "system": {"alphabet": "4.."}, "layout": {"cutoff": "4"}}
    assert "single Moebius branch" in examine(certificate)["reason"]


@pytest.mark.parametrize(
    ("name", "size"), [("terms of the carried polynomials", 6), ("digits in all coefficients", 20)]
)
def test_limits(name, size, examine, monkeypatch):
    monkeypatch.setitem(referee.LIMITS, name, size)
    assert name in examine(carrying())["reason"]


@pytest.mark.parametrize(("size", "error"), [(3000, 0), (50_000, mpq(1, 10**20_000))], ids=["exact", "rounded"])
def test_a_polynomial_that_is_too_large_is_not_computed(size, error, monkeypatch):
    monkeypatch.setattr(referee, "derivative_polynomial", None)
    line = (mpq(1, 3**400),) * 2
    with pytest.raises(referee.Stop, match=f"{'polynomial' if error else 'denominator'} is too large"):
        referee.check_carried(referee.Carried((mpq(1),), (mpq(1),) * size, line, line, error, ((mpq(0), mpq(0)),)))


@pytest.mark.parametrize("formula", ["x/3 + x^2/10", "1 - 1/(3 + x + x^2)", "x/9 + 1/(x + 9)", "(x + 2)^-2"])
def test_the_polynomial_of_a_rational_map_bears_no_change(formula, examine):
    f, m, t = sum(Rational(a) * u**k for k, a in enumerate(F)), len(F) - 1, sympy.Symbol("t")
    image = ((sympy.sympify(formula) - CENTRE) / RADIUS).subs(x, CENTRE + RADIUS * u)
    top, bottom = (sympy.Poly(part, u, t, domain="QQ") for part in sympy.fraction(sympy.cancel(image)))
    field, v, s = sympy.field("u t", sympy.QQ)
    image, own = field(top.as_expr()) / field(bottom.as_expr()), field(f)
    ratio = sum((field(Rational(a)) * image**k for k, a in enumerate(F)), field(0)) / own
    slope, bottom = image.diff(v), field(bottom.as_expr() / bottom.nth(0, 0))
    truth = (ratio.diff(v) * slope + s * slope.diff(v) * ratio) * bottom ** (m + 3) * own**2
    truth = sympy.Poly(truth.as_expr(), u, t)
    pairs = [(truth.nth(k, 0), truth.nth(k, 1)) for k in range(truth.degree(u) + 1)]

    def verdict(pairs, **keys):
        return examine(carrying(formula, pairs, rational=True, **keys) | {"version": "3"})["verdict"]

    assert verdict(pairs) == "proved"
    for k in range(0, 2 * len(pairs), 3):
        assert verdict(changed(pairs, k, Rational(1, 10**300))) == "failed"
        assert verdict(changed(pairs, k, Rational(99, 10**32)), error="1e-30") == "proved"
        assert verdict(changed(pairs, k, Rational(101, 10**32)), error="1e-30") == "failed"


def test_a_constant_is_no_rational_branch(examine):
    result = examine(carrying("1/2 + 0*x^2", [["0", "0"]], rational=True) | {"version": "3"})
    assert result["verdict"] == "error" and "the branch is constant" in result["reason"]
