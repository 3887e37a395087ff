"""The polygon that shows the open set condition for similarities."""

from tests.forgeries.case import Case, Expected, valid
from tests.forgeries.plane import claim, piece

TRIANGLE = ["0", "1", "i"]
SIERPINSKI = ["z/2", "z/2 + 1/2", "z/2 + i/2"]
MIRRORED = ["i*conj(z)/2", "z/2 + 1/2", "z/2 + i/2"]  # The same set.
SQUARE = ["0", "1", "1 + i", "i"]
PARABOLA = [f"{k} + i*({k * k} - 9)" for k in range(-50, 51)]
FIFTHS = ["1", *(f"exp({2 * k}*pi*i/5)" for k in range(1, 5))]
PENTAGONS = [f"(3 - sqrt(5))/2*z + (sqrt(5) - 1)/2*{vertex}" for vertex in FIFTHS]
SIDE = "(2 + 2*cos(1))"
CESARO = [f"z/{SIDE}", f"(exp(i)*z + 1)/{SIDE}", f"1 + (exp(-i)*(z - 1) - 1)/{SIDE}", f"1 + (z - 1)/{SIDE}"]


def similarities(maps, polygon, t="1.5", side="lower"):
    targets = {str(symbol): "1" for symbol in range(1, len(maps) + 1)}
    system = {"disc": {"centre": "0", "radius": "4"}, "moebius": maps}
    return claim(system, side, t, piece("0", "5", targets)) | {"version": "3", "layout": {"polygon": polygon}}


def stopped(name, certificate, says, verdicts="failed"):
    return Case(name, certificate, Expected(verdicts, says), Expected(verdicts))


CASES = [
    *valid(
        {
            "sierpinski": similarities(SIERPINSKI, TRIANGLE),
            "anticonformal": similarities(MIRRORED, TRIANGLE),
            "larger-than-the-hull": similarities(SIERPINSKI, SQUARE),
            "pentagons": similarities(PENTAGONS, FIFTHS),
            "any-angle": similarities(CESARO, ["0", "1", f"(exp(i) + 1)/{SIDE}"], "1.2"),
        }
    ),
    # Each of these three has a dimension below its t.
    stopped("same-map-twice", similarities([*SIERPINSKI, "z/2"], TRIANGLE, "1.9"), "overlap"),
    stopped("same-image-mirrored", similarities([*MIRRORED, "i*conj(z)/2"], TRIANGLE, "1.9"), "overlap"),
    stopped(
        "not-invariant",
        similarities(["z/2", "z/2 + 1/4", "z/2 + 1/2"], ["0", "1/100", "i/100"]),
        "does not map the polygon into itself",
    ),
    stopped("hairline-overlap", similarities(["(1/2 + 1e-60)*z", *SIERPINSKI[1:]], TRIANGLE), "overlap"),
    stopped("hairline-outside", similarities(["z/2 - 1e-60", *SIERPINSKI[1:]], TRIANGLE), "into itself"),
    # Each shift is below 2^−height, so it would pass for 0 if its degree were not counted.
    *(
        stopped(name, similarities([f"z/2 + (1 - (1 + {tiny}))", *SIERPINSKI[1:]], TRIANGLE), "into itself")
        for name, tiny in (("outside-by-a-root", "(2^(1/60) - 1)^120"), ("outside-by-a-cosine", "(1 - cos(pi/999))^60"))
    ),
    stopped("no-interior", similarities(["z/2", "z/2 + 1/4", "z/2 + 1/2"], ["0", "1/2", "1"]), "convex"),
    stopped("one-point", similarities(["z/2", "i*z/2", "-z/2"], ["0", "0", "0"]), "convex"),
    stopped("repeated-vertex", similarities([*SIERPINSKI, "z/2"], ["0", "0", "1", "i"], "1.9"), "convex"),
    stopped("clockwise", similarities(SIERPINSKI, TRIANGLE[::-1]), "convex"),
    stopped("star", similarities(PENTAGONS, (2 * FIFTHS)[::2]), "convex"),
    stopped("not-a-similarity", similarities(["z/(2 + z/1000)", *SIERPINSKI[1:]], TRIANGLE), "not a similarity"),
    stopped("beside-an-upper-bound", similarities(SIERPINSKI, TRIANGLE[::-1], "2", "upper"), "convex"),
    stopped("two-vertices", similarities(["z/2", "z/2 + 1/2"], ["0", "1"], "0.9"), "layout.polygon", "error"),
    stopped("too-many-vertices", similarities(SIERPINSKI, PARABOLA), "100", "error"),
    stopped("undefined-vertex", similarities(SIERPINSKI, ["0/0", "1", "i"]), "", "error"),
    stopped("in-version-2", similarities(SIERPINSKI, TRIANGLE) | {"version": "2"}, "version", "error"),
]
