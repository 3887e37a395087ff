"""The referee on the claim "spectrum"."""

from copy import deepcopy
from pathlib import Path

import pytest

from tests.forgeries.spectrum import lower
from tests.referee.names import referee

CERTS = Path(__file__).parents[2] / "certs" / "spectrum"


def test_a_bound_with_no_decimal_is_stated_exactly(examine):
    assert examine(lower(t="1/3"))["theorem"].endswith("Then 2/3 < d(3.15) <= 1.")


def test_growth_counts_its_words(examine, monkeypatch):
    monkeypatch.setattr(referee, "STEPS", 1)
    assert "within the budget" in examine(lower("3.12985"))["reason"]


@pytest.mark.parametrize(
    ("word", "least", "greatest"),
    [("2*", "30/11", "52/15"), ("12*1", "41/13", "52/15"), ("2*12", "1248/407", "2911/840")],
)
def test_the_ranges_in_the_specification(word, least, greatest):
    assert [str(end) for end in referee.measure(word)[:2]] == [least, greatest]


def test_a_word_and_its_reversal_have_one_range():
    assert referee.measure("1122*21")[:2] == referee.measure("122*211")[:2]


@pytest.mark.parametrize("name", ["at-3", "at-3.1", "at-3.12", "at-sqrt-12", "above-t1"])
def test_published_certificates(name):
    assert referee.examine(str(CERTS / f"{name}.json"))["verdict"] == "proved"


@pytest.mark.parametrize(("version", "says"), [("1", "needs the version 3"), ("3", "not Moebius")])
def test_a_digit_carries_no_rational_branch(version, says, examine):
    certificate = deepcopy(lower()) | {"version": version}
    carried = {"branch": "1", "function": "1", "piece": "1", "rational": True, "coefficients": [["0", "0"]]}
    for function in certificate["lower"]["f"]:
        function["pieces"][0]["derivatives"] = [carried]
    result = examine(certificate)
    assert result["verdict"] == "error" and says in result["reason"]
