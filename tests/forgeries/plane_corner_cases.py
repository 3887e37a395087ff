"""Short planar certificates with one fault each, or with none by a hair."""

from tests.forgeries.case import Case, Expected
from tests.forgeries.plane import BOTH, HALVES, UNIT, circles, claim, cyclic, julia, one_map, piece

ONE = {"1": "1"}
VALID = claim(HALVES, "lower", "0.9", piece("0", "2"))
UNKNOWN_ZERO = "(sin(2) - 2*sin(1)*cos(1))"
PING_PONG = cyclic(("1", "1/2"), ("-1", "1/2"), (("100*i", "0"), ("0", "1")))
TWO_CIRCLES = circles(("0", "1"), ("5*i", "1"))["system"]
NO_REPEATS = HALVES | {"forbid": ["1 1"]}


def with_term(text):
    """Valid if the text is a defined constant."""
    return one_map(f"z/2 + 0*({text})")


def with_states(system, *lists):
    functions = [{"states": states, "pieces": [piece("0", "2")]} for states in lists]
    return claim(system, "upper", "5") | {"upper": {"t": "5", "f": functions}}


def pressure(system, pieces, **sides):
    f = [{"states": ["@D"], "pieces": pieces}]
    bounds = {side: {"t": t, "pressure": value, "f": f} for side, (t, value) in sides.items()}
    return claim(system) | {"claim": "pressure"} | bounds


def with_moves(*moves):
    return PING_PONG | {"layout": PING_PONG["layout"] | {"moves": list(moves)}}


# The verdict, words of the referee's reason, and the certificate.
TABLE = {
    "valid": ("proved", "", VALID),
    "defined term": ("proved", "", with_term("(-2)^3 + 0^(1/2) + (1 + i)^(-2) + exp(i*pi/5)")),
    "huge value": ("error", "2^400,000", claim({"disc": UNIT | {"radius": "exp(300000)"}, "moebius": ["z/2"]})),
    "long product": ("error", "bits in a value", with_term("*".join(["1e49000"] * 3))),
    "long power": ("error", "bits in a value", with_term("1e49000^10000")),
    "root of a negative": ("error", "root of a negative", with_term("sqrt(-4)")),
    "root of a hidden negative": ("error", "root of a negative", with_term("(3 - pi)^pi")),
    "negative power of zero": ("error", "divides by zero", with_term("(i*i + 1)^(-1)")),
    "pole of tan": ("error", "divides by zero", with_term("tan(pi/2)")),
    "unknown zero": ("undecided", "no rule of section 8", with_term(f"1/{UNKNOWN_ZERO}")),
    "unknown zero to a power": ("undecided", "no rule of section 8", with_term(f"{UNKNOWN_ZERO}^(-2)")),
    "unknown determinant": ("undecided", "no rule of section 8", one_map(f"{UNKNOWN_ZERO}*z")),
    "unknown tangency": ("undecided", "no rule of section 8", one_map(f"z/2 + 1/2 + {UNKNOWN_ZERO}")),
    "zero of a high degree": ("undecided", "too high a degree", with_term(f"1/({UNKNOWN_ZERO}*sin(2)^300)")),
    "hidden complex zero": ("error", "divides by zero", with_term("1/(i*(pi - pi))")),
    "huge complex value": ("error", "2^400,000", one_map("z/2 + 1/exp(300000 + i)")),
    "pole beside a piece": ("undecided", "",
        claim({"disc": UNIT, "moebius": ["1e-90/(z + 2)"]}, "upper", "1", piece("0", "1." + "9" * 60, ONE))),
    "list for a disc": ("error", "must be an object", claim({"disc": [], "moebius": ["z/2"]})),
    "no radius": ("error", "lacks the key", claim({"disc": {"centre": "0"}, "moebius": ["z/2"]})),
    "escape in a name": ("error", "printable", claim({"gaussian": ["1"], "name": "\x1b[2K"})),
    "huge digit": ("error", "size of a digit", claim({"gaussian": [f"1+{10**100 + 1}i"]})),
    "long number": ("error", "digits in one number", with_term("1e50001")),
    "huge real exponent": ("error", "size of an exponent", with_term("1^10001")),
    "fractional power of i": ("error", "whole exponent", with_term("i^(5/2)")),
    "long formula": ("error", "characters", with_term("1" + " " * 100_000)),
    "long chain": ("error", "depth", with_term("+".join(["pi"] * 110))),
    "deep brackets": ("error", "depth", with_term("(" * 110 + "1" + ")" * 110)),
    "conj unclosed": ("error", "conj takes only z", one_map("1/4*conj(z")),
    "conj of more": ("error", "conj takes only z", one_map("conj(i*z)/2")),
    "function without its bracket": ("error", "unexpected", one_map("z/2*sin 1)")),
    "bracket unclosed": ("error", "not closed", one_map("z/(2")),
    "text after a map": ("error", "unexpected", one_map("z/2 9")),
    "product without a sign": ("error", "unexpected", one_map("z/2 + 0i")),
    "many circles": ("error", "branches", circles(*((str(3 * k), "1") for k in range(317)))),
    "many generators": ("error", "branches", claim({"schottky": [[["2", "0"], ["0", "1"]]] * 159})),
    "inverted twice": ("proved", "", with_moves("1", "1")),
    "many moves": ("error", "moves", with_moves(*["1"] * 42)),
    "generator squared": ("error", "is not a move", with_moves("1 1")),
    "move of a stranger": ("error", "is not a move", with_moves("2")),
    "state at no domain": ("error", "reaches no state", with_states(HALVES, ["@J"])),
    "state of a stranger": ("error", "reaches no state", with_states(HALVES, ["3"])),
    "forbidden state": ("error", "reaches no state", with_states(NO_REPEATS, ["@D", "1 1"])),
    "both states": ("proved", "", with_states(NO_REPEATS, ["@D", "1"])),
    "state left out": ("failed", "no function", with_states(NO_REPEATS, ["@D"])),
    "state named twice": ("error", "two names reach", with_states(HALVES, ["@D"], ["1"])),
    "function on two discs": ("error", "different domains", with_states(TWO_CIRCLES, ["@1", "@2"])),
    "many pieces": ("error", "pieces of one", claim(HALVES, "lower", "0.9", *[piece("0", "2")] * 40_001)),
    "huge t": ("error", "size of t", claim(HALVES, "upper", "1001", piece("0", "2"))),
    "complex t": ("error", 'unexpected "i"', claim(HALVES, "upper", "2 + 0*i", piece("0", "2"))),
    "pressure at a negative t": ("proved", "",
        pressure(HALVES, [piece("0", "2")], lower=("-1", "1.38"), upper=("-1", "1.39"))),
    "pressure at two t": ("error", "the same t",
        pressure(HALVES, [piece("0", "2")], lower=("0", "0.6"), upper=("2", "0.65"))),
    "pressure of one map twice": ("failed", "condition 8",
        pressure({"disc": UNIT, "moebius": ["z/2", "2*z/4"]}, [piece("0", "2")], lower=("0", "0.6"))),
    "countable with a bound": ("error", "takes no bound",
        claim({"gaussian": ["2"]}, "upper", "1", piece("1/2", "1", ONE)) | {"claim": "countable"}),
    "dimension without a bound": ("error", "needs a bound", claim(HALVES) | {"claim": "dimension"}),
    "lower bound on an empty set": ("failed", "no state of any component",
        claim({"gaussian": ["2"], "forbid": ["1"]}, "lower", "-1", piece("1/2", "1", ONE))),
    "lower bound 0 on a point": ("failed undecided", "condition 7",
        claim({"disc": UNIT, "moebius": ["z/2"]}, "lower", "0", piece("0", "1", ONE))),
    "image touches, irrationally": ("undecided", "condition 5",
        claim({"disc": UNIT | {"radius": "2"}, "moebius": ["z/3 + 2/3*exp(i)"]}, "upper", "1", piece("0", "1", ONE))),
    "pole in a piece with its image inside": ("failed", "pole of branch",
        claim({"gaussian": ["2"]}, "upper", "0.1", piece("0", "50", ONE))),
    "pole on the circle": ("failed undecided", "pole of branch",
        claim({"gaussian": ["2"]}, "upper", "1", piece("0", "2", ONE))),
    "c on the circle": ("failed undecided", "regular on it", julia("-5", "upper", "1", piece("0", "5", root="2"))),
    "disc of c reaches the piece": ("failed undecided", "regular on it",
        julia({"centre": "-5", "radius": "2"}, "upper", "1", piece("0", "3.2", root="2"))),
    "images of pieces touch": ("failed undecided", "condition 8",
        claim({"disc": {"centre": "0", "radius": "9"}, "moebius": ["z/3 + 1", "z/3 - 1"]},
            "lower", "0.6", piece("0", "3"))),
    "images of pieces apart": ("proved", "",
        claim({"disc": {"centre": "0", "radius": "9"}, "moebius": ["z/3 + 1", "z/3 - 1"]},
            "lower", "0.6", piece("0", "2.999"))),
    "overlap that only a conjugate shows": ("failed", "condition 8",
        claim({"disc": {"centre": "i", "radius": "9"}, "moebius": ["z/9 + 8*i/9", "conj(z)/9 + 10*i/9"]},
            "lower", "0.3", piece("0 1", "1/2", BOTH))),
    "expanding along a word": ("undecided", "condition 3",
        claim({"disc": UNIT, "moebius": ["i*z", "z/2"], "forbid": ["1 2"]})),
    "rotation that cannot repeat": ("proved", "",
        claim({"disc": UNIT, "moebius": ["i*z", "z/2"], "forbid": ["1 1", "2 2"]})),
}  # fmt: skip

CASES = [
    Case(name, content, Expected(verdicts), Expected(verdicts, says))
    for name, (verdicts, says, content) in TABLE.items()
]
