"""The referee's claim `measure`, on certificates made by hand. tests/forgeries has those that both checkers meet."""

from fractions import Fraction

import mpmath
import pytest
from gmpy2 import mpq

from tests.builders import bound, each, edges, function, maps, piece
from tests.referee.names import referee

HALVES = {"factor": "1", "base": "2"}
WIDE = {name: {"lower": "0", "upper": "999"} for name in ("lyapunov", "entropy", "dimension")}


def measure(system, left, right, **keys):
    sides = {"left": bound(left[0], pressure=left[1]), "right": bound(right[0], pressure=right[1])}
    return {"format": "hdsym-certificate", "version": "3", "claim": "measure", "system": system} | WIDE | sides | keys


def drawn(system, probabilities, **keys):
    """True for any exponent from 0.1 to 9."""
    return measure(system, ("-0.01", "0.09"), ("0.01", "-0.001"), probabilities=probabilities, **keys)


def uneven(**keys):
    """The exponent is 0.9972..., the entropy 0.5623... and the dimension 0.5638..."""
    system = maps("x/2", "(x + 2)/3")
    return measure(system, ("-0.01", "0.01"), ("0.01", "-0.0099"), probabilities=["1/4", "3/4"]) | keys


def thirds(**keys):
    return measure(maps("x/3", "(x + 2)/3"), ("0.5", "0.15"), ("0.7", "-0.07"), lower=bound("0.63")) | keys


def dense(system, **keys):
    return measure(system, ("0.9", "9"), ("2", "-0.01"), absolutely_continuous=True, **keys)


def ends(lower, upper):
    return {"lower": lower, "upper": upper}


def circle(forward):
    """Its left branch has a slope from 1/3 to 1/2, and its right branch from 1/2 to 1; or the other way round."""
    system = {"interval": ["0", "1"], "expanding": forward, "mod": "1"}
    return measure(system, ("-0.01", "0.02"), ("0.01", "-0.0055"), probabilities=["0.999", "0.001"])


def tent(*partition, **layout):
    system = {"interval": ["0", "1"], "expanding": [{"on": on, "map": f} for on, f in partition]}
    return dense(system, layout={"partition": [on for on, _ in partition], **layout})


def families(*probabilities):
    items = "x/9 + 8/9", {"map": "1/(n + x)", "n": "2.. step 2"}, {"map": "1/(n + x)", "n": "3, 5"}
    return drawn(maps(*items), list(probabilities), layout={"cutoff": "8"})


UP, DOWN = (["0", "1/2"], "2*x"), (["1/2", "1"], "2 - 2*x")
BOTH = {"left": each("0.9", "@1", "@2") | {"pressure": "9"}, "right": each("2", "@1", "@2") | {"pressure": "-0.01"}}
LOOPS = [(name, name, f) for name in "AB" for f in ("x/3", "(x + 2)/3")]
TWO_STATES = {"layout": {"by_letter": True}, "lower": each("0.63", "1", "2")}
TWO_STATES |= {
    "left": each("0.5", "1", "2") | {"pressure": "1"},
    "right": each("0.7", "1", "2") | {"pressure": "-0.07"},
}
THIRD_STATE = {"system": maps("x/3", "(x + 2)/3", "x/3 + 1/9"), "left": each("0.5", "1", "2", "3") | {"pressure": "1"}}
THIRD_STATE["right"] = each("2", "1", "2", "3") | {"pressure": "-1"}
GAUSS = {"alphabet": "1.."}
CUT = {"layout": {"cutoff": "8"}}
LINEAR = {"f": [{"states": ["@I"], "pieces": [{"coefficients": ["1", "-0.7"]}]}]}
GAUSS_RIGHT = {"right": {"t": "2", "pressure": "-0.01", **LINEAR}}
FAR = {"right": bound("0.01", pressure="-0.0001")}

PROVED = {
    "uneven": (uneven(lyapunov=ends("0.99", "1"), dimension=ends("0.56", "0.57")), "probabilities 1/4, 3/4. Let chi"),
    "irrational": (drawn(maps("x/2", "(x + 2)/3"), ["1/sqrt(2)", "1 - sqrt(2)/2"]), "1/sqrt(2), 1 - sqrt(2)/2"),
    "one map": (drawn(maps("x/2"), ["1"], entropy=ends("0", "0"), dimension=ends("0", "0")), "0 <= h <= 0"),
    "overlap": (drawn(maps("x/2", "x/2"), ["1/2", "1/2"], dimension={"upper": "1"}), "and dim mu <= 1."),
    "minkowski": (drawn(GAUSS, HALVES, entropy=ends("1.38629", "1.3863"), **CUT), "2^(-n). Let"),
    "families": (families("1/2", {"factor": "3/4", "base": "2"}, {"factor": "8/5", "base": "2"}), "8/5*2^(-n)"),
    "rising": (circle("2*x + 0.9*x*(1 - x)"), "from left to right"),
    "falling": (circle("-2*x - 0.9*x*(1 - x)"), "from left to right"),
    "full": (thirds(dimension=ends("0.63", "0.7")), "the ergodic invariant probability measure of full dimension on X"),
    "two states": (thirds(**TWO_STATES), "per symbol of the admissible words"),
    "gauss": (dense(GAUSS, **CUT) | GAUSS_RIGHT, "at mu-almost every point, is chi/2."),
    "tent": (tent(UP, DOWN) | BOTH, "the absolutely continuous invariant probability measure on X"),
    "full tent": (tent(UP, DOWN, full_branches=True), "absolutely continuous"),
    "blocks": (measure({"blocks": ["2", "3"]}, ("0", "1"), ("1", "-1"), lower=bound("0.1")), "images of X under"),
}
FAILED = {
    "left too far right": (thirds(left=bound("0.64", pressure="0.15")), "M1"),
    "right too far left": (thirds(right=bound("0.62", pressure="-0.07")), "M1"),
    "right not negative": (thirds(right=bound("0.7", pressure="0")), "M1"),
    "left false": (thirds(left=bound("0.5", pressure="0.14")), "left: upper bound: condition 8"),
    "right false": (thirds(right=bound("0.7", pressure="-0.08")), "right: upper bound: condition 8"),
    "lower false": (thirds(lower=bound("0.631")), "lower: condition 8"),
    "left diverges": (dense(GAUSS, **CUT) | GAUSS_RIGHT | {"left": bound("0.4", pressure="9")}, "condition 5"),
    "a state is left out": (thirds(**TWO_STATES | THIRD_STATE), "M3"),
    "a gap": (dense(maps("x/3", "(x + 2)/3")), "M4"),
    "a digit is missing": (dense({"alphabet": "2.."}, **CUT), "M4"),
    "a tent too high": (tent(UP, (["1/2", "1"], "3 - 3*x"), full_branches=True), "M4"),
    "equal maps": (drawn(maps("x/2", "x/2"), ["1/2", "1/2"]), "M5"),
    "lyapunov low": (uneven(lyapunov=ends("0.9901", "1")), "lower bound of lyapunov"),
    "lyapunov high": (uneven(lyapunov=ends("0.99", "0.9999")), "upper bound of lyapunov"),
    "entropy low": (uneven(entropy=ends("0.5624", "1")), "lower bound of entropy"),
    "entropy high": (uneven(entropy=ends("0", "0.5623")), "upper bound of entropy"),
    "dimension low": (uneven(dimension=ends("0.563", "1")), "lower bound of dimension"),
    "dimension high": (uneven(dimension=ends("0", "0.568")), "upper bound of dimension"),
    "full entropy low": (thirds(entropy=ends("0.6301", "9")), "lower bound of entropy"),
    "full entropy high": (thirds(entropy=ends("0", "0.807")), "upper bound of entropy"),
    "the other branch": (circle("-2*x + 0.9*x*(1 - x)"), "right: upper bound"),
}
ERRORS = {
    "version": (uneven(version="2"), "version 3"),
    "two sorts": (uneven(lower=bound("0.1")), "exactly one of"),
    "false": (dense(GAUSS, **CUT) | {"absolutely_continuous": False}, "can only be true"),
    "group": (dense({"hecke": "3"}, **CUT), "the key hecke"),
    "plane": (dense({"julia": "z^2 + 0.1"}), ""),
    "countable": (thirds(system=maps("x/3")), "not 0"),
    "components": (
        thirds(
            system=edges({"A": ["0", "1"], "B": ["0", "1"]}, *LOOPS),
            **dict.fromkeys(("left", "right"), each("1", "@A") | {"pressure": "1"}),
            lower=each("0", "@A"),
        ),
        "not 2",
    ),
    "large t": (uneven(left=bound("-1001", pressure="1")), "size of t"),
    "no lower dimension": (thirds(dimension={"upper": "1"}), "lacks the key"),
    "sum": (uneven(probabilities=["0.25", "0.7499"]), "add up to 1"),
    "negative": (uneven(probabilities=["-1", "2"]), "positive"),
    "forbid": (uneven(system=maps("x/2", "(x + 2)/3", forbid=["1 1"])), "none of forbid"),
    "blocks": (drawn({"blocks": ["1", "2"]}, ["1/2", "1/2"]), "probabilities need"),
    "list and cutoff": (drawn({"alphabet": "1, 8, 9"}, ["1/2", "1/2"], **CUT), "cannot go with a cutoff"),
    "base": (drawn({"alphabet": "1"}, {"factor": "1/2", "base": "1/2"}), "base above 1"),
    "long base": (drawn({"alphabet": "1"}, {"factor": "1e31", "base": "1e31"}), "of a base"),
    "squares": (drawn({"alphabet": "1, n^2"}, {"factor": "2", "base": "2"}, **CUT), "in progressions"),
    "late digit": (drawn({"alphabet": "1.., 1999"}, HALVES, **CUT), "digits and period"),
    "late cutoff": (drawn(GAUSS, HALVES, layout={"cutoff": "2001"}), "cutoff beside"),
}
TABLES = {"proved": PROVED, "failed": FAILED, "error": ERRORS}


@pytest.mark.parametrize(("verdict", "name"), [(verdict, name) for verdict, table in TABLES.items() for name in table])
def test_verdict(verdict, name, examine):
    certificate, says = TABLES[verdict][name]
    result = examine(certificate)
    assert result["verdict"] == verdict and says in (result.get("theorem") or result["reason"]), result


def test_the_stated_bounds_are_reported(examine):
    result = examine(drawn(GAUSS, HALVES, lyapunov=ends("0.1", "9"), dimension={"upper": "1"}, **CUT))
    assert (result["levy"], result["dimension"]) == (ends("1/20", "9/2"), {"upper": "1"})


@pytest.mark.parametrize("s", ["-41/2", "-1/50", "0", "7/3"])
@pytest.mark.parametrize(("digits", "base"), [("1..", "2"), ("3.. step 4, 9, 10", "9/8"), ("8..12", "3")])
def test_weighted_sums_are_enclosed(digits, base, s):
    alphabet = referee.read_alphabet(digits)
    with referee.precision(60), mpmath.workdps(40):
        box = referee.weighted_sum(referee.Law(alphabet, mpq(3), mpq(base)), 8, mpq(s), 20)
        b, power = (mpmath.mpf(q.numerator) / q.denominator for q in map(Fraction, (base, s)))
        true = sum(3 * b**-n * mpmath.mpf(n) ** -power for n in alphabet.below(1500) if n >= 8)
        assert mpq(box.lo) <= mpq(str(true)) <= mpq(box.hi) <= mpq(box.lo) * mpq(1001, 1000)


@pytest.mark.parametrize(("pressure", "verdict"), [("-1.479e-7", "proved"), ("-1.482e-7", "failed")])
def test_a_probability_does_not_move_the_image_of_a_digit(pressure, verdict, examine):
    """The exponent is 1.4808..., and only a function that is not constant shows it so closely."""
    f = piece("1", "-1.411e-8", "5.2e-10", "-2.7e-11", domain=["0.365", "0.733"], centre="0.549", radius="0.184")
    right = bound("1e-7", function(f), pressure=pressure)
    assert examine(drawn({"alphabet": "1, 2"}, ["1/3", "2/3"]) | {"right": right})["verdict"] == verdict


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"system": True}, "system must be an object"),
        ({"system": {"gaussian": ["1", "2"]}}, "not for the plane"),
        ({"probabilities": ["0", "1"]}, "probabilities must be positive"),
    ],
)
def test_a_refusal_names_its_cause(keys, says, examine):
    result = examine(uneven(**keys))
    assert result["verdict"] == "error" and says in result["reason"]


def test_the_limit_on_probabilities(examine, monkeypatch):
    monkeypatch.setitem(referee.LIMITS, "items of probabilities", 1)
    assert examine(uneven())["reason"].endswith("on the items of probabilities")


def test_a_weighted_sum_has_a_budget(monkeypatch):
    monkeypatch.setattr(referee, "STEPS", 1)
    with pytest.raises(referee.Stop, match="too many terms"):
        referee.weighted_sum(referee.Law(referee.read_alphabet("1.."), mpq(1), mpq(2)), 8, mpq(0), 60)
