"""The method `derivative`: what it proves, each way in which it refuses, and its agreement with `nodes`."""

import json
import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from functools import cache

import mpmath
import pytest

import hdsym
from hdsym.checker import plans
from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import verify

E2 = {"alphabet": "1, 2"}
THIRDS = {"interval": ["0", "1"], "maps": ["x/3", "(x + 2)/3"]}
# 2^(−2t) + 3^(−2t) = 1, which is L_t 1 at x = 1 for the digits 1 and 2, to 70 places.
with mpmath.workdps(90):
    EDGE = Fraction(mpmath.nstr(mpmath.findroot(lambda t: 4**-t + 9**-t - 1, 0.4), 70))


def certificate(system, side, t, f, layout=None, **piece):
    bound = {"t": str(t), "f": [{"states": ["@I"], "pieces": [{"coefficients": list(map(str, f)), **piece}]}]}
    data = {"format": "hdsym-certificate", "version": "1", "claim": "dimension", "system": system, side: bound}
    return hdsym.Certificate(json.dumps(data | ({"layout": layout} if layout else {})))


def check(*arguments, **keys):
    return hdsym.check(certificate(*arguments, **keys), method="derivative")


def edited(original, edit):
    data = json.loads(str(original))
    edit(data)
    return hdsym.Certificate(json.dumps(data))


def test_the_bound_with_8_minus_2x():
    result = check({"alphabet": "2, 4, 6, 8, 10"}, "lower", "1/2", [8, -2])
    assert result.verdict == "proved" and result.lower == Fraction(1, 2)


@pytest.mark.parametrize(
    "system",
    [
        {"alphabet": [1, 2, 3], "forbid": ["131", "313"]},
        {"alphabet": "1..4", "forbid": ["13", "14", "23", "24"]},
        {"angle": "pi/3"},
        {"angle": "2"},
        {"generators": [[[5, 0], [0, "1/5"]], [["13/5", "12/5"], ["12/5", "13/5"]]]},
        {"interval": [0, 1], "maps": ["1/(x + sqrt(2))", "-1/(-x - pi)", "x/exp(3)"]},
        {"interval": [0, 1], "maps": ["sin(x)/3", "1 - exp(-x)/2", "0.45 - x/(20 + x)"]},
        {"alphabet": "2 mod 2", "forbid": ["2 4"]},
        {"alphabet": "1..5000"},
        {"hecke": "sqrt(7)"},
    ],
    ids=str,
)
def test_prove_by_this_method(system):
    result = hdsym.prove(system, digits=12, method="derivative")
    assert result.verdict == "proved" and result.upper - result.lower <= Fraction(1, 10**12)
    assert hdsym.check(result.certificate).verdict == "proved"


def test_200_digits_and_the_same_function_beyond_them():
    proved = hdsym.prove([1, 2], digits=200).certificate
    assert hdsym.check(proved, method="derivative").verdict == "proved"
    swapped = edited(proved, lambda data: data["lower"].update(t=data["upper"]["t"]))
    assert hdsym.check(swapped, method="derivative").verdict == "failed"


def test_a_pressure():
    proved = hdsym.pressure([1, 2, 3], "-3/2", digits=15).certificate
    assert hdsym.check(proved, method="derivative").verdict == "proved"
    swapped = edited(proved, lambda data: data["lower"].update(pressure=data["upper"]["pressure"]))
    assert hdsym.check(swapped, method="derivative").verdict == "failed"


def test_a_finite_tail_is_its_digits():
    arguments = {"alphabet": "1..9"}, "lower", "0.8", [3, -1]
    assert check(*arguments, layout={"cutoff": "4"}).margins == check(*arguments).margins != {}


def test_pieces_of_different_degrees():
    pieces = [
        {"domain": ["1/4", "1/2"], "coefficients": ["0.95", "-0.37"]},
        {"domain": ["1/2", "4/5"], "coefficients": ["0.72", "-0.2", "0.06"], "centre": "2/3", "radius": "2/3"},
    ]
    whole = certificate(E2, "lower", "0.51", [1])
    split = edited(whole, lambda data: data["lower"]["f"][0].update(pieces=pieces))
    (low, high), (other_low, other_high) = (
        hdsym.check(split, method=m).margins["lower"] for m in ("derivative", "nodes")
    )
    assert abs(low - other_low) < low / 10 and abs(high - other_high) < high / 10


def test_jobs_and_progress(monkeypatch):
    monkeypatch.setattr(plans, "_SEGMENTS_A_TASK", 16)
    words = [format(k, "06b").replace("0", "2") for k in (5, 11, 22, 39, 44, 50)]
    proved = hdsym.prove([1, 2], forbid=words + ["1111111", "2222222"], digits=6).certificate
    heard = []
    result = hdsym.check(proved, method="derivative", jobs=2, progress=lambda *news: heard.append(news))
    assert result.margins == hdsym.check(proved, method="derivative").margins != {}
    assert len(heard) > 1 and heard[-1][1] == heard[-1][2]


def test_no_sympy_is_on_the_way_to_a_verdict():
    text = str(certificate(E2, "lower", "0.3", [1]))
    script = (
        f"import hdsym, sys; result = hdsym.check(hdsym.Certificate({text!r}), method='derivative');"
        "print(result.verdict, 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "proved False\n"


def random_system(generator):
    """Disjoint Möbius images of [0, 1], with either orientation and either sign of the denominator."""
    ends = sorted(Fraction(k, 40) for k in generator.sample(range(41), 2 * generator.randint(2, 3)))
    matrices = []
    for low, high in zip(ends[::2], ends[1::2], strict=True):
        start, end = generator.sample([low, min(high, low + Fraction(1, 3))], 2)
        c, sign = Fraction(generator.randint(-4, 12), 8), generator.choice([1, -1])
        matrices.append([sign * value for value in (end * (1 + c) - start, start, c, 1)])
    return matrices, {"interval": ["0", "1"], "maps": ["(({})*x + {})/(({})*x + {})".format(*row) for row in matrices]}


def margin(matrices, f, t, x):
    """L_t f / f − 1, in floats."""

    def value(y):
        return sum(a * y**k for k, a in enumerate(f))

    terms = [abs((a * d - b * c) / (c * x + d) ** 2) ** t * value((a * x + b) / (c * x + d)) for a, b, c, d in matrices]
    return sum(terms) / value(x) - 1


@cache
def random_certificates(seed, count):
    """Random f, with t at 10^-k on one side or the other of the best that the samples allow for it."""
    generator, found = random.Random(seed), []
    for _ in range(count):
        matrices, system = random_system(generator)
        f = [1] + [Fraction(generator.randint(-15, 15), 100) for _ in range(generator.randint(0, 6))]
        side = generator.choice(["lower", "upper"])
        worst, low, high = min if side == "lower" else max, -2.0, 6.0
        matrices = [list(map(float, row)) for row in matrices]
        floats = list(map(float, f))
        for _ in range(30):
            t = (low + high) / 2
            low, high = (t, high) if worst(margin(matrices, floats, t, k / 20) for k in range(21)) > 0 else (low, t)
        t += generator.choice([1, -1]) * 10.0 ** -generator.randint(1, 7)
        found.append((matrices, f, side, round(t, 9), certificate(system, side, f"{t:.9f}", f)))
    return found


def test_the_two_methods_agree_on_random_certificates():
    verdicts = Counter()
    for _, _, side, _, candidate in random_certificates(2024, 120):
        ours, theirs = (hdsym.check(candidate, method=method) for method in ("derivative", "nodes"))
        assert ours.verdict == theirs.verdict, str(candidate)
        verdicts[side, ours.verdict] += 1
    assert all(verdicts[side, verdict] >= 15 for side in ("lower", "upper") for verdict in ("proved", "failed"))


@pytest.mark.parametrize(("spare", "few_pieces"), [(4, 0), (24, 0), (24, 64)])
def test_the_enclosures_hold_the_sampled_ratio(monkeypatch, spare, few_pieces):
    """With coarse tolerances and long segments, the remainders are a good part of each bound."""
    monkeypatch.setattr(plans, "tolerance_for_slopes", lambda tolerance, length: (tolerance / 2**spare).mid())
    monkeypatch.setattr(plans, "_FEW_PIECES", few_pieces)
    seen = 0
    for matrices, f, side, t, candidate in random_certificates(7, 40):
        if hdsym.check(candidate):
            ((_, found),) = verify(candidate._data, CheckOptions(), "derivative").margins[side]
            samples = [margin(matrices, list(map(float, f)), t, k / 200) for k in range(201)]
            assert found.low <= min(samples) + 1e-13 and max(samples) - 1e-13 <= found.high
            assert 0 < found.least_f <= min(sum(a * Fraction(k, 20) ** i for i, a in enumerate(f)) for k in range(21))
            seen += 1
    assert seen >= 12


def dip(depth):
    """(x − 1/3)² − depth, whose lowest point is the centre of no segment."""
    return [Fraction(1, 9) - depth, Fraction(-2, 3), 1]


def test_a_negative_function_fails_though_its_ratio_is_right():
    result = check(E2, "lower", "0.3", [-1])
    assert (result.verdict, result.witness) == ("failed", "1") and "not positive" in result.reason


def test_a_function_that_is_exactly_zero_at_an_end_fails():
    result = check(E2, "lower", "-9", ["-1/3", 1], domain=["1/3", "3/4"])
    assert (result.verdict, result.witness) == ("failed", "1/3") and "not positive" in result.reason


def test_a_narrow_negative_dip_fails():
    result = check(THIRDS, "lower", "-9", dip(Fraction(1, 10**20)))
    assert result.verdict == "failed" and "not positive" in result.reason
    assert abs(Fraction(result.witness.removeprefix("about ")) - Fraction(1, 3)) <= Fraction(1, 10**10)


def test_a_function_that_nearly_vanishes_is_followed_with_more_bits():
    assert check(THIRDS, "lower", "-9", dip(-Fraction(1, 10**40))).verdict == "proved"


def test_a_function_that_is_zero_at_an_irrational_end_is_undecided_there(monkeypatch):
    monkeypatch.setattr(plans.Plan, "most_boxes", lambda *arguments: 150)
    result = check(E2, "lower", "-9", ["2/3", 0, -1], domain=["1/3", "sqrt(2/3)"])
    assert result.verdict == "undecided" and "near x = sqrt(2/3)" in result.reason


def test_a_function_that_touches_zero_fails_there():
    result = check(THIRDS, "lower", "-9", dip(0))
    assert (result.verdict, result.witness) == ("failed", "1/3")


@pytest.mark.parametrize(("side", "t", "witness"), [("lower", "0.4", "1"), ("upper", "2", "0")])
def test_a_false_inequality_fails_with_a_witness(side, t, witness):
    result = check(E2, side, t, [1])
    assert (result.verdict, result.witness) == ("failed", witness) and f"the {side} bound needs" in result.reason


@pytest.mark.parametrize(("offset", "verdict"), [(-1, "proved"), (1, "failed")])
def test_a_hairline_at_an_end(offset, verdict):
    assert check(E2, "lower", EDGE + Fraction(offset, 10**60), [1]).verdict == verdict


@pytest.mark.parametrize(("offset", "verdict"), [(1, "proved"), (-1, "failed")])
def test_a_hairline_between_the_points_that_are_tried(offset, verdict):
    """At t = 1, f = c − 4x/5 + x² has L f − f = (2204/16875 − c/3) − (25/27)(x − 52/125)²."""
    f = [Fraction(2204, 5625) + Fraction(offset, 10**30), "-4/5", 1]
    assert check(THIRDS, "upper", "1", f).verdict == verdict


def test_equality_everywhere_is_undecided():
    result = check(THIRDS, "lower", "log(2)/log(3)", [1])
    assert result.verdict == "undecided" and "may be equal" in result.reason


def test_equality_at_one_end_is_undecided(monkeypatch):
    monkeypatch.setattr(plans.Plan, "most_boxes", lambda *arguments: 150)
    result = check({"alphabet": "1, 2, 5"}, "lower", "1/2", [1])
    assert result.verdict == "undecided" and "may be equal" in result.reason


def test_a_tiny_margin_everywhere_gets_its_precision():
    assert check(THIRDS, "lower", "log(2)/log(3) - 1e-300", [1]).verdict == "proved"


def test_a_function_whose_coefficients_cancel_gets_its_precision():
    large = 10**60  # f = (x + large)² − large² − 2·large·x + 1 = x² + 1, in the variable x + large.
    result = check(THIRDS, "lower", "0", [large**2 + 1, -2 * large, 1], centre=str(-large))
    assert result.margins == check(THIRDS, "lower", "0", [1, 0, 1]).margins != {}


def test_a_pole_beside_the_interval():
    system = {"interval": ["0", "1"], "maps": ["1e-61/(x + 1e-30)", "(x + 2)/3"]}
    assert check(system, "upper", "4", [1]).verdict == "proved"


def test_the_count_of_segments_is_limited(monkeypatch):
    monkeypatch.setattr(plans.Plan, "most_boxes", lambda *arguments: 3)
    result = check(THIRDS, "lower", "-9", dip(-Fraction(1, 10**40)))
    assert result.verdict == "undecided" and "raise --effort" in result.reason
