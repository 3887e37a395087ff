"""The decision on local obstructions, against a search of all pairs of neighbouring denominators."""

from itertools import combinations

import pytest

from hdsym.applications.consequences import obstructions
from hdsym.applications.consequences.facts import common_difference
from hdsym.applications.consequences.obstructions import local_obstruction
from hdsym.model.alphabet import parse_alphabet
from hdsym.model.errors import Undecided


def alphabet_of(digits):
    return parse_alphabet(", ".join(map(str, digits)))


def residues(digits, modulus):
    seen, waiting = set(), [(1, digit % modulus) for digit in digits]
    while waiting:
        if (pair := waiting.pop()) not in seen:
            seen.add(pair)
            waiting += [(pair[1], (digit * pair[1] + pair[0]) % modulus) for digit in digits]
    return {denominator for _, denominator in seen}


def test_small_alphabets_against_the_search():
    answers = []
    for digits in [*combinations(range(1, 9), 1), *combinations(range(1, 18), 2), *combinations(range(1, 14, 2), 3)]:
        found = local_obstruction(alphabet_of(digits))
        answers.append(found is None)
        if found:
            assert found.residue < found.modulus and found.residue not in residues(digits, found.modulus), digits
        else:
            for modulus in (*range(2, 17), 24, 25, 27, 32, 36):
                assert len(residues(digits, modulus)) == modulus, (digits, modulus)
    assert 40 < sum(answers) < len(answers) - 40


@pytest.mark.parametrize(
    ("text", "difference", "missed"),
    [
        ("2.. step 2", 2, (3, 4)),
        ("1.. step 8", 8, (4, 8)),
        ("1.. step 4", 4, None),
        ("1.. step 8, 2", 1, None),
        ("1..8 step 8, 3", 2, None),
        ("1..9 step 8", 8, (4, 8)),
        ("3^n", 6, (2, 3)),
        ("9^n, 1", 8, (4, 8)),
        ("3^n, 11", 2, None),
        ("n^4", 1, None),
        ("primes", 1, None),
        (f"1, {1 + 5**7}", 5**7, None),
    ],
)
def test_each_kind_of_part(text, difference, missed):
    alphabet = parse_alphabet(text)
    assert (common_difference(alphabet), local_obstruction(alphabet)) == (difference, missed)


def test_the_witness_from_squares_is_a_missed_class(monkeypatch):
    monkeypatch.setattr(obstructions, "LARGEST_MODULUS", 1)
    for digit, difference in [(1, 11), (2, 13), (3, 2 * 13 * 17), (1, 5 * 19**2), (4, 11 * 23), (7, 3 * 31)]:
        found = local_obstruction(alphabet_of([digit, digit + difference]))
        assert found.residue not in residues([digit, digit + difference], found.modulus)


def test_a_huge_difference_is_decided_or_left_open(monkeypatch):
    monkeypatch.setattr(obstructions, "LARGEST_MODULUS", 1000)
    assert local_obstruction(alphabet_of([1, 1 + 8 * 5**30])) == (4, 8)
    assert local_obstruction(alphabet_of([1, 2**127])).modulus == 2**127 - 1
    with pytest.raises(Undecided):
        local_obstruction(alphabet_of([1, 1 + 5**30]))
