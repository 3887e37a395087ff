"""Input that could be read as something else. It is refused, or the answer shows how it was read."""

import csv
import json
import re
from pathlib import Path

import numpy
import pytest

import hdsym
from hdsym import InputError
from hdsym.cli.main import main
from hdsym.inputs.alphabets import alphabet_text
from hdsym.inputs.claims import read_claim
from hdsym.inputs.tables import parse_table

TRUE = 'alphabet = [2, 4, 6, 8, 10]\n[lower]\nt = "1/2"\nf = "8 - 2x"\n'


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("true.toml").write_text(TRUE)
    return lambda *words: (main(words), *capsys.readouterr())


@pytest.mark.parametrize(
    "claim",
    [
        *("dim != 0.53128", r"\dim_H E_2 \not\leq 0.6", r"dim \not\in [0.53,0.54]", r"\dim_H E_2 \cdot 2 < 1"),
        *("dim ≠ 0.53", r"dim \neq 0.53", r"dim \notin [0.5, 0.6]", "dim is not < 0.6", "dim ≮ 0.6", "dim <\u0338 0.6"),
        *(
            "dim 2 < 1",
            "dim E_2 2 < 1",
            "dim E_2 × E_2 < 1",
            r"dim(E_2 \times E_2) < 1",
            "dim(E_2 E_2) < 1",
            "dim! < 1",
        ),
        *(r"dim(M \setminus L) < 1", r"\dim_B E_2 < 0.6", "dim_P < 0.6", "d_B < 0.6", "h_{top} < 0.6", "δ(2) < 0.6"),
        *("dim squared < 0.6", "dim E_2² < 0.6", r"\dim E_2 \over 2 < 0.6", "dim E_2' < 0.6", "dim E_2 : 2 < 0.6"),
        *("dim ≈ 1/2", "0.5 < dim ≈ 0.6", "HD twice < 1"),
    ],
)
def test_only_a_known_label_stands_for_the_dimension(claim):
    with pytest.raises(InputError):
        read_claim(claim)


@pytest.mark.parametrize(
    "label",
    [
        *(
            "dim",
            "dim_H X",
            "dimH(E2)",
            r"\dim_{H}(E_{1,2})",
            r"\dim_{\mathrm{H}} E_{\{1,2\}}",
            r"\dim_H\,E_2",
            "dim E₂",
        ),
        *(
            r"\dim_{\rm H}\Lambda(\Gamma)",
            r"\dim_H(\mathcal{J})",
            "HD(K(1,22))",
            "dim {1, 2}",
            r"\dim_H E_{\text{even}}",
        ),
        *("the Hausdorff dimension of E_2", "δ(Γ)", r"\delta_\Gamma", "s_0", "d_H(X)", r"\operatorname{dim}_H E[1,2]"),
    ],
)
def test_the_usual_labels(label):
    assert str(read_claim(f"{label} < 0.6")) == "dim_H X < 0.6"


def test_a_batch_shows_each_claim_as_it_was_read_and_quotes_a_name_that_looks_like_a_verdict(run):
    Path("m.toml").write_text('name = "E2: proved"\nalphabet = "1,2"\nclaim = "δ ≈ 0.54"')
    code, out, _ = run("batch", "m.toml", "-o", "out", "--jobs", "1")
    assert code == 1 and out.startswith("'E2: proved': failed")
    (row,) = csv.DictReader(Path("out/summary.csv").read_text(encoding="utf-8-sig").splitlines())
    assert row["goal"] == "claim 0.535 <= dim_H X <= 0.545"
    assert json.loads(run("batch", "m.toml", "-o", "out", "--json")[1])["claim"] == "0.535 <= dim_H X <= 0.545"


@pytest.mark.parametrize("name", ["a: proved", "a\nb.toml: proved\n", "a" + " " * 80 + "b", "a\x1b[2Kb"])
def test_a_file_name_forges_no_verdict(run, name):
    Path(name).write_text(TRUE.replace("1/2", "0.6"))
    assert run("check", name, "true.toml")[1].startswith(f"{name!r}: failed\n")


def test_an_end_is_shown_as_it_was_parsed():
    assert str(read_claim("> 0.99" + "0" * 5000 + "*0 + 5/6")) == "dim_H X > 5/6"


def test_no_claim_on_the_command_line_is_dropped(run):
    code, _, err = run("prove", "1,2", "--above", "0.9", "--above", "0.5")
    assert code == 2 and "--above is given twice" in err


def test_invisible_marks_leave_a_name():
    assert hdsym.System(alphabet=[1, 2], name="Mö\u00adbius\u200d\u202e") == hdsym.System(
        alphabet=[1, 2], name="Möbius"
    )
    assert hdsym.System(alphabet=[1, 2], name=" ") == hdsym.System(alphabet=[1, 2])


def test_an_unknown_flag_forges_no_line(run):
    assert run("check", "true.toml", "--x\nproved")[2].count("\n") == 1


@pytest.mark.parametrize(
    "text", ["alphabet = [1, 2_2]", "alphabet = [\n1,\n2_2\n]", "forbid = [[1_2, 1]]", "hecke = 2_2.5", "a = [1_0000]"]
)
def test_an_underscore_that_is_no_thousands_mark(text):
    with pytest.raises(InputError, match="blocks"):
        parse_table(text)


def test_underscores_elsewhere():
    text = 'a = [1_000, 0.53_12] # 2_2\nb = "2_2"\n1_2 = 3'
    assert parse_table(text) == {"a": [1000, "0.5312"], "b": "2_2", "1_2": 3}
    assert alphabet_text("1, 2_000") == "1, 2000"
    for text in ("1, 2_2", "1, 2_{2}"):
        with pytest.raises(InputError, match="blocks"):
            alphabet_text(text)


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("2n+1", '"1.. step 2" if n starts at 0, or "3.. step 2"'),
        ("{4k + 3}", '"3.. step 4" if n starts at 0, or "7.. step 4"'),
        ("1, 3n - 1", '"2.. step 3" for its positive values'),
        ("2*n", '"2.. step 2" for its positive values'),
    ],
)
def test_a_formula_in_n_gets_its_readings(text, readings):
    with pytest.raises(InputError, match=re.escape(readings)):
        alphabet_text(text)


def test_a_digit_named_twice_gets_a_remark(run):
    code, _, err = run("prove", "20", "2", "1", "2", "--digits", "2")
    assert (code, err) == (0, "hdsym: note: the digit 2 is named twice, and counts once\n")
    assert run("prove", "1,2,...,4", "--digits", "2")[2] == ""


@pytest.mark.parametrize(
    "words",
    [
        *("table true.toml -o t.pdf", "table true.toml -o t.XLSX", "explain true.toml -o e.pdf"),
        *("explain true.toml --standalone -o e.html", "prove 1,2 -o c.tex", "convert true.toml -o c.yaml"),
        *("bundle true.toml -o b.tar.gz", "audit 1,2 0.53 -o a.csv", "pressure 1,2 --at 1 -o p.png"),
        "spectrum 3.1 -o d.pdf",
    ],
)
def test_an_ending_that_promises_another_format(run, words):
    code, _, err = run(*words.split())
    assert code == 2 and "writes no" in err and not Path(words.split()[-1]).exists()


def test_format_overrides_the_ending(run):
    assert run("table", "true.toml", "--format", "csv", "-o", "t.xlsx")[0] == 0


def test_whole_numbers_of_numpy():
    options = {"digits": numpy.int64(5), "effort": numpy.int8(1), "jobs": numpy.int32(1), "degree": numpy.int8(9)}
    assert hdsym.prove([1, 2], **options).digits == "0.53128"
    for value in (True, 5.5, numpy.float64(5.5), "5"):
        with pytest.raises(InputError, match="whole number"):
            hdsym.prove([1, 2], digits=value)


def test_an_escape_does_not_lead_past_the_strict_reader(run):
    text = str(hdsym.Certificate.load("true.toml")).replace("hdsym-certificate", r"hdsym\u002dcertificate")
    Path("strings.json").write_text(text)
    Path("number.json").write_text(text.replace('"8"', "8"))
    assert [run("check", name)[0] for name in ("strings.json", "number.json")] == [0, 2]


def test_a_word_list_without_words(tmp_path):
    (path := tmp_path / "none.day").write_text("2\n1 2\n-1\n0\n6\n")
    assert hdsym.System.load(path) == hdsym.System(alphabet=[1, 2])
    path.write_text("2\n1 2\n-1\n1\n1 1\n6\n")
    with pytest.raises(InputError, match="longer than"):
        hdsym.System.load(path)


def test_no_possessive_quantifier_or_atomic_group():
    """Python 3.11.0 to 3.11.4 match them wrongly."""
    for path in Path(hdsym.__file__).parent.glob("*/**/*.py"):
        assert not re.search(r"[\])}](?:[*+?]|\{[0-9,]+\}\}?)\+|\(\?>", path.read_text(encoding="utf-8")), path
