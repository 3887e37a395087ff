"""Each guard of the referee for infinite systems in the plane, beside certificates that it lets pass."""

import pytest

from tests.referee.names import referee

HALF_DISC, UNIT_DISC = {"centre": "1/2", "radius": "1/2"}, {"centre": "0", "radius": "1"}
KISSING = [("-1", "1"), ("1", "1"), ("3*i", "1/2")]
CUSP = {"state": "3", "word": "3 1", "cutoff": "4"}


def piece(centre="0.51", radius="0.52", symbols=2, to="1"):
    targets = dict.fromkeys(map(str, range(1, symbols + 1)), to)
    return {"centre": centre, "radius": radius, "targets": targets, "coefficients": [["1"]]}


def claim(system, *pieces, side="lower", t="0.51", **more):
    bound = {"t": t, "f": [{"states": ["@D"], "pieces": list(pieces)}]}
    return {"format": "hdsym-certificate", "version": "3", "claim": "dimension", "system": system, side: bound} | more


def cone(first, *steps):
    return {"first": first, "steps": list(steps)}


def digits(*items, on=("0.51", "0.52"), symbols=None, **more):
    return claim({"gaussian": list(items)}, piece(*on, symbols or len(items)), **more)


def family(formula, n="1.."):
    return {"map": formula, "n": n}


def maps(*items, disc=HALF_DISC, on=("0.51", "0.52"), symbols=None, keys=(), **more):
    return claim({"disc": disc, "moebius": list(items), **dict(keys)}, piece(*on, symbols or len(items)), **more)


def circles(discs=KISSING, cycles=(CUSP,), **more):
    system = {"reflections": [{"centre": centre, "radius": radius} for centre, radius in discs]}
    head = {"format": "hdsym-certificate", "version": "3", "claim": "countable", "system": system}
    return head | ({"layout": {"parabolic": list(cycles)}} if cycles else {}) | more


def cusp_bound(t, powers=("-0.12", "0.2"), symbols=10):
    """The circles about -1 and 1 touch at 0. The symbols from 7 on are those of the tail and of the powers."""
    pieces = {
        "@1": piece("-0.9 0.3", "0.08"),
        "@2": piece("0.7 0.2", "0.35", 4),
        "@3": piece("0 3", "0.2", 6),
        "3": piece("-0.39 0.07", "0.14", symbols),
        "#1.0": piece(*powers),
        "#1.1": piece("0.13", "0.27", 4) | {"coefficients": [["0.01"]]},
    }
    functions = [{"states": [state], "pieces": [each]} for state, each in pieces.items()]
    return circles(claim="dimension", upper={"t": t, "f": functions})


ROW, SMALL = family("1/(z + n + i)"), ("0.1", "0.12")
NEAR = "/(z + 9 + 3*n/4)"  # the images of the domain overlap, but not those of the small piece
PROVED = {
    "long-and-short-steps": (digits(cone("1000", "1000", "+-i"), on=("0", "0.05"), t="1.0015"), ""),
    "row": (digits(cone("1+i", "1")), "in {1+i + n : n >= 0}. Then 0.51 <"),
    "near-divergence": (digits(cone("2", "1"), t="1/2 + 1e-60"), "{2 + n : n >= 0}"),
    "irrational-t": (digits(cone("2", "1"), t="sqrt(2)", side="upper"), "dim X < sqrt(2)"),
    "cutoff": (
        digits("1", cone("2-i", "+-2i"), symbols=10, layout={"cutoff": "4"}),
        "} union {2-i + n*(2i) : n in Z}",
    ),
    "lattice": (
        digits(cone("3", "2+i", "-i"), side="upper", t="2", symbols=17, layout={"cutoff": "4"}),
        "{3 + m*(2+i) + n*(-i) : m >= 0, n >= 0}",
    ),
    "odd-and-even": (digits(cone("1+i", "2"), cone("2+i", "2")), "{1+i + n*2 : n >= 0} union {2+i + n*2 : n >= 0}"),
    "many-digits": (digits(*(f"{m}+{n}i" for m in range(1, 5) for n in (2, 3, 4)), t="0.8"), "{1+2i, 1+3i,"),
    "many-digits-at-0": (digits(*map(str, range(1, 13)), t="0"), "0 < dim X"),
    "far-row": (digits(cone("1+300i", "-i"), "2"), "{2} union"),
    "late-row": (digits(cone("1000000+i", "1"), side="upper", t="0.7"), "{1000000+i + n : n >= 0}"),
    "gasket": (claim({"apollonian": True}, piece()), "Let X be the Apollonian gasket. Then 0.51 < dim X."),
    "maps": (maps(ROW, family("1/(conj(z) + n)")), "T2[n](z) = 1/(conj(z) + n) for each n in {1 + k : k >= 0} on the"),
    "both-ways": (maps(family("1/(z + 2 + n*i)", "Z")), "for each n in Z"),
    "from-below-0": (maps(family("1/(z + 2 + n*i)", "-3.. step 2")), "{-3 + 2k : k >= 0}"),
    "interleaved": (maps(family("1/(z + 2*n)"), family("1/(conj(z) + 4*n + 1)")), "T2[n]"),
    "irrational-steps": (maps(family("1/(z + n*sqrt(8))"), family("1/(z + n*sqrt(32) + sqrt(2))")), "sqrt(32)"),
    "two-limits": (maps(family("1/(z + n + 2)"), family("1 - 1/(z + n + 2)"), on=("0.5", "0.6")), "T2[n]"),
    "not-affine": (maps(family("1/((z + 3)/(z + 2) + n)"), "z/8 + 3/4"), "T2(z) = z/8 + 3/4"),
    "apart-on-pieces": (maps(family(f"1{NEAR}"), on=SMALL), "3*n/4"),
    "empty-forbid": (maps(ROW, keys={"forbid": []}), "T1[n]"),
    "cusp": (cusp_bound("3"), "(3*i, 1/2). Then dim X < 3."),
    "two-circles": (circles(KISSING[:2], [{"state": "2", "word": "2 1", "cutoff": "4"}]), "countable"),
    "within": (circles([("0", "2"), ("i", "1")], [{"state": "2", "word": "2 1", "cutoff": "4"}]), "countable"),
}
PRESSURE = {"t": "1", "pressure": "1", "f": []}
ERRORS = {
    "version": (digits(cone("1+i", "1"), version="2"), "needs the version 3"),
    "version-of-cusps": (circles(version="2"), "needs the version 3"),
    "false-gasket": (claim({"apollonian": "true"}, piece()), "must be true"),
    "forbid": (maps(ROW, "z/9 + 8/9", keys={"forbid": ["2"]}), "forbidden words"),
    "matrix": (maps(ROW, keys={"matrix": ["1"]}), "forbidden words"),
    "short-cutoff": (maps(ROW, layout={"cutoff": "3"}), "at least 4"),
    "cutoff-without-a-family": (digits("1", "2", layout={"cutoff": "4"}), '"cutoff"'),
    "polygon": (maps(ROW, layout={"polygon": ["0", "1", "i"]}), '"polygon"'),
    "ordinary-members": (digits(cone("1", "1", "i"), layout={"cutoff": "317"}), "on the branches"),
    "families": (digits(*(cone(str(m), "i") for m in range(1, 202))), "on the families"),
    "parallel-steps": (digits(cone("2", "i", "-2i")), "parallel"),
    "both-ways-first": (digits(cone("2", "+-i", "1")), "must be the last"),
    "step-to-the-left": (digits(cone("2", "-1")), "Gaussian integer"),
    "digit-twice": (digits("1", "1", cone("2", "1")), "two items"),
    "digit-in-a-row": (digits("9+5i", cone("1+i", "2+i")), "two items"),
    "digit-behind": (digits("2-7i", cone("2", "+-i")), "two items"),
    "rows-meet-far-out": (digits(cone("1+i", "101"), cone("3+i", "103")), "two items"),
    "row-meets-quadrant": (digits(cone("1+9i", "1"), cone("50", "3", "3i")), "two items"),
    "candidates": (digits(cone("1", "4000", "i"), cone("2", "4000", "2i")), "on the candidates"),
    "quadratic": (maps(family("1/(z + n*n)")), "linear in n"),
    "power-of-n": (maps(family("1/(z + n^1)")), "a constant is needed"),
    "n-in-one-map": (maps(ROW, "z/n"), "unexpected"),
    "both-variables": (maps(family("(0*conj(z) + 1)/(z + n)")), "both z and conj(z)"),
    "zero-divisor": (maps(family("1/(z + n + 1/(1/(n - n)))")), "divides by zero"),
    "growing-determinant": (maps(family("(z + 1)/(n + 4)")), "determinant"),
    "square-determinant": (maps(family("(n*z + 1)/(z + n)")), "determinant"),
    "no-determinant": (maps(family("1/(n + 4)")), "determinant"),
    "no-limit": (maps(family("z/2 + n")), "must have n"),
    "finite-range": (maps(family("1/(z + n)", "1..5")), "a range"),
    "pressure-with-a-cusp": (circles(claim="pressure", upper=PRESSURE), "pressure"),
    "symbol-past-the-powers": (cusp_bound("3", symbols=11), "does not exist"),
    "touching-without-cycles": (circles(cycles=()), "discs meet"),
    "crossing": (circles([*KISSING[:2], ("i", "1/2")]), "discs meet"),
    "one-circle-twice": (circles([("0", "1")] * 2, [{"state": "2", "word": "2 1", "cutoff": "4"}]), "discs meet"),
}
FAILED = {
    "row-diverges": (digits(cone("9", "9"), t="1/2", side="upper"), "unless t > 1/2"),
    "lattice-diverges": (digits(cone("9", "9", "9i"), t="0.9", side="upper"), "unless t > 1"),
    "cusp-diverges": (cusp_bound("1/2"), "unless t > 1/2"),
    "cusp-outside-the-target": (cusp_bound("3", ("-0.16", "0.159")), "the limit point of tail 7"),
    "power-without-a-target": (cusp_bound("3", symbols=9), "the symbol 10"),
    "countable": ({key: value for key, value in maps(ROW, claim="countable").items() if key != "lower"}, "has a tail"),
    "poles-gather-in-the-disc": (maps(family("1/(3/z + n)"), disc=UNIT_DISC), "gather in the disc"),
    "limit-outside": (maps(family("1/(z + n) - 1/1000", "2..")), "does not map the disc into itself"),
    "later-member-outside": (maps(family("1/(z + 4 + n*(i - 1/100))")), "does not map the disc into itself"),
    "passes-the-hole": (maps(family("1/(z + n + i)", "-9.."), disc=UNIT_DISC), "the disc"),
    "later-pole": (maps(family("1/(z + 9*n)", "-2.."), disc=UNIT_DISC), "has a pole"),
    "poles-gather-in-the-piece": (maps(family("1/(1/(z + 1/10) + n + 30)"), on=("0.4", "0.6")), "do not gather"),
    "limit-outside-the-target": (digits(cone("2", "1"), on=("0.5", "0.49")), "the limit point"),
    "later-image-outside": (digits(cone("1+9i", "-i"), on=("0.5", "0.6")), "tail 1 maps it into"),
    "image-outside-within-a-quadrant": (digits(cone("1+30i", "1", "-i"), on=("0.4", "0.5"), t="1.1"), "tail 1 maps"),
    "row-overlaps-itself": (maps(family("1/(z + 1 + n*i/16)", "0.."), t="1"), "under 1 and 1 overlap"),
    "pieces-overlap": (
        claim({"disc": HALF_DISC, "moebius": [family(f"1{NEAR}")]}, piece(*SMALL, 1), piece("0.85", "0.1", 1)),
        "under 1 and 1 overlap",
    ),
    "rows-share-a-member": (maps(family("1/(z + 5*n + 1)"), family("1/(conj(z) + 7*n + 3)")), "under 1 and 2 overlap"),
    "rows-cross": (maps(family("1/(z + n + 9*i)"), family("1/(z + 9 + n*i)")), "under 1 and 2 overlap"),
    "limit-in-a-member": (maps(family("1/(z + n + 2)"), family("3/10 + i/(z + 9*n + 90)")), "under 1 and 2 overlap"),
    "map-on-a-member": (maps(ROW, "1/(conj(z) + 40 + i)"), "under 1 and 2 overlap"),
    "member-twice": (maps(ROW, "1/(z + 2 + i)", symbols=6, layout={"cutoff": "4"}), "under 2 and 4"),
    "too-high-with-long-steps": (digits(cone("1000", "1000", "+-i"), on=("0", "0.05"), t="1.0016"), "false that L f >"),
    "too-high": (claim({"apollonian": True}, piece(), t="2"), "it is false that L f >"),
    "odd-word": (circles(cycles=[{"state": "5", "word": "5 4 1", "cutoff": "4"}]), "anticonformal"),
    "loxodromic": (circles(cycles=[{"state": "5", "word": "5 2", "cutoff": "4"}]), "not parabolic"),
}
UNDECIDED = {
    "too-near-divergence": (digits(cone("2", "1"), t="1/2 + 1e-400"), "too close"),
    "parabolic-member": (maps(family("1/(n - z)", "2..")), "condition 3"),
    "long-approach": (maps(family("1/(z + n + 9*i)", "-2000.."), disc=UNIT_DISC), "one by one"),
    "no-common-measure": (maps(family("1/(z + 9*n)"), family("1/(z + 9*n*sqrt(2))")), "common measure"),
    "far-start": (maps(family("1/(z + 2*n)"), family("1/(z + 2*n + 1e999 + 1)")), "nearest"),
    "opposite-steps": (digits(cone("9", "1+999i", "-i"), t="1.01"), "nearly opposite"),
}
TABLES = {"proved": PROVED, "error": ERRORS, "failed": FAILED, "undecided": UNDECIDED}


@pytest.mark.parametrize(("verdict", "name"), [(verdict, name) for verdict in TABLES for name in TABLES[verdict]])
def test_the_answer(verdict, name, examine):
    certificate, says = TABLES[verdict][name]
    result = examine(certificate)
    assert (result["verdict"], says in (text := result.get("reason") or result["theorem"])) == (verdict, True), text


@pytest.mark.parametrize(
    ("budget", "name", "says"),
    [
        ("MOST_POINTS", "far-row", "too many members"),
        ("HIGHEST_DEGREE", "row", "too high a degree"),
        ("MOST_PIECES", "apart-on-pieces", "too many discs"),
    ],
)
def test_a_budget(budget, name, says, examine, monkeypatch):
    monkeypatch.setattr(referee, budget, 0)
    result = examine(PROVED[name][0])
    assert result["verdict"] == "undecided" and says in result["reason"]


def test_a_rest_must_outweigh_the_words_that_go_on(examine, monkeypatch):
    """After one member the rest has |T'| <= 1/4, and the other map stretches by 6 at 0."""
    certificate = maps(family("1/(z + n)"), "1/2 + 6*z/(1 + 30*z)", side="upper", t="9")
    assert "condition 3" not in examine(certificate)["reason"]
    monkeypatch.setattr(referee, "FIRST_MEMBERS", (1,))
    assert "condition 3" in examine(certificate)["reason"]


@pytest.mark.parametrize(
    ("limit", "certificate"),
    [
        ("candidates for a digit in two items", digits("1", "2", "3", cone("4", "1"))),
        ("branches", digits("1", "2", "?", cone("4", "1"))),
        ("branches", maps("z/2", "z/3", "?", ROW)),
        ("branches", digits("1", "2", "?")),
        ("branches", maps("z/2", "z/3", "?")),
        ("branches", circles([*KISSING[:2], ("?", "1")], ())),
        ("digits in all coefficients", digits("1", "2")),
    ],
)
def test_a_limit_too_large_to_reach_quickly(limit, certificate, examine, monkeypatch):
    monkeypatch.setitem(referee.LIMITS, limit, 2)
    assert examine(certificate)["reason"].endswith(f"past the limit of 2 on the {limit}")


def test_the_budget_for_pairs_of_discs(examine, monkeypatch):
    certificate = maps("1/(z + 9)", "1/(z + 9 + 3/4)", on=SMALL, t="0.1")
    assert examine(certificate)["verdict"] == "proved"
    monkeypatch.setattr(referee, "PAIRS", 0)
    assert "too many discs" in examine(certificate)["reason"]
