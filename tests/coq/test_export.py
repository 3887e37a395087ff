"""What `export --to coq` writes and refuses. These tests do not need Coq."""

import itertools
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

import hdsym
from hdsym.checker.proof import Proof
from hdsym.cli.main import main
from hdsym.exporters.coq import running
from hdsym.exporters.coq.running import library_order, library_sources
from hdsym.exporters.coq.terms import comment, data, real
from hdsym.model.errors import NotProved
from hdsym.model.grammar import parse_formula
from hdsym.model.shift import strong_components
from tests.coq.cases import COVERED, THIRDS, UNIT, certificate, edges, exported
from tests.coq.unchecked import FINITE, FORGED

ROOT = Path(__file__).parents[2]


def code_of(file):
    return " ".join(re.sub(r"\(\*.*?\*\)", "", file.read_text(encoding="utf-8"), flags=re.DOTALL).split())


def saved(name, folder):
    (path := folder / "proof.json").write_text(str(certificate(name)))
    return str(path)


@pytest.mark.parametrize("name", COVERED)
def test_each_covered_kind_gets_a_whole_project(name, tmp_path):
    written = {str(path.relative_to(tmp_path).as_posix()) for path in hdsym.export(certificate(name), "coq", tmp_path)}
    assert written >= {"Makefile", "Main.v", "Data.v", *(f"library/{module}.v" for module in library_sources())}
    assert code_of(tmp_path / "Main.v").endswith("Qed. Print Assumptions dimension_of_X.")


@pytest.mark.parametrize(
    ("name", "subject", "claim"),
    [
        ("two digits", "continued_fractions [1; 2]%Z []%Z", "0.5312805062 < d < 0.5312805063"),
        ("forbidden words", "continued_fractions [1; 2]%Z [[1; 2; 1]; [2; 1; 2]]%Z", "0.3640 < d < 0.3641"),
        ("blocks that are no code", "continued_fractions_of_blocks [[1]; [1; 2]; [2]]%Z []%Z", "0.531 < d < 0.532"),
        ("irrational bound", "continued_fractions [1; 2; 3; 4]%Z []%Z", "(sqrt 19 - 2) / 3 < d"),
        (
            "overlapping images",
            "limit_set [(0, 1)] [ Branch 1 0 0 (fun x => x / 2); Branch 2 0 0 (fun x => x / 2 + 1 / 4); "
            "Branch 3 0 0 (fun x => x / 2 + 1 / 2) ] []%Z",
            "d < 1.7",
        ),
    ],
)
def test_the_theorem_has_the_set_and_the_bounds_of_the_certificate(name, subject, claim, tmp_path):
    code = code_of(exported(name, tmp_path) / "Main.v")
    assert f"Prop := {subject}. Theorem dimension_of_X : exists d, has_dimension X d /\\ {claim}. Proof." in code


def test_the_manual_quotes_the_theorem(tmp_path):
    [quoted] = re.findall(r"```coq\n(.*?)```", (ROOT / "docs" / "export.md").read_text(encoding="utf-8"), re.DOTALL)
    assert quoted in (exported("two digits", tmp_path) / "Main.v").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("case", "remark"),
    [
        ("reflection group", "codes the group"),
        ("equal maps written differently", "T2 as T1"),
        ("countable", "only that the dimension is 0"),
    ],
)
def test_a_theorem_says_how_it_differs_from_the_certificate(case, remark, tmp_path):
    for name in ("Main.v", "README.txt"):
        assert remark in " ".join((exported(case, tmp_path) / name).read_text("utf-8").split())


@pytest.mark.parametrize(
    ("text", "written", "as_data"),
    [
        ("x - (1 - x)", "x - (1 - x)", "(X - (Int 1 - X))"),
        ("x/(2*x)", "x / (2 * x)", "(X / (Int 2 * X))"),
        ("x/(2/3)", "x / (2 / 3)", "(X / (Int 2 / Int 3))"),
        ("-x^2", "- x ^ 2", "(- X ^ 2)"),
        ("(-x)^2", "(- x) ^ 2", "((- X) ^ 2)"),
        ("x*(-2)", "x * (-2)", "(X * Int (-2))"),
        ("x/x^(-3)", "x / (1 / x ^ 3)", "(X / (Int 1 / X ^ 3))"),
        ("log(x)^pi", "Rpower (ln x) PI", "(Power (Call Ln X) Pi)"),
        ("sqrt(x) + 0.35", "sqrt x + 0.35", "(Call Sqrt X + Rat 0.35)"),
    ],
)
def test_formulas_keep_their_meaning(text, written, as_data):
    assert (real(parse_formula(text)), data(parse_formula(text))) == (written, as_data)


def test_names_do_not_reach_the_project(tmp_path):
    name = '*) Axiom smuggled : False. (* "'
    rows = edges((name, name, "x/3"), (name, name, "(x + 2)/3"))
    result = hdsym.prove(hdsym.System(name=name, intervals={name: UNIT}, edges=rows), digits=3)
    for path in hdsym.export(result.certificate, "coq", tmp_path / "smuggled"):
        assert "smuggled" not in path.read_text(encoding="utf-8")


def test_components_come_in_the_order_that_an_upper_bound_follows():
    assert list(map(sorted, strong_components([[0], [3], [1, 0], [1, 0]]))) == [[2], [1, 3], [0]]


def test_a_comment_cannot_be_left():
    assert not re.search(r'\(\*|\*\)|"', comment('a *) b (* c " (*) **)').removeprefix("(**").removesuffix("*)"))


def test_the_library_assumes_nothing_and_its_definitions_are_short():
    sources = library_sources()
    assert sorted(library_order(sources)) == sorted(sources)
    for text in sources.values():
        assert not re.search(r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset|native_compute)\b", text)
    assert len(sources["Definitions"].splitlines()) <= 66
    assert "Hdsym" not in sources["Definitions"]


def proved(question, **keys):
    return lambda: hdsym.prove(hdsym.System(**keys), **question).certificate


ROUGH = {"digits": 2}
REFUSED = {
    "alphabet is infinite": lambda: ROOT / "certs" / "elementary" / "2-mod-2.json",
    "infinitely many branches": proved(ROUGH, hecke=3),
    "Markov spectrum": lambda: ROOT / "certs" / "spectrum" / "at-3.1.json",
    "about the pressure": lambda: hdsym.pressure(hdsym.System(**THIRDS), "1/2", digits=2).certificate,
    "expanding map": proved(ROUGH, interval=UNIT, expanding="5*x*(1 - x)"),
    "in the plane": proved(ROUGH, alphabet=["2", "2+i"]),
    "not analytic": proved(ROUGH, interval=UNIT, maps=["(x + x^(7/2)/2)/4", "x/4 + 5/8"]),
    "power of 0": proved({"above": "0.2"}, interval=UNIT, maps=["x/4 + x^(3/2)/8 + 1/8", "x/4 + 5/8"]),
    "computes exactly only": proved(ROUGH, interval=["sqrt(2)", "pi"], maps=["(x + 2*sqrt(2))/3", "(x + 2*pi)/3"]),
    "number of digits": proved({"digits": 130}, alphabet=[1, 2]),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_what_is_not_covered_is_refused_with_the_reason(reason, tmp_path, capsys):
    source = REFUSED[reason]()
    if not isinstance(source, Path):
        (tmp_path / "proof.json").write_text(str(source))
        source = tmp_path / "proof.json"
    assert main(["export", str(source), "--to", "coq", "-o", str(tmp_path / "out"), "--jobs", "1"]) == 2
    assert reason in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", [name for name in FINITE if name != "between-grid-points"])  # Its search is long.
def test_the_search_finds_nothing_for_a_forgery_that_passes_the_checker(name, tmp_path, monkeypatch):
    monkeypatch.setattr("hdsym.api.verifying.verify", lambda *_: Proof("", None, None, {}))
    with pytest.raises(NotProved):
        hdsym.export(FORGED / f"{name}.toml", "coq", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_only_an_earlier_export_is_written_over(tmp_path):
    exported("middle third", exported("two digits", tmp_path / "ours"))
    assert "limit_set" in code_of(tmp_path / "ours" / "Main.v")
    (tmp_path / "Makefile").write_text("paper.pdf:")
    with pytest.raises(hdsym.InputError, match="no part of an earlier export"):
        exported("two digits", tmp_path)
    assert (tmp_path / "Makefile").read_text() == "paper.pdf:"


@pytest.mark.parametrize("before", ["nothing", "an empty folder", "an export"])
@pytest.mark.parametrize("written", [0, 1, 3, 25])
def test_an_interrupted_export_claims_nothing_and_blocks_nothing(before, written, tmp_path, monkeypatch):
    folder, count = tmp_path / "out", itertools.count()
    if before == "an export":
        exported("middle third", folder)
    elif before == "an empty folder":
        folder.mkdir()

    def write(path, text):
        if next(count) == written:
            raise KeyboardInterrupt
        path.write_text(text, encoding="utf-8")

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("hdsym.exporters.targets.write_atomically", write)
        exported("middle third", folder)
    assert not (folder / "Main.v").exists() and (before != "nothing" or not any(tmp_path.iterdir()))
    assert (exported("middle third", folder) / "Main.v").exists()


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_rocq_without_coqc_is_used(tmp_path, monkeypatch):
    make, folder = shutil.which("make"), exported("middle third", tmp_path / "out")
    (tmp_path / "rocq").write_text('#!/bin/sh\necho "asked: $*"\n')
    (tmp_path / "rocq").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert running._coqc(["Main.v"], folder) == "asked: compile Main.v\n"
    done = subprocess.run([make], cwd=folder, capture_output=True, text=True, check=True)
    assert "asked: compile -Q library Hdsym Main.v" in done.stdout


def test_the_integer_axioms_of_rocq_9_are_standard(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "compile_project", lambda *_: "Axioms:\nUint63Axioms.add_spec :\n  P\n")
    assert running.check_project(tmp_path, print) == {"Uint63Axioms.add_spec"}


def test_check_says_how_to_install_coq(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    arguments = ["export", saved("middle third", tmp_path), "--to", "coq", "-o", str(tmp_path / "out"), "--jobs", "1"]
    assert main([*arguments, "--check"]) == 2
    assert "apt-get install make coq libcoq-coquelicot libcoq-interval" in capsys.readouterr().err
    assert (tmp_path / "out" / "Main.v").is_file()
    assert main(arguments) == 0


@pytest.mark.parametrize(
    ("output", "reason"),
    [("Axioms:\nClassical_Prop.classic : P\nData.wish :\n  False\n", "need: Data.wish$"), ("", "did not list")],
)
def test_check_accepts_only_the_standard_axioms(output, reason, tmp_path, monkeypatch):
    monkeypatch.setattr(running, "compile_project", lambda *_: output)
    with pytest.raises(running.Rejected, match=reason):
        running.check_project(tmp_path, print)


def test_a_bundle_has_the_project_on_request(tmp_path, capsys):
    files = [saved("middle third", tmp_path), str(REFUSED["alphabet is infinite"]())]
    for flags in ([], ["--coq"]):
        assert main(["bundle", *files, "-o", str(tmp_path / "all.zip"), "--jobs", "1", *flags]) == 0
        with zipfile.ZipFile(tmp_path / "all.zip") as archive:
            assert ("coq/proof/Main.v" in archive.namelist()) == bool(flags)
            assert ("coq/proof/library/Lower.v" in archive.read("SHA256SUMS").decode()) == bool(flags)
            assert ("It has no Coq project" in archive.read("README.txt").decode()) == bool(flags)
    assert "2-mod-2.json gets no Coq project" in capsys.readouterr().err
