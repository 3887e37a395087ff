"""Parameters, symbolic digits, long ranges, matrices and the plane, against calculus and against numbers put in."""

import pytest
import sympy
from sympy import I, Matrix, Rational, Symbol, conjugate, sqrt

import hdsym
from hdsym.symbolic import derivative_polynomials, ratio_derivative, t, transfer, x, z

a, b, n, y = sympy.symbols("a b n y")
positive = Symbol("a", positive=True)
F, PLACE = 5 - x + x**2 / 3, {x: Rational(2, 7), t: Rational(5, 8)}
G, SPOT = 3 + z * conjugate(z) + I * (z - conjugate(z)), {z: Rational(1, 5) + I / 7, t: Rational(5, 8)}


def agree(one, other, place=PLACE):
    difference = (one - other).xreplace(place).replace(sympy.Sum, written_out)
    return abs(sympy.N(difference, 30, maxn=40)) < 1e-24


def written_out(term, limits):
    index, first, last = limits
    return sympy.Add(*(term.xreplace({index: sympy.Integer(k)}) for k in range(first, last + 1)))


def on_unit(*maps, **keys):
    return {"interval": [0, 1], "maps": list(maps), **keys}


def by_state(result):
    return result if isinstance(result, dict) else {"": result}


def added_up(terms, f=F):
    """L_t f and (L_t f / f)', by the formulas that Term states."""
    image = slope = 0
    for term in terms:
        weight = term.determinant**t / term.denominator ** (2 * t + term.m)
        divisor = sympy.cancel(term.map.diff(x) * term.denominator**2) if term.determinant.has(x) else 1
        image, slope = image + weight * term.p, slope + weight * term.p_hat / (divisor * term.denominator * f**2)
    return image, slope


# Each has values of the parameter on both sides of every change of sign.
FAMILIES = {
    "digit": (lambda a: [1, a], [2, 7]),
    "digits": (lambda a: [2 * a, a + 5], [1, 2]),
    "slope": (lambda a: on_unit(a * x + Rational(1, 2)), [Rational(1, 3), Rational(-1, 3)]),
    "denominator": (lambda a: on_unit(Rational(1, 2) + 1 / (x + a), x / 9), [3, -4]),
    "matrix": (lambda a: on_unit(Matrix([[1, a + 2], [2, 2 * a]])), [5, -6]),
    "quadratic": (lambda a: on_unit(Rational(1, 2) + (x + x**2) / a), [5, -5]),
    "rational": (lambda a: on_unit(Rational(1, 2) + 1 / (x**2 + x + a)), [3, -6]),
    "interval": (lambda a: {"interval": [a, a + 1], "maps": [a + (x - a + 1) ** 2 / 5]}, [0, Rational(-1, 2)]),
    "forbid": (lambda a: {"alphabet": [1, a], "forbid": [[a, a]]}, [2]),
    "transitions": (lambda a: on_unit(x / a, 1 - x / a, matrix=[[1, 1], [1, 0]]), [3]),
    "equal": (lambda a: on_unit(x / a, 1 - x / a, x / a), [3]),
}


@pytest.mark.parametrize("f", [F, 3 - x], ids=["even", "odd"])
@pytest.mark.parametrize("name", FAMILIES)
def test_a_number_may_be_put_in_before_or_after(name, f):
    system, values = FAMILIES[name]
    general = [by_state(function(system(a), f)) for function in (transfer, ratio_derivative, derivative_polynomials)]
    for value in map(sympy.S, values):
        images, slopes = (by_state(function(system(value), f)) for function in (transfer, ratio_derivative))
        assert images.keys() == general[0].keys()
        for state, image in images.items():
            assert agree(general[0][state].subs(a, value), image)
            assert agree(general[1][state].subs(a, value), slopes[state])
            terms = [
                term._make(sympy.S(part).subs(a, value) if k > 1 else part for k, part in enumerate(term))
                for term in general[2][state]
            ]
            assert all(term.denominator.subs(PLACE) > 0 and term.determinant.subs(PLACE) > 0 for term in terms)
            assert all(map(agree, added_up(terms, f), (image, slopes[state])))


def test_one_polynomial_serves_all_digits():
    (term,) = derivative_polynomials([a], F)
    assert (term.letter, term.denominator, term.determinant) == (a, a + x, 1) and term.p_hat.is_polynomial(a, x, t)
    for each in derivative_polynomials("1..20", F):
        assert sympy.expand(term.p_hat.subs(a, each.letter) - each.p_hat) == 0
    assert transfer([a], 1) == transfer(["a"], 1) == transfer(a, 1) == (a + x) ** (-2 * t)


@pytest.mark.parametrize(
    ("system", "letters"),
    [
        ("1..", "n"),
        ({"hecke": 3}, "n -n"),
        (on_unit((x + n - 1) / (n * (n - 1)), n="3.."), "n"),
        ({"hecke": a}, "n -n"),
    ],
    ids=str,
)
def test_one_polynomial_serves_a_family(system, letters):
    terms = derivative_polynomials(system, F)
    assert [str(term.letter) for term in terms] == letters.split()
    for term in terms:
        (index,) = term.letter.free_symbols
        direct, place = (
            (term.map.diff(x) ** 2) ** (t / 2) * F.subs(x, term.map),
            PLACE | {index: sympy.S(4), a: sympy.S(3)},
        )
        assert agree(added_up([term])[1], (direct / F).diff(x), place)


def test_the_index_is_the_callers():
    assert derivative_polynomials(on_unit(2 / (n + x), n="3.."), 1)[0].denominator == n + x
    assert derivative_polynomials(on_unit(2 / (n + x)), 1)[0].map == 2 / (n + x)
    assert len(derivative_polynomials("1..", n - x)[0].p.free_symbols) == 3


@pytest.mark.parametrize(
    "formula", ["(4 + x + x^2)/6", "1/(2 + x)^2", "(-x - 2)/(x^3 - x - 9)", "1 - (x + sqrt(2))^3/20"]
)
def test_a_rational_map(formula):
    system = hdsym.System(**on_unit(formula))
    (T,), terms = system.maps, derivative_polynomials(system, F)
    direct = (T.diff(x) ** 2) ** (t / 2) * F.subs(x, T)
    assert all(map(agree, added_up(terms), (direct, (direct / F).diff(x))))
    assert terms[0].p_hat.is_polynomial(x, t)


def test_assumptions_give_signs():
    assert transfer(on_unit(positive * x, 1 / (positive + x)), 1) == positive**t + (positive + x) ** (-2 * t)
    assert transfer(on_unit(a * x), 1) == abs(a) ** t
    assert transfer(on_unit(1 / (x - positive)), 1) == ((x - positive) ** 2) ** -t
    assert transfer(on_unit(1 / (x - positive - 1)), 1) == (positive + 1 - x) ** (-2 * t)


@pytest.mark.parametrize("value", [Rational(1, 3), Rational(-1, 3)])
def test_a_map_that_is_not_rational(value):
    general = ratio_derivative(on_unit(Rational(1, 2) + a * sympy.sin(x)), F)
    assert agree(general.subs(a, value), ratio_derivative(on_unit(Rational(1, 2) + value * sympy.sin(x)), F))


def test_letters_in_text_and_the_callers_symbols():
    assert transfer(on_unit("a x", "T(x) = 1 - b*x"), "a - x") == transfer(on_unit(a * x, 1 - b * x), a - x)
    assert transfer(on_unit(sympy.Lambda(y, a * y)), a - y) == transfer(on_unit(a * x), a - x).subs(x, y)
    assert transfer({"julia": "z^2 + a"}, 1) == transfer({"julia": a}, 1) == 2 * (1 / (2 * abs(sqrt(z - a)))) ** t
    assert transfer({"maps": ["a*conj(z)"]}, "z") == abs(a) ** t * a * conjugate(z)
    assert transfer([a**2, 2**a], 1) == (a**2 + x) ** (-2 * t) + (2**a + x) ** (-2 * t)
    assert transfer([1], "x", 0) == 1 / (x + 1)
    assert transfer([a], a) == a * transfer([a], 1)
    own = Symbol("x", real=True)
    assert transfer(on_unit(a * own), "1 + x").free_symbols == {a, own, t}


def test_a_parameter_in_a_family():
    assert agree(transfer({"hecke": a}, F).subs(a, 3), transfer({"hecke": 3}, F))
    general = transfer(on_unit(positive / (n + x), n="3.."), F)
    assert general.has(sympy.zeta) and agree(general.subs(positive, 2), transfer(on_unit("2/(n + x)", n="3.."), F))
    general = transfer(on_unit("1/2 + 1/(a*n + x)", n="-30..-4, 4..30"), F)
    assert agree(
        general.subs(a, -1), transfer(on_unit("1/2 + 1/(x - n)", n="-30..-4, 4..30"), F), PLACE | {t: sympy.S.One}
    )


def test_a_long_range_is_a_sum():
    def plain(digits, f=F):
        return sum((k + x) ** (-2 * t) * f.subs(x, 1 / (k + x)) for k in digits)

    place = PLACE | {t: sympy.S.One}
    assert transfer(range(1, 101), F) == transfer(list(range(1, 101)), F) == transfer("1..100", F)
    for system in ("1..100", on_unit("1/(n + x)", n="1..100")):
        image = transfer(system, F)
        assert image.has(sympy.Sum) and sympy.count_ops(image) < 100 and agree(image, plain(range(1, 101)), place)
        assert len(derivative_polynomials(system, 1)) == 100
    assert agree(ratio_derivative("3..99 step 2", F), (plain(range(3, 100, 2)) / F).diff(x), place)
    assert agree(transfer({"alphabet": "1..40", "forbid": [[2, 2]]}, F)["2"], plain({*range(1, 41)} - {2}), place)
    last = Symbol("N", integer=True)
    assert agree(transfer(sympy.Range(2, last + 1), F).subs(last, 9), plain(range(2, 10)), place)


def test_a_long_family_need_not_shrink():
    system = {"interval": [0, 1], "maps": ["(x + n)/100", "1 - x/3"], "n": "0..49"}
    image, terms = transfer(system, F), derivative_polynomials(system, F)
    assert image.has(sympy.Sum) and len(terms) == 51 and agree(image, added_up(terms)[0])


def test_a_map_in_a_long_family_counts_once():
    assert transfer(on_unit("1/(n + x)", "1/(3 + x)", n="2..21"), 1, 0) == 20


def test_a_matrix_is_a_map_or_a_generator():
    A, B = Matrix([[0, 1], [1, 1]]), sympy.ImmutableMatrix([[0, 1], [1, 2]])
    assert hdsym.prove(on_unit(A, B), digits=5).digits == "0.53128"
    assert hdsym.System(**on_unit(A, "x/3")).maps == [1 / (x + 1), x / 3]
    assert hdsym.System(intervals={"A": [0, 1]}, edges=[{"from": "A", "to": "A", "map": B}]).maps == [1 / (x + 2)]
    assert hdsym.System(maps=[Matrix([[0, 1], [1, 3 + I]]), 1 / (z + 3)]).maps[0] == 1 / (z + 3 + I)
    assert hdsym.System(maps=[Matrix([[1, 0], [0, 3]]), "(z + i)/3"]).maps[0] == z / 3
    assert hdsym.System(disc=[0, 0, 1], maps=[Matrix([[1, 0], [0, 3]])]).maps == [z / 3]
    for rows in ([[2, 1], [1, 1]], [[2, I], [1, 1]]):
        assert hdsym.System(generators=[Matrix(rows)]) == hdsym.System(generators=[rows])
    for wrong in (Matrix([[a, 0], [0, 3]]), Matrix([[x, 0], [0, 3]]), Matrix([[1, 2], [2, 4]]), sympy.eye(3)):
        with pytest.raises(hdsym.InputError):
            hdsym.System(**on_unit(wrong))
    with pytest.raises(hdsym.InputError, match="generators"):
        hdsym.prove([A, B])


def in_the_plane(maps):
    """|T'| is the length of the derivative along the real axis, for an anticonformal map too."""
    h = Symbol("h", real=True)
    return sum(abs(T.subs(z, SPOT[z] + h).diff(h).subs(h, 0)) ** t * G.subs(z, T) for T in maps)


@pytest.mark.parametrize(
    ("system", "maps"),
    [
        ([1, 1 + I, 2 - I], [1 / (z + 1), 1 / (z + 1 + I), 1 / (z + 2 - I)]),
        (
            {"disc": [0, 0, 1], "maps": ["i*z/2", "(1 + i)/(conj(z) + 3 - i)"]},
            [I * z / 2, (1 + I) / (conjugate(z) + 3 - I)],
        ),
        ({"julia": "z^2 - 3 + 2i"}, [sqrt(z + 3 - 2 * I), -sqrt(z + 3 - 2 * I)]),
        ({"julia": z**2 + a}, [sqrt(z - 2 - I), -sqrt(z - 2 - I)]),
        ({"julia": a / z**3}, [sympy.root((2 + I) / z, 3, k) for k in range(3)]),
        ({"gaussian": [a, 1]}, [1 / (z + 2 + I), 1 / (z + 1)]),
        (
            {"maps": [1 / (a * conjugate(z) + 4), conjugate(a) * z / 9]},
            [1 / ((2 + I) * conjugate(z) + 4), (2 - I) * z / 9],
        ),
    ],
    ids=["digits", "disc", "julia", "any c", "any rational map", "any digit", "any map"],
)
def test_the_plane(system, maps):
    assert agree(transfer(system, G).subs(a, 2 + I), in_the_plane(maps), SPOT)


def test_a_group_of_reflections_and_text_in_the_plane():
    system = hdsym.System(circles=[[0, 0, 1], [3, 0, 1], [1, 3, "3/2"]])
    assert agree(transfer(system, "3 + z conj(z) + i (z - conj(z))")["@1"], in_the_plane(system.maps[1:]), SPOT)
    assert transfer({"julia": "z^2 - 3", "within": "1e-9"}, 1).free_symbols == {z, t, Symbol("c")}


@pytest.mark.parametrize(
    "system",
    [
        {"alphabet": [1, 1 + I, 2 - I], "forbid": [[1, 1]]},
        {"generators": [[[0, "i"], [1, -3]], [["1+3i", "4.175-13.6i"], [1, "-4-2.5i"]]]},
        {"julia": "z^2 - 3 + 2i"},
        {"julia": "z^2/(1 + (5 + 2i)*z)"},
        {"julia": "2z^3 + 9 + 4i"},
    ],
    ids=["digits", "group", "julia", "chart", "cubic"],
)
def test_the_function_of_a_proof_in_the_plane_is_nearly_fixed(system):
    result = hdsym.prove(system, digits=3)
    f = result.certificate.test_functions("lower")
    images = transfer(result.certificate, f, result.lower)
    for function in result.certificate._data.lower.functions:
        re, im = map(Rational, function.pieces[0].centre)
        ratio = (images[function.states[0]] / f[function.states[0]]).xreplace({z: re + I * im})
        assert abs(sympy.N(ratio) - 1) < 5e-3


@pytest.mark.parametrize(
    ("function", "system", "f", "cause"),
    [
        (transfer, [-positive], 1, "positive integer"),
        (transfer, [a * x], 1, "under the key `maps`"),
        (transfer, on_unit(a * y), 1, "call the variable x"),
        (transfer, on_unit(t * x), 1, "stands for the exponent"),
        (transfer, on_unit(a * x + 0.5), 1, "float"),
        (transfer, on_unit("a*x + A"), 1, "expected"),
        (transfer, on_unit(a * x + I), 1, "must be real"),
        (transfer, {"maps": ["conj(a)*z"]}, 1, "found 'a'"),
        (transfer, {"angle": a}, 1, "takes no parameter"),
        (transfer, {"expanding": a * x * (1 - x), "interval": [0, 1]}, 1, "takes no parameter"),
        (transfer, {"alphabet": [1, a], "forbid": ["11"]}, 1, "list of the listed digits"),
        (transfer, {"maps": [a * z + conjugate(z)]}, 1, "not both"),
        (transfer, {"julia": a * z}, 1, "write a Julia set as"),
        (transfer, {"disc": [0, 0, 1], "maps": ["2*z"]}, 1, "outside the theory"),
        (transfer, {"generators": [[[2, "i"], [0, 1]]]}, 1, "pass a certificate"),
        (transfer, [1 + I], 1 + x, "variable is z"),
        (ratio_derivative, [1 + I], 1, "the plane"),
        (derivative_polynomials, [a + I], 1, "the plane"),
    ],
)
def test_refusals(function, system, f, cause):
    with pytest.raises(hdsym.InputError, match=cause):
        function(system, f)


def test_a_sum_with_a_parameter_may_diverge():
    with pytest.raises(hdsym.InputError, match="diverges"):
        transfer({"hecke": a}, 1, "1/3")
