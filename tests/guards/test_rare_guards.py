"""Guards that only a lowered limit, a spent budget or a direct call can reach."""

from fractions import Fraction

import pytest
from flint import acb, arb

from hdsym.checker import plans
from hdsym.checker.constants import sign
from hdsym.checker.evaluation import Unbounded, evaluate
from hdsym.checker.line import carried, derivative, expanding, families, family_order, smoothness, tails
from hdsym.checker.line.chebyshev import Chebyshev
from hdsym.checker.line.series import LocalMap, expand, term_series
from hdsym.checker.line.terms import BranchTerm, Ellipse, Residuals
from hdsym.checker.method import CheckOptions, Inequality
from hdsym.checker.operator import LocalOperator, Piece
from hdsym.checker.parameter.cells import cut_of, for_every_value
from hdsym.checker.plane import families as plane_families
from hdsym.checker.plane import maps as plane_maps
from hdsym.checker.plane.maps import greatest_slope, moebius_and_domain
from hdsym.checker.plane.terms import DiscTerm
from hdsym.model import limits
from hdsym.model.alphabet import NATURALS, parse_alphabet
from hdsym.model.certificate import read_certificate
from hdsym.model.errors import Failed, InputError, Undecided
from hdsym.model.families import end_of_members, tail
from hdsym.model.formula import ONE, ZERO, number
from hdsym.model.grammar import parse_family, parse_formula
from hdsym.model.ifs import IFS, Branch
from hdsym.model.inducing import InducedShift
from hdsym.model.kinds import read_description
from hdsym.model.layout import Cycle, Layout, layout_keys, read_layout
from hdsym.model.moebius import as_moebius
from hdsym.model.notation import Notation
from hdsym.model.parameter import read_parametric_system
from hdsym.model.pieces import PieceData
from hdsym.model.plane.formulas import Complex, read_complex
from hdsym.model.plane.geometry import Disc
from hdsym.model.plane.rational import parse_rational_map
from hdsym.model.polynomials import as_quotient
from hdsym.model.shift import Shift
from tests.builders import certificate, maps

UNIT = ZERO, ONE
MOVING = read_parametric_system(maps("a*x", parameter={"a": ["1/4", "1/3"]}))
CONSTANT = Piece(PieceData((Fraction(1),)), 0, 0, UNIT)


def branch(text):
    formula = parse_formula(text)
    return Branch(1, "the map", "I", "I", formula, as_moebius(formula))


def family(text="1/(n + x)", cutoff=8):
    return tail(1, "the family", parse_family(text), NATURALS, cutoff, sign)


def scheme(system, **layout):
    return read_description(system).ifs(Layout(**layout), "upper", sign)


def residuals(t=1, pressure=0):
    return Residuals([Inequality("upper", number(t), Fraction(pressure))])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: read_certificate(certificate([])), "system must be an object"),
        (lambda: scheme(maps("x/3", "x/4", forbid=["1 3"])), "symbol 3, which is not one of the system's"),
        (lambda: Shift(IFS({"I": UNIT}, (branch("x/3"),)), ["2"]), "no single branch"),
        (
            lambda: read_layout(
                {"parabolic": [{"state": "@I", "word": "1 " * 200 + "1", "cutoff": "4"}]}, layout_keys("parabolic")
            ),
            "parabolic word",
        ),
        (lambda: read_description({"blocks": ["1 " * 50_000 + "2"] * 2}), "limit of 100,000"),
        (lambda: parse_formula("sinh(" * 30 + "x" + ")" * 30), "passes the limit"),
        (lambda: parse_formula("sinh(x" + " + x" * 98 + ")"), "depth of a formula"),
        (lambda: read_complex("exp(10^6 + i)", sign), "size in bits"),
        (lambda: as_quotient(parse_formula("(x - x + 2)^33"), sign, limits.FAMILY_DEGREE), "limit of 32"),
        (lambda: smoothness.check_smooth(branch("x/3 + log(-1)"), UNIT, 1), "constant with no value"),
        (lambda: carried.local_quotient(branch("x^2 - x^2"), CONSTANT.data, CONSTANT.data), "is constant"),
        (lambda: parse_rational_map("conj(z)"), "cannot have conj"),
        (lambda: MOVING.ifs(Layout(), "upper", sign), "this is only for a system without a parameter"),
        (lambda: MOVING.pressure_phrase(Notation()), "a pressure is only"),
        (lambda: MOVING.require_line("a plot is"), "a plot is only"),
    ],
)
def test_an_error(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_members_and_powers_count_as_branches(monkeypatch):
    parabolic = Shift(scheme(maps("x/(1 + x)", "(x + 2)/3")))
    monkeypatch.setattr(limits, "BRANCHES", limits.Limit("the number of branches", 5))
    two_families = maps(*[{"map": "1/(n + x)", "n": "1..3"}] * 2)
    for call in (lambda: scheme(two_families), lambda: InducedShift(parabolic, [Cycle("@I", (1,), 8)], sign)):
        with pytest.raises(InputError, match="number of branches"):
            call()


def test_a_family_must_move_its_points():
    with pytest.raises(Failed, match="constant in x"):
        family("1/n + x - x")


def test_a_square_root_is_no_moebius_map():
    ifs = scheme({"julia": "0"})
    with pytest.raises(Undecided, match="not a Moebius map"):
        moebius_and_domain(ifs, ifs.branches[0])


def test_a_digit_at_the_cutoff_is_in_the_tail():
    digits = parse_alphabet("1..8")
    assert [end_of_members(digits, cutoff, "it") for cutoff in (8, 9, None)] == [(8, True), (9, False), (9, False)]


def test_a_slope_has_no_bound_on_a_disc_that_holds_a_pole():
    assert greatest_slope(arb(1), acb(1), acb(3), acb(0), arb(1)) == 0.25
    assert not greatest_slope(arb(1), acb(1), acb(0), acb(0), arb(3)).is_finite()
    (members,) = scheme({"apollonian": True}, cutoff=4).families[:1]
    near, wide = (plane_families.rows_of(members, Disc(Complex(ZERO), number(square)))[0] for square in (1, 400))
    assert plane_families._greatest_slope(near) < 1 and not plane_families._greatest_slope(wide).is_finite()


def test_a_word_whose_slope_is_unknown_does_not_contract(monkeypatch):
    ifs = scheme({"disc": {"centre": "0", "radius": "1"}, "moebius": ["z/2"]})
    monkeypatch.setattr(plane_maps, "greatest_slope", lambda *arguments: arb.nan())
    with pytest.raises(Undecided, match="contract on the disc"):
        plane_maps.check_contraction(ifs, Shift(ifs), Disc(Complex(ZERO), ONE), 1)


def test_a_single_value_is_no_range():
    with pytest.raises(Undecided, match="range of a is empty"):
        for_every_value("a", (ONE, ONE), lambda: None, 1)
    with pytest.raises(Undecided, match="too close"):
        cut_of((ONE, ONE))


LOGISTIC = {"interval": ["0", "1"], "expanding": "5*x*(1 - x)"}
HALVES = (("0", "0.28"), ("0.72", "1"))


@pytest.mark.parametrize(
    ("module", "budget", "call", "cause"),
    [
        (
            expanding,
            "_SEGMENTS",
            lambda: expanding.check_forward_map(scheme(LOGISTIC, partition=HALVES).forward, 1),
            "cannot show that the points",
        ),
        (
            families,
            "_BOXES",
            lambda: families.sign_for_all(
                as_quotient(parse_family("n*(x^2 - x + 1/3)"), sign, limits.FAMILY_DEGREE)[0], 4, UNIT, "it is 0", 1
            ),
            "cannot rule out",
        ),
        (
            tails,
            "_MOST_DISCS",
            lambda: tails.spare_distance(family("1/(n*(1 + 9*x))"), UNIT),
            "cannot be bounded on its domain",
        ),
    ],
)
def test_a_spent_budget_proves_nothing(module, budget, call, cause, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(Undecided, match=cause):
        patch.setattr(module, budget, 1)
        call()
    call()


def test_a_tail_needs_a_plan(monkeypatch):
    monkeypatch.setattr(plans, "fewest_terms", lambda *arguments: None)
    with pytest.raises(Undecided, match="raise its cutoff"):
        tails.plan_sum(family(), UNIT, [arb(1)], lambda distance: arb(1), 40)


def test_images_that_are_not_put_in_order_prove_nothing(monkeypatch):
    with pytest.raises(family_order.UnknownOrder, match="too near to the limit point"):
        family_order.check_tails({family(): UNIT}, {branch("x"): (-ONE, number(Fraction(1, 10**200)))})
    monkeypatch.setattr(family_order, "_is_before", lambda *arguments: False)
    with pytest.raises(family_order.UnknownOrder, match="never overlap"):
        family_order.check_tails({family(): UNIT}, {})


@pytest.mark.parametrize(
    "call",
    [
        lambda: evaluate(parse_formula("atan(x)"), [acb(arb(0, 0.25), 2)]),
        lambda: Chebyshev([arb(-2)], arb(0), arb(0)).inverse_square(),
        lambda: DiscTerm(acb(0.5), arb(1), acb(0), acb(1), False).size(arb(3), arb(1), abs),
        lambda: BranchTerm(branch("x + 9*(x - 1/2)^3"), residuals())._reach(Ellipse.around(UNIT, arb(3))),
        lambda: residuals(-1).at(LocalOperator(CONSTANT, ((branch("x^2"), CONSTANT),), "@I"), [arb(0)], 0),
        lambda: derivative._factors(carried.LocalQuotient(UNIT, (ONE, ONE), True), arb(0), arb(0.5)),
        lambda: expand(
            LocalOperator(CONSTANT, ((branch("sin(x)"), CONSTANT),), "@I"),
            UNIT,
            residuals().inequalities,
            arb(1),
            plans.Plan(CheckOptions(), 1),
        ),
    ],
)
def test_there_is_no_bound(call):
    with pytest.raises(Unbounded):
        call()


def test_a_series_has_no_bound_within_its_segment(monkeypatch):
    monkeypatch.setattr(plans, "radii_for_series", lambda size: [arb(0.5)])
    monkeypatch.setattr(plans, "fewest_terms", lambda scale, radii, *others: (radii[0], 3))
    with pytest.raises(Unbounded):
        term_series(LocalMap(arb(0), arb(0.25), arb(0.25), arb(0.5)), [arb(1)], arb(1), arb(1), 99)
