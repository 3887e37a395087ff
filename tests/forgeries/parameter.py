"""Certificates with a parameter. Most faults last for a short stretch of the range, or for one value in it."""

from tests.builders import UNIT, edges, maps
from tests.forgeries.case import Case, Expected, saying, valid

BRIEFLY = "(1/(1 + 10^14*(a - 0.3737)^2))"  # Above 1/2 for 2e-7 of [0, 1], and below 1e-6 outside 2e-4 of it.
HIDDEN = "a*(1 - a)*(2*a - 1)^2"  # It is 0 at the ends and in the middle of [0, 1].
NO_PROOF = "failed undecided"


def piece(*rows, **keys):
    return {"coefficients": [row.split() for row in rows or ["1"]], **keys}


def bound(t, *pieces, states=("@I",)):
    return {"t": t.split(), "f": [{"states": [state], "pieces": list(pieces or [piece()])} for state in states]}


def subrange(ends=UNIT, p=None, q=None, **keys):
    """On [0, 1], v runs from -1 to 1."""
    bounds = {side: bound(t) if isinstance(t, str) else t for side, t in (("lower", p), ("upper", q)) if t}
    return {"range": list(ends), "centre": "1/2", "radius": "1/2", **bounds, **keys}


def covered(system, *subranges, ends=UNIT, name="a", **keys):
    header = {"format": "hdsym-certificate", "version": "3", "claim": "dimension"}
    return header | {"system": system | {"parameter": {name: list(ends)}}, "subranges": list(subranges), **keys}


def family(system, p=None, q=None, ends=UNIT, name="a", layout=None, **keys):
    return covered(system, subrange(ends, p, q, **{"layout": layout} if layout else {}), ends=ends, name=name, **keys)


def level(*sides, t="0.56", p="0.55 -0.065", q="0.58 -0.065"):
    sides = [{"range": [low, high], "side": side} for low, high, side in sides]
    return family(SHRINKING, p, q, level={"t": t, "sides": sides})


def expanding(middle, q="0.64"):
    parts = [(["0", "1/3"], "3*x"), (["0.4", "0.6"], middle), (["2/3", "1"], "3*x - 2")]
    system = {"interval": UNIT, "expanding": [{"on": on, "map": formula} for on, formula in parts]}
    return family(system, q=q, layout={"partition": [["0", "1/3"], ["2/3", "1"]], "full_branches": True})


def tail(formula, **bounds):
    return family(maps({"map": formula, "n": "4.."}), layout={"cutoff": "4"}, **bounds)


def two_pieces():
    """The image under the first map leaves the first piece at a = 1/2. Only from there on is L f > f."""
    pieces = piece("0.8", domain=["0", "0.3"]), piece("1", domain=["0", "1"])
    return family(maps("x/4 + a/10", "(x + 3)/4"), bound("0.45", *pieces))


def unused_domain(end):
    """No local operator uses the function at B, so nothing but the test for undefined constants looks at its domain."""
    q = bound("0.7", states=["@A"])
    q["f"].append({"states": ["@B"], "pieces": [piece(domain=["0", end])]})
    return family(edges({"A": UNIT, "B": UNIT}, *(("A", "A", each) for each in SHRINKING["maps"])), q=q)


SHRINKING = maps("x/(3 + a)", "1 - x/(3 + a)")  # Its dimension falls from 0.6309 to 1/2, and is 0.5533 at a = 1/2.
APART = edges({"A": UNIT, "B": UNIT}, *((k, k, m) for k, ms in (("A", SHRINKING["maps"]), ("B", ["x/2"])) for m in ms))
NO_CYCLE = edges({"A": UNIT, "B": UNIT}, ("A", "B", "x/(2 + a)"))
SIDES = ("0", "0.4", "above"), ("0.7", "1", "below")

VALID = {
    "band": family(SHRINKING, "0.55 -0.065", "0.58 -0.065"),
    "level": level(*SIDES),
    "two-subranges": covered(SHRINKING, subrange(["0", "pi/6"], "0.54"), subrange(["pi/6", "1"], "0.49")),
    "images-touch-at-an-end": family(maps("x/(2 + a)", "1 - x/(2 + a)"), "0.6"),
    "images-touch-throughout": family(maps("x/(2 + a)", "(x*(1 + a) + 1)/(2 + a)"), "0.99", "1.01"),
    "interval-moves": family(maps("x/3", "(x + 2*exp(a))/3", interval=("0", "exp(a)")), "0.63", "0.631"),
    "domain-moves": family(maps("x/4 + a/8", "(x + 3)/4"), bound("0.49", piece(domain=["a/6", "1"]))),
    "a-constant-changes-its-sign": family(maps("x/3 + (a^2 - 1/2)*x*(1 - x)/100", "(x + 2)/3"), "0.6", "0.66"),
    "gap-escapes": expanding("2 + a*x"),
    "tail": tail("1/(n + a + x)", p="0.6", q="1"),
    "lower-bound-on-one-component": family(APART, bound("0.49", states=["@A"])),
    "unused-domain-changes-its-sign": unused_domain("2*a^2 - 1"),
    "named-p": family(maps("x/(3 + p)", "1 - x/3"), "0.5", name="p"),
}

# A name, the certificate, the verdicts, and a part of the first checker's reason.
FAULTS = [
    # Hypotheses that fail where no sample would look.
    ("brief-overlap", family(maps(f"x/3 + {BRIEFLY}/2", "x/3 + 1/2"), "0.6"), NO_PROOF, " a = "),
    ("images-change-places", family(maps("x/5 + 0.8*a", "x/5 + 0.7*(1 - a)"), "0.4"), "failed", "overlap"),
    ("derivative-through-0", family(maps("(3*a - 1)*x/9 + 1/3", "(x + 9)/10"), "0.01"), "failed", "at a = 1/3, map 1"),
    ("derivative-through-0-at-a-root", family(maps("(2*a^2 - 1)*x/9 + 1/3"), q="1"), "undecided", "single values"),
    ("branch-is-gained", expanding("2 + 99*(x - 1/2)^2 - 3/(1 + 10^4*(a - 0.37)^2)"), NO_PROOF, "misses a part"),
    ("end-is-equal-at-samples", family(maps("x/3", f"(x + 2)/3 + {HIDDEN}/10^50"), "0.6"), "failed", "does not map"),
    ("merged-at-samples", family(maps("x/3", f"x/3 + {HIDDEN}"), q="0.1", layout={"merge": ["1 2"]}), "error", "merge"),
    ("constant-has-a-pole", family(maps("x/3 + 0/(3*a - 1)", "(x + 2)/3"), "0.6"), "error", "at a = 1/3"),
    ("unused-domain-has-a-pole", unused_domain("1/(2*a^2 - 1)"), "undecided", "is defined"),
    ("unused-domain-is-briefly-undefined", unused_domain("sqrt((a - 0.3737)^2 - 1/10^14)"), "error", "undefined"),
    ("interval-collapses", family(maps("x/3", interval=("0", "(3*a - 1)^2")), q="1"), "error", "at a = 1/3"),
    ("parabolic-at-one-value", family(maps("x/(1 + (3*a - 1)^2 + x)"), q="1"), NO_PROOF, " a = "),
    ("width-reaches-2", family({"hecke": "2 + (3*a - 1)^2"}, q="9", layout={"cutoff": "4"}), "error", "w > 2"),
    ("power-is-not-smooth", family(maps("x/3 + x^(2*a + 1/2)/9"), q="1"), NO_PROOF, "at a = 0"),
    ("tail-changes-its-decay", tail("1/n + x*(a*n + 1)/(9*n^3)", q="2"), NO_PROOF, "change; cut"),
    ("tail-has-a-critical-point", tail("1/n + x*((4*a - 1)*n + 1)/(9*n^3)", q="2"), "failed", "critical point"),
    (
        "domain-is-not-invariant",
        family(maps("x/4 + a/8", "(x + 3)/4"), bound("0.49", piece(domain=[f"a/6 + {HIDDEN}", "1"]))),
        "failed",
        "not invariant",
    ),
    ("image-changes-its-piece", two_pieces(), NO_PROOF, "change; cut the subrange"),
    (
        "only-along-admissible-words",
        family(maps("x/3 + a/9", "x/2 + 3/4", forbid=["2"]), q=bound("1", piece(domain=["0", "1/2"]))),
        "failed",
        "does not map",
    ),
    ("component-without-a-function", family(APART, q=bound("0.1", states=["@B"])), "failed", "every component"),
    ("lower-bound-fails-on-a-component", family(APART, bound("0.49", states=["@A", "@B"])), "failed", "lower bound"),
    (
        "lower-bound-on-no-cycle",
        family(edges({"A": UNIT, "B": UNIT}, ("A", "B", "x/(2 + a)"), ("B", "B", "x/2")), bound("1", states=["@A"])),
        "failed",
        "no test function",
    ),
    # The exponents and the inequalities.
    ("q-dips-below-the-abscissa", tail("1/(n + a + x)", q="0.7 1.5 2.5"), "failed", "diverges"),
    ("p-is-below-the-abscissa", tail("1/(n + a + x)", p="0.51 0.02"), "failed", "diverges"),
    (
        "q-is-not-positive",
        family(NO_CYCLE, q=bound("1/16 -1/2 1", states=["@A"])),
        NO_PROOF,
        "must be positive",
    ),
    ("q-touches-0", family(NO_CYCLE, q=bound("1/9 -2/3 1", states=["@A"])), NO_PROOF, "must be positive"),
    ("q-is-too-large", family(SHRINKING, q="2 0 1e9"), "error", "limit"),
    ("p-is-false-at-an-end", family(SHRINKING, "0.55 -0.04"), "failed", "at a = 1, the lower bound"),
    ("q-is-false-inside", family(SHRINKING, q="0.553 -0.065 0.02"), "failed", "the upper bound"),
    ("p-is-false-briefly", family(maps(f"x/(3 + 9*{BRIEFLY})", "1 - x/3"), "0.6"), NO_PROOF, " a = "),
    (
        "p-is-false-between-the-nodes",
        family(maps("x/(3 + sin(12*pi*a)^2)", "1 - x/3"), "0.6"),
        "failed",
        "the lower bound",
    ),
    ("f-changes-its-sign", family(SHRINKING, q=bound("0.3", piece("-1 0 0.1"))), "failed", "not positive"),
    ("f-touches-0", family(SHRINKING, bound("0.4", piece("1/4 -1 1"))), NO_PROOF, " a = "),
    # The cover.
    ("cover-begins-late", covered(SHRINKING, subrange(["1/2", "1"], q="0.56")), "error", "cover"),
    ("cover-ends-early", covered(SHRINKING, subrange(["0", "1/2"], "0.55")), "error", "cover"),
    (
        "cover-has-a-gap",
        covered(SHRINKING, subrange(["0", "1/2"], "0.4"), subrange(["1/2 + 1/10^60", "1"], "0.4")),
        "error",
        "cover",
    ),
    (
        "cover-runs-backwards",
        covered(SHRINKING, *(subrange(ends, "0.4") for ends in (["0", "2/3"], ["2/3", "1/3"], ["1/3", "1"]))),
        "error",
        "subrange 2",
    ),
    ("range-is-a-point", family(SHRINKING, "0.4", ends=["1", "1"]), "error", "range"),
    (
        "subranges-differ-in-bounds",
        covered(SHRINKING, subrange(["0", "1/2"], "0.4"), subrange(["1/2", "1"], q="1")),
        "error",
        "all",
    ),
    ("no-bound", family(SHRINKING), "error", "bound"),
    # The level.
    ("side-reaches-too-far", level(("0", "0.5", "above")), "failed", "at a = 1/2, the lower bound is not above"),
    ("side-is-false-at-its-end", level(("0", "11/26 + pi/10^99", "above")), "failed", "is not above"),
    ("side-is-the-wrong-one", level(("0", "0.1", "below")), "failed", "the upper bound is not below"),
    ("side-is-false-inside", level(("0", "1", "above"), t="0.445", p="0.44 0.02 0.03"), "failed", "is not above"),
    ("side-leaves-the-range", level(("0.7", "2", "below")), "error", "in the range"),
    ("sides-are-out-of-order", level(*SIDES[::-1]), "error", "left to right"),
    ("sides-meet", level(("0", "0.2", "above"), ("0.2", "0.4", "above")), "error", "without meeting"),
    ("side-is-a-point", level(("1/2", "1/2", "above")), "error", "a side"),
    ("side-without-its-bound", level(*SIDES, q=None), "error", "needs upper"),
    ("side-is-unknown", level(("0.7", "1", "near")), "error", "'near'"),
    ("level-is-undefined", level(*SIDES, t="log(-1)"), "error", "undefined"),
    ("level-holds-the-name", level(*SIDES, t="0.56 + 0*a"), "error", "level.t"),
    # The syntax.
    ("named-x", family(SHRINKING, "0.4", name="x"), "error", "cannot be called"),
    ("named-in-words", family(maps("x/3", "1 - x/3"), "0.4", name="a, or indeed any"), "error", "cannot be called"),
    ("another-name", family(SHRINKING, "0.4", name="b"), "error", "maps"),
    ("range-holds-the-name", family(SHRINKING, "0.4", ends=["0", "1 + 0*a"]), "error", "parameter.a"),
    ("two-names", VALID["band"] | {"system": SHRINKING | {"parameter": {"a": UNIT, "b": UNIT}}}, "error", "one name"),
    ("no-parameter", VALID["band"] | {"system": maps("x/3", "1 - x/3")}, "error", "needs a system with a parameter"),
    ("version-2", VALID["band"] | {"version": "2"}, "error", "version"),
    ("claim-pressure", VALID["band"] | {"claim": "pressure"}, "error", "claim"),
    ("bound-of-its-own", VALID["band"] | {"lower": {"t": "0.9", "f": []}}, "error", "lower"),
    ("alphabet", family({"alphabet": "1, 2"}, "0.1"), "error", "goes only with"),
    ("radius-0", covered(SHRINKING, subrange(p="0.4", radius="0")), "error", "radius"),
    ("power-of-n", tail("1/(n^(1 + a) + x)", q="2"), "error", ""),
    ("degree-in-v", family(SHRINKING, "0.4" + " 0" * 201), "error", "limit"),
    ("degree-of-a-piece-in-v", family(SHRINKING, bound("0.4", piece("1" + " 0" * 201))), "error", "limit"),
    ("degree-in-u", family(SHRINKING, bound("0.4", piece("1", *"0" * 1001))), "error", "limit"),
    (
        "too-many-subranges",
        covered(SHRINKING, *(subrange([f"{k}/1001", f"{k + 1}/1001"], "0.4") for k in range(1001))),
        "error",
        "limit",
    ),
]

# Where another step would also end without a proof, the referee's reason shows that this guard acted.
BY_THE_REFEREE = {
    "brief-overlap": "condition 9",
    "images-change-places": "condition 9",
    "derivative-through-0": "condition 1",
    "derivative-through-0-at-a-root": "condition 1",
    "branch-is-gained": "the partition misses",
    "end-is-equal-at-samples": "condition 2",
    "parabolic-at-one-value": "condition 3",
    "power-is-not-smooth": "condition 1",
    "domain-is-not-invariant": "condition 6",
    "only-along-admissible-words": "condition 2",
    "q-dips-below-the-abscissa": "condition 5",
    "p-is-below-the-abscissa": "condition 5",
    "q-is-not-positive": "must be positive",
    "f-changes-its-sign": "condition 7",
    "f-touches-0": "condition 7",
    **dict.fromkeys(("cover-begins-late", "cover-ends-early", "cover-has-a-gap"), "must cover"),
    **dict.fromkeys(("side-reaches-too-far", "side-is-the-wrong-one", "side-is-false-inside"), "condition 12"),
}
CASES = valid(VALID) + saying(
    [Case(name, each, Expected(verdicts, says), Expected(verdicts)) for name, each, verdicts, says in FAULTS],
    referee=BY_THE_REFEREE,
)
