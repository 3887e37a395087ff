"""A small system of each kind and of each important variant, with the first digits of its dimension.

The digits serve to choose thresholds and to see that an answer makes sense. tests/search compares with outside values.
For overlapping maps they are those of the zero of the pressure.
"""

from fractions import Fraction
from typing import NamedTuple


class Sample(NamedTuple):
    """`traits` are words by which the list of refusals knows it."""

    keys: dict  # Those of a system file.
    digits: str  # Truncated.
    traits: str = ""
    accuracy: int | None = 3  # The digits to ask for.

    @property
    def range(self):
        """The true value lies in this closed interval."""
        low = Fraction(self.digits)
        return low, low + (Fraction(1, 10 ** len(self.digits.partition(".")[2])) if "." in self.digits else 0)

    @property
    def smaller(self):
        return f"{float(self.digits) - 0.05:.2f}"

    @property
    def larger(self):
        return f"{float(self.digits) + 0.05:.2f}"


def on_unit_interval(*maps, **keys):
    return {"interval": [0, 1], "maps": list(maps), **keys}


def on_unit_disc(*maps, **keys):
    return {"disc": {"centre": 0, "radius": 1}, "maps": list(maps), **keys}


def edge(source, target, formula):
    return {"from": source, "to": target, "map": formula}


THIRDS = ("x/3", "(x + 2)/3")
TWO_PARTS = [[1, 1, 1, 1], [1, 1, 1, 1], [0, 0, 1, 1], [0, 0, 1, 1]]
GRAPH = [edge("A", "A", "x/3"), edge("B", "A", "(x + 2)/3"), edge("A", "B", "x/2")]
SPIRALS = ("i*z/4 + 1/2", "conj(z)/4 - 1/2")

SAMPLES = {
    "digits": Sample({"alphabet": [1, 2]}, "0.53128"),
    "forbidden": Sample({"alphabet": [1, 2], "forbid": ["121", "212"]}, "0.36405"),
    "even": Sample({"alphabet": "even"}, "0.71949", "infinite"),
    "primes": Sample({"alphabet": "primes"}, "0.67510", "infinite"),
    "known-up-to": Sample({"alphabet": [1, 2, 3, 5, 8], "known_up_to": 10000}, "0.80", "infinite", None),
    "one-digit": Sample({"alphabet": [3]}, "0", "countable"),
    "empty": Sample({"alphabet": [1, 2], "forbid": [[1], [2]]}, "0", "countable empty"),
    "blocks": Sample({"blocks": ["1", "22"]}, "0.35540"),
    "matrix": Sample(on_unit_interval(*THIRDS, matrix=[[1, 1], [1, 0]]), "0.43801"),  # log φ / log 3
    "components": Sample(on_unit_interval("x/9", "(x + 2)/9", "(x + 2)/5", "(x + 4)/5", matrix=TWO_PARTS), "0.43067"),
    "two-cycles": Sample(on_unit_interval(*THIRDS, forbid=["1 2"]), "0", "countable"),
    "overlap": Sample(on_unit_interval("x/4", "x/4 + 1/16", "x/4 + 3/4"), "0.79248", "overlapping"),
    "hulls": Sample(on_unit_interval("x/4", "x/4 + 7/8", forbid=["2 2"]) | {"interval": [0, "15/16"]}, "0.34712"),
    "nonlinear": Sample({"interval": [-3, 3], "maps": ["-sqrt(x + 5)", "sqrt(x + 5)"]}, "0.48479", "nonlinear"),
    "family": Sample(on_unit_interval("(x + n - 1)/(n(n - 1))", n="even"), "0.81741", "infinite"),
    "parabolic": Sample(on_unit_interval("1/(2 - x)", "1/(3 - x)"), "0.79885", "parabolic"),
    "graph": Sample({"intervals": {"A": [0, 1], "B": [0, 1]}, "edges": GRAPH}, "0.48953"),
    "logistic": Sample({"interval": [0, 1], "expanding": "5x(1-x)"}, "0.55161", "expanding inverses"),
    "circle-map": Sample({"interval": [0, 1], "expanding": "2x + x(1-x)/2 mod 1"}, "1.00000", "expanding inverses"),
    "piecewise": Sample(
        {"interval": [0, 1], "expanding": [{"on": [0, "1/3"], "map": "3x"}, {"on": ["1/2", 1], "map": "2x - 1"}]},
        "0.78788",
        "expanding",
    ),
    "circles": Sample({"circles": [[0, 0, 1], [3, 0, 1], [6, 0, 1]]}, "0.27949", "group"),
    "angle": Sample({"angle": "pi/3"}, "0.29554", "group"),
    "generators": Sample({"generators": [[[3, 8], [1, 3]], [[9, 80], [1, 9]]]}, "0.25650", "group"),
    "cusp": Sample({"generators": [[[1, 4], [0, 1]], [[0, -1], [1, 0]]]}, "0.68367", "group parabolic"),
    "hecke": Sample({"hecke": 3}, "0.75194", "group infinite"),
    "gaussian": Sample({"alphabet": ["2+i", "2-i", "3"]}, "0.53954", "plane", 2),
    "gaussian-forbidden": Sample({"alphabet": ["2+i", "3"], "forbid": [["3", "3"]]}, "0.24014", "plane", 2),
    "gaussian-one-digit": Sample({"alphabet": ["1+i"]}, "0", "plane countable", 2),
    "gaussian-empty": Sample({"alphabet": ["1+i"], "forbid": [["1+i"]]}, "0", "plane countable empty", 2),
    "disc": Sample(on_unit_disc(*SPIRALS), "0.5000", "plane", 2),
    "disc-overlap": Sample(on_unit_disc("i*z/4", "z/4", "z/4 + 1/2"), "0.79248", "plane overlapping", 2),
    "polygon": Sample({"maps": ["z/2", "z/2 + 1/2", "z/2 + i/2"]}, "1.58496", "plane", 2),
    "reflections": Sample({"circles": [[0, 0, 1], [5, 0, 1], [1, 5, 1]]}, "0.20769", "plane group", 2),
    "apollonian": Sample({"apollonian": True}, "1.30568", "plane infinite", 2),
    "gaussian-row": Sample({"alphabet": ["3n + i", "2"], "n": "1.."}, "0.69026", "plane infinite", 2),
    "disc-family": Sample(on_unit_disc("i/(conj(z) + 3n + i)", n="1.."), "0.64034", "plane infinite", 2),
    "plane-cusp": Sample({"circles": [[0, 0, 5], [3, 0, 2], [-2, 1, 1]]}, "0.60646", "plane group parabolic", 2),
    "schottky": Sample({"generators": [[[3, 8], [1, 3]], [["9i", -82], [1, "9i"]]]}, "0.24485", "plane group", 2),
    "julia": Sample({"julia": "z^2 - 3 + 2i"}, "0.54996", "plane", 2),
    "julia-within": Sample({"julia": "z^2 - 3 + 2i", "within": "1e-9"}, "0.54996", "plane", 2),
    "cubic": Sample({"julia": "z^3 + 9 + 4i"}, "0.41881", "plane", 2),
    "through-infinity": Sample({"julia": "z^2/(1 + (5 + 2i)*z)"}, "0.47857", "plane", 2),
    "cubic-within": Sample({"julia": "z^3 + 9 + 4i", "within": "1e-3"}, "0.418", "plane", 2),
    # The keys of these are those of a job in a batch.
    "spectrum": Sample({"spectrum": "3.1"}, "0.75062", "spectrum", 2),
    "spectrum-zero": Sample({"spectrum": "3"}, "0", "spectrum", 2),
    "spectrum-one": Sample({"spectrum": "sqrt(12)"}, "1", "spectrum", 2),
    # The dimension passes through these digits, and stays within 0.05 of them.
    "moving-map": Sample(
        on_unit_interval("1/(1 + x)", "1/(a + x)", parameter={"a": ["9/4", "5/2"]}), "0.50", "parameter"
    ),
    "moving-angle": Sample(
        {"angle": "theta", "parameter": {"theta": ["1.6", "1.65"]}}, "0.50", "parameter group costly"
    ),
    "moving-logistic": Sample(
        {"interval": [0, 1], "expanding": "t*x*(1-x)", "parameter": {"t": ["27/4", 7]}},
        "0.40",
        "parameter expanding costly",
    ),
}

# By the key that defines a kind in a certificate.
KIND_SAMPLES = {
    "alphabet": "digits",
    "angle": "angle",
    "apollonian": "apollonian",
    "blocks": "blocks",
    "circles": "circles",
    "disc": "disc",
    "edges": "graph",
    "expanding": "piecewise",
    "gaussian": "gaussian-forbidden",
    "generators": "generators",
    "hecke": "hecke",
    "julia": "julia",
    "maps": "matrix",
    "mod": "circle-map",
    "reflections": "reflections",
    "schottky": "schottky",
}
