"""The search on Taylor coefficients, on systems of each shape. The checker judges what it finds."""

import pytest

import hdsym
from hdsym.search import chebyshev, taylor

SYSTEMS = {
    "five digits": "1..5",
    "far digits": "100, 10000",
    "far apart": "1, 50",
    "states": {"alphabet": "1, 2", "forbid": ["121", "212"]},
    "periodic": {"alphabet": "1..4", "forbid": ["11", "12", "21", "22", "33", "34", "43", "44"]},
    "partly affine": {"interval": [0, 1], "maps": ["x/3", "1/(1 + x/sqrt(5))"]},
    "reflections": {"angle": "pi/3"},
}


@pytest.fixture
def finished(monkeypatch):
    """The searches that ended by series, and did not fall back on nodes."""
    searches, finish = [], taylor.TaylorNewton._finish
    monkeypatch.setattr(taylor.TaylorNewton, "_finish", lambda *given: searches.append(finish(*given)))
    return searches


@pytest.mark.parametrize("name", SYSTEMS)
def test_one_search_gives_a_proof(name, finished):
    assert hdsym.prove(SYSTEMS[name], digits=110) and len(finished) == 1


@pytest.mark.parametrize("t", ["0.3", "4", "-0.7", "1/1000"])
def test_pressures(t, finished):
    assert hdsym.pressure("1, 2", t, digits=110) and len(finished) == 1


@pytest.mark.parametrize("t", ["0", "-1"])
def test_nodes_take_over_where_the_rising_factorial_vanishes(t, finished):
    assert hdsym.pressure("1, 2", t, digits=90) and not finished


def test_a_truncated_series_proves_the_same_as_an_economised_one(monkeypatch):
    economised = hdsym.prove("1, 2", digits=120)
    monkeypatch.setattr(chebyshev, "_MOST_ECONOMISED", 0)
    truncated = hdsym.prove("1, 2", digits=120)
    assert truncated and truncated.theorem == economised.theorem and truncated.certificate != economised.certificate
