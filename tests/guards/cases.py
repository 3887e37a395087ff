"""Certificates with the verdict that the specification gives them, as plain data for any checker.

Each case in GUARDS has one fault, and as far as possible would be proved but for the guard against it.
The cases in VALID are their honest neighbours. `verdicts` has several members where the answer depends on a
checker's budget. A checker is given `case.data`, the bytes of a file.
"""

import json
from typing import NamedTuple


class Case(NamedTuple):
    name: str
    certificate: dict | list | str | bytes
    verdicts: tuple[str, ...]

    @property
    def data(self):
        text = self.certificate if isinstance(self.certificate, str | bytes) else json.dumps(self.certificate)
        return text if isinstance(text, bytes) else text.encode()


def piece(*coefficients, **keys):
    return {"coefficients": list(coefficients or ["1"]), **keys}


def function(*pieces, states=("@I",)):
    return {"states": list(states), "pieces": list(pieces or [piece()])}


def bound(t, *functions, **keys):
    return {"t": t, "f": list(functions or [function()]), **keys}


def each(t, *states):
    """A bound with the function 1 at each of these states."""
    return bound(t, *(function(states=[state]) for state in states))


def certificate(system, claim="dimension", **keys):
    return {"format": "hdsym-certificate", "version": "1", "claim": claim, "system": system, **keys}


def maps(*formulas, interval=("0", "1"), **keys):
    return {"interval": list(interval), "maps": list(formulas), **keys}


def edges(intervals, *triples, **keys):
    return {"intervals": intervals, "edges": [{"from": a, "to": b, "map": m} for a, b, m in triples], **keys}


def thirds(**changes):
    """The middle-third set, of dimension 0.6309..., with a true lower bound."""
    return {**certificate(THIRDS, lower=bound("3/5")), **changes}


def with_map(formula, **keys):
    """A true upper bound for any two maps with slopes below 0.7."""
    return certificate(maps(formula, "(x + 2)/3", **keys), upper=bound("2"))


def with_t(t):
    return thirds(lower=bound(t))


def with_pieces(*pieces):
    return thirds(lower=bound("3/5", function(*pieces)))


def digits(alphabet, cutoff=None, t="1/100", **keys):
    """A lower bound that is true for any two digits below 10^10."""
    layout = {"cutoff": cutoff} if cutoff else {}
    return certificate({"alphabet": alphabet, **keys}, layout=layout, lower=bound(t))


def tail_upper(alphabet, t, **keys):
    return certificate({"alphabet": alphabet, **keys}, layout={"cutoff": "8"}, upper=bound(t))


def pressure(system, t, side, value, **keys):
    return certificate(system, "pressure", **{side: bound(t, pressure=value)}, **keys)


def circles(*pairs):
    return certificate({"circles": list(pairs)}, upper=each("3", *(f"@{i + 1}" for i in range(len(pairs)))))


def schottky(generators=None, **changes):
    """Two generators that pair the circles of radius 1 about -3 and 3, and about -9 and 9."""
    generators = generators or [[["3", "8"], ["1", "3"]], [["9", "80"], ["1", "9"]]]
    layout = {"intervals": [["2", "4"], ["-4", "-2"], ["8", "10"], ["-10", "-8"]], **changes}
    return certificate({"generators": generators}, layout=layout, upper=each("1", "@1", "@2", "@3", "@4"))


def merged(*formulas, merge):
    return certificate(maps(*formulas), layout={"merge": merge}, lower=bound("1/10"))


def tie(constant):
    """Proved only by a checker that can show that the constant is 1, for the image of 1 must not pass it."""
    return certificate(maps("x/3", "(x + 2)/3", interval=("0", constant)), lower=bound("3/5"))


def cases(verdicts, table):
    return [Case(name, value, tuple(verdicts.split())) for name, value in table.items()]


THIRDS = maps("x/3", "(x + 2)/3")
UNIT = ["0", "1"]
TWO_INTERVALS = edges({"A": UNIT, "B": UNIT}, ("A", "A", "x/3"), ("B", "A", "(x + 2)/3"), ("A", "B", "x/2"))
REDUCIBLE = maps("x/9", "(x + 2)/9", "(x + 2)/5", "(x + 4)/5", matrix=["1 1 1 1", "1 1 1 1", "0 0 1 1", "0 0 1 1"])
HIDDEN_ZERO = "(sin(1)^2 + cos(1)^2 - 1)"  # no rule of section 8 shows that this is 0
TEXT = json.dumps(thirds())

SYNTAX = {
    "empty-file": b"",
    "cut-short": TEXT[:-1],
    "not-utf-8": TEXT.replace('"system": {', '"system": {"name": "\xe9", ').encode("latin-1"),
    "deep-json": "[" * 100_000,
    "repeated-key": TEXT.replace('"t": "3/5"', '"t": "9/10", "t": "3/5"'),
    "not-an-object": [],
    "layout-not-an-object": thirds(layout=[]),
    "unknown-key": thirds(uper=bound("1/2")),
    "misspelt-forbid": thirds(system={**THIRDS, "forbidden": ["1 1"]}),
    "missing-key": {key: value for key, value in thirds().items() if key != "version"},
    "wrong-format": thirds(format="hdsym"),
    "wrong-version": thirds(version="3"),
    "unknown-claim": thirds(claim="measure"),
    "json-number": thirds(lower=bound(0.6)),
    "json-null": thirds(upper=None),
    "no-bound": certificate(THIRDS),
    "countable-with-bound": certificate(maps("x/2"), "countable", upper=bound("1")),
    "pressure-in-dimension": thirds(lower=bound("9/10", pressure="-1")),
    "pressure-missing": thirds(claim="pressure"),
    "pressure-two-t": certificate(THIRDS, "pressure", lower=bound("0", pressure="1/2"), upper=bound("1", pressure="0")),
    "lower-refers-to-itself": thirds(lower={"t": "3/5", "f": "lower"}),
    "upper-refers-to-no-lower": certificate(THIRDS, upper={"t": "1", "f": "lower"}),
    "no-kind-of-system": thirds(system={"name": "nothing"}),
    "two-kinds-of-system": thirds(system={**THIRDS, "alphabet": "1, 2"}),
    "name-with-control": thirds(system={**THIRDS, "name": "a\x1b[2Kb"}),
    "name-too-long": thirds(system={**THIRDS, "name": "a" * 201}),
    "string-for-list": thirds(system={**THIRDS, "interval": "01"}),
    "no-pieces": certificate(THIRDS, upper=bound("1/10", {"states": ["@I"], "pieces": []})),
    "rational-with-space": with_pieces(piece("1 2/3")),
    "rational-over-zero": with_pieces(piece("1/0")),
    "rational-foreign-digit": with_pieces(piece("\u0661")),
    "rational-with-newline": with_pieces(piece("1\n")),
    "radius-negative": with_pieces(piece(radius="-1")),
    "radius-zero": with_pieces(piece(radius="0")),
    "formula-leftover": with_t("1/2 9"),
    "formula-unclosed": with_t("(1/2"),
    "formula-no-bracket": with_t("sin 1/2)"),
    "formula-empty": with_t(""),
    "formula-code": with_t("__import__('os').getpid()"),
    "x-in-constant": with_t("x/2"),
    "constant-over-zero": with_t("1/2 + 0*(1/0)"),
    "constant-over-exact-zero": with_t("1/2 + 0*(1/(sqrt(2)^2 - 2))"),
    "constant-negative-root": with_t("1/2 + 0*(-8)^(1/3)"),
    "constant-log-of-negative": with_t("1/2 + 0*log(-1)"),
    "constant-power-in-disguise": with_t("1/2 + 0*(-2)^cos(pi)"),
    "constant-log-of-zero": with_t("1/2 + 0*log(0)"),
}

SYSTEMS = {
    "interval-backwards": certificate(maps("x/3", interval=("1", "0")), "countable"),
    "interval-one-point": certificate(maps("x/3", interval=("0", "0")), "countable"),
    "intervals-not-an-object": thirds(system={**TWO_INTERVALS, "intervals": [UNIT]}),
    "edge-to-nowhere": thirds(system=edges({"I": UNIT}, ("I", "I", "x/3"), ("I", "J", "x/3"))),
    "range-backwards": digits("1, 2, 5..3"),
    "digit-zero": digits("0, 1, 2"),
    "unknown-part": digits("1, 2, odd"),
    "first-powers": digits("n^1", "8", t="0.51"),
    "powers-of-one": digits("2, 3, 1^n", "8"),
    "two-power-parts": digits("n^2, n^3", "8", t="0.3"),
    "primes-in-progression": digits("primes, 1.. step 4", "8", t="0.51"),
    "no-cutoff": digits("1..", t="0.51"),
    "cutoff-small": digits("1, 2", "3"),
    "cutoff-for-maps": thirds(layout={"cutoff": "8"}),
    "cutoff-and-by-letter": certificate(
        {"alphabet": "1, 2"}, layout={"cutoff": "8", "by_letter": True}, lower=each("1/10", "1", "2")
    ),
    "by-letter-false": thirds(layout={"by_letter": False}, lower=each("3/5", "1", "2")),
    "known-up-to-exceeded": digits("1, 2, 9", known_up_to="5"),
    "known-up-to-endless": digits("2^n", "8", known_up_to="100"),
    "known-up-to-pressure": pressure({"alphabet": "1, 2", "known_up_to": "5"}, "0", "lower", "0"),
    "known-up-to-no-cutoff": certificate({"alphabet": "5, 6", "known_up_to": "9"}, upper=bound("1")),
    "forbid-unknown-entry": digits("1, 2", forbid=["112"]),
    "forbid-in-tail": digits("1, 2, 8..20", "8", forbid=["8"]),
    "forbid-double-space": digits("1, 2, 3", forbid=["3  3"]),
    "matrix-short": thirds(system={**THIRDS, "matrix": ["1 1"]}, lower=each("3/5", "1", "2")),
    "matrix-row-short": thirds(system={**THIRDS, "matrix": ["1 1", "1"]}, lower=each("3/5", "1", "2")),
    "hecke-two": certificate({"hecke": "2"}, layout={"cutoff": "8"}, lower=bound("0.51")),
    "hecke-exactly-two": certificate({"hecke": "sqrt(2)^2"}, layout={"cutoff": "8"}, lower=bound("0.51")),
    "circles-barely-cross": circles(["0", "1 + 1e-40"], ["1", "2"], ["5", "6"]),
    "circles-nested-twice": circles(["-9", "9"], ["-3", "3"], ["-1", "1"]),
    "angle-wraps-round": certificate({"angle": "4*pi + 1/2"}, upper=each("1", "@1", "@2", "@3")),
    "angle-barely-too-wide": certificate({"angle": "2*pi/3 + 1e-40"}, upper=each("1", "@1", "@2", "@3")),
    "generator-singular": schottky([[["3", "9"], ["1", "3"]], [["9", "80"], ["1", "9"]]]),
    "chart-singular": schottky(chart=[["1", "1"], ["1", "1"]]),
    "generator-intervals-touch": schottky(intervals=[["2", "6"], ["-4", "-2"], ["6", "10"], ["-10", "-8"]]),
    "generator-intervals-few": schottky(intervals=[["2", "4"], ["-4", "-2"]]),
    "move-squares": schottky(moves=["1 1"]),
    "move-unknown": schottky(moves=["3"]),
    "merge-different-maps": merged("x/3", "x/2", "(x + 2)/3", merge=["1 2"]),
    "merge-entry-twice": merged("x/3", "x/3", "(x + 2)/3", merge=["1 2", "1 2"]),
    "merge-one-entry": merged("x/3", "(x + 2)/3", merge=["1"]),
    "merge-different-sources": certificate(
        edges({"A": UNIT, "B": UNIT}, ("A", "A", "x/3"), ("B", "A", "x/3")),
        layout={"merge": ["1 2"]},
        upper=each("1", "@A"),
    ),
    "state-unknown": thirds(lower=bound("3/5", function(states=["@J"]))),
    "state-forbidden": thirds(system={**THIRDS, "forbid": ["1 1"]}, lower=each("-1", "1 1", "2")),
    "state-not-representative": {
        **merged("x/3", "x/3", "(x + 2)/3", merge=["1 2"]),
        "lower": each("1/10", "2"),
    },
    "state-named-twice": thirds(lower=each("3/5", "@I", "1")),
    "states-at-two-intervals": certificate(TWO_INTERVALS, upper=bound("1", function(states=["@A", "@B"]))),
}

LIMITS = {
    "limit-formula-length": with_t("1/2" + " " * 100_000),
    "limit-nesting": with_t("(" * 150 + "1/2" + ")" * 150),
    "limit-chain": with_map("x/3" + " + 0*x" * 150),
    "limit-digits": with_pieces(piece("1", "1e-50000")),
    "limit-huge-exponent": with_pieces(piece("1e99999999999")),
    "limit-exact-value": with_t("1/2 + 0*(1e49999*1e49999*1e49999)"),
    "limit-exact-power": with_t("1/2 + 0*((10^10000)^10000)^10000"),
    "limit-value": with_t("1/2 + 1/exp(300000)"),
    "limit-exponent": with_t("1/2 + 2^-10001"),
    "limit-t": certificate(THIRDS, upper=bound("1001")),
    "limit-degree": with_pieces(piece("1", *["0"] * 50_001)),
    "limit-pieces": with_pieces(*[piece()] * 10_001),
    "limit-digit-count": digits("1..1000000000000"),
    "limit-hecke-entries": certificate({"hecke": "3"}, layout={"cutoff": "60000"}, lower=bound("0.51")),
    "limit-maps": certificate(maps(*["x/2"] * 100_001), "countable"),
    "limit-circles": circles(*([str(3 * i), str(3 * i + 1)] for i in range(320))),
    "limit-cutoff": digits("1, 2", "1000001"),
    "limit-digit": digits("1, 2, 1" + "0" * 101),
    "limit-power": digits("1, 2, n^101", "8"),
    "limit-progressions": digits(
        ", ".join(f"{p}.. step {p}" for p in (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43)), "4", t="0.51"
    ),
    "limit-moves": schottky(moves=["1"] * 42),
    "limit-states-times-entries": certificate({"alphabet": "1..5000"}, "countable", layout={"by_letter": True}),
}

CONDITIONS = {
    "leaves-interval": certificate(maps("1/(1 + x)", "1/(2 + x)", interval=("2", "3")), upper=bound("2/5")),
    "leaves-by-a-hair": certificate(maps("x/3 - 1e-90"), "countable"),
    "leaves-outside-the-domain": certificate(
        maps("-x/2", interval=("-1/4", "1")), upper=bound("1", function(piece(domain=["-1/8", "1/8"])))
    ),
    "ping-pong-fails": schottky(intervals=[["2.9", "4"], ["-4", "-2"], ["8", "10"], ["-10", "-8"]]),
    "diverges-at-half": tail_upper("2.. step 2", "1/2"),
    "diverges-continued-zeta": tail_upper("1.. step 8", "1/4"),
    "diverges-squares": digits("n^2", "8", t="1/4"),
    "diverges-powers": digits("2^n", "8", t="0"),
    "diverges-primes": digits("primes", "8", t="1/2"),
    "diverges-hecke": certificate({"hecke": "3"}, layout={"cutoff": "8"}, upper=bound("2/5")),
    "diverges-beyond-known": tail_upper("5, 6", "2/5", known_up_to="1000"),
    "upper-t-zero": certificate({**THIRDS, "forbid": ["1", "2"]}, upper=bound("0")),
    "upper-component-missing": certificate(REDUCIBLE, upper=each("2/5", "1", "2")),
    "upper-state-missing": certificate(THIRDS, layout={"by_letter": True}, upper=each("1/10", "1")),
    "lower-no-component": certificate({**THIRDS, "forbid": ["1", "2"]}, lower=bound("1/2")),
    "lower-only-transient": thirds(layout={"by_letter": True}),
    "lower-false-in-each-component": certificate(REDUCIBLE, lower=each("1/2", "1", "2", "3", "4")),
    "domain-one-point": certificate(maps("x/2"), upper=bound("1", function(piece(domain=["0", "0"])))),
    "domain-outside": with_pieces(piece(domain=["-1", "2"])),
    "image-in-no-piece": certificate(THIRDS, upper=bound("1/10", function(piece(domain=["0", "1/2"])))),
    "tail-in-no-piece": certificate(
        {"alphabet": "1, 9..20"}, layout={"cutoff": "8"}, lower=bound("1/10", function(piece(domain=["1/100", "1"])))
    ),
    "negative-function": thirds(lower=bound("9/10", function(piece("-1")))),
    "zero-function": certificate(THIRDS, upper=bound("1/10", function(piece("0")))),
    "function-negative-in-a-gap": certificate(THIRDS, lower=bound("1/10", function(piece("0.99", "-4", "4")))),
    "function-odd": certificate(maps("x/2", interval=("-pi", "pi")), lower=bound("-9", function(piece("0", "1")))),
    "lower-false": with_t("0.630929753571457437099527114342760854299585640132"),
    "upper-false": certificate(THIRDS, upper=bound("0.630929753571457437099527114342760854299585640131")),
    "second-bound-false": thirds(upper={"t": "0.63", "f": "lower"}),
    "second-piece-false": with_pieces(piece(), piece("2", domain=["0", "1/2"])),
    "false-between-grid-points": certificate(maps("x/3 + sin(64*pi*x)/(320*pi)", "(x + 2)/3"), lower=bound("3/4")),
    "false-only-with-tail": certificate({"alphabet": "5..1000000"}, layout={"cutoff": "8"}, upper=bound("0.7")),
    "false-with-forbidden-word": thirds(system={**THIRDS, "forbid": ["1 1"]}, lower=each("3/5", "1", "2")),
    "false-beyond-known": tail_upper("5, 6", "0.55", known_up_to="6"),
    "pressure-lower-false": pressure(THIRDS, "0", "lower", "0.6932"),
    "pressure-upper-false": pressure(THIRDS, "0", "upper", "0.6931"),
    "overlap": certificate(maps("x/2", "x/2 + 1/4", "x/2 + 1/2"), lower=bound("6/5")),
    "same-map-twice": certificate(maps("x/3", "x/3"), lower=bound("1/2")),
    "two-sources-one-image": certificate(
        edges(
            {"A": ["-1", "-1/2"], "B": ["1/2", "1"]},
            ("A", "B", "1/2 + x^2/4"),
            ("A", "A", "-1/2 - x^2/4"),
            ("B", "B", "1/2 + x^2/4"),
            ("B", "A", "-1/2 - x^2/4"),
        ),
        lower=each("9/20", "@A", "@B"),
    ),
    "not-countable": certificate(THIRDS, "countable"),
    "countable-with-tail": certificate({"alphabet": "8.."}, "countable", layout={"cutoff": "8"}),
}

# The condition is false, but a checker may be unable to show that.
HARD_TO_REFUTE = {
    "pole-inside": with_map("1/100 + x/3 + 1e-60/(x - 0.337)"),
    "two-poles-inside": with_map("1/100 + x/3 + 0/((x - 0.3)*(x - 0.4))"),
    "double-pole": with_map("x/3 + 0/(x - 1/3)^2"),
    "pole-at-end": with_map("x/3 + 0*(x/x)"),
    "pole-of-tan": with_map("x/3 + 0*tan(2*x)"),
    "log-of-negative": with_map("x/3 + 0*log(x - 2)"),
    "negative-base": with_map("1/9 + x/3 + (x - 1/2)^(7/2)/9"),
    "negative-base-of-root": with_map("x/3 + 0*sqrt(x - 1/2)"),
    "base-negative-by-a-hair": with_map("x/3 + ((x - 1/3)^2 - 1e-80)^(7/2)/9"),
    "root-not-smooth": certificate(maps("1/4 + x/3 + sqrt(x^2)/9", interval=("-1", "1")), "countable"),
    "constant-map": certificate(maps("1/2"), "countable"),
    "derivative-zero-at-end": certificate(maps("x^2/4"), "countable"),
    "derivative-changes-sign": certificate(maps("1/2 + (x - 0.3)*(x - 0.5)*(x - 0.7)/2"), "countable"),
    "derivative-touches-zero": certificate(maps("1/2 + (x - 1/3)^3/4"), "countable"),
    "isometry": certificate(maps("1 - x"), "countable"),
    "parabolic": certificate(maps("x/(1 + x)"), "countable"),
    "contracts-on-the-domain-only": certificate(
        maps("x/4 + 3*x^2/4"), upper=bound("1", function(piece(domain=["0", "1/4"])))
    ),
    "equality": certificate(maps("x/4", "(x + 3)/4"), lower=bound("1/2")),
    "irrational-equality": with_t("log(2)/log(3)"),
    "function-zero-at-end": certificate(maps("(x + 1)/3"), lower=bound("-9", function(piece("0", "1")))),
}

# True or harmless, but beyond the rules of section 8 or any sensible budget.
BEYOND_THE_RULES = {
    "hidden-zero-denominator": with_t(f"1/2 + 0*(1/{HIDDEN_ZERO})"),
    "merge-nearly-equal": merged("x/3", "x/3 + sin(7*pi*x)/100", "(x + 2)/3", merge=["1 2"]),
}

GUARDS = [
    *cases("error", {**SYNTAX, **SYSTEMS, **LIMITS}),
    *cases("failed", CONDITIONS),
    *cases("failed undecided", HARD_TO_REFUTE),
    *cases("error undecided", BEYOND_THE_RULES),
]

VALID = cases(
    "proved",
    {
        "thirds": thirds(upper={"t": "2/3", "f": "lower"}),
        "lower-by-a-hair": with_t("0.630929753571457437099527114342760854299585640131"),
        "upper-by-a-hair": certificate(THIRDS, upper=bound("0.630929753571457437099527114342760854299585640132")),
        "irrational-t": with_t("(sqrt(5) - 1)/2"),
        "precedence": with_t("-2^2 + 2^3^2/128 + 1/2*1.2e0"),
        "touching-images": certificate(maps("x/2", "(x + 1)/2"), lower=bound("0.999")),
        "first-piece-wins": with_pieces(piece(), piece("1.01", domain=["0", "1/2"])),
        "two-intervals": certificate(TWO_INTERVALS, upper=each("1", "@A", "@B")),
        "reducible": certificate(REDUCIBLE, lower=each("2/5", *"1234"), upper=each("1/2", *"1234")),
        "empty-set": certificate({**THIRDS, "forbid": ["1", "2"]}, upper=bound("1e-9")),
        "countable": certificate({**THIRDS, "forbid": ["1 2"]}, "countable"),
        "contracts-in-two-steps": certificate(maps("1/(1 + x)"), "countable"),
        "pressure": certificate(
            THIRDS, "pressure", lower=bound("0", pressure="0.6931"), upper=bound("0", pressure="0.6932")
        ),
        "pressure-negative-t": pressure(THIRDS, "-1", "lower", "1.79"),
        "merge": merged("x/3", "(2*x + x^2)/(6 + 3*x)", "(x + 2)/3", merge=["1 2"]),
        "merge-roots": merged("(x + 1)^(3/2)/9", "(1 + x)*sqrt(1 + x)/9", "(x + 2)/3", merge=["1 2"]),
        "known-up-to": {**tail_upper("5, 6", "0.8", known_up_to="6"), "lower": bound("1/10")},
        "finite-tail-at-half": certificate({"alphabet": "5..1000"}, layout={"cutoff": "8"}, lower=bound("1/2")),
        "mixed-alphabet": digits("n^2, 2^n, 4^n, primes, 6.. step 3, 1..99 step 2, 77", "8", t="0.6"),
        "hecke": certificate({"hecke": "2*sqrt(3)"}, layout={"cutoff": "4"}, lower=bound("0.6"), upper=bound("0.9")),
        "circles": circles(["0", "1"], ["2", "3"], ["5", "6"]),
        "outer-circle": certificate(
            {"circles": [["-2", "-1"], ["-9", "9"], ["1", "2"]]}, lower=each("1/100", "@1", "@2", "@3")
        ),
        "angle": certificate({"angle": "1/2"}, upper=each("1", "@1", "@2", "@3")),
        "generators": schottky(),
        "generators-moved": schottky([[["19", "-168"], ["6", "-53"]], [["9", "-80"], ["-1", "9"]]], moves=["2", "1 2"]),
        "generators-in-a-chart": schottky(
            [[["3", "4"], ["2", "3"]], [["9", "40"], ["2", "9"]]], chart=[["2", "0"], ["0", "1"]]
        ),
        "low-regularity": with_map("(x + x^(7/2)/2)/4"),
        "base-zero-at-both-ends": with_map("x/3 + (x*(1 - x))^(3/2)/9"),
        "base-zero-inside": with_map("1/9 + x/3 + ((x - 1/3)^2)^(5/4)/9"),
        "base-zero-at-irrational-end": certificate(
            maps("sqrt(2) + (x - sqrt(2))/3 + (x^2 - 2)^(3/2)/99", interval=("sqrt(2)", "2")), upper=bound("1/10")
        ),
        "variable-exponent": with_map("(1 + x)^x/9 + 2^x/9"),
        "tiny-slope": with_map("(x + x^2)*1e-40"),
        "tie-square": tie("sqrt(2)^2/2"),
        "tie-conjugate": tie("sqrt(3 + 2*sqrt(2)) - sqrt(8)/2"),
        "tie-cube-root": tie("(2^(1/3))^3 - 1"),
        "tie-pi": tie("(pi^2 - 1)/(pi - 1) - pi"),
        "tie-exp-log": tie("exp(log(3)) - log(exp(1)) - exp(0) + log(1)"),
        "tie-angles": tie("tan(pi/4)*(sin(7*pi/6) + cos(-pi/6)*sqrt(3)) + cos(pi/2)"),
        "tie-equal-arguments": tie("sin(sqrt(8))/sin(2*sqrt(2))"),
    },
)
