"""The second checker for the plane, on the samples of the first, and on its own arithmetic."""

import copy
import json
import random
from pathlib import Path

import pytest

import hdsym
from tests.guards.verdicts import is_stray
from tests.referee.names import referee, sentence

FOLDER = Path(__file__).parent
SLOW = {"julia-30-digits", "julia-connected", "schottky-moves"}


def marked(names):
    return [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in names]


def sample(name):
    return json.loads((FOLDER / "certificates" / f"{name}.json").read_text(encoding="utf-8"))


@pytest.fixture
def examined(tmp_path):
    def examine(content):
        (tmp_path / "c.json").write_text(json.dumps(content))
        return referee.examine(str(tmp_path / "c.json"))

    return examine


@pytest.mark.parametrize("name", marked(sorted(path.stem for path in FOLDER.glob("certificates/*.json"))))
def test_a_sample_is_proved(name, examined):
    assert examined(sample(name))["verdict"] == "proved"


@pytest.mark.parametrize("name", ["gaussian", "mixed", "julia", "outer-circle", "schottky"])
def test_each_bound_fails_at_the_other_bounds_t(name, examined):
    content = sample(name)
    f = content["lower"]["f"]
    for side, other in (("lower", "upper"), ("upper", "lower")):
        forged = {key: value for key, value in content.items() if key != other} | {
            side: {"t": content[other]["t"], "f": f}
        }
        assert examined(forged)["verdict"] == "failed"


def test_comparing_discs_has_a_budget(examined, monkeypatch):
    monkeypatch.setattr(referee, "PAIRS", 1)
    result = examined(sample("separated-by-pieces"))
    assert result["verdict"] == "undecided" and "too many discs" in result["reason"]


@pytest.mark.parametrize("guess", [0, 9])
def test_a_wrong_guess_at_the_preimages_proves_nothing(guess, examined, monkeypatch):
    """The first is the critical point."""
    monkeypatch.setattr(referee, "guess_zeros", lambda p, hints: [referee.gaussian_box((guess, 0))] * 2)
    result = examined(sample("julia"))
    assert result["verdict"] == "undecided" and "cannot show" in result["reason"]


def changed(value, rng):
    """The value with one string, somewhere, replaced, dropped or repeated."""
    if not isinstance(value, dict | list) or not value:
        return rng.choice(["0", "1", "2", "-1", "1 1", "i", "z", "@D", "@1", "", "lower", "1e-30", [], {}, 3, None])
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    value = copy.copy(value)
    if rng.random() < 0.1:
        del value[key]
    elif rng.random() < 0.05 and isinstance(value, list):
        value.append(value[key])
    else:
        value[key] = changed(value[key], rng)
    return value


@pytest.mark.parametrize("name", ["similarities", "separated-by-pieces", "countable", "empty", "two-components"])
def test_the_checkers_agree_on_changed_certificates(name, examined):
    rng = random.Random(name)
    for _ in range(40):
        content = changed(sample(name), rng)
        try:
            first = hdsym.check(hdsym.Certificate(json.dumps(content))).verdict
        except hdsym.InputError:
            first = "error"
        second = examined(content)
        assert (first == "proved") == (second["verdict"] == "proved"), content
        assert not is_stray(second.get("reason", ""))


def test_the_sentence_changes_with_the_set_and_the_bounds_and_with_no_name():
    rng, stated = random.Random(16), {}

    def constant():
        return f"{rng.randint(1, 3)} + {rng.randint(2, 3)}*i"

    def disc():
        return {"centre": constant(), "radius": rng.choice("12")}

    for _ in range(500):
        words = [" ".join(rng.choices("12", k=2)) for _ in range(rng.choice([1, 60]))]
        system = rng.choice(
            [
                {"gaussian": ["1", rng.choice(["1+i", "1-i"])], "forbid": words},
                {"disc": disc(), "moebius": [f"z/({constant()})", rng.choice(["z/2", "conj(z)/2"])], "forbid": words},
                {"reflections": [disc(), disc()]},
                {"schottky": [[[constant(), "1"], ["0", constant()]]]},
                {"julia": rng.choice([constant(), disc()])},
            ]
        )
        keys = {"claim": "dimension", "system": system, rng.choice(["lower", "upper"]): {"t": rng.choice("12")}}
        said = sentence(keys)
        assert stated.setdefault(said, keys) == keys
        assert sentence(keys | {"system": system | {"name": "Y"}}) == said
