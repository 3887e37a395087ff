"""Infinite systems in the plane, as people write them."""

import json

import pytest

from hdsym.inputs.systems import describe
from hdsym.model.errors import InputError
from tests.inputs.reading import parse_system

HALF_LATTICE = [{"first": "1", "steps": ["1", "+-i"]}]


def ray(first, *steps):
    return {"first": first, "steps": list(steps)}


@pytest.mark.parametrize(
    ("keys", "digits"),
    [
        ({"alphabet": ["m + n*i"], "m": "1..", "n": "Z"}, HALF_LATTICE),
        ({"alphabet": "m + ni", "m": "all", "n": "integers"}, HALF_LATTICE),
        ({"alphabet": "n + im", "n": "1..", "m": "Z"}, HALF_LATTICE),
        ({"alphabet": "1 + m - i n", "m": "0..", "n": "Z"}, HALF_LATTICE),
        ({"alphabet": "m + ni", "m": "m >= 1", "n": "n in Z"}, HALF_LATTICE),
        ({"alphabet": "m + ni", "m": "1..inf", "n": "-inf..inf"}, HALF_LATTICE),
        ({"alphabet": "1 + ni", "n": "3Z - 1"}, [ray("1+2i", "+-3i")]),
        ({"alphabet": "1 + ni", "n": "1 + 2ℤ"}, [ray("1+i", "+-2i")]),
        ({"alphabet": "1 + ni", "n": "Z \\ {0}"}, [ray("1+i", "i"), ray("1-i", "-i")]),
        ({"alphabet": "1 + ni", "n": "n != 0"}, [ray("1+i", "i"), ray("1-i", "-i")]),
        ({"alphabet": "n + 2im", "n": "odd"}, [ray("1+2i", "2")]),
        ({"alphabet": "(2 - i)*(n + 1), 1", "n": "0.."}, ["1", ray("2-i", "2-i")]),
        ({"alphabet": "m + ni", "m": "1, 3", "n": "2.. step 3"}, [ray("1+2i", "3i"), ray("3+2i", "3i")]),
        ({"alphabet": "2 + n*i", "n": "-3, -1.."}, ["2-3i", ray("2-i", "i")]),
        ({"alphabet": "1 - n*i", "n": "1.."}, [ray("1-i", "-i")]),
        ({"alphabet": "1 + n*i", "n": "|n| >= 2"}, [ray("1+2i", "i"), ray("1-2i", "-i")]),
        ({"alphabet": "m + ni", "m": "1..2", "n": "-1..0"}, ["1-i", "1", "2-i", "2"]),
    ],
)
def test_a_rule_for_digits(keys, digits):
    description = describe(keys)
    assert description.to_json() == {"gaussian": digits}
    assert parse_system(json.dumps(description.to_json())) == description


def test_real_digits_stay_on_the_line():
    assert describe({"alphabet": ["2*n", "3"], "n": "1.."}) == describe({"alphabet": "3, even"})


@pytest.mark.parametrize(
    ("values", "maps"),
    [
        ("Z", [{"map": "1/(z + 2 + n*i)", "n": "Z"}]),
        ("-2.. step 2", [{"map": "1/(z + 2 + n*i)", "n": "-2.. step 2"}]),
        ("-1, 4", ["1/(z + 2 + (-1)*i)", "1/(z + 2 + 4*i)"]),
        ("|n| >= 3", [{"map": "1/(z + 2 + n*i)", "n": "3.."}, {"map": "1/(z + 2 + (-n)*i)", "n": "3.."}]),
    ],
)
def test_a_family_of_maps(values, maps):
    description = describe({"maps": ["1/(z + 2 + n*i)"], "n": values, "disc": ["1/2", 0, "1/2"]})
    assert description.to_json()["moebius"] == maps
    assert parse_system(json.dumps(description.to_json())) == description


def test_a_truncated_family_keeps_the_disc_whose_images_only_touch():
    disc = describe({"maps": ["1/(z + n + i)", "1/(conj(z) + n)"], "n": "1..3"}).to_json()["disc"]
    assert disc == {"centre": "1/2", "radius": "1/2"}


def test_a_finite_range_may_stand_in_a_power():
    maps = describe({"maps": ["z/2^n + i^n*sqrt(n)"], "n": "2, 3"}).to_json()["moebius"]
    assert maps == ["z/2^2 + i^2*sqrt(2)", "z/2^3 + i^3*sqrt(3)"]


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"alphabet": "n + i", "n": "Z"}, "real part below 1"),
        ({"alphabet": "n + i", "n": "0.."}, "real part below 1"),
        ({"alphabet": "9 - n + i", "n": "1.."}, "real part below 1"),
        ({"alphabet": "n^2 + i", "n": "1.."}, "not linear"),
        ({"alphabet": "m*n + i", "m": "1..", "n": "1.."}, "not linear"),
        ({"alphabet": "1/n + i", "n": "1.."}, "not linear"),
        ({"alphabet": "n/2 + i", "n": "2.."}, "Gaussian integers"),
        ({"alphabet": "1 + i + n - n", "n": "1.."}, "does not change with n"),
        ({"alphabet": "m + n + i", "m": "1..", "n": "1.."}, "not parallel"),
        ({"alphabet": "n + i, 2n + i", "n": "1.."}, "digit"),
        ({"alphabet": "n + i", "n": "primes"}, "not over powers or primes"),
        ({"alphabet": "n + i", "n": "1..", "m": "1.."}, "'m' is not used"),
        ({"alphabet": [1, 2], "n": "1.."}, "'n' is not used"),
        ({"alphabet": "n + i", "n": "1..", "forbid": ["1+i 1+i"]}, "does not go with infinitely many"),
        ({"alphabet": "m + ni", "m": "1..1000", "n": "1..1000"}, "passes the limit"),
        ({"alphabet": "{m + ni : m >= 1, n in Z}"}, "give a rule and the values of its indices"),
        ({"alphabet": "1 + ni", "n": "0Z"}, "n: "),
        ({"maps": ["z/2^n + i/n"], "n": "1.."}, "only in sums, products and quotients"),
        ({"maps": ["1/(z + n + i)"]}, "say which values"),
        ({"maps": ["1/(z + 2 + i)"], "n": "1.."}, "'n' is not used"),
        ({"maps": [{"map": "1/(z + 2 + i)", "n": "1.."}]}, "has no n"),
        ({"maps": ["1/(z + n + i)"], "n": "1..", "forbid": ["11"]}, "does not go with an infinite family"),
        ({"apollonian": False}, "apollonian = true"),
        ({"apollonian": 1}, "apollonian = true"),
    ],
)
def test_a_refusal_gives_its_reason(keys, reason):
    with pytest.raises(InputError, match=reason):
        describe(keys)
