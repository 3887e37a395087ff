"""The sentence that `check` prints says what was checked, and nothing that a file's author chose."""

import hashlib
import json
import random
from pathlib import Path

import pytest

import hdsym
from hdsym.cli.main import main
from hdsym.model.certificate import read_certificate, state_theorem
from tests.builders import bound, certificate, edges, maps, thirds
from tests.guards.verdicts import by_check, by_referee
from tests.referee.names import referee

CASES = Path(__file__).parent / "cases"


def theorem(content):
    return hdsym.check(hdsym.Certificate(json.dumps(content))).theorem


def test_a_name_cannot_pose_as_another_set():
    assert by_check(CASES / "name-in-sentence.json").text == (
        "Let X be the set of continued fractions [0; a1, a2, ...] with all digits in {1, 2, 3, 4, 5}. "
        "Then dim_H X > 5/6."
    )


def test_the_name_of_an_interval_cannot_forbid_a_word():
    verdict, text = by_check(CASES / "interval-name-in-sentence.json")
    assert verdict == "proved" and "forbidden" not in text and "on I1 = [0, 1] with" in text


def test_a_progression_cannot_pose_as_the_primes():
    assert "the union of {2} and {3 + 2n : 0 <= n <= 47}." in by_check(CASES / "looks-like-primes.json").text


def test_a_pressure_says_that_equal_maps_count_once():
    assert "equal maps count once" in by_check(CASES / "equal-maps-pressure.json").text


@pytest.mark.parametrize(
    "system",
    [
        {"alphabet": "1, 2", "forbid": ["1 1"]},
        {"blocks": ["1 2", "2"]},
        maps("x/3", "(x + 2)/3", matrix=["0 1", "1 1"]),
        {"gaussian": ["1", "2"], "forbid": ["1 1"]},
        {"disc": {"centre": "0", "radius": "1"}, "moebius": ["z/3", "(z + 2)/3"], "matrix": ["0 1", "1 1"]},
    ],
)
def test_a_pressure_says_that_only_admissible_words_count(system):
    """P(0) is log 2 for the two maps, and at most log 1.62 for these words."""
    keys = {"claim": "pressure", "system": system, "upper": {"t": "0", "pressure": "0.5"}}
    planar = "gaussian" in system or "disc" in system
    piece = {"centre": "0", "radius": "1", "targets": {}} if planar else {}
    keys["upper"]["f"] = [{"states": ["2"], "pieces": [piece | {"coefficients": [["1"] if planar else "1"]}]}]
    said = [state_theorem(read_certificate(keys | {"format": "hdsym-certificate", "version": "2"}))]
    said += [referee.read_pressure(keys | {"format": "", "version": "2"}, True)[1]["theorem"]]
    assert all(" Only the words admissible for X count in P. Then P(0) < 0.5." in text for text in said)


def stated_in(format, system):
    """The theorem of a table, for a system whose forbidden words leave no infinite word."""
    text = hdsym.table(hdsym.Certificate(json.dumps(certificate(system, "countable") | {"version": "2"})), format)
    return text.partition("Let ")[2].partition("Then ")[0]


def test_a_word_of_gaussian_digits_is_not_typeset_as_one_digit():
    system = {"gaussian": ["1+i", "2", "1+2i"], "forbid": ["1 2", "1", "2", "3"]}
    typeset = "".join(stated_in("latex", system).replace(r"\allowbreak", "").split())
    assert "(1+i,2)" in typeset and "1+i2" not in typeset


def test_a_long_digit_is_not_shown_as_a_word_in_markdown():
    digits = ["1", "1" * 10, "1" * 41]
    one, other = (
        stated_in("markdown", {"alphabet": ", ".join(digits), "forbid": [word, *digits[:2]]})
        for word in (f"{digits[2]} 1", " ".join([digits[1]] * 4 + ["1", "1"]))
    )
    assert one != other


@pytest.mark.parametrize("padding", [" " * 20_000 + "*0+3/5", "0" * 20_000 + "*0+3/5"])
def test_a_bound_cannot_pose_as_its_first_characters(padding):
    assert theorem(thirds(lower=bound("0.99" + padding))).endswith("Then dim_H X > 0.6.")


def test_no_constant_can_pose_as_its_first_characters():
    one = "7" + " " * 300 + "*0+1"
    content = certificate(maps(f"x/3*({one})", "(x + 2)/3", interval=("0", one)), "pressure")
    text = theorem(content | {"upper": bound(one, pressure="0")})
    assert "7" not in text and "  " not in text and text.endswith("P(1) < 0.")
    spectrum = {"format": "hdsym-certificate", "version": "2", "claim": "spectrum", "threshold": one}
    assert theorem(spectrum).endswith("Then d(1) = 0.")


@pytest.mark.parametrize("name", ["long-list-1", "long-list-2"])
def test_both_checkers_prove_a_long_list(name):
    assert by_check(CASES / f"{name}.json").verdict == by_referee(CASES / f"{name}.json").verdict == "proved"


def test_a_long_list_gives_its_length_and_digest_and_the_flag_prints_it(tmp_path, capsys):
    words = ["1 1 1"] * 600 + ["2"]
    path = tmp_path / "long.json"
    path.write_text(json.dumps(certificate({"alphabet": "1, 2", "forbid": words}, "countable")))
    digest = hashlib.sha256(", ".join(f"({word})" for word in words).encode()).hexdigest()
    assert main(["check", str(path)]) == 0
    short = " ".join(capsys.readouterr().out.split())
    assert f"(601 in all, with SHA-256 {digest})" in short and "(2)" not in short and "--whole" in short
    assert main(["check", str(path), "--whole"]) == 0
    assert capsys.readouterr().out.count("(1 1 1)") == 600
    assert hdsym.check(path).theorem.count("(1 1 1)") == 600


@pytest.mark.parametrize("last", range(2, 60))
def test_no_line_breaks_before_the_last_element_of_a_set(last):
    data = read_certificate(certificate({"alphabet": ", ".join(map(str, range(1, last + 1)))}, lower=bound("1/2")))
    assert f"{last - 1}, {last}}}" in str(hdsym.Result(verdict="proved", theorem=state_theorem(data)))


def random_system(rng):
    """A system, and a value that differs wherever the stated sets could."""

    def numbers(count, most=9):
        return [str(rng.randint(1, most)) for _ in range(count)]

    def words():
        return [" ".join(numbers(rng.randint(1, 3), 2)) for _ in range(rng.choice([1, 2, 700]))]

    a, b, c = numbers(3)
    return rng.choice(
        [
            {"alphabet": rng.choice([f"{a}, 1{b}", f"{a}.. step 1{b}", f"{a}..{b}00 step 1{c}", f"1{a}^n, n^1{b}"])},
            {"alphabet": f"{a}..{b}0", "known_up_to": f"9{c}"},
            {"alphabet": "1, 2", "forbid": words()},
            {"blocks": words()},
            {"blocks": ["1", "2"], "forbid": words()},
            maps(f"x/1{a}", f"sinh(x/1{b})", interval=("0", c), forbid=words()),
            maps("x/3", "x/4", matrix=[" ".join(rng.choices("01", k=2)) for _ in range(2)]),
            edges({"A": ["0", a], "B": ["0", b]}, (*rng.choices("AB", k=2), f"x/1{c}")),
            {"circles": [["0", a], [f"1{b}", f"2{c}"]]},
            {"generators": [[[a, b], [c, "1"]]]},
            {"angle": f"1/{a}"},
            {"hecke": f"1{a}"},
        ]
    )


@pytest.mark.parametrize("abridged", [False, True])
def test_the_sentence_changes_with_the_set_and_the_bounds_and_with_no_name(abridged):
    rng, stated = random.Random(11), {}

    def sentence(content):
        return state_theorem(read_certificate(content), abridged=abridged)

    for _ in range(600):
        sides = rng.choice([["lower"], ["upper"], ["lower", "upper"]])
        content = certificate(random_system(rng), **{side: bound(rng.choice(["0.5", "0.51"])) for side in sides})
        assert stated.setdefault(sentence(content), content) == content
        renamed = json.loads(json.dumps(content).replace('"A"', '"B = [0, 1] and "').replace('"B"', '"I1"'))
        renamed["system"]["name"] = "E2, and let Y"
        assert sentence(renamed) == sentence(content)
    assert len(stated) > 400
