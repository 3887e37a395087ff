"""Certificates of every kind, made once for all the tests of tables and plots."""

import json
import random
from functools import cache

import hdsym

AWKWARD_NAME = r"50% of $x_1 & \input{y}"


def _random_words(count, length):
    generator = random.Random(1)
    return sorted({"".join(generator.choices("123", k=length)) for _ in range(count)})


_EDGES = [
    {"from": "=left|_$", "to": "=left|_$", "map": "x/3"},
    {"from": "B", "to": "=left|_$", "map": "1/(1.2 + x/4)"},
    {"from": "=left|_$", "to": "B", "map": "sqrt(2)*x/2"},
    {"from": "B", "to": "B", "map": "2 - sin(x/3)"},
]
_SYSTEMS = {
    "one state": ({"alphabet": [1, 2]}, 12),
    "200 digits": ({"alphabet": [1, 2]}, 200),
    "named": ({"name": AWKWARD_NAME, "interval": [0, 1], "maps": ["x/3 + x^2/20", "(x + 2)/3"]}, 8),
    "forbidden": ({"alphabet": [1, 2, 3], "forbid": ["13", "31", "121", "212", "3232"]}, 10),
    "many states": ({"alphabet": [1, 2, 3], "forbid": _random_words(30, 7)}, 6),
    "tail": ({"alphabet": "2.. step 2", "forbid": ["2 4"]}, 8),
    "primes": ({"alphabet": "primes"}, 4),
    "long range": ({"alphabet": "1..5000"}, 6),
    "known up to": ({"alphabet": [1, 2, 3, 5, 8, 13], "known_up_to": 20, "forbid": ["1 1"]}, None),
    "graph": ({"intervals": {"=left|_$": [0, 1], "B": [0, 2]}, "edges": _EDGES}, 6),
    "angle": ({"angle": "pi/3"}, 6),
    "outer circle": ({"circles": [[-3, 3], ["-2.5", "-0.2"], ["0.2", 2]]}, 6),
    "schottky": ({"generators": [[[3, 8], [1, 3]], [[3, 1], [8, 3]]]}, 6),
    "hecke": ({"hecke": 3}, 6),
    "blocks": ({"blocks": ["1", "22"]}, 6),
    # 1/x has a pole in the interval, where it is never applied.
    "hulls": ({"interval": [0, 3], "maps": ["2 + x/4", "1/x"], "forbid": ["22"]}, 6),
    "countable": ({"alphabet": [1, 2], "forbid": ["12"]}, 6),
    "empty": ({"alphabet": [1, 2], "forbid": ["11", "12", "22"]}, 6),
}


def written(system, **keys):
    """A certificate from the keys of its JSON."""
    head = {"format": "hdsym-certificate", "version": "1", "claim": "dimension", "system": system}
    return hdsym.Certificate(json.dumps(head | keys))


def bound(t, *coefficients, states=("@I",)):
    return {"t": t, "f": [{"states": list(states), "pieces": [{"coefficients": list(coefficients)}]}]}


_PIECES = [
    {"domain": ["1/3", "0.5"], "coefficients": ["1", "-1/7"]},
    {"domain": ["0.5", "0.75"], "centre": "5/8", "radius": "1/3", "coefficients": ["0.9", "-0.01"]},
]
_WRITTEN = {
    "elementary": written({"alphabet": "2, 4, 6, 8, 10"}, lower=bound("1/2", "8", "-2")),
    "pieces": written(
        {"alphabet": "1, 2"},
        lower={"t": "0.3", "f": [{"states": ["@I"], "pieces": _PIECES}]},
        upper=bound("sqrt(2)/2", "3", "-1"),
    ),
    # The components {1, 2} and {3, 4}, of which the lower bound uses one.
    "two components": written(
        {"alphabet": "1..4", "forbid": ["1 3", "1 4", "2 3", "2 4"]},
        layout={"by_letter": True},
        lower=bound("0.3", "3", "-1", states=["1", "2", "3", "4"]),
        upper={"t": "0.8", "f": "lower"},
    ),
}
NAMES = [*_SYSTEMS, *_WRITTEN, "pressure"]


@cache
def certificate(name):
    if name in _WRITTEN:
        return _WRITTEN[name]
    if name == "pressure":
        return hdsym.pressure([1, 2], "1/2", digits=10).certificate
    system, digits = _SYSTEMS[name]
    return hdsym.prove(system, digits=digits).certificate
