"""Small certificates, one for each kind of argument that the library has."""

from functools import cache

import hdsym

UNIT = [0, 1]
THIRDS = {"interval": UNIT, "maps": ["x/3", "(x + 2)/3"]}
GOLDEN = "2/(1 + sqrt(5))"


def edges(*rows):
    return [dict(zip(("from", "to", "map"), row, strict=True)) for row in rows]


# The system, and the question.
COVERED = {
    "two digits": ({"alphabet": [1, 2]}, {"digits": 10}),
    "middle third": (THIRDS, {"digits": 12}),
    "forbidden words": ({"alphabet": [1, 2], "forbid": ["121", "212"]}, {"digits": 4}),
    "blocks": ({"blocks": ["1", "22"], "forbid": ["111"]}, {"digits": 4}),
    "blocks that are no code": ({"blocks": ["1", "12", "2"]}, {"digits": 3}),
    "touching images": ({"interval": UNIT, "maps": ["x/2", "(x + 1)/2"]}, {"digits": 6}),
    "touching nonlinear images": ({"interval": UNIT, "maps": ["(x + x^2/4)*2/5", "1/2 + x/3"]}, {"digits": 3}),
    "reducible": ({"alphabet": "1..4", "forbid": ["13", "14", "23", "24"]}, {"digits": 3}),
    "reducible the other way": ({"alphabet": "1..4", "forbid": ["31", "41", "32", "42"]}, {"digits": 3}),
    "with a single cycle": ({"alphabet": "1..3", "forbid": ["13", "23"]}, {"digits": 3}),
    "repeated maps": (
        {
            "interval": UNIT,
            "maps": ["1/(1 + x)", "1/(1 + x)", "1/(2 + x)", "1/(2 + x)"],
            "matrix": [[1, 1, 0, 0], [0, 0, 0, 1], [1, 0, 0, 0], [0, 0, 1, 1]],
        },
        {"digits": 3},
    ),
    "eventual contraction": (
        {
            "intervals": {"A": UNIT, "B": [0, 10]},
            "edges": edges(("A", "B", "9*x + x^2"), ("B", "A", "x/40"), ("B", "A", "1 - x/30")),
        },
        {"digits": 3},
    ),
    "exact ends with a root": (
        {"interval": UNIT, "maps": [f"x*{GOLDEN}", f"(x + 1)*{GOLDEN}"], "forbid": ["22"]},
        {"digits": 4},
    ),
    "images that touch on the stated domain": (
        {"interval": [-1, 2], "maps": ["x/3", "(x + sqrt(2))/3", "(x + 2*sqrt(2))/3"], "forbid": ["22"]},
        {"above": "0.8", "elementary": True, "domain": [0, "sqrt(2)"]},
    ),
    "exact ends with pi": ({"interval": [0, "pi"], "maps": ["x/3", "x/3 + 2*pi/3"]}, {"digits": 4}),
    "exact ends with a sine": ({"interval": UNIT, "maps": ["x/3", "(x + 2)/3 + sin(pi*x)/50"]}, {"above": "0.5"}),
    "exact ends with a quotient": (
        {"interval": UNIT, "maps": ["x/3", "2/3 + (exp(x) - 1)/(3*(exp(1) - 1))"]},
        {"above": "0.5"},
    ),
    "exact ends with a power": ({"interval": UNIT, "maps": ["x/3", "(2^x + 1)/3"]}, {"above": "0.5"}),
    "equal maps written differently": ({"interval": UNIT, "maps": ["x/3", "2*x/6", "(x + 2)/3"]}, {"digits": 3}),
    "countable": ({"alphabet": [1, 2], "forbid": ["12"]}, {"digits": 3}),
    "empty": ({"alphabet": [1, 2], "forbid": ["11", "12", "22"]}, {"digits": 3}),
    "a pole where a map is not applied": (
        {"interval": UNIT, "maps": ["x/4", "(x + 3)/4", "1/2 + 1/(100*x - 30)"], "forbid": ["31", "33"]},
        {"digits": 3},
    ),
    "every function": (
        {
            "interval": UNIT,
            "maps": [
                "atan(x)/8 + sin(x)/8",
                "tan(x/4)/4 + 1/3 + asinh(x)/20",
                "2^x/8 + (1 + x)^(1/3)/50 + cos(x)/100 + (x + 2)^(-2)/10 + 0.6",
            ],
        },
        {"above": "0.4"},
    ),
    "reflection group": ({"angle": "pi/3"}, {"digits": 2}),
    "Schottky group": ({"generators": [[[5, 0], [0, "1/5"]], [["13/5", "12/5"], ["12/5", "13/5"]]]}, {"below": "0.5"}),
    "irrational bound": ({"alphabet": "1..4"}, {"above": "(sqrt(19) - 2)/3"}),
    "overlapping images": ({"interval": UNIT, "maps": ["x/2", "x/2 + 1/4", "x/2 + 1/2"]}, {"below": "1.7"}),
    "negative bound": ({"alphabet": [1, 2]}, {"above": "-1"}),
    "bound 0": ({"alphabet": [1, 2]}, {"above": "0"}),
    "large bound": ({"alphabet": [1, 2]}, {"below": "3"}),
}


@cache
def certificate(name):
    keys, question = COVERED[name]
    return hdsym.prove(hdsym.System(**keys), **question).certificate


def exported(name, folder):
    hdsym.export(certificate(name), "coq", folder)
    return folder
