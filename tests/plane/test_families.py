"""The first checker's sums and its tests of all the members of a family, against the members one by one, in doubles."""

import csv
import io
import json
import random
import shutil
import subprocess
import zipfile
from fractions import Fraction
from functools import partialmethod
from itertools import product

import numpy as np
import pytest
import sympy
from flint import acb, arb, ctx

import hdsym
from hdsym.checker.constants import sign
from hdsym.checker.method import CheckOptions, Inequality
from hdsym.checker.plane import families
from hdsym.checker.plane.cones import BallCone
from hdsym.checker.plane.families import are_apart, rows_of
from hdsym.checker.plane.inequality import FamilyBox
from hdsym.checker.plane.sums import Sum, grouped
from hdsym.checker.plans import Plan
from hdsym.checker.proof import operator_for, system_for
from hdsym.cli.main import main
from hdsym.model.errors import Undecided
from hdsym.model.formula import number
from hdsym.model.kinds.disc import MapFamily
from hdsym.model.kinds.gaussian import DigitFamily, require_distinct
from hdsym.model.layout import Layout
from hdsym.model.plane_systems import DIGIT_DISC, members_and_tails
from hdsym.symbolic import transfer, z
from tests.forgeries.plane import piece
from tests.forgeries.plane_families import FAR, HALF, SAMPLES, claim, cone, digits, family, maps

T, N = 5, np.arange(1500)  # At this t the members that are left out add less than 1e-14.
ROWS = [["3", "0.5 0.25", "-0.125 1", "0 0.5"], ["0.75", "1 -2"], ["0.5"]]
CENTRE, RADIUS = 0.5 + 0.02j, 0.62
POINTS = (0, 0.3 - 0.4j, -1, 0.6 + 0.8j, -1j)


def value(rows, u):
    entries = ((n, k, complex(c)) for n, row in enumerate(rows) for k, c in enumerate(row))
    return sum(abs(u) ** (2 * n) * (c * u**k).real * (2 if k else 1) for n, k, c in entries)


def f(point):
    return value([[complex(*map(float, c.split())) for c in row] for row in ROWS], (point - CENTRE) / RADIUS)


def of_digits(b):
    return lambda z: (1 / (z + b), abs(z + b) ** -2)


def bent(z):
    """Of i/((conj(z) + 3)/(conj(z) + 2 + i) + 2n + i) + 1/2, for n ≥ 1."""
    below = z.conjugate() + 2 + 1j
    w = (z.conjugate() + 3) / below + 2 * (N + 1) + 1j
    return 1j / w + 0.5, abs(-1 + 1j) / abs(below * w) ** 2


def turned(z):
    w = 1j * z.conjugate() + 2.5 + 0.25j + (N - 750) * 1j
    return 1 / w, abs(w) ** -2


BENT = family("i/((conj(z) + 3)/(conj(z) + 2 + i) + 2*n + i) + 1/2")
SYSTEMS = {
    "row": ({"gaussian": [cone("1+i", "2+i")]}, of_digits(1 + 1j + (2 + 1j) * N)),
    "lattice": (
        {"gaussian": ["1-i", cone("2+i", "1", "+-2i")]},
        of_digits(np.append(2 + 1j + N[:150, None] + 2j * (N[:150] - 75), 1 - 1j)),
    ),
    "finite": ({"gaussian": ["2", "1+i", "2-i", "1-4i"]}, of_digits(np.array([2, 1 + 1j, 2 - 1j, 1 - 4j]))),
    "not-affine": ({"disc": {"centre": "1/2", "radius": "3/4"}, "moebius": [BENT]}, bent),
    "anticonformal": ({"disc": HALF, "moebius": [family("1/(i*conj(z) + 5/2 + i/4 + n*i)", "Z")]}, turned),
}  # fmt: skip


def certificate_of(name):
    content = claim(SYSTEMS[name][0], "upper", str(T))
    pieces = content["upper"]["f"][0]["pieces"]
    pieces[0] = piece("0.5 0.02", "0.62", pieces[0]["targets"], ROWS)
    return hdsym.Certificate(json.dumps(content))


def local_operator(name):
    data = certificate_of(name)._data
    system = system_for(data, "upper")
    return operator_for(system, data.upper.functions).local_operators(system.components[0])[0]


def direct(name, u):
    images, slopes = SYSTEMS[name][1](CENTRE + RADIUS * u)
    return (slopes**T * f(images)).sum()


def evaluated(term, rows, u):
    weight, u = term.values([acb(u)], arb(T))[0] if term else (acb(1), acb(u))
    return abs(complex(weight)) ** 2 * value(rows, complex(u))


@pytest.mark.parametrize("name", SYSTEMS)
def test_one_sum_stands_for_all_the_terms(name):
    [group], ordinary = grouped(local_operator(name), number(T))
    scale = max(abs(direct(name, u)) for u in POINTS)
    with ctx.workprec(80):
        found = Sum(group, number(T))
        assert not ordinary and float(found.at_middle()) == pytest.approx(direct(name, 0), rel=1e-11, abs=0)
        for degree in (None, 3):
            term, rows, error = found.polynomial(arb(scale * 1e-9), degree)
            miss = max(abs(evaluated(term, rows, u) - direct(name, u)) for u in POINTS)
            assert miss < error
            assert miss > scale * 1e-7 if degree else error < scale * 1e-7


@pytest.mark.parametrize(
    ("name", "choice", "poor"),
    [
        ("anticonformal", "plane.sums.Sum.polynomial", partialmethod(Sum.polynomial, most_degree=2)),
        ("anticonformal", "plane.sums.binary_size", lambda _: -4),
        ("not-affine", "plans.MOST_PLANE_NODES", 4),
    ],
    ids=["low-degree", "short-integers", "few-nodes"],
)
def test_each_error_reaches_the_bounds_on_the_residual(name, choice, poor, monkeypatch):
    monkeypatch.setattr(f"hdsym.checker.{choice}", poor)
    inequality = Inequality.of("upper", certificate_of(name)._data.upper)
    box, misses = FamilyBox(local_operator(name), [inequality], Plan(CheckOptions(), 1)), []
    with ctx.workprec(80):
        residual = box._residual(*box._parts(inequality), arb(1e-13))
        for u in map(complex, POINTS):
            low, high = residual.ends((Fraction(u.real), Fraction(u.imag)), Fraction(0))
            truth = direct(name, u) - f(CENTRE + RADIUS * u)
            assert low < truth < high
            misses.append(abs(float(low + high) / 2 - truth))
    assert max(misses) > 1e-11


def test_digits_are_ordinary_terms_where_the_table_does_not_exist():
    groups, ordinary = grouped(local_operator("finite"), number(0))
    assert not groups and len(ordinary) == 4


@pytest.mark.parametrize("name", ["lattice", "not-affine", "anticonformal"])
def test_the_symbolic_operator_has_the_same_terms(name):
    at, total = CENTRE + 0.1j, 0
    for part in sympy.Add.make_args(transfer(certificate_of(name), z, T)):
        term, indices = (part.function, part.variables) if isinstance(part, sympy.Sum) else (part, ())
        total += np.sum(sympy.lambdify([z, *indices], term)(at, *np.meshgrid(*[N[:99] + 1.0] * len(indices))))
    images, slopes = SYSTEMS[name][1](at)
    assert total == pytest.approx((slopes**T * images).sum(), rel=1e-9, abs=0)


def test_the_distance_to_a_hull():
    rng, grid = random.Random(1), np.linspace(0, 12, 241)
    for steps in [(), (1 + 0.5j,), (1 - 0.5j, 0.25 + 1j), (-1j, -1 + 0.5j)] * 15:
        point, hull = complex(rng.uniform(-3, 3), rng.uniform(-3, 3)), np.array([0.5 - 0.25j])
        for step in steps:
            hull = np.add.outer(hull, step * grid)
        found = float(BallCone(acb(0.5, -0.25), tuple(map(acb, steps))).distance(acb(point)))
        assert -1e-6 < abs(hull - point).min() - found < 0.05


def test_a_shared_digit_is_found_just_when_there_is_one():
    rng, answers = random.Random(2), set()
    choices = [(x, y) for x, y in product(range(4), range(-3, 4)) if x or y]
    for _ in range(80):
        items, sets = [], []
        while len(items) < 2:
            first, steps = (rng.randint(1, 5), rng.randint(-4, 4)), rng.sample(choices, rng.randint(1, 2))
            if len(steps) == 1 or steps[0][0] * steps[1][1] != steps[0][1] * steps[1][0]:
                items.append(DigitFamily(first, tuple(steps), not steps[-1][0] and rng.random() < 0.5))
                points = np.array([complex(*first)])
                for step in steps:
                    start = -90 * (items[-1].two_way and step is steps[-1])
                    points = np.add.outer(points, complex(*step) * np.arange(start, 90))
                sets.append(set(points.flat))
        answers.add(is_shared := bool(sets[0] & sets[1]))
        if is_shared:
            with pytest.raises(hdsym.InputError, match="listed twice"):
                require_distinct(items)
        else:
            require_distinct(items)
    assert answers == {True, False}


def test_two_rows_are_apart_just_when_their_members_are():
    """The image of D under ℓ + 1/(z + b) has the centre ℓ + conj(w)/g and the radius 1/(2g), with w = b + 1/2."""
    rng, answers = random.Random(3), set()
    steps = {"2": 2, "3": 3, "9/2": 4.5, "2*i": 2j, "-3*i": -3j, "(2 + i)": 2 + 1j}
    for _ in range(60):
        rows, discs = [], []
        for j in (1, 2):
            limit, x, y = rng.choice([0, 0, 0, 1, 3]), rng.randint(11, 60), rng.randint(-20, 20)
            text, step = rng.choice(list(steps.items()))
            stated = MapFamily(f"{limit}/13 + 1/(z + ({x} + {y}*i)/11 + n*{text})", "0..").stated(j, sign)
            rows += rows_of(members_and_tails([stated], 2, Layout())[1][0], DIGIT_DISC)
            w = complex(x, y) / 11 + 0.5 + step * N[:200]
            discs.append((limit / 13 + w.conj() / (abs(w) ** 2 - 0.25), 0.5 / (abs(w) ** 2 - 0.25)))
        (a, r), (b, s) = discs
        answers.add(answer := are_apart(*rows))
        assert answer == (abs(a[:, None] - b) >= (r[:, None] + s) * (1 - 1e-9)).all()
    assert answers == {True, False}


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (digits(cone("1+1000000i", "1")), "starts too far"),
        (digits(cone("9", "1+999i", "-i"), t="1.01"), "too nearly opposite"),
        (maps(family("1/(1/(z + 1/2) + n + 30 + i)"), on=[("0.5", "0.99999")], **FAR), "lie too near"),
        (maps(family("1/(z + 2*n + 1)"), family("1/(z + (2 - i/1e9)*n + 1 + 3*i)")), "cannot tell whether"),
    ],
)
def test_where_the_checker_gives_up(content, says, monkeypatch):
    monkeypatch.setattr(families, "_MEMBERS", 16)
    result = hdsym.check(hdsym.Certificate(json.dumps(content)))
    assert result.verdict == "undecided" and says in result.reason


def test_a_lattice_is_not_taken_for_its_first_row():
    [tail] = members_and_tails([DigitFamily((1, 1), ((1, 0), (0, 1))).stated(1)], 1, Layout())[1]
    with pytest.raises(Undecided, match="not made of rays"):
        rows_of(tail, DIGIT_DISC)


def rows_of_table(name, key):
    cells = [row for row in csv.reader(io.StringIO(hdsym.table(SAMPLES / f"{name}.json", "csv"))) if row[0] == key]
    return [row[3] for row in cells if row[1]]


def test_the_appendix_lists_each_cone():
    assert rows_of_table("gasket", "families") == ["D", "0", "z", "1 + i + k", "D", "0", "conj(z)", "1 + k"]
    assert rows_of_table("digit-families", "families")[3::4] == ["3 + 2*i + 3*k", "5 - 5*i + 4*k + (-5*i)*l"]


def test_the_appendix_derives_the_maps_of_the_gasket():
    assert r"$1/(\overline{z} + n)$, for $n \ge 1$" in " ".join(hdsym.table(SAMPLES / "gasket.json").split())


def test_the_brief_appendix_gives_the_total_degree():
    assert "one polynomial of degree 3." in hdsym.table(SAMPLES / "digit-families.json", "markdown", brief=True)


@pytest.mark.parametrize(("name", "pages"), [("gasket", set()), ("plane-cusp", {"families-certificate.md"})])
def test_a_bundle_holds_the_specification(name, pages, tmp_path):
    assert main(["bundle", str(SAMPLES / f"{name}.json"), "-o", str(tmp_path / "all.zip"), "--jobs", "1"]) == 0
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        held = {each.removeprefix("specification/") for each in archive.namelist()}
    assert held >= {"plane-certificate.md", "plane-families-certificate.md", *pages}


def test_the_appendix_does_not_say_that_a_cusp_contracts():
    proof = hdsym.table(SAMPLES / "plane-cusp.json", "markdown").partition("**Proof.**")[2]
    assert "At a cusp they do not contract" in proof and "fixed length contract" not in proof and "digits" not in proof


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_appendix_compiles(tmp_path):
    paths = [SAMPLES / f"{name}.json" for name in ("gasket", "digit-families", "moebius-family", "plane-cusp")]
    (tmp_path / "a.tex").write_text(hdsym.table(paths, standalone=True), encoding="ascii")
    subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, check=True, capture_output=True)


def test_the_operator_of_a_cusp_needs_a_certificate():
    with pytest.raises(hdsym.InputError, match="pass a certificate"):
        transfer({"circles": [[0, 0, 2], [3, 4, 3], [9, 0, 1]]}, 1)
