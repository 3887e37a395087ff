"""Several certificates in one appendix, and the numbers by which it shows the hypotheses."""

import csv
import hashlib
import io
import json
import re
import zipfile
from fractions import Fraction
from itertools import pairwise, product
from pathlib import Path

import mpmath
import pytest
import sympy

import hdsym
from hdsym.api.reporting import table
from hdsym.cli.main import main
from hdsym.model.grammar import parse_formula
from hdsym.report.figures import tidied
from tests.report.reading import pair, pieces_of, read_csv, read_markdown, rows_with
from tests.report.samples import bound, certificate, written

CERTIFICATES = Path(__file__).parent.parent / "formats" / "v2" / "certificates"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, sample in (("e2", "one state"), ("Y", "blocks"), ("other", "named")):
        certificate(sample).save(f"{name}.json")
    written({"alphabet": "1, 2"}, lower=bound("0.6", "3", "-1")).save("false.json")
    return ["e2.json", "Y.json", "other.json"]


def test_the_method_stands_once_and_each_set_under_its_symbol(files):
    text = table(files, "markdown")
    for once in ("**Lemma.**", "T_a(x) = 1/(a + x)", "Coefficients and domains are exact", "The table of states"):
        assert text.count(once) == 1
    assert re.findall(r"Theorem\.\*\* Let (\w+)", text) == ["E_2", "Y", "X_3"]
    assert "images of Y, so" in text and "Let Lambda be the limit set" in text and not re.search(r"\bX\b", text)
    assert rows_with(read_markdown(text), "set")[0]["statement"] == "0.531280506277 < dim_H E_2 < 0.531280506278"
    assert "\nY functions,f1,domain," in table(files, "csv")


def test_the_digests_are_those_of_the_bundle(files):
    assert main(["bundle", files[0], files[1], "-o", "b.zip"]) == 0
    sums = zipfile.ZipFile("b.zip").read("SHA256SUMS").decode()
    digests = re.findall(r"certificate begins (\w{16})\.", table(files[:2], "markdown", derivatives=True, powers=True))
    for name, digest in zip(files[:2], digests, strict=True):
        assert re.search(rf"{digest}\w+  certificates/{name}", sums)
        assert hashlib.sha256(Path(name).read_bytes()).hexdigest().startswith(digest)


@pytest.mark.parametrize(("name", "code"), [("false.json", 1), ("missing.json", 2)])
def test_one_bad_certificate_is_named_and_stops_everything(name, code, files, capsys):
    assert main(["table", files[0], name, "--macros", "m.tex", "-o", "a.tex", "--timeout", "60"]) == code
    printed = capsys.readouterr().err
    assert printed.count(name) == 1 and files[0] not in printed
    assert not Path("m.tex").exists() and not Path("a.tex").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--symbols Y", "one symbol for each"),
        ("--macros Y.json", "--macros would overwrite"),
        ("--macros a.tex -o ./a.tex", "the same file"),
        ("--brief --derivatives", "no coefficients"),
    ],
)
def test_bad_flags_are_refused(words, message, files, capsys):
    assert main(["table", *files, *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_macros_round_outward(files):
    table([*files[:1], certificate("elementary")], symbols="E_2,Y", macros="m.tex")
    values = dict(re.findall(r"hdsym (.*?) ?\\endcsname\{\\ensuremath\{(.*)\}\}", Path("m.tex").read_text()))
    assert (values["lower E_2 4"], values["upper E_2 4"], values["lower Y"]) == ("0.5312", "0.5313", "1/2")
    assert values["upper E_2"] == "0.531280506278" and "upper Y" not in values


def test_a_long_bound_is_rounded_outward_in_the_summary():
    page = read_markdown(table([certificate("200 digits"), certificate("pieces"), certificate("empty")], "markdown"))
    assert [row["statement"] for row in rows_with(page, "set")] == [
        "0.531280506277205 < dim_H X_1 < 0.531280506277206",
        "0.3 < dim_H X_2 < sqrt(2)/2",
        "dim_H X_3 = 0",
    ]


def test_brief_has_only_the_margins_and_abridges_a_long_list():
    digits = ", ".join(str(n * n + 9) for n in range(400))
    page = read_markdown(table(written({"alphabet": digits}, upper=bound("0.9", "1")), "markdown", brief=True))
    assert [list(rows[0]) for rows in page] == [["bound", "functions", "at least", "from", "to"]]
    assert "9, 10, 13 and 397 more" in page.prose and "SHA-256" in page.prose and "contract" in page.prose


@pytest.mark.parametrize(("name", "reason"), [("countable", "No two cycles share"), ("empty", "have bounded length")])
def test_brief_has_no_table_for_a_set_without_bounds(name, reason):
    page = read_markdown(table(certificate(name), "markdown", brief=True))
    assert reason in page.prose and not list(page)


def test_a_long_appendix_is_warned_of(recwarn):
    table(certificate("many states"))
    assert not recwarn
    with pytest.warns(UserWarning, match=r"about \d+ pages; --brief"):
        table([certificate("200 digits")] * 3)


def test_carried_polynomials_add_nothing():
    def pages(method):
        text = table(hdsym.prove({"alphabet": [1, 2], "forbid": ["121"]}, digits=4, method=method), "csv")
        return [record[:3] for record in csv.reader(io.StringIO(text))]

    assert pages("derivative") == pages("nodes")


def test_the_plane_keeps_its_columns():
    (row, *_) = rows_with(read_csv(table(CERTIFICATES / "plane-julia-disc.json", "csv")), "root")
    assert list(row) == ["function", "centre", "radius", "root", "at least", "j -> f_j"]


def value(text, x=0):
    return mpmath.mpf(sympy.lambdify("x", sympy.sympify(text, rational=True), "mpmath")(x))


@pytest.mark.parametrize("name", ["named", "graph", "schottky", "outer circle"])
def test_the_printed_images_and_slopes_hold_and_show_the_conditions(name):
    page = read_csv(table(certificate(name), "csv"))
    ends = {row["interval"]: list(map(value, pair(row["ends"]))) for row in rows_with(page, "ends")}
    apart = {}
    for row, found in zip(rows_with(page, "T_j(x)"), rows_with(page, "image"), strict=True):
        low, high = map(value, pair(found["image"]))
        assert ends[row["to"]][0] <= low < high <= ends[row["to"]][1]
        apart.setdefault(row["to"], []).append(tuple(map(value, pair(found["T_j(J)"]))))
        for x in () if row["T_j(x)"].startswith("c_") else mpmath.linspace(*ends[row["from"]], 9):
            assert low - 1e-15 <= value(row["T_j(x)"], x=x) <= high + 1e-15
            slope = mpmath.diff(lambda x, row=row: value(row["T_j(x)"], x=x), x)
            assert abs(slope) <= value(found["|T_j'| <="]) + 1e-15
    assert all(left[1] <= right[0] for spans in apart.values() for left, right in pairwise(sorted(spans)))


def test_the_printed_rate_holds_for_words_where_one_map_does_not_contract():
    system = {"interval": ["0", "1"], "maps": ["1/(1 + x)", "1/(2 + x)"]}
    text = read_csv(table(written(system, upper=bound("0.9", "3", "-1")), "csv")).prose
    length, rate = re.search(r"path of length (\d+) has \|T'\| <= ([\d.]+\d)", text).groups()
    assert Fraction(rate) < 1
    for word, start in product(product((1, 2), repeat=int(length)), range(9)):
        x, slope = Fraction(start, 8), 1
        for a in word:
            x, slope = 1 / (a + x), slope / (a + x) ** 2
        assert slope <= Fraction(rate)


def test_each_domain_holds_the_printed_images_and_these_the_true_ones():
    page = read_csv(table(certificate("forbidden"), "csv"))
    states = {row["state"]: row for row in rows_with(page, "transitions")}
    functions = {row["function"]: row for row in rows_with(page, "images")}
    for row in states.values():
        for digits, target in (move.split(" -> ") for move in row["transitions"].split("; ")):
            (p, q), (low, high) = (
                map(Fraction, pair(functions[states[target]["function"]][key])) for key in ("domain", "images")
            )
            for a, x in product(digits.split(", "), pair(functions[row["function"]]["domain"])):
                assert p <= low <= 1 / (int(a) + Fraction(x)) <= high <= q


def test_the_tail_is_within_its_printed_error_of_the_printed_formula():
    source = hdsym.prove("even", digits=8).certificate
    page = read_csv(table(source, "csv"))
    (row,), piece = rows_with(page, "omega"), pieces_of(page)["f"]
    start, d, centre, radius = int(row["n_0"]), int(row["d"]), value(piece["centre"]), value(piece["radius"])
    with mpmath.workdps(40):
        t, x = value(json.loads(str(source))["lower"]["t"]), value(piece["domain"][1])

        def psi(v):
            u = (v / (1 + v * x) - centre) / radius
            return (1 + v * x) ** (-2 * t) * mpmath.polyval(list(map(value, piece["coefficients"]))[::-1], u)

        def sigma(s):
            return mpmath.zeta(s, start // 2) / 2**s

        terms = [c * sigma(2 * t + k) for k, c in enumerate(mpmath.taylor(psi, 0, 3 * d))]
        assert 0 < abs(sum(terms[d:])) <= value(row["|varepsilon| <="]) < 1e-9
        assert sigma(2 * t) <= value(row["sigma(kappa*t) <="])
        assert all(abs(psi(z * value(row["omega"]) / start)) <= value(row["B"]) for z in mpmath.unitroots(16))


@pytest.mark.parametrize("format", ["markdown", "csv"])
def test_the_row_of_a_tail_names_its_indices(format):
    proved = hdsym.prove({"interval": [0, 1], "maps": ["1/(n^2 + x)"], "n": "1 mod 3"}, digits=2)
    assert re.search(r"1/\(n\^2 \+ x\) for (each )?n >= \d+ in \{1 \+ 3k : k >= 0\}", table(proved, format))


def test_inverse_branches_and_powers_are_told_apart():
    maps = [row["T_j(x)"] for row in rows_with(read_csv(table(CERTIFICATES / "expanding.json", "csv")), "T_j(x)")]
    assert maps[:2] == ["(F|_(I_1))^(-1)(x)", "(F|_(I_2))^(-1)(x)"]
    text = table(hdsym.prove({"interval": [0, 1], "maps": ["1/(2 - x)", "x/3"]}, digits=2), "markdown")
    assert r"T_1^n(x) = 1 + (x - 1)/(1 - n\*(x - 1)) for n >=" in text


@pytest.mark.parametrize(
    ("text", "tidy"),
    [
        ("tan(pi/3/4)", "tan(pi/12)"),
        ("tan(pi/3 + pi/3/4) + (pi - pi)", "tan(5*pi/12)"),
        ("pi*pi/2 + 1/pi - (pi + 1)", "pi*pi/2 + 1/pi - (pi + 1)"),
        ("1 + (-1)*x - (-2)/x", "1 - x + 2/x"),
        ("(-2)^2*x + (-x)^2", "4*x + (-x)^2"),
    ],
)
def test_formulas_are_tidied(text, tidy):
    assert str(tidied(parse_formula(text))) == tidy


def test_lengths_are_printed_only_if_they_give_the_generators():
    data = json.loads(str(hdsym.prove({"funnels": [2, 3, "4.5"]}, below="0.9").certificate))
    assert "three funnels, of lengths l_1 = 2, l_2 = 3 and l_3 = 9/2." in table(
        hdsym.Certificate(json.dumps(data)), "csv"
    )
    for i, j, k in product((0, 1), repeat=3):
        changed = json.loads(json.dumps(data))
        changed["system"]["generators"][i][j][k] += " + 1e-30"
        assert "funnel" not in table(hdsym.Certificate(json.dumps(changed)), "csv", brief=True)


@pytest.mark.parametrize(
    "system",
    [
        {"interval": ["-1", "1"], "maps": ["1/x"], "forbid": ["1 1"]},
        {"interval": ["0", "1"], "expanding": "x + 5"},
    ],
)
def test_nothing_is_claimed_of_maps_that_no_orbit_uses(system):
    text = table(written(system, claim="countable", version="2"))
    assert "bounded length" in text and "contract" not in text and "longtable}{" not in text
