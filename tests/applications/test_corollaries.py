"""Corollaries come only from proved certificates about the right set, with the right side."""

import doctest
import json
import re
import shlex
from fractions import Fraction
from pathlib import Path

import pytest

import hdsym
from hdsym.applications.consequences.deriving import corollaries
from hdsym.applications.consequences.facts import normal_form
from hdsym.applications.consequences.laplacian import product_range
from hdsym.cli.main import main
from hdsym.model.alphabet import parse_alphabet
from hdsym.model.kinds.continued_fractions import ContinuedFractions

ROOT = Path(__file__).parents[2]
CERTS = ROOT / "certs"
PARTS = [CERTS / f"markov-lagrange/part-{number}.json" for number in range(1, 6)]
RIVALS = [CERTS / "infinite/2-mod-2.json", CERTS / "infinite/1-mod-8.json"]
THRESHOLDS = ["1/2", "3 - sqrt(5)", "(sqrt(17) - 1)/4", "(sqrt(19) - 2)/3", "5/6", "19/22"]
PART_4 = ["131", "313", "2312", "2132"]


def proved(system, **goal):
    result = hdsym.prove(system, **goal)
    assert result
    return result.certificate


def named(*certificates):
    """The statements by name; of several with one name, the first."""
    result = corollaries(certificates)
    assert result
    return {entry.name: entry for entry in reversed(result.statements)}


def statuses(*certificates):
    found = named(*certificates)
    return "".join({"passed": "+", "not passed": "-", "not settled": "?"}[found[name].status] for name in THRESHOLDS)


def altered(path, change):
    data = json.loads(path.read_text(encoding="utf-8"))
    change(data)
    return hdsym.Certificate(json.dumps(data))


def test_it_is_public():
    assert hdsym.corollaries is corollaries


def test_the_bounds_on_markov_less_lagrange():
    found = named(*PARTS, CERTS / "hensley/1,2.json")
    bounds = [found[f"M \\ L, part {number}"].upper for number in range(1, 6)]
    printed = map(Fraction, ["0.7281096", "0.8552277", "0.8710525", "0.8110099", "0.8822195"])
    assert all(0 <= theirs - ours < Fraction(1, 10**6) for ours, theirs in zip(bounds, printed, strict=True))
    assert bounds[3] == Fraction("0.8110099")
    assert found["M \\ L, upper bound"].upper == Fraction("0.8822195")
    assert found["M \\ L, lower bound"].lower == Fraction("0.53128050627720514162")


def test_the_whole_is_the_worst_of_the_parts():
    loose = proved("1,2", forbid="121,212", below="0.45")
    assert named(loose, *PARTS[1:])["M \\ L, upper bound"].upper == Fraction("0.9")


def test_the_whole_needs_every_part():
    result = corollaries(PARTS[:2] + PARTS[3:])
    assert [entry.name[-6:] for entry in result.statements] == ["part 1", "part 2", "part 4", "part 5"]
    assert "hdsym prove 1..3 --forbid 131,132,231,313" in result.missing[0]


@pytest.mark.parametrize(
    "keys",
    [
        {"alphabet": "1..3", "forbid": [*PART_4, "33"]},
        {"alphabet": "1..3", "forbid": PART_4[:3]},
        {"alphabet": "1..3", "forbid": ["131", "313", "2312", "213"]},
        {"alphabet": "1,3", "forbid": ["13", "31"]},
        {"alphabet": "1,2,4", "forbid": ["14", "24", "41", "42"]},
        {"alphabet": "1..3", "forbid": ["13", "31"], "known_up_to": 50},
        {"alphabet": "1..3", "forbid": ["11"]},
        {"alphabet": "1,2", "forbid": ["22"]},
    ],
)
def test_nothing_follows_for_another_set_whatever_its_name(keys, tmp_path):
    path = tmp_path / "part-4.json"
    proved(hdsym.System(name="part 4", **keys), below="0.9").save(path)
    result = corollaries(path)
    assert result and not result.statements
    assert "none of the five" in result.missing[0] and str(result).startswith("Nothing follows")


def test_another_spelling_of_the_set_is_recognised():
    certificate = proved("3, 1, 2", forbid=["2132", "313", "2312", "131", "1131"], digits=9)
    assert named(certificate)["M \\ L, part 4"].upper == Fraction("0.8110099")


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("2.. step 2", "2, 4.. step 4, 6.. step 4", True),
        ("2.. step 2", "4.. step 2", False),
        ("2.. step 2", "2, 6.. step 2", False),
        ("2.. step 2", "2..100 step 2, 4.. step 4", False),
        ("2.. step 2", "2.. step 6, 4.. step 6", False),
        ("2.. step 2", "2.. step 2, 3", False),
        ("2.. step 2", "2.. step 2, 3^n", False),
        ("2.. step 2", "2, 1000000.. step 2", False),
        ("1, 2", "1, 2, n^2", False),
        ("1..7 step 3", "1, 4..9 step 3", True),
    ],
)
def test_alphabets_are_compared_as_sets(first, second, same):
    forms = [normal_form(ContinuedFractions(alphabet=parse_alphabet(text))) for text in (first, second)]
    assert (forms[0] == forms[1]) == same


def test_the_wrong_side_gives_nothing():
    result = corollaries(altered(PARTS[3], lambda data: data.pop("upper")))
    assert result and not result.statements
    assert any("only a lower bound" in line for line in result.missing)
    assert "M \\ L, lower bound" not in named(proved("1,2", below="0.6"))


def test_bounds_on_other_quantities_give_nothing():
    others = [
        hdsym.pressure({"alphabet": "1..3", "forbid": PART_4}, "1/2", digits=3).certificate,
        hdsym.pressure("1..5", "0.1", digits=3).certificate,
        min((CERTS / "spectrum").glob("*.json"), key=lambda path: path.stat().st_size),
        proved({"interval": [0, 1], "maps": ["x/3", "(x + 2)/3"]}, digits=3),
    ]
    result = corollaries(others)
    assert result and not result.statements and len(result.missing) == len(others)


@pytest.mark.parametrize(
    ("path", "change"),
    [
        (PARTS[3], lambda data: data["upper"].update(t="0.6433548")),
        (CERTS / "elementary/E4.json", lambda data: data["lower"].update(t="5/6")),
        (CERTS / "elementary/E5.json", lambda data: data["system"].update(alphabet="1..5", forbid=["1 1"])),
        (CERTS / "schottky/60-degrees.json", lambda data: data["lower"].update(t="0.6")),
    ],
)
def test_a_forgery_is_reported_and_not_used(path, change):
    result = corollaries([altered(path, change), PARTS[0]])
    assert not result and result.verdict == "failed"
    assert [entry.name for entry in result.statements] == ["M \\ L, part 1"]
    assert "certificate 1: failed" in str(result)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("hensley/1,3", "------"),
        ("zaremba/2,3,6,9", "+-----"),
        ("zaremba/1,2,3,5", "++----"),
        ("infinite/above-2", "+++---"),
        ("zaremba/E4", "++++--"),
        ("zaremba/E5", "+++++-"),
        ("zaremba/E6", "++++++"),
        ("elementary/2,4,6,8,10", "+?????"),
        ("elementary/1,2,3,5", "++????"),
        ("elementary/E4", "++++??"),
        ("elementary/2-mod-2", "????--"),
    ],
)
def test_thresholds(file, expected):
    assert statuses(CERTS / f"{file}.json") == expected


def test_a_bound_just_short_of_a_threshold_does_not_settle_it():
    short = altered(CERTS / "elementary/E4.json", lambda data: data["lower"].update(t="(sqrt(19) - 2)/3 - 1e-90"))
    assert statuses(short) == "+++???"


def test_certificates_about_one_set_are_combined():
    certificates = [proved("1..4", above="0.77"), proved("4,3,2,1", below="0.8"), proved("1..4", above="0.6")]
    assert statuses(*certificates) == "++??--"
    assert Fraction("0.79") < named(*certificates)["exponent"].lower < Fraction("0.8")


def test_a_single_digit():
    found = named(proved("1", digits=3))
    assert {found[name].status for name in THRESHOLDS} == {"not passed"} and "exponent" not in found
    assert "4 modulo 8" in found["local obstructions"].statement


def test_exponents():
    assert named(CERTS / "hensley/1,3.json")["exponent"].lower == Fraction("0.4544890")
    # 0.53128051 + 0.06256101 × 0.46871949 / 4.46871949 = 0.53784247
    assert named(CERTS / "hensley/1,2.json")["exponent"].lower == Fraction("0.5378424")
    found = named(CERTS / "zaremba/1,2,3,5.json")
    assert found["exponent"].lower == Fraction("0.85")
    assert (found["Kan's exponent"].status, found["Kan's exponent"].lower) == ("conditional", Fraction("0.8506344"))
    assert "exponent" not in named(CERTS / "zaremba/E4.json")


def test_kans_exponents_keep_to_their_hypotheses():
    assert named(proved("1,2,3,5", above="0.76"))["exponent"].lower < Fraction("0.8")
    unbounded = named(proved("1..4", above="0.78"))
    assert unbounded["exponent"].lower < Fraction("0.81") and "Kan's exponent" not in unbounded


def test_primitive_roots_need_digits_up_to_six():
    assert "primitive root" in named(CERTS / "elementary/E6.json")["19/22"].statement
    for system in ("1..7", "1..", {"alphabet": "1..6", "known_up_to": 6}):
        assert named(proved(system, above="19/22"))["19/22"].statement == "Passed: dim > 19/22."


def test_an_infinite_alphabet_goes_through_a_finite_part():
    assert "finite part" in named(CERTS / "infinite/above-1.json")["5/6"].source
    assert "finite part" not in named(CERTS / "elementary/E5.json")["5/6"].source


def test_a_partly_known_alphabet_has_no_certain_obstruction():
    found = named(proved({"alphabet": "2,4,6,8,10", "known_up_to": 10}, above="1/2"))
    assert found["local obstructions"].status == "not settled"
    assert named(CERTS / "elementary/2,4,6,8,10.json")["local obstructions"].status == "not passed"


def test_huangs_criterion():
    found = named(*RIVALS)
    assert found["Huang's bound"].upper == Fraction("0.7194981") and "Huang's conjecture" in found
    assert found["Huang's criterion"].status == "not passed"
    # The dimension of 1..3 lies between those of the two rivals.
    cases = {"zaremba/E4": "passed", "hensley/1,2,3": "not passed", "elementary/2,4,6,8,10": "not settled"}
    for file, status in cases.items():
        assert named(CERTS / f"{file}.json", *RIVALS)["Huang's criterion"].status == status


def test_huangs_criterion_needs_both_upper_bounds():
    for other in ([], [proved("1 mod 8", above="0.6")], [proved("9.. step 8", below="0.7")]):
        result = corollaries([RIVALS[0], *other])
        assert not any("Huang's" in entry.name for entry in result.statements)
        assert "1.. step 8" in result.missing[0]
    assert "Huang's conjecture" not in named(RIVALS[0], proved("1 mod 8", below="0.9"))


def test_the_laplacian_below_one_half():
    found = named(CERTS / "schottky/60-degrees.json")
    assert found["lambda_0"].lower == found["lambda_0"].upper == Fraction(1, 4)
    assert Fraction("0.20819875811") < found["dim (1 - dim)"].lower < found["dim (1 - dim)"].upper < 0.20819875812


def test_the_laplacian_above_one_half():
    bottom, delta = named(CERTS / "examples/hecke-3.json")["lambda_0"], Fraction("0.7519400803820289875335508713465")
    assert bottom.lower < delta * (1 - delta) < bottom.upper < bottom.lower + Fraction(1, 10**29)


@pytest.mark.parametrize(
    ("system", "goals", "bottom", "product", "remark"),
    [
        ({"hecke": 3}, [{"above": "0.7"}], ("0", "0.21"), ("0", "0.21"), "since dim > 1/2"),
        ({"hecke": 3}, [{"below": "0.8"}], ("0.16", "0.25"), ("0", "0.25"), "do not settle"),
        ({"angle": "pi/3"}, [{"above": "0.2"}], ("0", "0.25"), ("0", "0.25"), "do not settle"),
        ({"angle": "pi/3"}, [{"below": "1/2"}], ("0.25", "0.25"), ("0", "0.25"), "since dim < 1/2"),
        ({"angle": "pi/3"}, [{"above": "-1"}, {"below": "2"}], ("0", "0.25"), ("0", "0.25"), "do not settle"),
        ({"angle": "pi/3"}, [{"above": "0.2"}, {"below": "0.6"}], ("0.24", "0.25"), ("0.16", "0.25"), "do not settle"),
        ({"circles": [[0, 1], [2, 3]]}, [{}], ("0.25", "0.25"), ("0", "0"), "since dim < 1/2"),
    ],
)
def test_the_laplacian_from_loose_bounds(system, goals, bottom, product, remark):
    found = named(*(proved(system, **goal) for goal in goals))
    for name, ends in (("lambda_0", bottom), ("dim (1 - dim)", product)):
        assert (found[name].lower, found[name].upper) == tuple(map(Fraction, ends))
    assert remark in found["lambda_0"].statement


def test_the_product_is_rounded_outward():
    points = [Fraction(n, 23) for n in range(24)]
    for i, low in enumerate(points):
        for j in range(i, len(points)):
            least, greatest = product_range(low, points[j])
            assert all(least <= point * (1 - point) <= greatest for point in points[i : j + 1])


def test_unusable_input():
    for given, message in [([], "no certificate"), (3, "certificate 1"), (["absent.json"], "absent.json")]:
        with pytest.raises(hdsym.InputError, match=message):
            corollaries(given)
    with pytest.raises(hdsym.InputError, match="^effort"):
        corollaries(PARTS, effort=0)


def test_a_files_name_stays_text_in_html(tmp_path):
    path = tmp_path / "<script>.json"
    path.write_bytes((CERTS / "elementary/E5.json").read_bytes())
    page = corollaries(path)._repr_html_()
    assert "<script>" not in page and "&lt;script&gt;" in page and "dim &gt; 5/6" in page


def test_exit_codes_and_json(tmp_path, capsys):
    good, forged = str(PARTS[0]), str(tmp_path / "forged.json")
    altered(PARTS[3], lambda data: data["upper"].update(t="0.6433548")).save(forged)
    for files, code in [([good], 0), ([forged, good], 1), ([forged, "absent", good], 2)]:
        assert main(["corollaries", *files, "--json", "--jobs", "1"]) == code
        answer = json.loads(capsys.readouterr().out)
        assert [entry["file"] for entry in answer["certificates"]] == files
        assert [(entry["upper"], entry["files"]) for entry in answer["statements"]] == [("0.7281095", [good])]
    assert main(["corollaries", "absent"]) == 2
    printed = capsys.readouterr()
    assert not printed.out and "absent" in printed.err


def test_the_manual_shows_real_output(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/corollaries.md").read_text(encoding="utf-8")
    sessions = re.findall(r"```console\n\$ hdsym (.*?)\n(.*?)```", page, re.DOTALL)
    rows = re.findall(r"(?m)^\| (B\.\d) \| (.*) \| (.*) \| (.*) \| (.*) \|$", page)
    assert sessions and len(rows) == len(PARTS)
    for entry, (section, place, digits, rule, bound) in zip(corollaries(PARTS).statements, rows, strict=False):
        assert entry.statement.endswith(f"in {place} has dimension < {bound}.")
        rule = rule.replace("dim X", "dim_H X").replace("+", "+ their constant")
        assert entry.source.endswith(f"{section}: at most {rule}; X is {digits}")
    for command, shown in sessions:
        words = [[str(path) for path in sorted(Path().glob(w))] if "*" in w else [w] for w in shlex.split(command)]
        assert main([word for group in words for word in group]) == 0
        assert capsys.readouterr().out == shown
    outcome = doctest.testfile(str(ROOT / "docs/corollaries.md"), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed
    answer = corollaries(PARTS[0]).to_json()
    assert all(f"`{key}`" in page for key in (*answer, *answer["statements"][0], *answer["certificates"][0]))
