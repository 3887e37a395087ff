"""The referee on certificates with a parameter, made by hand. tests/forgeries has those that both checkers meet."""

import random
from hashlib import sha256

import pytest
from gmpy2 import mpq, mpz

from tests.builders import edges, encoded, maps
from tests.referee.names import read_system, referee


def bound(t, states=("@I",), rows=(["1"],), **keys):
    f = [{"states": [state], "pieces": [{"coefficients": list(rows), **keys}]} for state in states]
    return {"t": t.split(), "f": f}


def subrange(ends, **keys):
    return {"range": ends.split(), "centre": "0", "radius": "1", **keys}


def family(system, ends, name="a", more=(), **keys):
    """With one subrange, in which v is the parameter itself."""
    system = {**system, "parameter": {name: ends.split()}}
    head = {"format": "hdsym-certificate", "version": "3", "claim": "dimension"}
    return head | {"system": system, "subranges": [subrange(ends, **keys)]} | dict(more)


def cantor(ends="2 4", **keys):
    """The dimension is log 2/log a, and the images touch at a = 2."""
    return family(maps("x/a", "1 - x/a"), ends, **{"lower": bound("1.2 -0.2"), **keys})


def level(t, *sides, **keys):
    return cantor(more={"level": {"t": t, "sides": [{"range": r.split(), "side": s} for r, s in sides]}}, **keys)


def cut(*ranges):
    return cantor() | {"subranges": [subrange(ends, lower=bound("0.1")) for ends in ranges]}


def low(system, ends, states=("@I",), **keys):
    return family(system, ends, lower=bound("0.01", states), **keys)


def logistic(ends, inner, **keys):
    layout = {"partition": [["0", inner], [f"1 - {inner}", "1"]], "full_branches": True}
    return family({"interval": ["0", "1"], "expanding": "a*x*(1 - x)"}, ends, layout=layout, **keys)


def hecke(ends, name="w", **keys):
    return family({"hecke": name}, ends, name, layout={"cutoff": "4"}, **keys)


THREE = "@1", "@2", "@3"
EDGE = "2/a"
TWO_LOOPS = edges({"A": ["0", "1"], "B": ["0", "1"]}, ("A", "A", "x/a"), ("A", "A", "1 - x/a"), ("B", "B", "x/a"))
CROSSING = edges(
    {"A": ["0", "1"], "B": ["0", "1"]},
    ("A", "B", "(x + a^2)/9"),
    ("B", "A", "(x + 2)/9"),
    ("A", "A", "x/9"),
    ("B", "B", "x/9"),
)
SQUARES = maps({"map": "1/(n + k*x)", "n": "2.. step 2"})
ROUGH = maps("x/a + x^(3/2)/9", "1 - x/3")
PARTS = [{"on": ["0", "1/3"], "map": "a*x + x^(5/2)"}, {"on": ["2/3", "1"], "map": "a*(1 - x)"}]
ROUGH_INVERSE = {"interval": ["0", "1"], "expanding": PARTS}
FULL = {"partition": [["0", "0.3"], ["0.7", "1"]], "full_branches": True}
# The first piece holds the image of the second under x/a only at a = 4.
LAST_MOMENT = bound("0.1")
LAST_MOMENT["f"][0]["pieces"].insert(0, {"domain": ["0", "1/4"], "coefficients": [["0.001"]]})
# The left ends of two domains change places at an irrational value.
TWO_DOMAINS = bound("0.1", domain=["1/4", "1"])
TWO_DOMAINS["f"][0]["pieces"].append({"domain": ["a^2/8", "1"], "coefficients": [["1"]]})
MANY_SIDES = [(f"2.{k:04}1 2.{k:04}2", "above") for k in range(1001)]

PROVED = {
    "band": (
        cantor(upper=bound("1.51 -0.25")),
        "For each a in [2, 4], let X be the limit set of the maps T1(x) = x/a, T2(x) = 1 - x/a on [0, 1]. "
        "Then 1.2 - 0.2*v < dim X < 1.51 - 0.25*v for every a in [2, 4], where v = (a - 0)/(1).",
    ),
    "level": (level("0.7", ("2 2.5", "above")), "Then dim X > 0.7 for every a in [2, 2.5]."),
    "irrational ends": (cut("2 pi", "4*atan(1) 4"), "[2, pi]"),
    "touching inside": (low(maps("x/2", "1 - x/(2 + (a - 3/7)^2)"), "0 1"), ""),
    "moving interval": (low(maps("x/3", "a - x/3", interval=("0", "a")), "1 2"), ""),
    "moving exponent": (low(maps("(1 + x)^a/9", "1 - x/3"), "1 2"), ""),
    "an exponent passes 1": (low(maps("(1 + x)^(a^2/2)/9", "1 - x/3"), "1.4 1.5"), ""),
    "not analytic in x": (family(ROUGH, "3 3.1", lower=bound("0.6"), upper=bound("0.8")), ""),
    "not analytic in a": (family(maps("x/(3 + sqrt(a))", "1 - x/3"), "0 0.1", upper=bound("0.64")), ""),
    "not analytic, inverse": (family(ROUGH_INVERSE, "4 4.1", layout=FULL, lower=bound("0.45")), ""),
    "domains change places": (family(maps("x/9 + 1/2", "1 - x/9"), "1 1.5", lower=TWO_DOMAINS), ""),
    "before the last moment": (cantor("3 3.99", lower=LAST_MOMENT), ""),
    "coefficients in full": (cantor(lower=bound("1e-1 -2.5e-3 1/300")), "0.1 - 0.0025*v + 1/300*v^2 < dim X"),
    "images in two targets": (low(CROSSING, "1 2", ("@A", "@B")), ""),
    "angle": (family({"angle": "a"}, "1/2 1", lower=bound("0.1", THREE), upper=bound("0.7", THREE)), "an arc a"),
    "logistic": (logistic("6 7", EDGE, lower=bound("0.3"), upper=bound("0.6")), ""),
    "hecke": (hecke("4 4.5", lower=bound("0.65 -0.01"), upper=bound("0.8")), "z + h and -1/z, with h = w."),
    "letters of an alphabet": (family(SQUARES, "1 1.1", "k", layout={"cutoff": "8"}, upper=bound("1")), "2m : m >= 0"),
    "the letter v": (family(maps("x/v", "1 - x/v"), "3 4", "v", upper=bound("1")), "where u = (v - 0)"),
}
FAILED = {
    "overlap at one end": (cantor("1.999 4"), "at a = 1999/1000: lower bound: condition 9"),
    "brief overlap": (low(maps("x/3 + 1/(6 - 1e-3 + 1e14*(a - 0.3737)^2)", "x/3 + 1/2"), "0 1"), "condition 9"),
    "collapse at one value": (low(maps("(a - 3/7)^2*x/3", "1 - x/3"), "0 1"), "at a = 3/7: condition 1"),
    "false near a tie": (family(maps("x/a", "1 - x/a"), "2 4", upper=bound("0.9999")), "L f < f at a ="),
    "false in the middle": (cantor(lower=bound("1.3 -0.22")), "it is false that L f > f"),
    "false at a corner": (cantor("3 4", lower=bound("0.5000001")), "it is false that L f > f"),
    "false where x has no model": (family(ROUGH, "3 3.1", lower=bound("0.6217")), "it is false that L f > f"),
    "false where a has no model": (family(maps("x/(3 + sqrt(a))", "1 - x/3"), "0 1", upper=bound("0.63")), "L f < f"),
    "another piece at one value": (cantor("3 4", lower=LAST_MOMENT), "L f > f at a = 4,"),
    "two poles": (low(maps("x/3 + 1e-9*a/((x - 1/3)*(x - 2/3))", "1 - x/9"), "1 2"), "a denominator keeps its sign"),
    "negative f": (cantor(lower=bound("3", rows=(["-1"],))), "condition 7"),
    "f changes sign": (cantor("3 4", lower=bound("9", rows=(["-12.2499", "7", "-1"],))), "it is false that"),
    "a tail diverges": (hecke("4 6", upper=bound("25.4999 -10 1")), "condition 5"),
    "a tail counts": (hecke("4 4.5", upper=bound("0.62")), "it is false that L f < f"),
    "every component": (low(TWO_LOOPS, "3 4", ("@A", "@B")), 'state "@B"'),
    "no component": (low(edges({"A": ["0", "1"], "B": ["0", "1"]}, ("A", "B", "x/a")), "3 4", ("@A",)), "no state"),
    "along admissible words": (
        family(maps("x/a + 2/3", "x/9", forbid=["1 1"]), "2 2.5", upper=bound("1", ("@I", "1"))),
        "condition 2",
    ),
    "points stay in a gap": (logistic("5 6", "0.25", upper=bound("1")), "not Markov"),
    "level above": (level("0.7", ("2 2.5000001", "above")), "condition 12"),
    "level below": (level("0.7", ("3.2 4", "below"), upper=bound("1.51 -0.25")), "condition 12"),
}
ERRORS = {
    "version": (cantor(more={"version": "2"}), "version 3"),
    "no parameter": (cantor(more={"system": maps("x/3")}), "need a system with a parameter"),
    "two parameters": (cantor(more={"system": maps("x/3", parameter={"a": ["2", "4"], "b": []})}), "one key"),
    "name": (family(maps("x/3"), "2 4", "x", upper=bound("1")), "a name for a parameter"),
    "alphabet": (low({"alphabet": "1, 2"}, "2 4"), "a parameter goes with"),
    "mod": (family({"interval": ["0", "1"], "expanding": "2*x", "mod": "1"}, "2 4", upper=bound("2")), "without mod"),
    "pressure": (cantor(more={"claim": "pressure"}), "the claim pressure with subranges"),
    "moving range": (cantor("2 a"), "unexpected"),
    "backwards": (cut("2 5", "5 4"), "positive length"),
    "gap": (cut("2 3", "3.0000001 4"), "cover the range"),
    "short": (cut("2 3.9"), "cover the range"),
    "late": (cut("2.1 4"), "cover the range"),
    "no bound": (family(maps("x/a"), "2 4"), "needs a bound"),
    "other bounds": (
        cantor() | {"subranges": [subrange("2 3", lower=bound("0.1")), subrange("3 4", upper=bound("1"))]},
        "same bounds",
    ),
    "radius": (cantor(radius="-1", lower=bound("0.1")), "radius"),
    "degree": (cantor(lower=bound("0.1" + " 0" * 201)), "degree in the parameter"),
    "degree in u": (cantor(lower=bound("0.1", rows=[["1"]] + [["0"]] * 1001)), "degree of a piece"),
    "subranges": (cut(*["2 4"] * 1001), "1,000 on the subranges"),
    "sides": (level("0.1", *MANY_SIDES), "1,000 on the sides"),
    "large t": (cantor(lower=bound("-1001")), "size of t"),
    "undefined at one value": (low(maps("x/3 + 0/(a - 3/7)", "1 - x/3"), "0 1"), "at a = 3/7"),
    "hecke reaches 2": (family({"hecke": "2 + a^2"}, "-1 2", layout={"cutoff": "4"}, upper=bound("9")), "than 2"),
    "exponent of n": (low(maps({"map": "1/(n^a + x)", "n": "1, 2"}), "1 2"), "rational function"),
    "side outside": (level("0.1", ("2 5", "above")), "lie in the range"),
    "sides touch": (level("0.1", ("2 3", "above"), ("3 4", "above")), "must begin after"),
    "side without a bound": (level("2", ("2 3", "below")), "needs upper bounds"),
}
UNDECIDED = {
    "a tail changes its decay": (
        family(maps({"map": "1/n + x*(a*n + 1)/(9*n^3)", "n": "4.."}), "0 1", layout={"cutoff": "8"}, upper=bound("2")),
        "cannot tell whether it has a zero",
    ),
    "domains change places as images meet": (
        family(maps("x/3 + 1/3", "x/3 + 0.6"), "1.4 1.5", lower=TWO_DOMAINS),
        "near a = about 1.4142",
    ),
    "a range too short to cut": (cantor("pi pi+1e-400"), "too short"),
    "a margin of 0": (family(maps("x/a", "1 - x/(1/(1 - 1/a))"), "2 3", lower=bound("1")), "cannot tell whether L f"),
    "collapse at an irrational value": (low(maps("(a^2 - 1/2)^2*x/3", "1 - x/3"), "0 1"), "near a = about 0.7071"),
}
TABLES = {"proved": PROVED, "failed": FAILED, "error": ERRORS, "undecided": UNDECIDED}


@pytest.mark.parametrize(("verdict", "name"), [(verdict, name) for verdict, table in TABLES.items() for name in table])
def test_verdict(verdict, name, examine):
    certificate, says = TABLES[verdict][name]
    result = examine(certificate)
    assert result["verdict"] == verdict and says in (result.get("theorem") or result["reason"]), result
    assert not referee.NAMES and referee.PROVIDED["fast products"] is referee.packed_product


def test_the_powers_of_a_moving_parabolic_word_need_few_cells(monkeypatch):
    """The charts leave entries such as 600a, whose terms cancel near the fixed point."""
    intervals = [["-0.6404 + 0.0962*a", "0"], ["0", "0.6501 - 0.098*a"]]
    intervals += [["-1/7", "-0.12888 - 0.00214*a"], ["0.233445 + 0.00785*a", "2/7"]]
    layout = {
        "intervals": intervals,
        "charts": [[["0", "1"], ["-1", d]] for d in ("-2/7", "1/4", "-7", "7/2")],
        "parabolic": [
            {"state": f"@{i}", "word": word, "cutoff": "12"} for i, word in enumerate(("1", "4", "9", "12"), 1)
        ],
    }
    system = {"generators": [[["1", "a"], ["0", "1"]], [["1", "0"], ["a", "1"]]]}
    monkeypatch.setattr(referee, "MOST_CELLS", 1)
    ends = referee.number(3), referee.number(mpq(13, 4))
    assert len(referee.on_cells("a", ends, lambda _: read_system(system, layout).check_maps())) == 1


def test_the_crossings_are_what_the_sides_leave(examine):
    sides = ("2 2.5", "above"), ("pi 3.5", "above")
    first, last = examine(level("0.1", *sides))["crossings"]
    assert first["lower"] == "5/2" and 0 < mpq(first["upper"]) - mpq("3.14159265358979323846264338327") < 1e-29
    assert last == {"lower": "7/2", "upper": "4"}


def test_the_digits_of_all_subranges_count_together(examine, monkeypatch):
    monkeypatch.setitem(referee.LIMITS, "digits in all coefficients", 5)
    assert examine(cut("2 4"))["verdict"] == "proved"
    assert "digits in all coefficients" in examine(cut("2 3", "3 4"))["reason"]


@pytest.mark.parametrize(
    ("text", "width"),
    [("cosh(a)^2 - sinh(a)^2", 1e-9), ("atan(a)/log(1 + a)", 0.04), ("a^a - sqrt(a - 1)", 0.9), ("0^a + a", 0.3)],
)
def test_an_enclosure_on_a_cell_is_tight_and_holds_every_value(text, width):
    ends = mpq(1), mpq(5, 4)
    with referee.standing_for("a", referee.Cell(*map(referee.number, ends)).value):
        box = referee.read_formula(text).enclosure()
    assert box.hi - box.lo < width
    for k in range(11):
        with referee.standing_for("a", referee.number(referee.point(ends, mpq(k, 10)))), referee.precision(200):
            value = referee.read_formula(text).enclosure()
        assert box.lo <= value.lo and value.hi <= box.hi


@pytest.mark.parametrize(("forward", "order"), [("x^3 + x", -1), ("2 - x^3 - x", 1)])
def test_two_values_of_an_inverse_are_ordered_exactly(forward, order):
    function = referee.Inverse(referee.read_formula(forward, "x"), (referee.ZERO, referee.ONE)).function
    assert referee.compare(*(referee.make(function, referee.read_formula(u)) for u in ("1", "1 + 1e-9999"))) == order


def value_at(terms, u, v):
    monomials = (u ** (d - j) * v**j for d in range(len(terms)) for j in range(d + 1))
    return sum(c * monomial for c, monomial in zip(terms, monomials, strict=False))


def test_the_product_in_two_variables_is_exact():
    generator = random.Random(1)
    for _ in range(200):
        a, b = ([mpz(generator.choice((0, 0, -7, 2**70))) for _ in range(generator.randint(1, 24))] for _ in "ab")
        assert value_at(referee.surface_product(a, b), 3, 1009) == value_at(a, 3, 1009) * value_at(b, 3, 1009)


@pytest.mark.parametrize("depth", [1, -1])
def test_a_narrow_dip_is_found(depth):
    """(u - 1/3)^2 + (v + 5/7)^2, and a millionth more or less."""
    terms = [mpq(1, 9) + mpq(25, 49) + mpq(depth, 10**6), mpq(-2, 3), mpq(10, 7), 1, 0, 1]
    place = referee.doubtful_place(referee.Model([mpz(c * 2**60) for c in terms], mpz(9)))
    assert place is None if depth > 0 else abs(place[0] - mpq(1, 3)) + abs(place[1] + mpq(5, 7)) < 0.002


ROWS = ["1", "0.01"], ["0.2", "-0.03"], ["0.1"]


@pytest.mark.parametrize(
    "certificate",
    [
        family(maps("1/(1 + x)", "sin(x)/a^2"), "2 2.2", upper=bound("0.3 0.1", rows=ROWS)),
        logistic("6 6.3", EDGE, upper=bound("0.3 0.1", rows=ROWS)),
        hecke("4 4.2", upper=bound("0.3 0.1", rows=ROWS)),
        family(SQUARES, "1 1.1", "k", layout={"cutoff": "8"}, upper=bound("0.5 0.1", rows=ROWS)),
    ],
    ids=["maps", "inverses", "hecke", "family"],
)
def test_a_model_in_two_variables_holds_the_margin_of_an_instance(certificate):
    name, _, system = referee.read_parameter(certificate["system"])
    shared = {"format": "", "version": "3", "claim": "dimension", "system": system}
    part = referee.Subrange(certificate["subranges"][0], name, shared, referee.Counter())
    claim = referee.on_cells(name, part.range, part.check_instance)[0][1][0]
    rectangles = referee.Rectangles(name, part.range, claim.piece.domain)
    with rectangles.on(((mpq(1, 2), mpq(3, 4)), (mpq(0), mpq(1))), 70) as (at, u):
        model = claim.margin(at, u)
    assert model.error < 2**25
    for u, v in (mpq(-1), mpq(1)), (mpq(2, 3), mpq(-4, 5)):
        a = referee.point(part.range, (v + 1) / 2)
        with referee.standing_for(name, a):
            _, (plain,) = part.read_instance(a)
        (((left, right), *_),) = plain.functions[0]
        rows = tuple(sum(mpq(c) * a.rational**k for k, c in enumerate(row)) for row in ROWS)
        piece = referee.Piece((left, right), ((left + right) / 2).rational, ((right - left) / 2).rational, rows)
        with referee.precision(100):
            place = mpq(5, 8) + u / 8
            local = piece, tuple((j, piece) for j in plain.automaton.branches)
            exact = referee.margin(plain, local, referee.on_model(piece.domain, place, place, 100))
        assert abs(value_at(model.terms, u, v) * 2**30 - exact.terms[0]) <= model.error * 2**30 + exact.error


def test_the_name_of_the_parameter_is_not_replaced_in_a_digest(tmp_path):
    digits = ", ".join(map(str, range(3, 130, 2)))
    system = maps({"map": "1/(n + a + x)", "n": digits})
    (path := tmp_path / "long.json").write_bytes(
        encoded(family(system, "0 1", upper=bound("1.5"), layout={"cutoff": "4"}))
    )
    assert sha256(digits.encode()).hexdigest() in referee.examine(str(path), whole=False)["theorem"]


def test_a_dip_is_not_passed_when_the_halvings_run_out(monkeypatch):
    monkeypatch.setattr(referee, "STEPS", 3)
    with pytest.raises(referee.Stop, match="too many halvings"):
        test_a_narrow_dip_is_found(-1)


@pytest.mark.parametrize(("rounds", "says"), [(1, "too many halvings of the rectangle"), (2000, "cannot tell whether")])
def test_rectangles_that_never_have_a_model(rounds, says, examine, monkeypatch):
    """Only the corner at the origin lacks one, so each round halves one rectangle."""
    on = referee.Rectangles.on

    def on_unless_at_the_corner(self, rectangle, bits):
        if all(low == 0 < high for low, high in rectangle):
            assert rectangle[0][1] * rectangle[1][1] * 2**80 >= 1
            raise referee.TooWide
        return on(self, rectangle, bits)

    monkeypatch.setattr(referee.Rectangles, "on", on_unless_at_the_corner)
    monkeypatch.setattr(referee, "STEPS", 10 * rounds)
    result = examine(cantor("3 4", lower=bound("0.1")))
    assert result["verdict"] == "undecided" and says in result["reason"]


def test_what_has_no_useful_enclosure():
    """The sum over the tail converges only for an exponent above 1."""
    tail = next(b for b in read_system({"hecke": "3"}, {"cutoff": "4"}).branches.values() if b.is_tail)
    with referee.precision(40):
        for middle, radius in ((4, 1), (5, 1), (0, 1)):
            with pytest.raises(referee.TooWide):
                referee.moving_weights(tail, referee.Model([mpz(middle) << 38, mpz(radius) << 38], mpz(0)), 4)
        with pytest.raises(referee.TooWide):
            referee.wide_exp(referee.Model([mpz(0), mpz(9) << 40], mpz(0)))
        with pytest.raises(referee.TooWide):
            referee.value_on(referee.Interval.of(1), referee.PARAMETER)
