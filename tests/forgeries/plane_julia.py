"""Julia sets of rational maps, and discs of them. The conditions are those of docs/julia-certificate.md."""

from tests.forgeries.case import Case, Expected
from tests.forgeries.plane import piece, sample

CUBE_ROOTS = ["2.7", "-1.4 2.4", "-1.4 -2.4"]


def certificate(julia="z^3 - 20", side="upper", t="0.45", version="3", layout=None, **keys):
    """By default the dimension is about 0.355."""
    targets = {str(j): "1" for j in range(1, len(keys.get("preimages", CUBE_ROOTS)) + 1)}
    disc = piece("0", "5", targets, preimages=CUBE_ROOTS) | keys
    if "root" in keys:
        del disc["preimages"], disc["targets"]["3"]
    bound = {"t": t, "f": [{"states": ["@J"], "pieces": [disc]}]}
    head = {"format": "hdsym-certificate", "version": version, "claim": "dimension", "system": {"julia": julia}}
    return head | {side: bound} | ({"layout": layout} if layout else {})


def spread(radius, centre="z^3 - 20"):
    return {"centre": centre, "radius": radius}


def unequal(t, side="upper", **keys):
    """The derivatives at the zeros are 120, −80 and 240, and the dimension is about 0.226."""
    return certificate(
        "40*z*(z - 1)*(z - 3)", side, t, **{"centre": "1.5", "radius": "2", "preimages": list("013")} | keys
    )


# The inequality holds at the centre. Cauchy's estimate on any disc past the critical value would miss that it fails.
# The dimension is about 0.480.
NEAR_CRITICAL = certificate("z^2 - 5 + i", t="0.47", radius="4.1", preimages=["2", "-2"])
# Its slopes leave only multiples of f. The dimension is 0.41867 at the centre, and falls below 0.41858 on the circle.
MOVED_BOUND = sample("julia-slopes")
MOVED_BOUND["lower"]["t"] = "0.41862"
INVERSION, LEVEL = {"chart": [["0", "1"], ["1", "0"]]}, [["0"]]
# The map of `unequal`, inverted. It fixes ∞, where an inverse branch has the Euclidean derivative 120.
THROUGH_INFINITY = unequal("0.24", layout=INVERSION) | {"claim": "pressure"}
THROUGH_INFINITY["system"]["julia"], THROUGH_INFINITY["upper"]["pressure"] = "z^3/(40*(1 - z)*(1 - 3*z))", "0"
# With the verdicts of the referee, and words of its reason.
GUARDS = {
    "a cubic": (certificate(), "proved", "F(z) = z^3 - 20. Then dim X < 0.45. The map F is hyperbolic."),
    "from below": (certificate(side="lower", t="0.3"), "proved", ""),
    "rough names": (certificate(preimages=["9", "-1 1", "0 -0.1"]), "proved", ""),
    "a chart": (certificate("1/(z^-3 - 20)", layout=INVERSION), "proved", "F(z) = 1/(z^-3 - 20)."),
    "a complex chart": (
        certificate("((i*z + 1)^3 - 21)/i", layout={"chart": [["2*i", "2"], ["0", "2"]]}), "proved", ""),
    "a leading term that cancels": (certificate("z^4 + z^3 - 20 - sqrt(2)^2*z^4/2"), "proved", ""),
    "a spread": (certificate(spread("1/2")), "proved", "centre 0 and radius 1/2. Then dim X < 0.45. The map F + c is"),
    "slopes": (certificate(spread("1/2"), slopes=[[["0.01", "0 0.01"]], LEVEL]), "proved", ""),
    "three unequal branches": (unequal("0.24"), "proved", ""),
    "a pressure through infinity": (THROUGH_INFINITY, "proved", "on X, with the spherical derivative"),
    "a false bound": (certificate(t="0.34"), "failed", "L f < lambda f"),
    "the chart is missing": (certificate("1/(z^-3 - 20)"), "undecided", "regular"),
    "a common factor": (
        certificate("(z^3 - 20)*(z - 1)/(z - 1)", preimages=[*CUBE_ROOTS, "1"]), "undecided", "regular"),
    "a critical value inside": (certificate("z^3 - 4"), "undecided", "regular"),
    "a preimage at infinity": (certificate("(z^3 - 20)/(z^3 + 1)", centre="1"), "undecided", "regular"),
    "one preimage twice": (certificate(preimages=["2.7", "2.8", "-1.4 2.4"]), "undecided", "condition 3"),
    "a name between two preimages": (certificate(preimages=["2.7", "-9", "-1.4 2.4"]), "undecided", "condition 3"),
    "the weakest preimage thrice": (unequal("0.215", preimages=["3", "3.1", "2.9"]), "undecided", "condition 3"),
    "the strongest preimage twice": (
        unequal("0.232", "lower", preimages=["0", "1", "1.1"]), "undecided", "condition 3"),
    "a preimage without a target": (unequal("0.2", targets={"1": "1", "2": "1"}), "failed", ""),
    "a preimage that passes infinity": (
        certificate("100*(z^2 - 1)/(1 - z^3/1e6)", centre="0.1", radius="2", preimages=["1", "-1", "-1e9"]),
        "undecided", "regular"),
    "the critical value of infinity inside": (
        certificate(layout=INVERSION, centre="0.001", radius="0.01"), "undecided", "regular"),
    "a critical value in the wide disc": (certificate(spread("16"), t="9"), "undecided", "regular"),
    "a critical value just outside": (NEAR_CRITICAL, "failed undecided", ""),
    "an image outside": (certificate(radius="2.8"), "undecided", "condition 4"),
    "the wide disc maps outside": (certificate(spread("1"), radius="2.86"), "undecided", "condition 4"),
    "the narrow disc maps inside": (certificate(radius="2.86"), "proved", ""),
    "false for some c": (certificate(spread("4"), t="0.385"), "undecided", "condition 6"),
    "false to first order in c": (MOVED_BOUND, "undecided", "condition 6"),
    "true for the middle c": (certificate(t="0.385"), "proved", ""),
    "negative for some c": (
        certificate(spread("1/2"), t="9", slopes=[[["0.8"]], [["0.8"]]]), "undecided", "condition 5"),
    "a slope that spoils the inequality": (
        certificate(spread("1/2"), slopes=[LEVEL, [["0", "0.3"]]]), "undecided", "condition 6"),
    "a function that moves with c": (
        certificate(spread("5"), t="9", coefficients=[["1", "0.2"]]), "undecided", "condition 6"),
    "a slope that makes up for the move": (
        certificate(spread("5"), t="9", coefficients=[["1", "0.2"]], slopes=[[["-0.4"]], LEVEL]), "proved", ""),
    "a slope that L nearly keeps": (certificate(spread("1/2"), slopes=[LEVEL, [["0.5"]]]), "proved", ""),
    "a close bound for every c": (certificate(spread("1"), t="0.4"), "proved", ""),
    "a slope that bends with c": (
        certificate(spread("1"), t="9", slopes=[LEVEL, [["0", *["0"] * 18, "0.002"]]]), "undecided", "condition 6"),
    "a function that bends with c": (
        certificate(spread("1"), t="9", coefficients=[["1", *["0"] * 19, "0.002"]]), "undecided", "condition 6"),
    "a map in version 2": (certificate(version="2"), "error", "version 3"),
    "slopes in version 2": (
        certificate(spread("1/9", "-20"), t="1", version="2", root="4", slopes=[LEVEL] * 2), "error", "slopes"),
    "slopes without a spread": (certificate(slopes=[LEVEL] * 2), "error", "slopes"),
    "one slope": (certificate(spread("1/2"), slopes=[LEVEL]), "error", "slopes must"),
    "a negative spread": (certificate(spread("-1/2")), "error", "positive"),
    "a chart with a spread": (certificate(spread("1/2", "1/(z^-3 - 20)"), layout=INVERSION), "error", "has a chart"),
    "a chart with a constant": (certificate("-20", layout=INVERSION, root="4"), "error", "has a chart"),
    "a root for a map": (certificate("z^2 - 20", t="1", root="4"), "error", "root"),
    "too few preimages": (certificate(preimages=CUBE_ROOTS[:2]), "error", "3 items"),
    "degree 1": (certificate("z^2 + 9*z - z^2", preimages=["0"]), "error", "below 2"),
    "a constant map": (certificate("(z^3 - 20)/(2*z^3 - 40)"), "error failed undecided", ""),
    "a singular chart": (certificate(layout={"chart": [["1", "i"], ["i", "-1"]]}), "error", ""),
    "degree 65": (certificate("z^65 - z^65 + z^3 - 20"), "error", "degree of a rational map"),
    "exponent 101": (certificate("z^3 - 20*(z^0)^101"), "error", "size of an exponent"),
    "a broken exponent": (certificate("z^3.5 - 20"), "error", "whole exponent"),
    "a hidden division by zero": (certificate("z^3 - 20 + 1/(z - z)^-1"), "error", "divides by zero"),
    "a conjugate": (certificate("z^2*conj(z) - 20"), "error", "cannot have conj"),
    "a function of z": (certificate("z^3 - 20 + 0*exp(z)"), "error", "constant is needed"),
}  # fmt: skip

CRITICAL, NAMED, INSIDE = "holds no critical value", "nearest to different", "into the interior"
# The first checker may refute where the referee is only undecided.
WORDS = {"regular": CRITICAL, "condition 3": NAMED, "condition 4": INSIDE}
WORDS |= dict.fromkeys(["condition 5", "condition 6"], "cannot decide")
BY_CHECK = {
    "a pressure through infinity": Expected("proved", "on X, with the spherical derivative"),
    "a false bound": Expected("failed", "fails at z = 0"),
    "a common factor": Expected("undecided", "lowest terms"),
    "a preimage without a target": Expected("failed", "name no piece"),
    "a preimage that passes infinity": Expected("failed", "is finite"),
    "a critical value just outside": Expected("failed", "fails at z"),
    "a slope that makes up for the move": Expected("undecided"),  # Its test of f > 0 is coarser.
    "slopes in version 2": Expected("error", "version"),
    "a map in version 2": Expected("error", "version"),
    "one slope": Expected("error", "list of two"),
    "a chart with a spread": Expected("error", "layout.chart"),
    "a chart with a constant": Expected("error", "layout.chart"),
    "too few preimages": Expected("error", "3 preimages"),
    "degree 1": Expected("error", "at least 2"),
    "a constant map": Expected("error", "constant"),
    "a singular chart": Expected("error", "determinant"),
    "exponent 101": Expected("error", "limit of 100"),
    "a broken exponent": Expected("error", "whole powers"),
    "a hidden division by zero": Expected("error", "division by zero"),
    "a function of z": Expected("error", "whole powers"),
}


def case(name, content, verdicts, says):
    usual = (
        Expected("failed undecided", WORDS[says]) if says in WORDS else Expected(verdicts, says * (verdicts == "error"))
    )
    return Case(name.replace(" ", "-"), content, BY_CHECK.get(name, usual), Expected(verdicts, says))


CASES = [case(name, *row) for name, row in GUARDS.items()]
