import json
import random
import re
from fractions import Fraction

import pytest
from flint import ctx

import hdsym
from hdsym.api.explaining import explain
from hdsym.checker.evaluation import Unbounded
from hdsym.model.formula import number
from hdsym.model.grammar import parse_formula
from hdsym.report.figures import above, below
from hdsym.report.hand.intervals import range_on
from tests.hand_proofs.cases import PAPER, PROBLEMS, UNIT, certificate, page, solved
from tests.hand_proofs.page import Page, mp
from tests.hand_proofs.reader import redo

ORDINARY = ["E5", "thin", "1-mod-8", "squares", "hecke", "words", "components", "moebius", "schottky", "nonlinear"]


@pytest.mark.parametrize(
    ("name", "source"),
    [(name, "paper") for name in PAPER]
    + [(name, "elementary") for name in PROBLEMS]
    + [(name, "ordinary") for name in ORDINARY],
)
def test_a_reader_can_redo_the_page(name, source):
    redo(page(name, source))


@pytest.mark.parametrize(
    ("name", "argument", "words"),
    [
        ("2-mod-2", "by_monotonicity", "midpoint rule"),
        ("even-to-10", "by_convexity", "above its tangents"),
        ("cofinite", "by_convexity", "least at an end"),
        ("cantor", "by_slopes", "affine"),
        ("odd", "by_table", "trapezium rule"),
        ("E5", "by_table", "parabola"),
        ("thin", "by_table", "quartic"),
        ("moebius", "by_table", "composition of 2 maps"),
        ("nonlinear", "by_table", "chord"),
        ("nonlinear-thin", "by_table", "third derivative"),
    ],
)
def test_the_simplest_argument_is_chosen(name, argument, words):
    assert redo(page(name)) == argument and words in " ".join(page(name).split())


@pytest.mark.parametrize("name", ["E1235", "1-mod-8", "even-to-10"])
def test_the_reader_notices_each_corrupted_number(name):
    text = page(name, "paper")
    start = text.index("The test function.")
    displayed = [line.span() for line in re.finditer("(?m)^    .*", text)]
    numbers = [
        match
        for match in re.finditer(r"(?<![\w.])\d+(\.\d+)?", text)
        if match.start() > start and (match[1] or any(low <= match.start() < high for low, high in displayed))
    ]
    assert len(numbers) > 20
    for match in numbers:
        first = next((k for k, digit in enumerate(match[0]) if digit in "123456789"), 0)
        wrong = match[0][:first] + str((int(match[0][first]) + 4) % 9 + 1) + match[0][first + 1 :]
        with pytest.raises((AssertionError, ValueError, KeyError, IndexError, ZeroDivisionError, TypeError)):
            redo(text[: match.start()] + wrong + text[match.end() :])
            print("unnoticed:", text[match.start() - 30 : match.end() + 30])


def test_the_reader_notices_a_last_digit_rounded_the_wrong_way():
    text = page("E4", "paper")
    value = Page(text).rows("z_1")[0]["z_1"]
    with pytest.raises(AssertionError):
        redo(text.replace(f"  {value}", f"  {value[:-1]}{(int(value[-1]) + 1) % 10}", 1))


def test_both_bounds_share_the_lemma_and_each_can_be_redone():
    text = explain(hdsym.prove("1,2", digits=2).certificate)
    assert text.count("Lemma.") == 1 and "0.53 < dim_H X < 0.54" in text
    start, lower, upper = re.split(r"The \w+er bound\.", text)
    for half, claim in ((lower.strip() + " QED", "> 0.53"), (upper, "< 0.54")):
        redo(start.replace("0.53 < dim_H X < 0.54", f"dim_H X {claim}") + half)


def test_a_function_that_nearly_vanishes_is_shown_positive_in_pieces():
    text = explain(
        certificate({"interval": ["0", "1"], "maps": ["x/3", "(x + 2)/3"]}, lower=("0.1", ["26", "-40", "40"]))
    )
    redo(text)
    text = explain(certificate({"alphabet": "1..9"}, lower=("0.01", ["2.1", "-8", "8"])))
    assert len(Page(text).rows("sigma", "tau")) > 1
    redo(text)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: hdsym.prove("1,2", digits=30), "too fine for a hand proof: it has degree"),
        (lambda: hdsym.prove("1,2", above="0.53128050627"), "too fine for a hand proof: its margin"),
        (lambda: hdsym.prove({"alphabet": "1,2", "forbid": ["1" * 14]}, above="0.4"), "inequalities"),
        (lambda: hdsym.prove("1..5000", above="0.9"), "more than 1,000 terms"),
        (lambda: hdsym.prove("primes", above="0.674"), "does not bound the tail"),
        (lambda: hdsym.pressure("1,2", 1, digits=2), "about a pressure"),
        (lambda: hdsym.prove([1]), "at most countable"),
        (lambda: hdsym.prove("1,2", above=-1, elementary=True), "negative"),
        (lambda: hdsym.prove({"interval": UNIT, "maps": ["x/3", "x/3", "(x + 2)/3"]}, above="0.6"), "listed twice"),
        (
            lambda: hdsym.prove(
                {"interval": UNIT, "maps": ["(x + x^1.5)/6", "(x + 2)/3"]}, below="0.9", elementary=True
            ),
            "twice differ",
        ),
    ],
)
def test_a_refusal_says_why_and_what_to_do(make, words):
    result = make()
    assert result
    with pytest.raises(hdsym.InputError, match=f"{words}.*hdsym table"):
        explain(result.certificate)


def test_a_refusal_keeps_its_words_under_a_time_limit():
    with pytest.raises(
        hdsym.InputError, match="^this certificate is valid, but too fine for a hand proof: it has degree"
    ):
        explain(hdsym.prove("1,2", digits=30), timeout=60)


def test_a_set_without_a_cycle_is_not_called_empty():
    """The fixed point 0 of this map has no inverse branch around it."""
    parts = [{"on": ["0", "1/4"], "map": "-2*x"}, {"on": ["1/2", "1"], "map": "4*x"}]
    data = json.loads(str(hdsym.prove({"interval": UNIT, "expanding": parts}).certificate))
    data["layout"] = {"partition": [["0", "1/4"]]}
    data |= {
        "claim": "dimension",
        "upper": {"t": "1/2", "f": [{"states": ["@1"], "pieces": [{"coefficients": ["1"]}]}]},
    }
    bounded = hdsym.Certificate(json.dumps(data))
    with pytest.raises(hdsym.InputError, match="no word of its maps can be repeated"):
        explain(bounded)
    assert "empty" not in hdsym.table(bounded, "markdown")


def test_a_false_certificate_is_never_explained():
    with pytest.raises(hdsym.InputError, match=r"not proved \(failed\)"):
        explain(certificate({"alphabet": "1..5"}, lower=("0.84", ["11", "-7", "2"])))


@pytest.mark.parametrize("options", [{"format": "pdf"}, {"standalone": True}])
def test_bad_options_are_refused(options):
    with pytest.raises(hdsym.InputError, match="format"):
        explain(solved("E5"), **options)


def test_rounding_goes_to_the_side_that_is_named():
    generator = random.Random(1)
    with ctx.workprec(128):
        for _ in range(200):
            value = Fraction(generator.randint(-(10**6), 10**6), generator.randint(1, 10 ** generator.randint(1, 9)))
            assert value - abs(value) / 50 <= below(number(value)) <= value <= above(number(value))
        assert (below(parse_formula("-sqrt(2)")), above(parse_formula("-sqrt(2)"))) == (
            Fraction("-1.42"),
            Fraction("-1.41"),
        )


@pytest.mark.parametrize(
    "text",
    ["sin(3*x)", "cos(4*x)", "tan(x/2)", "x^2", "(x - 3)^(-3)", "sqrt(x + 1)", "(x + 2)^x", "log(2 + x)*exp(-x)"],
)
def test_ranges_hold_every_value(text):
    low, high = range_on(parse_formula(text), (number(-1), number(2)), 0)
    values = [Page("").value(text, x=x) for x in mp.linspace(-1, 2, 61)]
    assert float(low) - 1e-12 <= min(values) and max(values) <= float(high) + 1e-12


@pytest.mark.parametrize("text", ["1/x", "tan(x)", "sqrt(x)", "log(x + 1)", "(x + 1)^(-1/2)"])
def test_a_formula_that_may_be_undefined_has_no_range(text):
    with pytest.raises(Unbounded):
        range_on(parse_formula(text), (number(-1), number(2)), 0)
