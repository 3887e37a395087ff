import csv
import json
import math
import re
from fractions import Fraction
from pathlib import Path

import pytest

import hdsym
from hdsym.applications import spectrum as application
from hdsym.applications.spectrum import proved_bounds, spectrum
from hdsym.cli.main import main
from hdsym.inputs.manifests import read_manifest
from hdsym.model.spectrum import SpectrumData, state_spectrum
from hdsym.search import spectrum as search
from tests.forgeries.spectrum import lower, upper
from tests.spectrum.periods import PERIODS, avoids, markov_value, misplaced_periods

CERTS = Path(__file__).parents[2] / "certs" / "spectrum"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*words):
        code = main(words)
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(("t", "value"), [("3.1", "0.750628704138"), ("3.12", "0.773936389728")])
def test_ten_digits_agree_with_floating_point(t, value):
    result = spectrum(t)
    assert result and result.lower < Fraction(value) < result.upper <= result.lower + Fraction("1e-10")


def test_on_a_plateau_it_is_twice_the_dimension_of_one_set():
    result, plain = spectrum("pi", digits=30), hdsym.prove([1, 2], forbid=["121"], digits=35)
    assert result.lower < 2 * plain.lower < 2 * plain.upper < result.upper <= result.lower + Fraction("1e-30")


@pytest.mark.parametrize(("t", "value"), [(3, 0), ("sqrt(9)", 0), (-7, 0), ("sqrt(12)", 1), ("3.35", 1), (100, 1)])
def test_the_ends_are_exact(t, value):
    result = spectrum(t, digits=50)
    assert result and result.lower == result.upper == value
    assert hdsym.check(result.certificate).theorem.endswith(f") = {value}.")


def test_seven_digits_separate_the_two_sides_of_t1():
    below, above = (spectrum(t, digits=7) for t in ("3.334384", "3.334385"))
    assert below and below.upper < 1 and below.upper - below.lower <= Fraction("1e-7")
    assert above and above.lower == above.upper == 1


def test_few_digits_still_show_that_it_is_below_one():
    assert spectrum("3.334", digits=1).theorem.endswith("< d(3.334) < 1.")
    assert spectrum("3.335", digits=0).lower == 1


@pytest.mark.parametrize("t", ["3.0005", "3.04", "3.21", "3.325"])
def test_the_lists_are_right_about_every_short_period(t):
    result = spectrum(t, digits=4)
    assert result and result.upper - result.lower <= Fraction("1e-4")
    data = json.loads(str(result.certificate))
    assert not misplaced_periods(data)
    assert sum(avoids(period, data["inner"]) for period in PERIODS) > 10


def test_a_threshold_in_the_spectrum_itself():
    """sqrt(10) is the Markov value of 1 1 2 1 1 2 ..., so some words are never decided."""
    assert math.isclose(markov_value("112"), math.sqrt(10))
    result = spectrum("sqrt(10)", digits=8)
    assert result and result.upper - result.lower <= Fraction("1e-8")


def test_past_the_budget_the_best_bounds_are_proved(run, monkeypatch):
    monkeypatch.setattr(search, "MOST_LIST_DIGITS", 70)
    code, out, err = run("spectrum", "3.0001", "-o", "d.json")
    assert code == 3 and "--effort" in out and "Theorem." in out and "wider bounds" in err
    wide, narrow = hdsym.check("d.json"), spectrum("3.0001", digits=5, effort=10)
    assert wide and narrow and wide.lower <= narrow.lower < narrow.upper <= wide.upper < 1
    monkeypatch.setattr(search, "MOST_LIST_DIGITS", 20)
    code, out, _ = run("spectrum", "--t1", "--json")
    assert (code, json.loads(out)["verdict"], json.loads(out)["lower"]) == (3, "undecided", None)


def test_a_stage_that_cannot_be_solved_gives_way_to_a_coarser_one(monkeypatch):
    solve = search._Solved

    def small_only(shift, *rest):
        if shift.size > 30:
            raise application.Undecided("no eigenfunction")
        return solve(shift, *rest)

    monkeypatch.setattr(search, "_Solved", small_only)
    result = spectrum("3.0001")
    assert result.verdict == "undecided" and result.lower < Fraction("0.35766") < result.upper < Fraction(1, 2)


def test_a_wrong_search_proves_nothing(monkeypatch):
    monkeypatch.setattr(search, "enclosures", lambda t, *_: iter([SpectrumData(t)]))
    result = spectrum("3.1")
    assert (result.verdict, result.theorem, result.certificate) == ("undecided", None, None)


def test_a_bracket_needs_both_statements(monkeypatch):
    weak = hdsym.Certificate(json.dumps(upper(t="0.51")))._content
    good = hdsym.Certificate(json.dumps(upper()))._content
    one = spectrum("3.4").certificate._content
    for below, above in ((weak, one), (good, good), (SpectrumData("3.1"), one)):
        monkeypatch.setattr(search, "transition_bracket", lambda *_, b=below, a=above: (iter([b]), iter([a])))
        with pytest.raises(application.Undecided):
            application.transition(1)


def test_command_check_convert_and_bundle(run):
    code, out, err = run("spectrum", "3.3", "--digits", "5", "-o", "d.json", "--json")
    answer = json.loads(out)
    assert (code, err, answer["lower"], answer["upper"]) == (0, "", "0.96617", "0.96618")
    assert run("convert", "d.json", "-o", "d.toml")[0] == run("convert", "d.toml", "-o", "again.json")[0] == 0
    assert Path("again.json").read_text() == Path("d.json").read_text()
    assert json.loads(run("check", "d.toml", "--json")[1]) == {"file": "d.toml"} | answer
    assert run("bundle", "d.json", "-o", "d.zip")[0] == 0


def test_t1(run):
    code, out, _ = run("spectrum", "--t1", "--digits", "3", "-o", "t1", "--json", "--jobs", "1")
    assert (code, json.loads(out)["lower"], json.loads(out)["upper"]) == (0, "3.334", "3.335")
    assert "D(3.334) < 1/2 and D(3.335) > 1/2. Then 3.334 < t_1 < 3.335." in json.loads(out)["theorem"]
    assert hdsym.check("t1/below-t1.json").theorem.endswith(" d(3.334) < 1.")
    assert hdsym.check("t1/above-t1.json").theorem.endswith(" d(3.335) = 1.")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "required"),
        (["x"], "constant"),
        (["log(pi - 4)"], "undefined"),
        (["3.1", "--t1"], "not allowed"),
        (["3.1", "--digits", "99999"], "limit"),
        (["--t1", "--digits", "101"], "limit"),
        (["--plot", "."], "needs -o"),
        (["--plot", ".", "--digits", "3", "-o", "a.png"], "neither"),
        (["--plot", "absent", "-o", "a.png"], "not a folder"),
        (["--plot", ".", "-o", "a.png"], "no certificate"),
    ],
)
def test_bad_input(run, words, cause):
    code, out, err = run("spectrum", *words)
    assert (code, out) == (2, "") and cause in err


def test_sweep_and_staircase(run):
    Path("sweep.toml").write_text('digits = 3\n[[job]]\nspectrum = "3..3.4 step 0.1"\n[[job]]\nalphabet = [1, 2]\n')
    assert run("batch", "sweep.toml", "-o", "out", "--jobs", "1")[0] == 0
    rows = list(csv.DictReader(Path("out/summary.csv").read_text().splitlines()))
    assert [row["goal"] for row in rows[:5]] == [f"spectrum {t}" for t in ("3", "3.1", "3.2", "3.3", "3.4")]
    bounds, others = proved_bounds("out")
    assert others == 1
    assert [ends for _, *ends in sorted(bounds)] == [[Fraction(r["lower"]), Fraction(r["upper"])] for r in rows[:5]]
    assert run("spectrum", "--plot", "out", "-o", "steps.svg")[0] == 0
    assert "5 checked certificates" in Path("steps.svg").read_text()

    Path("out/forged.json").write_text(json.dumps(lower("3.1")))
    code, out, _ = run("spectrum", "--plot", "out", "-o", "forged.svg")
    assert code == 1 and "forged.json" in out and not Path("forged.svg").exists()


def test_the_band_is_what_monotonicity_gives():
    from hdsym.report.plots.graphs import draw_staircase

    figure = draw_staircase([(3, Fraction(1, 2), 1), (1, Fraction(1, 4), 1), (2, 0, Fraction(3, 4))])
    corners = {tuple(point) for point in figure.axes[0].collections[0].get_paths()[0].vertices}
    assert corners == {(1, 0.25), (1, 0.75), (2, 0.25), (2, 0.75), (2, 1), (3, 0.25), (3, 1)}


def test_the_index_gives_the_statements_of_the_stored_certificates():
    """tests/certs proves them."""
    rows = dict(re.findall(r"^\| `(.+)` \| (.+) \|$", (CERTS / "README.md").read_text(encoding="utf-8"), re.M))
    assert set(rows) == {path.name for path in CERTS.glob("*.json")}
    assert len(rows) == len(read_manifest(CERTS / "manifest.toml").jobs)
    for name, statement in rows.items():
        assert state_spectrum(hdsym.Certificate.load(CERTS / name)._content)[0].endswith(f" Then {statement}.")
