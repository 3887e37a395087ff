"""Infinite systems in the plane. The forgeries that rest on the inequality use systems with no mirror symmetry."""

import json
from pathlib import Path

from tests.forgeries import plane
from tests.forgeries.case import Case, Expected, valid
from tests.forgeries.plane import ERROR, FAILED, REFUSED, UNIT, changed, conjugate_coefficients

SAMPLES = Path(__file__).parents[1] / "formats" / "v3" / "certificates"
HALF = {"centre": "1/2", "radius": "1/2"}
KISSING = (("0", "2"), ("3 + 4*i", "3"))
TURN = {"state": "2", "word": "2 1", "cutoff": "4"}


def sample(name, old=None, new=None, only=None):
    """With one change to its text, and perhaps `only` one side, at another t."""
    text = json.dumps(json.loads((SAMPLES / f"{name}.json").read_text(encoding="utf-8")))
    assert old is None or old in text
    found = json.loads(text.replace(old, new) if old else text)
    if only:
        del found["upper"]
        found[only[0]] = found.pop("lower") | {"t": only[1]}
    return found


def claim(system, side="lower", t="0.501", on=(("0.51", "0.52"),), symbols=None, **more):
    """The test function is 1, and every term uses the first piece. By default the bound is true of any family."""
    targets = {str(j + 1): "1" for j in range(symbols or len(system.get("gaussian") or system.get("moebius", "12")))}
    return plane.claim(system, side, t, *(plane.piece(*each, targets) for each in on)) | {"version": "3"} | more


def cone(first, *steps):
    return {"first": first, "steps": list(steps)}


def digits(*items, **more):
    return claim({"gaussian": list(items)}, **more)


def family(formula, n="1.."):
    return {"map": formula, "n": n}


def maps(*items, disc=HALF, keys=(), **more):
    return claim({"disc": disc, "moebius": list(items), **dict(keys)}, **more)


def circles(discs=KISSING, *cycles):
    return plane.circles(*discs) | {"version": "3", "layout": {"parabolic": list(cycles or [TURN])}}


ROW, WIDE, SMALL = family("1/(z + n + i)"), [("0.5", "0.6")], [("0.1", "0.12")]
CROWDED = family("1/(z + 9 + i + 3*n/4)")  # The images of the domain overlap, but not those of the small piece.
FAR = {"side": "upper", "t": "3"}

VALID = {
    "a-row": digits(cone("1+i", "1")),
    "just-above-divergence": digits(cone("2+i", "1"), t="1/2 + 1e-60"),
    "rows-that-interleave": digits(cone("1+i", "2"), cone("2+i", "4"), "4+i"),
    "a-row-between-the-points-of-a-lattice": digits(cone("1+7i", "1"), cone("50", "3", "3i"), side="upper", t="2"),
    "a-cutoff": digits("1", cone("2-i", "+-2i"), symbols=10, layout={"cutoff": "4"}),
    "maps-that-interleave": maps(family("1/(z + 2*n + i)"), family("1/(conj(z) + 4*n + 1 + i)")),
    "irrational-steps": maps(family("1/(z + n*sqrt(8) + i)"), family("1/(z + n*sqrt(32) + sqrt(2) + i)")),
    "rows-that-touch": maps(ROW, family("1/(conj(z) + n*sqrt(2) + 2*i)")),
    "rows-that-part": maps(family("1/(z + n + 9*i)", "11.."), family("1/(z + 9 + n*i)")),
    "both-directions": maps(family("1/(z + 2 + i/3 + n*i)", "Z")),
    "two-limit-points": maps(family("1/(z + n + 2 + i)"), family("1 - 1/(z + n + 2)"), on=WIDE),
    "a-map-in-a-gap": maps(family("1/(z + 2*n + i)"), "1/(conj(z) + 41 + i)"),
    "apart-on-the-pieces": maps(CROWDED, on=SMALL),
    "an-upper-bound-despite-overlap": maps(CROWDED, **FAR),
    "a-sum-far-below-f": maps(CROWDED, side="upper", t="6"),
    "a-member-that-does-not-contract": maps(family("1/(z + n)"), "1/(z + 1 + i)"),
    "two-circles-that-touch": circles(),
    "a-circle-that-touches-within": circles((("0", "7"), ("3 + 4*i", "2"))),
    "a-cusp-from-above": sample("plane-cusp", only=("upper", "0.61")),
}


def forgeries():
    """Each with its name, its verdicts, words of `check`'s reason, the fault that it catches, and the certificate."""
    cusp_pressure = sample("plane-cusp", '"dimension"', '"pressure"', ("upper", "0.61"))
    cusp_pressure["upper"]["pressure"] = "0"
    return [
        # Continued below its pole, each sum is negative, so that L f < f.
        ("divergent-row", FAILED, "needs t > 1/2", "continues zeta", digits(cone("9+i", "99"), side="upper", t="0.49")),
        ("divergent-maps", FAILED, "needs t > 1/2", "continues zeta", maps(ROW, side="upper", t="0.49")),
        ("divergent-lattice", FAILED, "needs t > 1", "takes a lattice for a row",
         digits(cone("9+i", "9", "8i"), side="upper", t="0.9")),
        ("lattice-at-1", FAILED, "needs t > 1", "allows the pole", digits(cone("9+i", "9", "8i"), t="1")),
        ("divergent-cusp", FAILED, "needs t > 1/2", "continues zeta", sample("plane-cusp", only=("upper", "0.49"))),
        ("countable-family", FAILED, "not a single cycle", "takes a tail for one map",
         plane.claim({"gaussian": [cone("1+i", "1")]}) | {"version": "3"}),
        # Condition 5.
        ("piece-is-the-domain", REFUSED, "", "lets the images gather on the target's circle",
         digits(cone("2+i", "1"), on=[("0.5", "0.5")])),
        ("limit-out-by-a-hair", REFUSED, "the limit point", "tests only the first members",
         digits(cone("2+i", "1"), on=[("0.5", "0.4999999999999999999999")])),
        ("later-image-out", REFUSED, "for all real indices", "tests the first member and the limit",
         digits(cone("1+9i", "-i"), on=WIDE)),
        ("image-out-on-the-second-edge", REFUSED, "for all real indices", "tests one edge of a quadrant",
         digits(cone("1+30i", "1", "-i"), t="1.0001", on=[("0.4", "0.5")])),
        ("poles-gather-in-a-piece", REFUSED, "arbitrarily near piece", "maps a disc that holds the pole to a disc",
         maps(family("1/(1/(z + 1/10) + n + 30 + i)"), on=[("0.4", "0.6")])),
        ("tail-without-a-target", REFUSED, "name no piece", "leaves out a tail",
         digits("2", cone("3+i", "1"), symbols=1, side="upper", t="0.6")),
        ("member-without-a-target", REFUSED, "name no piece", "leaves out the members below a cutoff",
         digits(cone("1+i", "1"), symbols=1, side="upper", t="0.9", layout={"cutoff": "4"})),
        # Conditions 1 to 3, for every index.
        ("poles-gather-in-the-disc", FAILED, "arbitrarily near the disc", "tests the poles of the members alone",
         maps(family("1/(3/z + n + i)"), disc=UNIT)),
        ("pole-at-a-late-member", FAILED, "", "tests the first members",
         maps(family("1/(100*z + 900*n + i)", "-300.."), disc=UNIT, on=[("0", "0.001")], **FAR)),
        ("pole-at-a-billion", REFUSED, "before they begin to shrink", "stops without a doubt",
         maps(family("1/(100*z + 900*n + i)", "-1000000000.."), disc=UNIT, on=[("0", "0.001")], **FAR)),
        ("leaves-at-a-billion", FAILED, "into itself", "tests the first members",
         maps(family("1/(z + n + 2 + i) - 1e-9"), **FAR)),
        ("leaves-past-a-tangent", FAILED, "into itself", "allows any limit point on the circle",
         maps(family("1/(z + 4 + n*(i - 1e-9))"), **FAR)),
        ("one-member-leaves", FAILED, "into itself", "tests the first member and the limit",
         maps(family("1/(z + 9/10 + 9*n*i)", "-20.."), on=[("0.5", "0.8")], **FAR)),
        ("single-map-leaves", FAILED, "into itself", "tests the families alone", maps(ROW, "z/9 + 8/9 + i/99", **FAR)),
        ("parabolic-member", REFUSED, "contract", "skips condition 3", maps(family("1/(n - z)", "2.."), **FAR)),
        ("parabolic-among-crowded-members", REFUSED, "long words in the members", "stops without a doubt",
         maps(family("1/(2 + n*1e-200 - z)", "0.."), **FAR)),
        ("parabolic-map-beside-a-family", REFUSED, "contract", "asks condition 3 of the families alone",
         maps(ROW, "z/(1 + z)", **FAR)),
        # Condition 8. The first claims a dimension above 2.
        ("dimension-above-2", REFUSED, "two members of", "never compares a tail with itself",
         maps(family("1/(z + 2 + n*i/500)", "0.."), t="2.1")),
        ("members-overlap-by-a-hair", REFUSED, "two members of", "is inexact",
         maps(family("1/(z + 1 + i + n*(1 - 1e-60))"))),
        ("two-pieces-overlap", REFUSED, "two members of", "compares each piece only with itself",
         maps(CROWDED, on=[*SMALL, ("0.85", "0.1")])),
        ("one-row-twice", REFUSED, "overlap", "takes equal rays for one", maps(ROW, ROW)),
        ("rows-share-a-member", REFUSED, "overlap", "compares the first members",
         maps(family("1/(z + 101*n + 1 + i)"), family("1/(conj(z) + 103*n + 3 + i)"))),
        ("rows-interleave-too-closely", REFUSED, "overlap", "looks only for equal members",
         maps(family("1/(z + 2*n + i)"), family("1/(z + 2*n + 1 + 1e-60 + i)"))),
        ("rows-overlap-by-a-hair", REFUSED, "", "takes nearly tangent rows for tangent",
         maps(ROW, family("1/(conj(z) + n + (2 - 1e-60)*i)"))),
        ("rows-drift-together", REFUSED, "no rational ratio", "trusts a guessed ratio",
         maps(family("1/(z + 2*n + i)"), family("1/(z + (2 + sqrt(2)*1e-40)*n + 1 + i)"))),
        ("rows-cross", REFUSED, "overlap", "takes rows with different directions to be apart",
         maps(family("1/(z + n + 9*i)"), family("1/(z + 8 + n*i)"))),
        ("rows-cross-far-out", REFUSED, "", "stops without a doubt",
         maps(family("1/(z + n + 1e9*i)"), family("1/(z + 1e9 + n*i)"))),
        ("limit-point-in-a-member", REFUSED, "overlap", "takes rows with different limits to be apart",
         maps(family("1/(z + n + 2)"), family("3/10 + i/(z + 9*n + 90)"))),
        ("map-on-a-member", REFUSED, "overlap", "compares a map with the first members",
         maps(ROW, "1/(conj(z) + 40 + i)")),
        ("map-on-a-billionth-member", REFUSED, "", "stops without a doubt", maps(ROW, "1/(conj(z) + 1e9 + i)")),
        ("map-on-the-limit-point", REFUSED, "overlap", "compares a map with the first members", maps(ROW, "z/1e30")),
        ("map-on-an-ordinary-member", REFUSED, "overlap", "compares a map with the tail alone",
         maps(ROW, "1/(z + 2 + i)", symbols=6, layout={"cutoff": "4"})),
        # A digit that counts twice.
        ("digit-in-a-row", ERROR, "9+5i is listed twice", "compares only rows", digits("9+5i", cone("1+i", "2+i"))),
        ("digit-behind", ERROR, "2-7i is listed twice", "takes one direction", digits("2-7i", cone("2+i", "+-i"))),
        ("rows-meet-far-out", ERROR, "10303+i is listed twice", "compares the first digits",
         digits(cone("1+i", "101"), cone("3+i", "103"))),
        ("rows-of-digits-cross", ERROR, "is listed twice", "compares only parallel rows",
         digits(cone("1+1000000000i", "1"), cone("1000000007", "i"))),
        ("row-meets-a-lattice", ERROR, "50+9i is listed twice", "compares the edges",
         digits(cone("1+9i", "1"), cone("50", "3", "3i"))),
        ("lattices-meet", ERROR, "is listed twice", "compares the edges",
         digits(cone("1", "2", "3i"), cone("2+i", "3+i", "5-i"))),
        ("parallel-steps", ERROR, "not parallel", "counts a digit once for each way", digits(cone("2+i", "2", "3"))),
        ("three-steps", ERROR, "one step, or two", "counts a digit twice", digits(cone("2", "1", "i", "2"))),
        ("both-directions-first", ERROR, "must be the last", "drops a direction", digits(cone("2", "+-i", "1"))),
        ("step-to-the-left", ERROR, "no step", "allows Re b < 1", digits(cone("2+i", "-1"))),
        # Condition 7, with the search's own functions.
        ("gasket-too-high", REFUSED, "which fails at z", "is inexact", sample("gasket", only=("lower", "1.3056868"))),
        ("gasket-too-low", REFUSED, "which fails at z", "is inexact", sample("gasket", only=("upper", "1.3056867"))),
        ("gasket-without-its-reflection", REFUSED, "which fails at z", "takes conj(z) for z",
         sample("gasket") | {"system": {"disc": HALF, "moebius": [ROW, family("1/(z + n)")]}}),
        ("reflection-dropped", REFUSED, "", "takes conj(z) for z", sample("moebius-family", "conj(z)", "z")),
        ("translations-conjugated", REFUSED, "", "conjugates z and not b", sample("moebius-family", "n + i", "n - i")),
        ("coefficients-conjugated", REFUSED, "", "reads a table transposed",
         changed(sample("digit-families"), conjugate_coefficients)),
        ("first-member-dropped", REFUSED, "which fails at z", "starts a row too early",
         sample("moebius-family", '"1.."', '"2.."')),
        ("step-ignored", REFUSED, "which fails at z", "sums over every n",
         sample("moebius-family", '"1.."', '"1.. step 2"')),
        ("first-column-dropped", REFUSED, "which fails at z", "starts a lattice too early",
         sample("digit-families", '"5-5i"', '"9-5i"')),
        ("direction-dropped", REFUSED, "", "sums in one direction", sample("digit-families", '"-5i"', '"+-5i"')),
        ("single-digit-dropped", REFUSED, "", "keeps only the cones", sample("digit-families", "2-i", "9-i")),
        ("cusp-too-high", REFUSED, "which fails at z", "counts a power twice",
         sample("plane-cusp", only=("lower", "0.61"))),
        ("cusp-too-low", REFUSED, "which fails at z", "drops a power", sample("plane-cusp", only=("upper", "0.6"))),
        ("false-off-the-centre", REFUSED, "", "tests the centre alone", digits(cone("1+i", "1"), t="0.93")),
        ("negative-near-the-circle", REFUSED, "", "leaves out the squares that the circle crosses",
         sample("gasket", only=("upper", "2")) | {"upper": plane.claim({}, "upper", "2", plane.piece(
             "0.51", "0.52", coefficients=[["1", "-0.4 0.301"]]))["upper"]}),
        ("false-in-high-terms", REFUSED, "", "drops the terms of high degree",
         digits(cone("1+i", "1")) | {"lower": plane.claim({}, "lower", "0.7", plane.piece(
             "0.51", "0.52", {"1": "1"}, [["1", *["0"] * 19, "0 0.6"]]))["lower"]}),
        # Cusps.
        ("nearly-parabolic", FAILED, "not exactly so", "is inexact", circles((("0", "2"), ("3 + 4*i", "3 - 1e-60")))),
        ("odd-word", FAILED, "not exactly so", "takes a word that reflects for parabolic",
         circles((*KISSING, ("9", "1")), {"state": "5", "word": "5 4 1", "cutoff": "4"})),
        ("circles-cross-by-a-hair", ERROR, "cross", "is inexact", circles((("0", "2"), ("3 + 4*i", "3 + 1e-60")))),
        ("one-circle-twice", ERROR, "cross", "lets a circle surround itself", circles([("i", "1")] * 2)),
        ("cycle-twice", ERROR, "twice", "counts the powers twice", circles(KISSING, TURN, TURN)),
        ("three-circles-countable", FAILED, "two cycles", "calls any set with a cusp countable",
         circles((*KISSING, ("9", "1")), {"state": "3", "word": "3 1", "cutoff": "4"})),
        ("pressure-with-a-cusp", ERROR, "with cusps", "gives the induced pressure", cusp_pressure),
        # What is no family.
        ("version-2", ERROR, "version", "reads a family in version 2", maps(ROW, version="2")),
        ("gasket-in-version-2", ERROR, "version", "reads it in version 2", sample("gasket") | {"version": "2"}),
        ("cusp-in-version-2", ERROR, "version", "reads it in version 2", circles() | {"version": "2"}),
        ("gasket-false", ERROR, "must be true", "looks only for the key", claim({"apollonian": False})),
        ("forbid", ERROR, "takes neither", "ignores it", maps(ROW, "z/9 + 8/9", keys={"forbid": ["2 2"]})),
        ("forbid-with-digits", ERROR, "no forbidden words", "ignores them",
         claim({"gaussian": ["1", cone("1+i", "1")], "forbid": ["1 1"]})),
        ("polygon", ERROR, "takes neither", "skips condition 8", maps(CROWDED, layout={"polygon": ["0", "1", "i"]})),
        ("cutoff-without-a-family", ERROR, "needs a family", "skips a key", digits("1", "2", layout={"cutoff": "4"})),
        ("finite-range", ERROR, "not the range", "drops its end", maps(family("1/(z + n + i)", "1..5"))),
        ("no-n", ERROR, "must hold n", "repeats one map", maps(family("1/(z + 2 + i)"))),
        ("power-of-n", ERROR, "only in sums", "reads more than the grammar", maps(family("1/(z + n^1 + i)"))),
        ("sinh-of-n", ERROR, "argument of sinh", "reads more than the grammar",
         maps(family("1/(z + sinh(n) + i)"))),
        ("quadratic-in-n", ERROR, "linear in n", "drops n^2", maps(family("1/(z + n*n + n + i)"))),
        ("determinant-grows", ERROR, "changes with n", "reads two entries", maps(family("(z + 1)/(z + n + 4 + i)"))),
        ("determinant-quadratic", ERROR, "changes with n", "reads two entries", maps(family("(n*z + 1)/(z + n)"))),
        ("constant-members", ERROR, "determinant 0", "allows them", maps(family("(z + 2)/(n*(z + 2))"))),
        ("no-limit-point", ERROR, "does not shrink", "divides by 0", maps(family("z/2 + n*i"))),
        ("too-many-families", ERROR, "limit", "has no limit", maps(*[ROW] * 201, **FAR)),
        ("too-many-rows", ERROR, "limit", "has no limit", digits(*[cone("1", "i")] * 201)),
        ("too-many-members", ERROR, "limit", "has no limit", digits(cone("1", "1", "i"), layout={"cutoff": "317"})),
        ("too-many-trials", ERROR, "limit", "has no limit", digits(cone("1", "4000", "i"), cone("2", "4000", "2i"))),
    ]  # fmt: skip


CASES = valid(VALID) + [
    Case(name, certificate, Expected(verdicts, says), Expected(verdicts))
    for name, verdicts, says, _, certificate in forgeries()
]
