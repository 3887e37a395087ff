"""No part of a proof may work at a fixed precision: neither many digits nor a very fine system defeats it."""

import math
from fractions import Fraction

import pytest

import hdsym
from hdsym.model.description import KINDS
from hdsym.model.ifs import LINE
from hdsym.model.kinds import kind_named

UNIT = {"interval": [0, 1]}
# For each kind on the line, systems that take different paths.
SAMPLES = {
    "alphabet": {
        "1, 2": {"alphabet": [1, 2]},
        "forbidden word": {"alphabet": [1, 2], "forbid": ["22"]},
        "tail": {"alphabet": "1 mod 100"},
    },
    "angle": {"pi/6": {"angle": "pi/6"}},
    "blocks": {"11, 22": {"blocks": ["11", "22"]}},
    "edges": {
        "two vertices": {
            "intervals": {"A": [0, 1], "B": [0, 1]},
            "edges": [
                {"from": "A", "to": "A", "map": "x/3"},
                {"from": "B", "to": "A", "map": "(x + 2)/3"},
                {"from": "A", "to": "B", "map": "x/2"},
            ],
        }
    },
    "expanding": {
        "logistic": UNIT | {"expanding": "5x(1-x)"},
        "irrational ends": {"interval": ["-pi", "pi"], "expanding": "x^2 - 6"},
    },
    "generators": {
        "irrational": {"funnels": [10, 11, 12]},
        "cusp": {"generators": [[[1, 20], [0, 1]], [[0, -1], [1, 0]]]},
    },
    "hecke": {"20": {"hecke": 20}},
    "maps": {
        "irrational": UNIT | {"maps": ["x/pi", "1 - x/(sqrt(11) + x)"]},
        "roots": UNIT | {"maps": ["(1 - sqrt(1 - 4x/5))/2", "(1 + sqrt(1 - 4x/5))/2"]},
        "family": UNIT | {"maps": ["(x + n - 1)/(n*(n - 1))"], "n": "even"},
        "parabolic": UNIT | {"maps": ["x/(1 + x)", "(x + 9)/10"]},
    },
    "mod": {"Lanford": UNIT | {"expanding": "2x + x(1-x)/2 mod 1"}},
    "circles": {"three": {"circles": [[-5, -4], [0, 1], [4, 5]]}},
}
QUICK = {"1, 2", "forbidden word", "pi/6", "11, 22", "two vertices", "three"}


def cells():
    for kind in (kind for kind in KINDS if kind_named(kind).SPACE == LINE):
        for name, system in SAMPLES[kind].items():
            for method in ("nodes", "derivative"):
                is_quick = name in QUICK or (name, method) == ("logistic", "nodes")
                marks = () if is_quick else pytest.mark.slow
                yield pytest.param(kind, system, method, id=f"{kind}-{name}-{method}", marks=marks)


@pytest.mark.parametrize(("kind", "system", "method"), list(cells()))
def test_each_kind_on_the_line_at_120_digits(kind, system, method):
    system = hdsym.System(**system)
    assert system._description.kind == kind
    result, rough = hdsym.prove(system, digits=120, method=method), hdsym.prove(system, digits=5)
    assert result, result.reason
    assert rough.lower <= result.lower < result.upper <= min(rough.upper, result.lower + Fraction(1, 10**120))


@pytest.mark.parametrize(
    ("system", "slope"),
    [
        (UNIT | {"maps": ["(exp(x/10^60) - 1)*10^60/3.1", "(x + 2.1)/3.1"]}, 3.1),
        (UNIT | {"expanding": "10^150*x(1-x)"}, 1e150),
        ({"interval": ["pi", "pi + 10^-170"], "maps": ["pi + (x - pi)/3", "pi + (x - pi + 2*10^-170)/3"]}, 3),
    ],
)
def test_systems_that_cancel_many_bits(system, slope):
    result = hdsym.prove(system, digits=10)
    assert result.lower < math.log(2) / math.log(slope) < result.upper


def test_an_irrational_threshold_is_read_to_all_its_digits():
    """The dimension is log 2/log 3."""
    system, threshold = UNIT | {"maps": ["x/3", "(x + 2)/3"]}, "log(2)/log(3) + 0." + "0" * 1300 + "1"
    assert hdsym.prove(system, below=threshold)


@pytest.mark.parametrize("exponent", [9, 25])
def test_a_dimension_nearer_to_the_threshold_of_a_tail_than_doubles_can_tell(exponent):
    """For a Hecke group, the dimension is 1/2 + 1/w + O(log w/w²)."""
    result = hdsym.prove({"hecke": 10**exponent}, digits=exponent + 5)
    assert (result.lower - Fraction(1, 2)) * 10**exponent == pytest.approx(1, abs=1e-4)
