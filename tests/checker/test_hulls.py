"""Conditions 1 to 3 along admissible words: what they admit, and a forgery for each of their guards."""

import json
from fractions import Fraction

import pytest

import hdsym
from tests.guards.cases import bound, certificate, function, maps, piece
from tests.guards.verdicts import by_check, by_referee

PHI = "((1 + sqrt(5))/2)"


def on(*ends, states):
    return function(piece(domain=list(ends)), states=states)


@pytest.fixture
def verdicts(tmp_path):
    def both(content):
        path = tmp_path / "certificate.json"
        path.write_text(json.dumps(content | {"version": "2"}))
        return by_check(path), by_referee(path)

    return both


@pytest.mark.parametrize(
    ("system", "dimension"),
    [
        (maps(f"x/{PHI}^2", f"(x + 2)/{PHI}^2", forbid=["2 2"]), "0.5"),
        (maps(f"x/{PHI}", f"(x + 1)/{PHI}", forbid=["2 2"]), "1"),
        # log(tribonacci constant)/log(5/2). The hulls need three steps.
        (maps("2*x/5", "2*(x + 1.6)/5", forbid=["2 2 2"]), "0.66504"),
        (
            maps("1/(x+2)", "1/(x+3)", "1/(x-3)", "1/(x-2)", interval=("-1/2", "1/2"))
            | {"forbid": ["1 3", "1 4", "4 1", "4 2"]},
            "0.54742716",
        ),
    ],
)
def test_known_dimensions(system, dimension, verdicts):
    result = hdsym.prove(system, digits=4)
    assert result.lower < Fraction(dimension) < result.upper
    assert [answer.verdict for answer in verdicts(json.loads(str(result.certificate)))] == ["proved"] * 2


def test_a_pole_where_the_branch_is_never_applied(verdicts):
    def proof(*interval):
        system = maps("x/4", "x/4 + 1/4", "1/(8 - 8*x) + 1/2", interval=interval, forbid=["3 3"])
        return hdsym.prove(system, digits=6)

    with_pole, without = proof("0", "1"), proof("0", "0.99")
    assert with_pole and (with_pole.lower, with_pole.upper) == (without.lower, without.upper)
    assert [answer.verdict for answer in verdicts(json.loads(str(with_pole.certificate)))] == ["proved"] * 2


FOLD = maps("1/2 - x^2/2", "-x/9 - 3/4", "x/9 + 3/4", interval=("-1", "1"), matrix=["0 1 1", "1 0 0", "1 0 0"])

FORGERIES = {
    "a cylinder leaves the interval": (
        certificate(maps("x/3", "x + 2/3", forbid=["2 2 2", "1 2"]), "countable"),
        "does not map",
    ),
    "a word that is applied only once leaves the interval": (
        certificate(maps("x/3", "x + 2", forbid=["1 2", "2 2"]), "countable"),
        "does not map",
    ),
    "the limit point itself lies outside": (
        certificate(maps("x/2 + 1/2 + 1e-30", "x/3", forbid=["2"]), "countable"),
        "does not map",
    ),
    "a second attractor": (
        certificate(maps("x - (x - 1/4)*(x - 1/2)*(x - 3/4)", "x + 5", forbid=["2"]), "countable"),
        "do not contract",
    ),
    "a pole on the hull": (
        certificate(maps("x/2 + 1/4 + 0/(x - 1/2)", "x + 5", forbid=["2"]), "countable"),
        "has a pole",
    ),
    "a merged map that is defined nowhere": (
        certificate(
            maps("x/3", "x/3 + 0*log(-1 - x)", "(x + 2)/3", forbid=["1 3"]),
            layout={"merge": ["1 2"]},
            lower=bound("1/10", function(states=["@I", "3"])),
        ),
        "logarithm",
    ),
    "a pole in a piece, beyond the hull": (
        certificate(maps("x/3 + 0/(x - 9/10)", "x + 5", forbid=["2"]), upper=bound("1")),
        "has a pole",
    ),
    "a fold of two cylinders": (
        certificate(
            FOLD,
            lower=bound(
                "1/100",
                on("0", "1/2", states=["1"]),
                on("-0.9", "-0.7", states=["2"]),
                on("0.7", "0.9", states=["3"]),
            ),
        ),
        "critical point",
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery(name, verdicts):
    content, reason = FORGERIES[name]
    first, second = verdicts(content)
    assert first.verdict == "failed" and reason in first.text
    assert second.verdict in ("failed", "undecided")


def test_two_equal_maps_cannot_fold_either(verdicts):
    """Maps 1 and 2 are one formula, and each is monotone where it is applied. The set is two points."""
    system = maps(
        *["1/2 - x^2/2"] * 2,
        "-x/9 - 3/4",
        "x/9 + 3/4",
        interval=("-1", "1"),
        matrix=["0 0 1 0", "0 0 0 1", "1 1 0 0", "1 1 0 0"],
    )
    f = [on("0", "1/2", states=["1", "2"]), on("-0.9", "-0.7", states=["3"]), on("0.7", "0.9", states=["4"])]
    f[0]["pieces"][0]["coefficients"] = ["1.4"]
    first, second = verdicts(certificate(system, lower=bound("1/100", *f)))
    assert first.verdict == "failed" and "critical point" in first.text
    assert second.verdict in ("failed", "undecided")


def test_a_constant_must_be_defined_even_in_a_forbidden_map(verdicts):
    content = certificate(maps("x/3", "x + 5", "x + log(-1)", forbid=["2", "3"]), "countable")
    assert [answer.verdict for answer in verdicts(content)] == ["error"] * 2
