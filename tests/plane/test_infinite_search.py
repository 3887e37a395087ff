"""The search on infinite systems in the plane. The values are from doubles, by code that shares none with hdsym."""

import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from flint import acb, arb, ctx

import hdsym
from hdsym.checker.plane.power_sums import of_quadrant, of_row
from hdsym.report.plots.plane_points import packing
from hdsym.search.plane.floats import enclosing
from hdsym.search.plane.quadrature import Scales, rules

PAGE = (Path(__file__).parents[2] / "docs" / "plane-infinite.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"(?s)```toml\n(# ([\w-]+\.toml): (\S+)\n.*?)```", PAGE)


@pytest.mark.parametrize(
    ("first", "steps"),
    [
        *((1.5 + 1j, [1]), (-30 + 2j, [1 + 0.125j]), (200 + 50j, [2])),
        *((2 + 1j, [2, -3j]), (100 + 40j, [1, 1 + 1j]), (1.5, [1 + 9j, 1 - 9j]), (50.5, [50, 1j])),
    ],
)
def test_the_weighted_points_have_the_power_sums_of_their_cone(first, steps):
    found = list(rules(first, steps, Scales(0.5, 100)))
    w, weights = np.concatenate([rule.points for rule in found]), np.concatenate([rule.weights(1.25) for rule in found])
    with ctx.workprec(64):
        table = (of_quadrant if steps[1:] else of_row)(acb(first), *map(acb, steps), arb(1.25), 3)
    for p, q in ((0, 0), (1, 0), (2, 1)):
        total = (weights * abs(w) ** -2.5 * w**-p * w.conj() ** -q).sum()
        assert total == pytest.approx(complex(table[q][p - q]), rel=1e-11, abs=0)


def test_the_smallest_disc():
    turns = np.exp(2j * np.pi * np.array([0, 1, 2, 0.4]) / 3)
    centre, radius = enclosing(1 + 2j + turns * [2, 1, 3, 1], np.array([1, 2, 0, 1.5]))
    assert (centre, radius) == (pytest.approx(1 + 2j, abs=1e-5), pytest.approx(3, abs=1e-5))


@pytest.mark.parametrize(
    ("text", "name", "value"),
    [pytest.param(*each, id=each[1], marks=[pytest.mark.slow] * ("lattice" in each[1])) for each in EXAMPLES],
)
def test_each_example_of_the_manual(text, name, value, tmp_path):
    (tmp_path / name).write_text(text, encoding="utf-8")
    result = hdsym.prove(hdsym.System.load(tmp_path / name), digits=5)
    assert result and result.lower - Fraction(1, 10**5) < Fraction(value) < result.upper
    assert name == "half-lattice.toml" or hdsym.plot(result, "discs,ratio,pressure" if "row" in name else None).axes


def test_the_even_digits_in_the_plane_agree_with_the_line():
    planar, line = (hdsym.prove(keys, digits=20) for keys in ({"maps": ["1/(z + 2n)"], "n": "1.."}, "even"))
    assert planar and line and "disc" in planar.theorem and "disc" not in line.theorem
    assert (planar.lower, planar.upper) == (line.lower, line.upper)


def test_a_turned_row_keeps_its_dimension_and_gets_a_disc():
    """These are the maps 1/(z + n + i), seen in the coordinate 3 + iz/100."""
    result = hdsym.prove({"maps": ["3 + i/(100*(100*(z - 3)/i + n + i))"], "n": "1.."}, above="0.9550")
    assert result


def test_a_bound_below_the_threshold_is_refuted():
    result = hdsym.prove({"alphabet": "m + ni", "m": "2..", "n": "3.."}, below="0.9")
    assert result.verdict == "failed" and result.lower > 1


def test_a_parabolic_generator_points_to_circles():
    with pytest.raises(hdsym.InputError, match=r"parabolic.*`circles`"):
        hdsym.prove({"generators": [[[1, 2], [0, 1]], [[1, 0], ["2i", 1]]]})


def test_the_drawn_circles_pack_the_unit_disc():
    centres, radii = map(np.array, zip(*packing(0.004), strict=True))
    gaps = abs(centres - centres[:, None]) - radii - radii[:, None] + 9 * np.eye(len(radii))
    assert gaps.min() > -1e-9 and (abs(centres) + radii).max() < 1 + 1e-9 and (radii**2).sum() > 0.96


@pytest.mark.parametrize("system", [{"apollonian": True}, {"alphabet": "1, 1+i, 1-i, 2"}])
def test_a_large_exponent_gets_small_discs(system):
    wide, steep = (hdsym.pressure(system, t, digits=3).certificate._data.upper.functions[0].pieces for t in (2, 5))
    assert len(wide) == 1 < len(steep)
    assert hdsym.prove(system, below=5)


def test_a_family_near_its_poles_gets_a_cutoff():
    result = hdsym.prove({"maps": ["1/(z + 3/5 + 2n*i)"], "n": "Z", "disc": ["5/6", 0, "5/6"]}, digits=2)
    assert result and result.certificate._data.layout.cutoff


def test_three_circles_that_touch_give_a_circle():
    """One cusp is the centre of the outer circle."""
    result = hdsym.prove({"circles": [[0, 0, 2], [0, -1, 1], [0, 1, 1]]}, digits=3)
    assert result and result.lower < 1 < result.upper and hdsym.plot(result).axes
    with pytest.raises(hdsym.InputError, match="pressure of a group with cusps"):
        hdsym.plot(result, "pressure")


def test_a_sparse_lattice_is_not_compared_with_itself():
    """Its sum is about pi * 1000^(-2t)/(2t - 2), which is 1 at t = 1.00000157."""
    result = hdsym.prove(hdsym.System(alphabet=["1000*m + 1000*n*i"], m="1..", n="Z"), digits=7)
    assert result.lower < 1.00000157 < result.upper
    assert hdsym.check(result.certificate, referee=True)
