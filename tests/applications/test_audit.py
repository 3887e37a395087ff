"""Claims as papers print them, and the verdicts on them."""

import json
import random
from fractions import Fraction

import pytest

import hdsym
from hdsym.applications import audit as auditing
from hdsym.applications.audit import audit, judge
from hdsym.cli.main import main
from hdsym.inputs.claims import read_claim
from hdsym.model.numbers import fixed_text

# Jenkinson and Pollicott's value for the digits {1, 2}, truncated.
E2 = "0.531280506277205141624468647368471785493059109018398779888397"
CANTOR = {"interval": [0, 1], "maps": ["x/3", "(x + 2)/3"]}
HALF = {"interval": [0, 1], "maps": ["x/4", "(x + 3)/4"]}
OVERLAPPING = {"interval": [0, 1], "maps": ["x/5", "x/5 + 1/10", "x/5 + 4/5"]}
E5_RANGE = "0.836829443679 <= dim_H X <= 0.836829443681"


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("0.836829443680 ± 1e-12", E5_RANGE),
        ("0.836829443680+-1E-12", E5_RANGE),
        ("0.836829443680 +/- 10^-12", E5_RANGE),
        (r"$\dim_H(E_5) = 0.8368294436\,80\pm 10^{-12}$.", E5_RANGE),
        ("0.836 829 443 680 ± 1×10⁻¹²", E5_RANGE),
        ("0.\n8368294436\\,\\cr\n&\\qquad 80 \\pm 10^{-12}.\\cr", E5_RANGE),
        ("0.836829443680(1)", E5_RANGE),
        ("[0.836829443680 +/- 1.00e-12]", E5_RANGE),
        ("0.2955464798 845 ± 4.5·10^-12", "0.29554647988 <= dim_H X <= 0.295546479889"),
        (r"0.2955464798\,845\pm 4.5\cdot10^{-12}", "0.29554647988 <= dim_H X <= 0.295546479889"),
        ("0.5312805…", "0.5312805 <= dim_H X < 0.5312806"),
        (r"0.53128\,05 \ldots", "0.5312805 <= dim_H X < 0.5312806"),
        ("0.5310", "0.53095 <= dim_H X <= 0.53105"),
        ("≈ .53", "0.525 <= dim_H X <= 0.535"),
        ("[0.5, 0.6]", "0.5 <= dim_H X <= 0.6"),
        (["1/2", Fraction(3, 5)], "1/2 <= dim_H X <= 3/5"),
        ("(0.5, 0.6]", "0.5 < dim_H X <= 0.6"),
        ("]0.5; 0.6[", "0.5 < dim_H X < 0.6"),
        (r"\dim_H(X_{\Gamma}) \in [0.1, 0.2)", "0.1 <= dim_H X < 0.2"),
        (r"0.5 \leq \dim_H X_M < 0.6", "0.5 <= dim_H X < 0.6"),
        ("0.6 >= dim > 0.5", "0.5 < dim_H X <= 0.6"),
        ("< 0.6433548", "dim_H X < 0.6433548"),
        ("≤ 5/6", "dim_H X <= 5/6"),
        ("5/6 > δ", "dim_H X < 5/6"),
        ("0.5 < δ(Γ)", "dim_H X > 0.5"),
        (r"\geq \frac{\sqrt{19}-2}{3}", "dim_H X >= (sqrt(19) - 2)/3"),
        ("log 2/log 3", "dim_H X = log(2)/log(3)"),
        (0, "dim_H X = 0"),
    ],
)
def test_spellings(text, reading):
    assert str(read_claim(text)) == reading


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "which number"),
        ("0.5 < 0.6", "which number"),
        ("1 - dim < 0.5", "which number"),
        ("δ(1-δ) = 0.208", "which number"),
        ("0.5 < dim > 0.6", "chain"),
        ("dim < 0.5 < 0.6", "chain"),
        ("0,53", "a decimal has a point"),
        ("0.53 ± 0", "must be positive"),
        ("[0.6, 0.5]", "no number satisfies"),
        ("(0.5, 0.5]", "no number satisfies"),
        ("0.530-0.540", "a sum or a range"),
        ("0.5 + 1e-3", "a sum or a range"),
        ("5.3e-1", "without an exponent"),
        ("0.531 0.532", "operator"),
        ("0.5 ± 4.500 10^-3", "lost a sign"),
        ("< log(-1)", "undefined"),
        ("< x", "x"),
        (0.53, "a claim is text"),
    ],
)
def test_doubtful_claims_are_refused(text, message):
    with pytest.raises(hdsym.InputError, match=message):
        read_claim(text)


@pytest.mark.parametrize(
    ("system", "claim", "verdict", "right", "corrected"),
    [
        ("1..5", "0.836829443680 ± 1e-12", "failed", 11, "0.836829443681 ± 1e-12"),
        ("1..5", "0.836829443681 ± 1e-12", "proved", 12, None),
        ("1,2", "0.5312805...", "proved", 7, None),
        ("1,2", "0.5313...", "failed", 3, "0.5312..."),
        ("1,2", "0.5313", "proved", 4, None),
        ("1,2", "0.5312", "failed", 4, "0.5313"),
        ("1,2", "0.54 ± 1e-9", "failed", 1, "0.5312805063 ± 1e-9"),
        ("1,2", "[0.5314, 0.5315]", "failed", 3, "[0.5312, 0.5313]"),
        ("1,2", "< 0.53128", "failed", 5, "< 0.53129"),
        ("1,2", "> 0.53129", "failed", 4, "> 0.53128"),
        ("1,2", "> (sqrt(17) - 1)/6", "proved", None, None),
        (CANTOR, "2/3", "failed", None, "[0.630929, 0.630930]"),
        (CANTOR, "log(2)/log(3)", "undecided", None, None),
        (HALF, "0.5", "proved", 1, None),
        (HALF, "<= 1/2", "undecided", None, None),
        (HALF, "0.6...", "failed", 0, "[0.4, 0.6]"),
        ([7], "0", "proved", None, None),
        ([7], ">= 0", "proved", None, None),
        ([7], "> 0", "failed", None, "0"),
        (OVERLAPPING, "< 0.7", "proved", None, None),
        (OVERLAPPING, "[0.8, 0.9]", "failed", None, "< 0.8"),
        ({"alphabet": [1, 2], "known_up_to": 30}, "> 0.5", "proved", 0, None),
        ({"alphabet": [1, 2], "known_up_to": 30}, "0.53128", "undecided", 0, None),
    ],
)
def test_verdicts(system, claim, verdict, right, corrected):
    answer = audit(system, claim)
    assert (answer.verdict, answer.right_digits, answer.corrected) == (verdict, right, corrected)
    assert bool(answer) == (verdict == "proved")
    assert judge(hdsym.check(answer.certificate), read_claim(claim)).verdict == verdict
    if corrected:
        assert judge(hdsym.check(answer.certificate), read_claim(corrected))


def test_random_claims_against_the_known_value():
    generator, value = random.Random(7), Fraction(E2)
    proof = hdsym.prove([1, 2], digits=40)
    verdicts = []
    for _ in range(300):
        places = generator.randint(1, 30)
        unit = Fraction(1, 10**places)
        centre, radius = (int(value / unit) + generator.randint(-3, 3)) * unit, generator.randint(1, 3)
        text = fixed_text(centre, places)
        claim, true = generator.choice(
            [
                (f"{text} ± {radius}e-{places}", abs(value - centre) <= radius * unit),
                (f"{text}...", centre <= value < centre + unit),
                (text, abs(value - centre) <= unit / 2),
                (f"< {text}", value < centre),
                (f"> {text}", value > centre),
            ]
        )
        answer = judge(proof, read_claim(claim))
        verdicts.append(answer.verdict)
        assert answer.verdict == ("proved" if true else "failed"), claim
        if not (true and claim == text):
            assert answer.right_digits == max(k for k in range(places + 1) if text[: k + 2] == E2[: k + 2])
        if not true:
            ends = read_claim(answer.corrected)
            assert ends.low is None or Fraction(ends.low.text) < value
            assert ends.high is None or Fraction(ends.high.text) > value
    assert min(verdicts.count("proved"), verdicts.count("failed")) > 50


def test_coarse_bounds_settle_nothing():
    coarse = hdsym.prove([1, 2], digits=3)
    for claim in ("0.53128 ± 1e-5", "< 0.5313", "> 0.5313", "[0.5312, 0.6]", "[0.5, 0.5313]"):
        assert judge(coarse, read_claim(claim)).verdict == "undecided"
    assert "at least 3 of the 5" in str(judge(coarse, read_claim("0.53128")))
    assert judge(hdsym.prove([1, 2], above="1/2"), read_claim("[0.5, 0.6]")).verdict == "undecided"


def test_bounds_on_a_pressure_are_not_taken_for_a_dimension():
    with pytest.raises(hdsym.InputError, match="about a dimension"):
        judge(hdsym.pressure([1, 2], "0.9", digits=5), read_claim("> 0.8"))


@pytest.mark.parametrize(("sign", "verdict"), [("+", "proved"), ("-", "failed")])
def test_a_near_miss_is_refined(sign, verdict):
    answer = audit(CANTOR, f"< log(2)/log(3) {sign} 1e-30")
    assert answer.verdict == verdict
    assert answer.upper - answer.lower <= Fraction(1, 10**29)


def test_effort_looks_further():
    claim = "< log(2)/log(3) + 1e-70"
    assert "may be equal" in audit(CANTOR, claim).reason
    assert audit(CANTOR, claim, effort=2)


def test_fewer_digits_serve_where_the_printed_ones_are_out_of_reach(monkeypatch):
    def limited(system, digits=None, **options):
        if digits and digits > 12:
            return hdsym.Result(verdict="undecided", reason="too hard")
        return hdsym.prove(system, digits=digits, **options)

    monkeypatch.setattr(auditing, "prove", limited)
    assert audit([1, 2], "0.531290506277205141624468647368...").verdict == "failed"
    assert audit([1, 2], E2 + "...", digits=70).reason == "too hard"


def test_a_long_claim_that_is_wrong_early_needs_few_digits():
    answer = audit([1, 2], "0.5312805072" + "1" * 3000 + "...")
    assert (answer.verdict, answer.right_digits) == ("failed", 8)
    assert len(answer.corrected) < 100


def test_the_other_reading_of_a_decimal_is_mentioned():
    assert audit([1, 2], "0.5312").reason.endswith("right if they were truncated")
    assert audit([1, 2], "0.5313...").reason.endswith("right if they were rounded")
    assert "right if" not in audit([1, 2], "0.5314").reason


def test_a_correctly_rounded_centre_is_said_to_be_so():
    assert "3 of the 4 after the point; all are right if they were rounded" in str(audit([1, 2], "0.5313 ± 1e-4"))
    assert "right if" not in str(audit([1, 2], "0.5314 ± 1e-3"))


def test_display():
    answer = audit({"alphabet": [1, 2], "name": "<b>&"}, "< 0.53")
    assert repr(answer).splitlines()[0] == "Claim: dim_H X < 0.53."
    assert "<b>Corrected:</b> &lt; 0.54" in answer._repr_html_()
    assert "&amp;" not in answer._repr_html_()  # A name is in no theorem.


@pytest.mark.parametrize(("claim", "code"), [("0.531...", 0), ("0.532...", 1), ("0.531,", 0), ("0,531", 2)])
def test_exit_codes_and_the_certificate(claim, code, tmp_path, capsys):
    path = tmp_path / "evidence.json"
    assert main(["audit", "1,2", claim, "--json", "-o", str(path)]) == code
    printed = json.loads(capsys.readouterr().out)
    assert printed["verdict"] == ["proved", "failed", "error"][code]
    assert path.exists() == (code < 2)
    if code < 2:
        assert hdsym.check(path).theorem == printed["theorem"]


def test_the_command(capsys):
    assert main(["audit", "1..3", "< 0.6433548", "--forbid", "131,313,2312,2132"]) == 1
    assert "after them that make the claim false.\nCorrected: < 0.6433549\n" in capsys.readouterr().out
    assert main(["audit", "1,2", "0.53", "--digits", "30", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["lower"].startswith(E2[:30])
    assert main(["audit", "1,2", "0.53", "+-", "0.01"]) == 2
    assert "put it in quotes" in capsys.readouterr().err


def test_an_undecided_claim_exits_with_3(tmp_path, capsys):
    (tmp_path / "half.json").write_text(json.dumps(HALF))
    assert main(["audit", str(tmp_path / "half.json"), "< 1/2"]) == 3
    assert "Undecided" in capsys.readouterr().out
