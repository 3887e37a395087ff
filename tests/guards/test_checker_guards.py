"""The guards of hdsym.model and hdsym.checker that no short certificate reaches. tests/forgeries has the others.

docs/trust.md has the command that removes each guard in turn, to see that one of these tests notices.
"""

import json
import os
from fractions import Fraction

import pytest

import hdsym
from hdsym.checker.constants import sign
from hdsym.checker.line import contraction, smoothness
from hdsym.checker.line.nodes import Segment
from hdsym.checker.method import CheckOptions, Enclosure
from hdsym.checker.parallel import map_range
from hdsym.checker.proof import verify
from hdsym.model import formula, limits
from hdsym.model.certificate import read_certificate
from hdsym.model.errors import Undecided
from hdsym.model.kinds import read_description
from hdsym.model.kinds.fuchsian import invertible_matrix
from hdsym.model.layout import Layout
from tests import builders
from tests.builders import bound, certificate, digits, each, maps, piece, thirds, with_pieces
from tests.guards.verdicts import by_check


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "certificate.json"
        path.write_bytes(builders.encoded(content))
        return path

    return save


def forbidding(*words, **keys):
    return certificate({"alphabet": "1, 2, 3", "forbid": list(words)}, **keys)


# With the limit lowered to the number given, exactly one guard stands between each of these and "proved".
LOWERED = {
    "file": ("FILE_BYTES", 99, thirds()),
    "all digits": ("TOTAL_DIGITS", 9, with_pieces(piece("1", "1e-40"))),
    "states": ("STATES", 2, thirds(layout={"by_letter": True}, lower=each("3/5", "1", "2"))),
    "word": ("STATES", 5, thirds(lower=each("3/5", "1 1 1 1 1 1 1"))),
    "tree of words": ("TRANSITIONS", 5, forbidding("1", "2 2 2 2 2 2 1", lower=bound("1/10"))),
    "subsets": (
        "TRANSITIONS",
        13,
        certificate(
            maps("x/3", "x/3", "(x + 2)/3", forbid=["1 3"]),
            layout={"merge": ["1 2"], "by_letter": True},
            lower=each("-1", "3"),
        ),
    ),
    "transitions": ("TRANSITIONS", 5, thirds(layout={"by_letter": True}, lower=each("3/5", "1", "2"))),
    "digits": ("BRANCHES", 3, digits("1..3, 4..6")),
    "ranges": ("CANDIDATES", 5, digits("1..4, 2..5")),
    "circles": ("BRANCHES", 5, builders.circles(["0", "1"], ["2", "3"], ["5", "6"])),
    "hecke": ("BRANCHES", 5, certificate({"hecke": "3"}, layout={"cutoff": "4"}, lower=bound("0.51"))),
    "operations": ("FORMULA_SIZE", 50, builders.with_map("sin(x)*exp(x)*log(x + 7)*cos(x/2)/99")),
    "maps": ("BRANCHES", 1, thirds()),
    "terms": ("TERMS", 5, with_pieces(piece(), piece(), piece())),
    "long progressions": ("PROGRESSIONS", 2, digits("9.. step 3, 10.. step 3, 11.. step 3", "8", t="0.51")),
    "roots": ("PROGRESSIONS", 2, digits("n^2, 1.. step 8", "8", t="0.51")),
}


@pytest.mark.parametrize("name", LOWERED)
def test_limits_too_large_to_reach_quickly(name, monkeypatch):
    attribute, most, content = LOWERED[name]
    text = builders.encoded(content).decode()
    assert hdsym.check(hdsym.Certificate(text))
    limit = getattr(limits, attribute)._replace(most=most)
    monkeypatch.setattr(limits, attribute, limit)
    with pytest.raises(hdsym.InputError, match=f"{limit.what} passes the limit of {most}"):
        hdsym.check(hdsym.Certificate(text))


def test_an_undefined_entry_of_a_matrix_does_not_hide_behind_a_zero():
    with pytest.raises(hdsym.InputError, match="is undefined"):
        invertible_matrix((("4", "log(-1)"), ("0", "1")), "generator 1", sign)


def test_a_large_power_is_refused_before_it_is_computed():
    with pytest.raises(hdsym.InputError, match="size in bits"):
        formula._power(Fraction(2**100), Fraction(5000))


def test_a_large_matrix_is_refused_before_its_zeros_are_listed(monkeypatch):
    monkeypatch.setattr(limits, "TRANSITIONS", limits.TRANSITIONS._replace(most=3))
    with pytest.raises(hdsym.InputError, match="states times branches"):
        read_description(maps("x/3", "x/4", matrix=["0 0", "0 0"])).ifs(Layout(), "lower", sign)


def test_deep_json_given_as_text():
    with pytest.raises(hdsym.InputError, match="nested too deeply"):
        hdsym.Certificate("[" * 100_000)


def test_an_irrational_bound_is_rounded_outward():
    result = hdsym.check(hdsym.Certificate(json.dumps(thirds(lower=bound("sqrt(1/3)"), upper=bound("sqrt(1/2)")))))
    assert 0 < Fraction(1, 3) - result.lower**2 < Fraction(1, 10**39) > result.upper**2 - Fraction(1, 2) > 0


def test_smoothness_has_a_budget(saved, monkeypatch):
    monkeypatch.setattr(smoothness, "_SEGMENTS", 20)
    verdict, text = by_check(saved(builders.with_map("x/3 + 0/(x^2 - 1/2)^2")))
    assert verdict == "undecided" and "cannot rule out that map 1" in text and "has a pole" in text


def test_contraction_has_a_budget(saved, monkeypatch):
    monkeypatch.setattr(contraction, "_STEPS", 200)
    parabolic_inside = "sqrt(1/2) + sin(x - sqrt(1/2))"
    verdict, text = by_check(saved(certificate(maps(parabolic_inside), "countable")))
    assert verdict == "undecided" and "cannot show that the maps contract" in text


def test_the_inequality_has_a_budget(saved, monkeypatch):
    monkeypatch.setattr(Segment, "enclose", lambda *arguments: None)
    verdict, text = by_check(saved(thirds()))
    assert verdict == "undecided" and "cannot decide f > 0" in text


@pytest.mark.parametrize("enclosure", [(0, 1, 2), (1, 0, 2), (1, -1, 1)])
def test_a_method_is_judged_by_its_enclosures(enclosure, monkeypatch):
    monkeypatch.setattr(Segment, "enclose", lambda *arguments: [Enclosure(*map(Fraction, enclosure))])
    with pytest.raises(Undecided, match="the enclosures do not show"):
        verify(read_certificate(thirds()), CheckOptions())


@pytest.mark.skipif(not hasattr(os, "fork"), reason="work is shared only among forked processes")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_dead_worker_is_not_a_success():
    with pytest.raises(Undecided, match="a worker process died"):
        list(map_range(lambda index: os._exit(0), 2, jobs=2))
