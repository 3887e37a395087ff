"""Time limits, the second checker, results as certificates, and advice."""

import logging
import os
from fractions import Fraction

import pytest

import hdsym
from hdsym import InputError
from hdsym.api.searching import without_flags_of_prove

OVERLAPPING = {"interval": [0, "3/2"], "maps": ["x/3", "(x + 1)/3", "(x + 3)/3"]}


@pytest.fixture(scope="module")
def result():
    return hdsym.prove([1, 2], digits=5)


def test_a_call_within_its_time_gives_the_same(result, caplog):
    stages = set()
    with caplog.at_level(logging.INFO, "hdsym"):
        limited = hdsym.prove(iter([1, 2]), digits=5, timeout=100, progress=lambda stage, *_: stages.add(stage))
    assert limited == result and "the checker says: proved" in caplog.text
    assert stages == {"searching", "generating polynomials", "checking"}
    assert hdsym.check(result, timeout=100) == result
    with pytest.raises(InputError, match="no digit"):
        hdsym.prove("{}", timeout=100)
    with pytest.raises(InputError, match="cannot be sent"):
        hdsym.prove(lambda: 1, timeout=100)


@pytest.mark.parametrize(
    "call",
    [
        lambda **limit: hdsym.prove("1..5", digits=20000, **limit),
        lambda **limit: hdsym.pressure("1..5", 1, digits=20000, **limit),
        lambda **limit: hdsym.spectrum("3.3", digits=200, **limit),
        lambda **limit: hdsym.audit("1..5", "0.8", digits=20000, **limit),
    ],
)
def test_a_late_call_is_undecided(call):
    late = call(timeout=0.05)
    assert late.verdict == "undecided" and "no answer in 0.05 seconds" in str(late)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_a_function_that_returns_no_result_raises_when_it_is_late(tmp_path):
    os.mkfifo(never := tmp_path / "never-written.json")
    with pytest.raises(InputError, match=r"undecided\): there was no answer"):
        hdsym.table(never, timeout=0.05)
    false = hdsym.Certificate.by_hand(alphabet=[1, 2], lower={"t": "0.6", "f": "3 - x"})
    with pytest.raises(InputError, match=r"not proved \(failed\)"):
        hdsym.explain(false, timeout=100)


@pytest.mark.parametrize("timeout", [0, -1, "5", True, float("nan")])
def test_a_timeout_is_a_positive_number(timeout):
    with pytest.raises(InputError, match="number of seconds"):
        hdsym.prove([1, 2], timeout=timeout)


def test_a_result_stands_for_its_certificate(result):
    assert hdsym.check(result) == result == hdsym.prove(result, digits=5)
    assert hdsym.table(result) == hdsym.table(result.certificate)
    assert str(hdsym.corollaries(result)) == str(hdsym.corollaries([result.certificate]))
    assert hdsym.symbolic.transfer(result, 1) == hdsym.symbolic.transfer([1, 2], 1)
    with pytest.raises(InputError, match="no certificate: too hard"):
        hdsym.check(hdsym.Result(verdict="undecided", reason="too hard"))


def test_by_hand_takes_a_system():
    lower = {"t": "1/2", "f": "8 - 2x"}
    system = hdsym.System(alphabet=[2, 4, 6, 8, 10])
    assert hdsym.Certificate.by_hand(system, lower=lower) == hdsym.Certificate.by_hand(
        alphabet="2,4,6,8,10", lower=lower
    )
    with pytest.raises(InputError, match="already given"):
        hdsym.Certificate.by_hand(system, alphabet=[1, 2], lower=lower)
    group = hdsym.System(generators=[[[3, 8], [1, 3]], [[9, 80], [1, 9]]])
    intervals = [[2, 4], [-4, -2], [8, 10], [-10, -8]]
    assert hdsym.check(hdsym.Certificate.by_hand(group, intervals=intervals, upper={"t": "1/2", "f": 1}))


def test_the_second_checker(result):
    second = hdsym.check(result, referee=True)
    assert (second.verdict, second.lower, second.upper) == ("proved", result.lower, result.upper)
    assert second.theorem != result.theorem and not second.margins
    false = hdsym.Certificate.by_hand(alphabet=[1, 2], lower={"t": "0.6", "f": "3 - x"})
    assert hdsym.check(false, referee=True, timeout=100).verdict == "failed"


def refusal(call, *arguments):
    with pytest.raises(InputError) as caught:
        call(*arguments)
    return str(caught.value)


def test_an_exact_overlap_gets_the_word_that_removes_it():
    advice = refusal(hdsym.prove, OVERLAPPING)
    assert 'the words 13 and 21 are the same map, so forbid = ["13"]' in advice and "--below" not in advice
    mended = hdsym.prove(OVERLAPPING, forbid=["13"], digits=10)
    assert mended.lower < Fraction("0.87603575") + Fraction("1e-8") and mended.upper > Fraction("0.87603575")
    # Beside other forbidden words, a word may not be replaceable by its partner.
    assert "forbid =" not in refusal(hdsym.prove, OVERLAPPING | {"forbid": ["33"]})


def test_an_overlap_says_when_no_upper_bound_is_of_use():
    assert refusal(hdsym.audit, OVERLAPPING, "< 0.99").endswith("seem to give no upper bound below 1")


def test_other_overlaps_get_an_upper_bound_in_the_commands_own_terms():
    system = {"interval": [0, 1], "maps": ["x/5", "x/5 + 1/11", "x/5 + 4/5"]}
    assert refusal(hdsym.prove, system).endswith("try --below 0.682607")
    advice = refusal(hdsym.audit, system, "0.6")
    assert "--" not in advice and advice.endswith("such as '< 0.682607'") and hdsym.audit(system, "< 0.682607")
    assert without_flags_of_prove("none; try another --degree, or --strategy bisection") == "none"


@pytest.mark.parametrize(("formula", "expands"), [("5x(1 - x)", True), ("3x", True), ("x/2 + 1", False)])
def test_an_expanding_map_is_recognised(formula, expands):
    assert ("`expanding`" in refusal(hdsym.prove, {"interval": [0, 1], "maps": [formula]})) == expands


def test_dead_ends_name_a_way_on():
    with pytest.raises(hdsym.InputError, match="still would, from a hand-written certificate"):
        hdsym.pressure({"interval": [0, 1], "maps": ["x/4", "x/4 + 1/16", "x/4 + 3/4"]}, 1)
    by_hand = hdsym.Certificate.by_hand(
        interval=[0, 1], maps=["x/4", "x/4 + 1/16", "x/4 + 3/4"], upper={"t": 1, "f": 1, "pressure": "-1/4"}
    )
    assert hdsym.check(by_hand)
    with pytest.raises(hdsym.InputError, match="countable set has no test function"):
        hdsym.prove([3]).certificate.test_functions()
