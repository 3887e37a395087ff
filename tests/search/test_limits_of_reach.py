"""Pressures for pictures, and systems at the edge of what the search can do."""

from fractions import Fraction

import pytest

import hdsym
from hdsym.checker.proof import establish
from hdsym.search.components import rough_pressures
from hdsym.search.layouts import choose_layout
from hdsym.search.options import SearchOptions
from hdsym.search.plane.solver import DiscSolver


def established(**keys):
    description = hdsym.System(**keys)._description
    return establish(description, choose_layout(description, SearchOptions()), "upper")


@pytest.mark.parametrize(
    "keys",
    [
        {"alphabet": "1..3", "forbid": ["12", "13"]},
        {"alphabet": "even"},
        {"angle": "2*pi/3 - 1/100"},
        {"interval": [0, 1], "maps": ["x/(1 + x)", "(x + 2)/3"]},
        {"alphabet": "1+i, 1-i, 2"},
    ],
)
def test_rough_pressures_are_near_the_proved_ones(keys):
    rough = rough_pressures(established(**keys), [0.625, 1.5])
    proved = [float(hdsym.pressure(keys, t, digits=4).lower) for t in ("0.625", "1.5")]
    assert rough == pytest.approx(proved, abs=0.01)


def test_many_discs_are_preconditioned_to_the_same_answer(monkeypatch):
    plain = hdsym.prove({"julia": "z^2 - 6"}, digits=16)
    for module in ("newton", "solver"):
        monkeypatch.setattr(f"hdsym.search.plane.{module}.MANY_PIECES", 0)
    reports = []
    other = hdsym.prove({"julia": "z^2 - 6"}, digits=16, progress=lambda *report: reports.append(report))
    assert other and (other.lower, other.upper) == (plain.lower, plain.upper)
    assert len({done for stage, done, _ in reports if stage == "searching"}) > 3


def test_a_close_bound_in_the_plane_is_reached_from_the_dimension_in_doubles(monkeypatch):
    system, steps, follow = {"alphabet": "3, 4+2i"}, [], DiscSolver._follow
    monkeypatch.setattr(DiscSolver, "_follow", lambda *given: steps.append(follow(*given)))
    assert hdsym.prove(system, above=hdsym.prove(system, digits=18).lower) and steps


def test_the_pressure_of_two_components_that_nearly_tie_is_the_greater():
    edges = [(k, f"x/{b}", f"1 - x/{b}") for k, b in (("A", "3"), ("B", "(3 - 1e-15)"))]
    loops = [{"from": k, "to": k, "map": formula} for k, *maps in edges for formula in maps]
    result = hdsym.pressure({"intervals": {"A": [0, 1], "B": [0, 1]}, "edges": loops}, 1, digits=20)
    assert result.lower < Fraction("-0.4054651081081640486446797821310") < result.upper  # log(2/(3 − 1e-15))


@pytest.mark.slow
def test_too_many_digits_near_a_parabolic_julia_set_are_refused_before_any_newton_step(monkeypatch):
    monkeypatch.setattr("hdsym.search.plane.newton.FloatSolution.converge", lambda *_: pytest.fail("it went on"))
    result = hdsym.prove({"julia": "z^2 + 0.255"}, digits=100)
    assert result.verdict == "undecided" and "discs, which is more than the search can hold" in result.reason


def test_the_ping_pong_intervals_of_very_long_funnels_are_found():
    layout = choose_layout(hdsym.System(funnels=[500, 500, 500])._description, SearchOptions())
    assert len(layout.intervals) == 4 and not layout.charts
