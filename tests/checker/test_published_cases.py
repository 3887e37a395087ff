"""Hand-written certificates: those of Pollicott and Vytnova, five of which are misprinted, and forgeries."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import hdsym
from hdsym.model.errors import EXIT_CODES
from tests.guards.cases import bound, certificate, function, maps, piece
from tests.guards.verdicts import by_check

FOLDER = Path(__file__).parent / "cases"
CASES = [case for path in sorted(FOLDER.glob("*.json")) for case in json.loads(path.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["check"])
def test_verdict_and_margins(case):
    if case["exit"] != [0]:
        assert EXIT_CODES[by_check(FOLDER / case["check"]).verdict] in case["exit"]
        return
    result = hdsym.check(FOLDER / case["check"])
    assert result.verdict == "proved"
    if "sampled_ratio_minus_1" in case:
        [(low, high)] = result.margins.values()
        least, most = map(Fraction, case["sampled_ratio_minus_1"])  # To three digits.
        assert low <= least + abs(least) / 100 and most - abs(most) / 100 <= high
        assert high - low < most - least + max(abs(least), abs(most)) / 4


def test_every_file_is_a_case():
    assert {path.relative_to(FOLDER).as_posix() for path in FOLDER.glob("*/*")} == {case["check"] for case in CASES}


def test_maps_must_contract_on_the_interval_and_not_only_on_the_domain():
    """On [0, 1], the second map's fixed point 1 repels. On [0, 1/2] the very same proof is valid."""

    def verdict(end):
        system = maps("1/4 + x/9", "x/4 + 3*x^2/4", interval=("0", end))
        claim = certificate(system, upper=bound("2", function(piece(domain=["0", "1/3"]))))
        return hdsym.check(hdsym.Certificate(json.dumps(claim)))

    assert verdict("1/2")
    assert verdict("1").verdict == "failed" and "do not contract" in verdict("1").reason
