"""Gauss–Cantor sets given by blocks."""

import itertools
import json
import random
from fractions import Fraction

import pytest

import hdsym
from hdsym.checker.constants import sign
from hdsym.cli.main import main
from hdsym.model.kinds import read_description
from hdsym.model.layout import Layout
from hdsym.model.shift import Shift


def accepts(shift, word):
    state = 0
    for digit in reversed(word):
        state = shift.transitions[state].get(int(digit))
        if state is None:
            return False
    return True


@pytest.mark.parametrize("seed", range(20))
def test_the_admissible_words_are_those_that_occur_in_a_concatenation(seed):
    rng = random.Random(seed)
    blocks = ["12", *("".join(rng.choices("12", k=rng.randint(1, 4))) for _ in range(2))]
    forbid = ["".join(rng.choices("12", k=3))] * (seed % 2)
    keys = {"blocks": list(map(" ".join, blocks)), "forbid": list(map(" ".join, forbid))}
    shift = Shift(read_description(keys).ifs(Layout(), "upper", sign))
    concatenations = " ".join(map("".join, itertools.product(blocks, repeat=5)))
    for word in map("".join, itertools.product("12", repeat=5)):
        assert accepts(shift, word) == (word in concatenations and not any(bad in word for bad in forbid))


@pytest.mark.parametrize(
    ("blocks", "same"),
    [
        (["1", "12", "2"], {"alphabet": [1, 2]}),
        (["1", "22"], {"interval": ["1/3", 1], "maps": ["1/(1 + x)", "1/(2 + 1/(2 + x))"]}),
        (["2", "21"], {"alphabet": [1, 2], "forbid": ["11"]}),
    ],
)
def test_a_set_that_can_be_written_in_two_ways(blocks, same):
    one, other = hdsym.prove({"blocks": blocks}, digits=15), hdsym.prove(same, digits=15)
    assert max(one.lower, other.lower) < min(one.upper, other.upper) <= one.lower + Fraction(1, 10**15)


def test_one_block_is_one_point():
    assert hdsym.prove({"blocks": ["112"]}).upper == 0


@pytest.mark.parametrize(
    "blocks", [[1, 22], "1, 22", "1; 2, 2", [[1], [2, 2]], ["1", "2 2"], ["1", "2_2"], ["1", "2_{2}"]]
)
def test_spellings(blocks):
    assert str(hdsym.System(blocks=blocks)).endswith("a concatenation of the blocks (1) and (2 2)")


@pytest.mark.parametrize("blocks", [[], [""], [[]], ["10"], ["12_2"], ["1 x"], ["2_0"], [[0]], ["2_999999"], 12])
def test_what_is_refused(blocks):
    with pytest.raises(hdsym.InputError, match="block|limit"):
        hdsym.System(blocks=blocks)


def test_every_command_takes_blocks(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "k.toml").write_text('blocks = ["1", "22"]')
    (tmp_path / "many.toml").write_text('digits = 5\n[[job]]\nblocks = ["11", "22"]')
    for command in [
        "prove k.toml --digits 6 -o k.json",
        "referee k.json",
        "pressure k.toml --at 1 --digits 4",
        "table k.json -o k.tex",
        "plot k.json -o k.png",
        "audit k.toml 0.3554...",
        "batch many.toml -o many --jobs 1",
    ]:
        assert main(command.split()) == 0, capsys.readouterr()
    assert "concatenation" in (tmp_path / "k.tex").read_text()
    assert json.loads((tmp_path / "k.json").read_text())["system"] == {"blocks": ["1", "2 2"]}
