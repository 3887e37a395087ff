"""The guards of the referee that no short certificate reaches. tests/forgeries has the others."""

import pytest

from tests import builders
from tests.guards.verdicts import by_referee, is_stray
from tests.referee.names import referee


@pytest.mark.parametrize(
    ("name", "certificate"),
    [
        ("bytes in a file", builders.thirds()),
        ("digits in all coefficients", builders.with_pieces(builders.piece("1.000"))),
        ("states", builders.thirds(layout={"by_letter": True}, lower=builders.each("3/5", "1", "2"))),
    ],
)
def test_limits_too_large_to_reach_quickly(name, certificate, examine, monkeypatch):
    assert examine(certificate)["verdict"] == "proved"
    monkeypatch.setitem(referee.LIMITS, name, 2)
    result = examine(certificate)
    assert result["verdict"] == "error" and result["reason"].endswith(f"past the limit of 2 on the {name}")


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (builders.digits("n^2, 5.. step 1000003", "8", t="0.51"), "overlap too widely"),
        (builders.tie("(1 + pi)^300/(pi + 1)^300"), "too high a degree"),
        (builders.with_map("x/3 + ((x - 1/3)^2 + x - x)^(7/2)/9"), "whether a base is negative"),
    ],
)
def test_true_certificates_beyond_the_budget(certificate, reason, examine, monkeypatch):
    monkeypatch.setattr(referee, "STEPS", 200)
    result = examine(certificate)
    assert result["verdict"] == "undecided" and reason in result["reason"]


@pytest.mark.parametrize("gap", ["1e-200", "1e-2000"])
def test_a_tiny_difference_needs_no_algebra(gap, examine):
    assert examine(builders.tie(f"(1 + pi)^300/(pi + 1)^300 + {gap}"))["verdict"] == "proved"
    assert examine(builders.tie(f"(1 + pi)^300/(pi + 1)^300 - {gap}"))["verdict"] == "failed"


def test_words_contract_on_a_very_short_interval(examine):
    """The second map has a pole within 1e-29 of the interval."""
    system = builders.maps("1 + (x - 1)/3", "1 + 1e-59/(x - 1 + 1e-29)", interval=("1", "1 + 1e-30"))
    assert examine(builders.certificate(system, upper=builders.bound("1")))["verdict"] == "proved"


def test_a_repelling_word_that_cannot_repeat_refutes_nothing(examine):
    system = builders.maps("1/2 + 0.45*sin(3*(x - 0.51))", "x/9", forbid=["1 1"])
    upper = {**builders.each("1", "@I", "1"), "pressure": "1"}
    assert examine(builders.certificate(system, "pressure", upper=upper))["verdict"] == "proved"


def test_halving_has_a_budget(examine, monkeypatch):
    monkeypatch.setattr(referee, "STEPS", 3)
    assert "too many halvings" in examine(builders.with_map("x/3 + (sin(99*x) - sin(99*x))/9"))["reason"]


def test_a_large_alphabet_is_refused_before_it_is_listed():
    with pytest.raises(referee.Stop, match="on the branches"):
        referee.read_alphabet("1..1000000").below(10**7)


def test_a_large_power_is_refused_before_it_is_computed(monkeypatch):
    base, exponent = referee.number(7**5000), referee.number(99)
    monkeypatch.setattr(referee, "number", lambda value: pytest.fail("the power was computed"))
    with pytest.raises(referee.Stop, match="bits in a value"):
        referee.exact_power(base, exponent)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(2)*sqrt(3) - sqrt(6) + 1e-200",
        "sqrt((1 - sqrt(2))^2*1e-400) - (1 - sqrt(2))*1e-200",
        "sin(pi/6 + 1e-200) - 1/2",
        "atan(1 + 1e-200) - pi/4",
        "(1 + 1e-200)^pi - 1",
        "exp(1e-200) - 1",
        "log(exp(1) + 1e-200) - 1",
        "2^pi - 2^(pi + 1e-200)",
        "2^(1/3) - (2 + 1e-200)^(1/3)",
    ],
)
def test_near_ties_are_not_ties(text):
    assert referee.sign(referee.read_formula(text)) != 0


def test_the_table_of_sines_is_right():
    for name in ("sin", "cos"):
        for k in range(-24, 25):
            unknown = referee.read_formula(f"{name}({k}*pi/12)")
            with referee.precision(128):
                assert abs(referee.Interval.of(unknown - referee.known_value(unknown))).hi < 1e-30


@pytest.mark.parametrize(
    "text",
    ["atan(0)", "atan(-1) + pi/4", "atan(2 - sqrt(3)) - pi/12", "asin(1/2) - pi/6", "acos(-1) - pi", "cosh(0) - 1"],
)
def test_the_known_values_of_atan(text):
    assert referee.sign(referee.read_formula(text)) == 0


@pytest.mark.parametrize(
    ("system", "layout"),
    [
        ({"gaussian": ["?"] * 100_489}, {}),
        ({"disc": {}, "moebius": ["?"] * 100_489}, {}),
        ({"reflections": ["?"] * 317}, {}),
        ({"schottky": ["?"] * 159}, {}),
        ({"circles": ["?"] * 317}, {}),
        ({"generators": ["?"] * 317}, {"intervals": []}),
        ({"generators": [[["2", "0"], ["0", "1"]]] * 159}, {"intervals": []}),
        ({"blocks": ["? " * 100_489]}, {}),
    ],
    ids=lambda value: "-".join(value),
)
def test_a_list_is_counted_before_it_is_parsed(system, layout, examine):
    content = {"format": "hdsym-certificate", "version": "2", "claim": "countable", "system": system, "layout": layout}
    assert examine(content)["reason"].endswith("100,000 on the branches")


def test_an_enclosure_that_stays_too_wide_gets_a_sentence(tmp_path):
    one = "1/(1e999*pi - 1e999*pi + 1)"
    system = {"interval": ["0", one], "expanding": [{"on": ["0", f"{one}/3"], "map": "3*x"}]}
    (path := tmp_path / "c.json").write_bytes(builders.encoded(builders.certificate(system, "countable")))
    verdict, reason = by_referee(path)
    assert verdict == "undecided" and reason.startswith("an enclosure is too wide: a value is") and is_stray(reason)


@pytest.mark.parametrize(
    ("text", "reason"),
    [("z^0", "degree of the map is below 2"), ("exp(z^0)", "z stands where"), ("conj(z)^2 - 20", "cannot have conj")],
)
def test_a_variable_is_not_cancelled_from_a_rational_map(text, reason):
    with pytest.raises(referee.Stop, match=reason):
        referee.read_rational_map(text)
