"""The search in the plane, against closed forms, the line, and changes of coordinate."""

import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

import hdsym
from tests.inputs.reading import parse_system
from tests.plane import systems

PAGE = (Path(__file__).parents[2] / "docs" / "plane.md").read_text(encoding="utf-8")


def agree(digits, *systems):
    results = [hdsym.prove(system, digits=digits) for system in systems]
    assert all(results), [result.reason for result in results]
    assert max(result.lower for result in results) < min(result.upper for result in results)
    return results


def test_a_real_julia_set_agrees_with_the_line():
    agree(20, {"julia": "z^2 - 5"}, {"interval": [-3, 3], "maps": ["-sqrt(x + 5)", "sqrt(x + 5)"]})


def test_a_quadratic_agrees_with_its_moebius_conjugates():
    """The last two need a chart: ∞ is in the Julia set of one, and in the basin of a finite point for the other."""
    conjugates = (
        "z^2 + (5 + 2i)*z",
        systems.THROUGH_INFINITY["julia"],
        "(z^2 + (5 + 2i)*z*(1 - z))/(1 + (3 + 2i)*z*(1 - z))",
    )
    with pytest.warns(UserWarning, match="affinely conjugate"):
        results = agree(20, *({"julia": text} for text in conjugates))
    assert [bool(result.certificate._data.layout.chart) for result in results] == [False, True, True]


def test_an_iterate_has_the_julia_set_of_its_map():
    agree(10, systems.CANTOR, {"julia": "(z^2 - 3 + 2i)^2 - 3 + 2i"})


@pytest.mark.parametrize("julia", ["z - (z^2 - 1)/(2z)", "z*(z - i/3)/(1 + i*z/3)", "1/z^3"])
def test_a_line_or_a_circle_has_dimension_1(julia):
    """Newton's method for a square root, a Blaschke product, and a map that swaps 0 and ∞."""
    result = hdsym.prove({"julia": julia}, digits=3)
    assert result.lower < 1 < result.upper


def test_a_disc_of_values_is_bounded_nearly_as_sharply_as_it_allows():
    """Against points of its circle, near where the dimension is least and greatest."""
    whole = hdsym.prove({"julia": "z^2 - 5 + i", "within": "1e-4"})
    low, high = (hdsym.prove({"julia": f"z^2 - 5 + i {s} (24 - 7i)/250000"}, digits=9) for s in "-+")
    assert whole.lower < low.lower and high.upper < whole.upper
    assert whole.upper - whole.lower < (high.upper - low.lower) * Fraction(5, 4)


@pytest.mark.slow
def test_a_disc_of_values_pays_the_mean_loss_and_not_the_worst():
    result = hdsym.prove({"julia": "z^2 - 1", "within": "1e-3"})
    assert (
        Fraction("1.268") < result.lower < Fraction("1.26823") < Fraction("1.26848") < result.upper < Fraction("1.2687")
    )


@pytest.mark.slow
def test_a_disc_about_the_circle_keeps_five_digits():
    result = hdsym.prove({"julia": "z^2", "within": "1e-3"})
    assert 1 - Fraction(2, 10**5) < result.lower < 1 < result.upper < 1 + Fraction(2, 10**5)


@pytest.mark.parametrize(
    ("within", "goal"), [("1e-4", {"digits": 8}), ("1e-4", {"above": "0.480343"}), ("4", {}), ("2", {})]
)
def test_a_radius_that_is_the_obstacle_is_named(within, goal):
    result = hdsym.prove({"julia": "z^2 - 5 + i", "within": within}, **goal)
    assert result.verdict == "undecided" and "radius of the disc of values of c is the obstacle" in result.reason


@pytest.mark.slow
def test_a_weakly_repelling_point_takes_few_discs():
    result = hdsym.prove({"julia": "z^2 + 0.26"}, above="1.33")
    assert len(result.certificate._data.lower.functions[0].pieces) < 1500


def test_a_set_far_from_0_agrees_with_its_translate():
    agree(6, {"julia": "1/z^2 + 2"}, {"julia": "1/(z - 1e7)^2 + 2 + 1e7"})


def test_a_huge_c_has_the_dimension_of_its_linear_model():
    result = hdsym.prove({"julia": "z^2 + 1e100"}, digits=6)
    assert result.lower < float(mpmath.log(2) / mpmath.log(2e50)) < result.upper


@pytest.mark.parametrize("digits", [3, 15])
def test_a_critical_point_that_is_lost_in_cancellation_raises_nothing(digits):
    assert hdsym.prove({"julia": "(z - 1e9)^3 + 1e9 + 9"}, digits=digits).verdict == "undecided"


def test_too_many_discs_are_blamed_on_a_critical_orbit(monkeypatch):
    monkeypatch.setattr("hdsym.search.plane.cover._MOST_TERMS", 100)
    reason = hdsym.prove({"julia": "z^2 - 1"}).reason
    assert "critical point 0 takes about 3 steps" in reason and "--effort" in reason


@pytest.mark.slow
def test_a_few_discs_that_outgrow_do_not_shrink_all_the_others():
    result = hdsym.prove({"julia": "z^2 + 0.28227 + 0.53006i"}, above="1.2")
    assert len(result.certificate._data.lower.functions[0].pieces) < 700


def test_a_disc_of_values_may_lose_nothing():
    result = hdsym.pressure({"julia": "z^2 - 6", "within": "1e-3"}, 0, digits=3)
    assert result.lower < float(mpmath.log(2)) < result.upper


def test_three_circles_agree_with_the_line():
    """Circles with the same inversive distances: these are orthogonal to the real line."""
    plane = [[0, 0, 1], [3, 0, 1], [1, 3, "3/2"]]
    # (d² − r² − r'²)/2rr' is 9/4 and 13/4 for the third circle. On the line that needs x = 3/2 − r/3, and this r.
    r = "(3*sqrt(1249) - 99)/32"
    agree(20, {"circles": plane}, {"circles": [[0, 0, 1], [3, 0, 1], [f"3/2 - ({r})/3", 0, r]]})


def test_similarities_satisfy_morans_equation():
    result = hdsym.prove(systems.SIMILARITIES, digits=60)
    with mpmath.workdps(80):
        root = Fraction(str(mpmath.findroot(lambda t: 2 * 2**-t + 4**-t - 1, 1.2)))
    assert result.lower < root < result.upper


def test_turning_the_plane_keeps_the_dimension():
    """Under z ↦ iz + 1, with forbidden words, whose direction matters."""
    turned = ["i*(conj(z)*i - i + 2i)/(conj(z)*i - i + 4 + i) + 1", "i*(z - 1 - 3)/((z - 1)/i + 5 - i) + 1"]
    turned.append("i*((1+i)*(conj(z)*i - i)/7 + 1/2 - i/2) + 1")
    agree(8, systems.MIXED | {"forbid": [[1, 2]]}, {"disc": [1, 0, 1], "maps": turned, "forbid": [[1, 2]]})


def test_a_reflection_group_agrees_with_its_subgroup_of_index_two():
    def product(a, r, b, s):
        return [
            [
                f"({a})*conj({b}) + {r}^2 - ({a})*conj({a})",
                f"({a})*({s}^2 - ({b})*conj({b})) - ({r}^2 - ({a})*conj({a}))*({b})",
            ],
            [f"conj({b}) - conj({a})", f"{s}^2 - ({b})*conj({b}) + conj({a})*({b})"],
        ]

    others = [("3", "1"), ("1 + 3i", "(3/2)"), ("4 + 5i/2", "(3/4)")]
    (result, _) = agree(6, systems.FOUR_CIRCLES, {"generators": [product("0", "1", *circle) for circle in others]})
    assert result.digits.startswith("0.52333")


def test_an_outer_circle_agrees_with_its_image_under_an_inversion():
    """1/z̄ sends the circle (a, r) to (a, r)/(|a|² − r²). The origin is inside only the outer circle."""
    circles = [list(map(Fraction, circle)) for circle in systems.OUTER["circles"]]
    images = [[x / k, y / k, r / abs(k)] for x, y, r in circles for k in [x * x + y * y - r * r]]
    agree(8, systems.OUTER, {"circles": images})


def test_other_generators_of_a_group_give_the_same_dimension():
    shorter = {"generators": [systems.TANGLED["generators"][0], [[5, "4+i"], ["4-i/2", 5]]]}
    tangled, plain = agree(3, systems.TANGLED, shorter)
    assert tangled.certificate._data.layout.moves and plain.certificate._data.layout.chart


def test_the_pressure_at_zero_counts_words():
    result = hdsym.pressure(systems.CANTOR, 0, digits=15)
    assert result.lower < Fraction("0.69314718055994530942") < result.upper


def test_a_disc_of_parameters_gets_the_digits_that_it_allows():
    system = systems.CANTOR | {"within": "1e-9"}
    result = hdsym.prove(system)
    assert result.upper - result.lower <= Fraction(1, 10**5) and "is hyperbolic" in result.theorem
    assert "make the disc smaller" in hdsym.prove(system, digits=12).reason


def test_a_false_comparison_fails_with_the_opposite_proof():
    result = hdsym.prove(systems.SKEW, above="0.88")
    assert result.verdict == "failed" and result.upper == Fraction("0.88")


def test_overlapping_maps_get_only_an_upper_bound():
    segment = {"disc": systems.UNIT, "maps": ["z/2 + 1/2", "z/2", "z/2 - 1/2"]}
    with pytest.raises(hdsym.InputError, match=r"overlap.*--below 1\.58496"):
        hdsym.prove(segment, digits=3)
    assert hdsym.prove(segment, below="1.585")


@pytest.mark.parametrize(
    ("system", "reason"),
    [
        ({"julia": "z^2 + 1/4"}, "seems not to be hyperbolic"),
        ({"julia": "z^2 + i"}, "critical point 0 lands on a repelling cycle"),
        ({"julia": "z - (z^3 - 1)/(3z^2)"}, "critical point 0 lands on a repelling fixed point"),
        ({"julia": "z^3 - 2z^2 + z"}, "critical point 1 does not settle"),
        ({"julia": "1 - 2/z^2"}, "lands on a repelling fixed point"),
        ({"disc": ["1/2", 0, "1/2"], "maps": ["z/(z + 1)", "1/(z + 1 + i)"]}, "parabolic"),
    ],
)
def test_what_is_not_hyperbolic_is_undecided(system, reason):
    result = hdsym.prove(system, digits=3)
    assert result.verdict == "undecided" and reason in result.reason


@pytest.mark.parametrize(
    ("system", "options", "reason"),
    [
        ({"circles": [[0, 0, 1], [0, 1, 1], [5, 5, 1]]}, {}, "1 and 2 cross"),
        ({"generators": [[[1, "i"], [0, 1]], [[9, 1], [1, 1]]]}, {}, "parabolic"),
        ({"disc": systems.UNIT, "maps": ["z/2 + i", "z/3"]}, {}, "does not map the disc into itself"),
        (systems.SKEW, {"domain": [0, 1]}, "for the line"),
        (systems.SKEW, {"method": "derivative"}, "method nodes"),
    ],
)
def test_a_system_outside_the_theory_is_refused(system, options, reason):
    with pytest.raises(hdsym.InputError, match=reason):
        hdsym.prove(system, digits=3, **options)


@pytest.mark.parametrize(("block", "stated"), re.findall(r"(?s)```toml\n(# [\w-]+\.toml: ([0-9.]+).*?)```", PAGE))
def test_each_file_of_the_manual_gives_what_its_first_line_says(block, stated):
    result = hdsym.prove(parse_system(block, ".toml"), digits=7)
    assert Fraction(stated) <= result.lower < result.upper <= Fraction(stated) + Fraction(1, 10**5)


def test_the_python_of_the_manual_runs():
    names = {}
    exec(re.search("(?s)```python\n(.*?)```", PAGE)[1], names)  # noqa: S102
    assert names["result"] and names["f"].free_symbols == {names["z"]}


def test_a_proof_on_the_line_loads_nothing_of_the_plane():
    code = "import hdsym, sys; hdsym.prove([1, 2], digits=3); print([name for name in sys.modules if 'plane.' in name])"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"


def test_constant_eigenfunctions_keep_a_low_degree_at_many_digits():
    """Rounding errors in the higher terms must not be taken for a series that falls slowly."""
    result = hdsym.prove(systems.WIDE | {"forbid": [[1, 2], [3, 3, 1]]}, digits=50)
    assert {len(piece.coefficients[0]) for f in result.certificate._data.lower.functions for piece in f.pieces} == {1}


@pytest.mark.slow
def test_a_disc_of_parameters_gets_fewer_digits_if_its_first_estimate_fails():
    assert hdsym.prove({"julia": "z^2 + i/4", "within": "1e-7"}).digits.startswith("1.0")
