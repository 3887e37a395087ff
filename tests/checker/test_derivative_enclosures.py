"""The enclosures of the method `derivative` hold sympy's own expressions for L_t f / f and its derivative."""

from fractions import Fraction
from functools import cache

import mpmath
import pytest
import sympy
from flint import arb, ctx

import hdsym
from hdsym.checker import plans
from hdsym.checker.line.derivative import carried_shares
from hdsym.checker.line.partition import Graphs, PrintedSegment, partition
from hdsym.checker.line.terms import Residuals
from hdsym.checker.method import CheckOptions, Inequality
from hdsym.checker.proof import verify
from hdsym.model.grammar import parse_constant
from hdsym.symbolic import ratio_derivative, transfer, x
from hdsym.symbolic.carrying import with_derivatives
from tests.checker.oracles import ends, mp, real

F, T = 5 - 2 * x + x**2 - x**3 / 4, "0.55"
# Each with the side on which T bounds the dimension.
SYSTEMS = {
    "Möbius": ({"interval": [0, 1], "maps": ["1/(3 + x)", "(x + 9)/(pi - x + 8)", "-1/(-x - 7)"]}, "upper"),
    "steep": ({"alphabet": [1, 2, 3, 4, 5, 6]}, "lower"),
    "rational": ({"interval": [0, 1], "maps": ["(x + x^2)/9", "1 - sqrt(2)/(9 + x + x^3)"]}, "upper"),
    "nonlinear": ({"interval": [0, 1], "maps": ["sin(x)/9", "1 - exp(x)/9"]}, "upper"),
    "roots": ({"interval": [-1, 1], "maps": ["(x - sqrt(8 + x^2))/8", "(x + sqrt(8 + x^2))/8"]}, "upper"),
    "not analytic": ({"interval": [0, 1], "maps": ["(x + x^(3/2))/16", "(x + 7)/8"]}, "upper"),
    "progression": ({"alphabet": "2 mod 3"}, "lower"),
    "Hecke": ({"hecke": "3"}, "lower"),
}


@cache
def case(name, is_carried):
    """The local operator, its residuals, and r − 1 and dr/dx as functions."""
    system, side = SYSTEMS[name]
    certificate = hdsym.Certificate.by_hand(**system, **{side: {"t": T, "f": F}})
    data = certificate._data
    if is_carried:
        data = with_derivatives(data)
    ((local, _),) = verify(data, CheckOptions()).margins[side]
    expressions = transfer(certificate, F, T) / F - 1, ratio_derivative(certificate, F, T)
    functions = [sympy.lambdify(x, expression, "mpmath") for expression in expressions]
    return local, Residuals([Inequality(side, parse_constant(T))]), *functions


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(45):
        yield


def at(function, local, position):
    low, high = (end.value for end in local.piece.domain)
    point = low + (high - low) * position
    return mp.mpf(function(mpmath.mpf(point.numerator) / point.denominator))


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize(("bits", "tolerance", "is_carried"), [(128, 1e-25, False), (24, 0.05, True), (64, 1e9, True)])
def test_an_expansion_holds_the_derivative(name, bits, tolerance, is_carried, monkeypatch):
    """At the coarse tolerances, only the error terms save it. At the fine one it must be narrow."""
    local, residuals, _, slope = case(name, is_carried)
    monkeypatch.setattr(plans, "tolerance_for_slopes", lambda tolerance, length: tolerance)
    monkeypatch.setattr(plans, "bits_for_slopes", lambda *arguments: bits)
    length = real(local.piece.domain[1].value - local.piece.domain[0].value)
    with ctx.workprec(bits):
        segment = PrintedSegment(local, residuals, plans.Plan(CheckOptions(), 1), 2, 2)
        _, series = segment.f_and_numerators(arb(tolerance))
    numerator = series.at_nodes(n := 256)[0]
    for i, v in ((0, 1), (n // 2, 0), (n, -1)):
        position = Fraction(5 + v, 8)
        truth = at(slope, local, position) * length / 8 * at(sympy.lambdify(x, F, "mpmath"), local, position) ** 2
        low, high = ends(numerator[i])
        assert low <= truth <= high and (tolerance > 1e-9 or high - low < 1e-15)


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_partition_holds_the_ratio_and_its_derivative(name):
    local, residuals, margin, slope = case(name, True)
    steps, reached = partition(local, residuals.inequalities, 1), 0
    length = real(local.piece.domain[1].value - local.piece.domain[0].value)
    for step in steps:
        assert step.centre - step.half == reached
        reached = step.centre + step.half
        low, high = ends(step.margins[0])
        for position in [step.centre] if step.drifts else [step.centre - step.half, step.centre, reached]:
            assert low - 1e-40 <= at(margin, local, position) <= high + 1e-40
        for k in range(-2, 3) if step.drifts else ():
            size = abs(at(slope, local, step.centre + step.half * k / 2)) * length * real(step.half)
            assert size <= ends(step.drifts[0])[1]
    assert reached == 1 and (name == "not analytic") == any(step.drifts is None for step in steps)


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_margins_hold_the_ratio_closely(name):
    local, _, margin, _ = case(name, False)
    system, side = SYSTEMS[name]
    result = hdsym.check(hdsym.Certificate.by_hand(**system, **{side: {"t": T, "f": F}}), method="derivative")
    samples = [at(margin, local, Fraction(k, 8)) for k in range(9)]
    low, high = map(real, result.margins[side])
    assert low <= min(samples) and max(samples) <= high
    assert high - low < max(samples) - min(samples) + max(map(abs, samples)) / 2


def test_the_stated_error_covers_a_polynomial_that_is_off_by_all_of_it():
    """Every number is moved the same way, and the domain reaches far beyond |u| = 1."""
    piece = {"coefficients": [5, "-1/8"], "centre": "1/2", "radius": "1/8"}
    certificate = hdsym.Certificate.by_hand(alphabet=[3, 4], upper={"t": T, "f": [piece]})
    data = with_derivatives(certificate._data)
    (function,) = data.upper.functions
    moved = tuple(
        each._replace(coefficients=tuple((a + 1, b + 1) for a, b in each.coefficients), error=each.error + 1)
        for each in function.pieces[0].derivatives
    )
    function = function._replace(pieces=(function.pieces[0]._replace(derivatives=moved),))
    expansions = []
    for each in data, data._replace(upper=data.upper._replace(functions=(function,))):
        ((local, _),) = verify(each, CheckOptions()).margins["upper"]
        terms = [(T, to, p) for (T, to), p in zip(local.terms, local.piece.data.derivatives, strict=True)]
        inequality = Inequality("upper", parse_constant(T))
        expansions += carried_shares(local.piece, terms, local.piece.domain, [inequality], arb(1e-9))
    right, wrong = (2 * sum(each.halves) - each.halves[0] for each in expansions)
    assert expansions[1].error / 6 < abs(right - wrong) < expansions[1].error


@pytest.mark.parametrize("index", range(8))
def test_a_half_looks_at_every_node_that_borders_it(index):
    local, residuals, _, _ = case("Möbius", False)
    segment = PrintedSegment(local, residuals, plans.Plan(CheckOptions(), 1), index, 3)
    nodes = [arb(2) + (arb(i) / 32).cos_pi() for i in range(33)]  # f = 2 + v and N = 2 + v.
    floor, [drift] = segment.drifts(Graphs(0, nodes, [nodes]))
    assert 0.85 + index / 4 < floor <= 1 + index / 4 and drift * floor**2 * 8 > 1.2499 + index / 4
