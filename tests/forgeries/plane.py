"""Conditions of the plane, each with the fault of a checker that would accept its forgery."""

import json
from pathlib import Path

from tests.forgeries.case import Case, Expected, stored

SAMPLES = Path(__file__).parents[1] / "plane" / "certificates"
FAILED, ERROR, REFUSED = "failed", "error", "failed undecided"
UNIT = {"centre": "0", "radius": "1"}
HALVES = {"disc": UNIT, "moebius": ["i*z/2 + 1/2", "conj(z)/2 - 1/2"]}  # Of dimension 1.
BOTH = {"1": "1", "2": "1"}


def sample(name, **changes):
    return json.loads((SAMPLES / f"{name}.json").read_text(encoding="utf-8")) | changes


def piece(centre, radius, targets=BOTH, coefficients=(("1",),), **more):
    return {
        "centre": centre,
        "radius": radius,
        **more,
        "targets": targets,
        "coefficients": list(map(list, coefficients)),
    }


def claim(system, side=None, t=None, *pieces, state="@D"):
    head = {"format": "hdsym-certificate", "version": "2", "claim": "dimension" if side else "countable"}
    return (
        head
        | {"system": system}
        | ({side: {"t": t, "f": [{"states": [state], "pieces": list(pieces)}]}} if side else {})
    )


def julia(c, side, t, *pieces):
    return claim({"julia": c}, side, t, *pieces, state="@J")


def one_map(text):
    return claim({"disc": UNIT, "moebius": [text]})


def changed(certificate, change):
    for side in ("lower", "upper"):
        for function in certificate[side]["f"] if isinstance(certificate.get(side, {}).get("f"), list) else ():
            for each in function["pieces"]:
                change(each)
    return certificate


def conjugate_coefficients(each):
    def conjugate(text):
        return text.replace(" ", " -").replace("--", "")

    each["coefficients"] = [list(map(conjugate, row)) for row in each["coefficients"]]


def upper_only(certificate, t, count):
    return {key: value for key, value in certificate.items() if key != "lower"} | {
        "upper": {"t": t, "f": certificate["lower"]["f"][:count]}
    }


def circles(*triples):
    return claim({"reflections": [{"centre": centre, "radius": radius} for centre, radius in triples]})


def cyclic(first, second, matrix=(("4*i", "0"), ("0", "1")), **more):
    """In the chart, the generator attracts to 1 and repels from −1."""
    discs = [{"centre": centre, "radius": radius} for centre, radius in (first, second)]
    layout = {"discs": discs, "chart": [["1", "-1"], ["1", "1"]]} | more
    return claim({"schottky": [list(map(list, matrix))]}) | {"layout": layout}


def forgeries():
    """Each with its name, its verdicts, words of `check`'s reason, the fault that it catches, and the certificate.

    The two stored ones hold the search's eigenfunction: for overlapping maps, and for a + r²/(z − a) in place of each
    reflection.
    """
    near_fixed_point = {"centre": "2.79", "radius": "0.5", "root": "3"}  # Of z² − 5, whose dimension is 0.4848.
    whole = piece("0", "3.2", root="2")
    thirds = {"disc": UNIT, "moebius": ["i*z/3 + 1/2", "conj(z)/3 - i/2"]}
    valid = claim(HALVES, "lower", "0.9", piece("0", "2"))
    hairline = sample("gaussian")
    hairline["lower"]["t"] = "0.87801637029102854608"
    schottky_pressure = sample("schottky-moves", claim="pressure")
    schottky_pressure["lower"]["pressure"] = "-0.1"
    del schottky_pressure["upper"]
    return [
        ("no-open-set-condition", REFUSED, "overlap", "skips condition 8", stored("no-open-set-condition")),
        ("same-map-twice", REFUSED, "overlap", "skips condition 8 for equal maps",
         claim({"disc": UNIT, "moebius": ["i*z/2", "z*i/2"]}, "lower", "0.9", piece("0", "1"))),
        ("overlap-by-a-hair", REFUSED, "overlap", "takes nearly tangent images for tangent",
         claim({"disc": UNIT, "moebius": ["i*z/2 + 1/2", "conj(z)/2 - 1/2 + 1e-60"]}, "lower", "0.9", piece("0", "2"))),
        ("conjugate-dropped", REFUSED, "", "takes a reflection for a conformal map",
         stored("conjugate-dropped")),
        ("coefficients-conjugated", REFUSED, "which fails at z", "reads the matrix C transposed",
         changed(sample("mixed"), conjugate_coefficients)),
        ("preimage-dropped", REFUSED, "name no piece", "leaves out a term that has no target",
         julia("-5", "upper", "0.1", piece(**near_fixed_point, targets={"1": "1"}))),
        ("same-root-twice", REFUSED, "inverse branch 2 maps", "chooses each square root by its target",
         julia("-5", "upper", "0.45", piece(**near_fixed_point))),
        ("preimage-in-two-discs", REFUSED, "which fails at z", "counts a preimage once for each disc that holds it",
         julia("-5", "lower", "0.7", whole, whole)),
        ("third-preimage", ERROR, "name a symbol", "makes a term of each target",
         julia("-5", "lower", "0.55", whole | {"targets": BOTH | {"3": "1"}})),
        ("root-on-the-cut", REFUSED, "nearest to different", "takes a square root across its cut",
         julia("-5", "upper", "1", whole | {"root": "0 2"})),
        ("no-root", ERROR, "lacks the key 'root'", "numbers the two roots itself",
         julia("-5", "upper", "1", piece("0", "3.2"))),
        ("variable-in-a-constant", ERROR, "without z", "takes z for a number", circles(("z", "1"), ("3", "1"))),
        ("root-zero", ERROR, "must not be 0", "divides by the root", julia("-5", "upper", "1", whole | {"root": "0"})),
        ("critical-value-inside", REFUSED, "no critical value", "skips condition 2; the map is not hyperbolic",
         julia("i", "upper", "3", piece("3", "6", root="2"))),
        ("negative-inside", REFUSED, "not positive", "tests f > 0 on the circle alone",
         claim(HALVES, "upper", "0.1", piece("0", "20", coefficients=[["-1"], ["2"]]))),
        ("false-inside", REFUSED, "which fails at z", "tests the inequality on the circle alone",
         claim(HALVES, "upper", "0.5", piece("0", "20", coefficients=[["1"], ["0.9"]]))),
        ("false-between-samples", REFUSED, "", "samples the inequality, or drops high terms",
         claim(HALVES, "lower", "0.99", piece("0", "20", coefficients=[["1", *["0"] * 59, "0 0.1"]]))),
        ("true-at-the-centre", REFUSED, "which fails at z", "drops the tail of the series of the weight",
         claim({"gaussian": ["1", "1+i", "2-i"]}, "upper", "0.87", piece("0.65", "0.75", BOTH | {"3": "1"}))),
        ("pole-in-a-piece", REFUSED, "lies outside", "maps a disc that holds the pole to a disc",
         claim({"gaussian": ["1+i", "2"]}, "upper", "0.1", piece("0", "50"))),
        ("no-discs", ERROR, "at least 1", "proves everything of no pieces", julia("-1", "upper", "0.1")),
        ("radius-zero", ERROR, "must be positive", "takes a point for a disc",
         claim({"disc": UNIT, "moebius": ["z/2"]}, "upper", "0.1", piece("0", "0", {"1": "1"}))),
        ("image-out-by-a-hair", REFUSED, "into the interior", "bounds an image by sample points",
         claim({"disc": UNIT, "moebius": ["z/2 + (3 + 4*i)/10"]}, "upper", "1", piece("0", "0.9999999999",
               {"1": "1"}))),
        ("image-touches", REFUSED, "into the interior", "lets an image touch its target",
         claim(HALVES, "lower", "0.9", piece("0", "1"))),
        ("image-across-two-pieces", REFUSED, "into the interior", "uses two polynomials on one piece",
         claim(thirds, "lower", "0.6", piece("0", "2", {"1": "2", "2": "1"}),
               piece("0.9", "0.9"), piece("0.1", "0.9"))),
        ("two-targets", ERROR, "whole number", "uses two polynomials on one piece",
         claim(HALVES, "lower", "0.9", piece("0", "2", {"1": "1 2", "2": "1"}), piece("0", "2"))),
        ("no-such-target", REFUSED, "name no piece", "wraps the number of a piece around",
         claim(HALVES, "lower", "0.9", piece("0", "2", {"1": "2", "2": "1"}))),
        ("rounded-c", REFUSED, "which fails at z", "rounds c",
         sample("julia-30-digits", system={"julia": "9*i - 4 + 1e-25"})),
        ("wide-disc-of-c", REFUSED, "", "takes the centre of a disc for all of it",
         sample("julia", system={"julia": {"centre": "-3 + 2*i", "radius": "1e-3"}})),
        ("hairline", REFUSED, "which fails at z", "is inexact", hairline),
        ("equality", REFUSED, "", "accepts L f = f", claim(HALVES, "lower", "1", piece("0", "2"))),
        ("piece-off-the-domain", REFUSED, "meets the interior", "skips condition 4",
         claim(HALVES, "lower", "0.9", piece("0", "2"), piece("2", "1/2"))),
        ("missing-component", FAILED, "no test function", "bounds one component from above",
         upper_only(sample("two-components"), "0.9", 1)),
        ("upper-bound-zero", FAILED, "must be positive", "skips t > 0",
         claim({"gaussian": ["1"], "forbid": ["1"]}, "upper", "0", piece("0", "1", {}))),
        ("pole-in-the-disc", FAILED, "has its pole", "skips condition 1", one_map("1/(100*z - 50*i)")),
        ("not-invariant", FAILED, "into itself", "skips condition 2", one_map("z/2 + (3 + 4*i)/10 + 1e-60")),
        ("image-around-the-disc", FAILED, "into itself", "squares a negative difference of radii", one_map("3*z")),
        ("image-beside-the-disc", FAILED, "into itself", "squares a negative excess", one_map("z/2 + 9*i")),
        ("parabolic", REFUSED, "contract", "skips condition 3",
         claim({"disc": {"centre": "i/2", "radius": "1/2"}, "moebius": ["z/(1 - i*z)"]})),
        ("rotation", REFUSED, "contract", "skips condition 3", one_map("i*conj(z)")),
        ("two-cycles", FAILED, "two cycles", "calls any set countable", claim(HALVES)),
        ("countable-julia", ERROR, "never countable", "calls a Julia set countable", claim({"julia": "i"})),
        ("circles-touch", ERROR, "touch, and so need", "allows a cusp", circles(("0", "2"), ("3 + 4*i", "3"))),
        ("circles-touch-inside", ERROR, "touch, and so", "allows a cusp", circles(("0", "7"), ("3 + 4*i", "2"))),
        ("circles-nested", ERROR, "one lies inside", "squares a negative excess",
         circles(("0", "5"), ("i", "1"), ("20", "1"))),
        ("negative-radius", ERROR, "positive radius", "squares a radius", circles(("0", "-1"), ("5*i", "1"))),
        ("ping-pong-reversed", FAILED, "does not map", "skips condition 2", cyclic(("-1", "1/2"), ("1", "1/2"))),
        ("ping-pong-elliptic", FAILED, "does not map", "lets an image touch its ping-pong disc",
         cyclic(("5/3", "4/3"), ("-5/3", "4/3"), (("3 + 4*i", "0"), ("0", "5")))),
        ("ping-pong-pole", FAILED, "does not map", "skips condition 1",
         cyclic(("20", "39/2"), ("-1", "1/2"), (("1", "0"), ("0", "-2")))),
        ("ping-pong-discs-meet", ERROR, "meet", "allows overlapping domains", cyclic(("1", "1"), ("-1", "1"))),
        ("ping-pong-disc-missing", ERROR, "must give 2", "allows too few domains",
         cyclic(("1", "1/2"), ("-1", "1/2"), discs=[UNIT])),
        ("singular-chart", ERROR, "determinant 0", "allows any chart",
         cyclic(("1", "1/2"), ("-1", "1/2"), chart=[["1", "i"], ["i", "-1"]])),
        ("pressure-with-moves", ERROR, "depends on its generators", "changes the generators", schottky_pressure),
        ("digit-twice", ERROR, "listed twice", "counts a digit twice", claim({"gaussian": ["1+i", "1+i"]})),
        ("digit-in-two-spellings", ERROR, "not a Gaussian", "compares digits as text", claim({"gaussian": ["1+1i"]})),
        ("digit-on-the-axis", ERROR, "not a Gaussian", "allows Re b = 0", claim({"gaussian": ["0+i"]})),
        ("forbidden-stranger", ERROR, "places in the list", "reads a word as digits",
         claim({"gaussian": ["2"], "forbid": ["2"]})),
        ("hidden-division-by-zero", ERROR, "division by zero", "drops a product with 0",
         one_map("z/2 + 0*(1/(i*i + 1))")),
        ("hidden-undefined-constant", ERROR, "undefined", "drops a product with 0", one_map("z/2 + 0*i*log(1 - 1)")),
        ("division-by-zero-map", ERROR, "division by zero", "inverts twice", one_map("z/2 + 1/(1/(z - z))")),
        ("z-and-its-conjugate", ERROR, "not both", "takes conj(z) for z", one_map("z/4 + conj(z)/4")),
        ("no-variable", ERROR, "must have z", "allows a constant map", one_map("i/2")),
        ("constant-map", ERROR, "determinant 0", "allows a constant map", one_map("(z + i)/(4*z + 4*i)")),
        ("not-moebius", ERROR, "not written as", "drops z^2", one_map("z*z/4 + z/4")),
        ("power-of-z", ERROR, "sums, products and quotients", "drops a power", one_map("z^2/4")),
        ("exp-of-z", ERROR, "sums, products and quotients", "drops a function", one_map("exp(z)/9")),
        ("root-of-i", ERROR, "exponent must be real", "chooses a root", one_map("sqrt(i)*z/2")),
        ("complex-exponent", ERROR, "exponent must be real", "chooses a logarithm", one_map("2^i*z/2")),
        ("sine-of-i", ERROR, "must be real", "drops an imaginary part", one_map("sin(i)*z/2")),
        ("huge-exponent", ERROR, "limit", "has no limit", one_map("i^101*z/2")),
        ("variable-x", ERROR, "not x", "takes x for a constant", one_map("z/2 + x")),
        ("root-for-a-map", ERROR, "has the key", "takes a map for c", julia("z^2 - 5", "upper", "1", whole)),
        ("not-hermitian", ERROR, "real number", "drops an imaginary part",
         claim(HALVES, "lower", "0.9", piece("0", "2", coefficients=[["1 1"]]))),
        ("degree-401", ERROR, "limit", "has no limit",
         claim(HALVES, "lower", "0.9", piece("0", "2", coefficients=[["1", *["0"] * 401]]))),
        ("targets-in-a-list", ERROR, "must be an object", "guesses",
         claim(HALVES, "lower", "0.9", piece("0", "2", ["1", "1"]))),
        ("root-without-julia", ERROR, "has the key", "skips a key",
         claim(HALVES, "lower", "0.9", piece("0", "2", root="1"))),
        ("version-1", ERROR, "version", "reads the plane in version 1", valid | {"version": "1"}),
    ]  # fmt: skip


CASES = [
    Case(name, certificate, Expected(verdicts, says), Expected(verdicts))
    for name, verdicts, says, _, certificate in forgeries()
]
