import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from fractions import Fraction
from pathlib import Path

import pytest

import hdsym
from hdsym.cli.commands import checking as check_command
from hdsym.cli.commands import proving as prove_command
from hdsym.cli.main import COMMANDS, main

E2 = Fraction("0.53128050627720514162446864736847")
TRUE = 'alphabet = [2, 4, 6, 8, 10]\n[lower]\nt = "1/2"\nf = "8 - 2x"\n'
FALSE = TRUE.replace("1/2", "0.6")
OWN_COMMANDS = ("prove", "check", "pressure", "convert", "referee", "bundle")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("true.toml").write_text(TRUE)
    Path("false.toml").write_text(FALSE)

    def run(*words):
        code = main(words)
        return code, *capsys.readouterr()

    return run


def test_prove_then_check_then_referee(run):
    code, out, err = run("prove", "1,2", "--digits", "25", "-o", "e2.json", "--json")
    answer = json.loads(out)
    assert (code, err, answer["verdict"]) == (0, "", "proved")
    assert Fraction(answer["lower"]) < E2 < Fraction(answer["upper"]) <= Fraction(answer["lower"]) + Fraction("1e-25")
    assert json.loads(run("check", "e2.json", "--json")[1]) == answer | {"file": "e2.json"}
    code, out, _ = run("referee", "e2.json", "--json")
    assert (code, json.loads(out)["verdict"]) == (0, "proved")


def test_a_false_claim_exits_1_with_the_proof_of_the_opposite(run):
    code, out, err = run("prove", "1,2", "--above", "0.54", "-o", "opposite.json")
    assert code == 1 and "is false" in out and "opposite" in err
    assert E2 < hdsym.check("opposite.json").upper <= Fraction("0.54")


def test_every_forbid_counts_and_digits_may_be_several_words(run):
    code, out, _ = run("prove", "1", "2", "--forbid", "121", "--forbid", "212", "--digits", "5", "--json")
    assert (code, json.loads(out)["lower"][:6]) == (0, "0.3640")


def test_an_audit_prints_a_long_list_whole_on_request(run):
    words = ["audit", ",".join(str(n * n + n % 3) for n in range(2, 700)), "< 0.9", "--digits", "1", "--jobs", "1"]
    assert "abridged" in run(*words)[1] and "abridged" not in run(*words, "--whole")[1]


def test_a_word_list_gives_the_default_accuracy(run):
    Path("list.data").write_text("1 2\n3\n1 2 1\n2 1 2\n")
    answer = json.loads(run("prove", "list.data", "--json")[1])
    assert Fraction("1e-6") < Fraction(answer["upper"]) - Fraction(answer["lower"]) <= Fraction("1e-3")


def test_negative_constants_are_values(run):
    Path("thirds.toml").write_text('interval = [-1, 1]\nmaps = ["(x - 2)/3", "(x + 2)/3"]')
    answer = json.loads(run("pressure", "thirds.toml", "--at", "-1/2", "--digits", "6", "--json")[1])
    assert Fraction(answer["lower"]) < Fraction("1.24245332489") < Fraction(answer["upper"])  # log 2 + (log 3)/2
    assert run("prove", "thirds.toml", "--digits", "3", "--domain", "-2/2", "1")[0] == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["prove"], "required: SYSTEM"),
        (["prov", "1,2"], "did you mean 'prove'"),
        (["prove", "1,2", "--digit", "5"], "unrecognized"),
        (["prove", "1,2", "--digits", "-5"], "'-5' is not a whole number"),
        (["prove", "1,2", "--digits", "5", "--above", "1/2"], "not allowed with"),
        (["prove", "1,2", "--above", "0,5"], "--above: in the formula '0,5'"),
        (["prove", "1,2", "--timeout", "nan"], "seconds"),
        (["prove", "1..5", "30"], "expected one system"),
        (["prove", "1,2,4,..."], "arithmetic progression"),
        (["prove", "e2.toml"], "e2.toml: no such file"),
        (["prove", "true.toml", "-o", "true.toml"], "overwrite the input"),
        (["check", "absent.json"], "absent.json: no such file"),
        (["check", "."], "is a directory"),
    ],
)
def test_errors_are_one_line_of_text_or_json(run, words, cause):
    code, out, err = run(*words)
    assert (code, out) == (2, "") and cause in err and err.count("\n") == 1
    code, out, err = run(*words, "--json")
    assert (code, err, json.loads(out)["verdict"]) == (2, "", "error") and cause in json.loads(out)["reason"]


@pytest.mark.parametrize("output", ["absent/e2.json", ".", "new/", "x" * 300])
def test_an_unwritable_output_is_found_before_the_work(run, monkeypatch, output):
    calls = []
    monkeypatch.setattr(prove_command, "prove", lambda *arguments, **keys: calls.append(keys))
    code, _, err = run("prove", "1,2", "-o", output)
    assert (code, calls) == (2, []) and "cannot write" in err


def test_several_files_rank_error_over_failed_over_undecided(run, monkeypatch):
    def check(path, **keys):
        return hdsym.Result(verdict="undecided", reason="no") if path == "hard" else hdsym.check(path, **keys)

    monkeypatch.setattr(check_command, "check", check)
    files = ["true.toml", "hard", "false.toml", "absent"]
    for count, code in enumerate([0, 3, 1, 2], 1):
        assert run("check", *files[:count])[0] == run("check", *files[:count][::-1])[0] == code
    lines = map(json.loads, run("check", *files, "--json")[1].splitlines())
    assert {line["file"]: line["verdict"] for line in lines} == dict(
        zip(files, ["proved", "undecided", "failed", "error"], strict=True)
    )


@pytest.mark.parametrize(
    ("accident", "code"), [(MemoryError(), 3), (KeyError("x"), 2), (RecursionError(), 2), (KeyboardInterrupt(), 130)]
)
def test_no_accident_reads_as_a_fact(run, monkeypatch, accident, code):
    def check(path, **keys):
        raise accident

    monkeypatch.setattr(check_command, "check", check)
    ended, out, err = run("check", "true.toml")
    assert ended == code and "Traceback" not in out + err


def test_a_file_name_cannot_forge_a_line(run):
    Path("a: proved\nb").write_text(FALSE)
    assert "a: proved" not in run("check", "a: proved\nb", "false.toml")[1].splitlines()


def test_convert_does_not_judge_and_goes_both_ways(run):
    assert run("convert", "false.toml", "-o", "false.json")[0] == 0
    assert run("check", "false.json")[0] == 1
    run("prove", "1,2", "--forbid", "111", "--digits", "8", "-o", "a.json")
    assert run("convert", "a.json", "-o", "a.toml")[0] == run("convert", "a.toml", "-o", "b.json")[0] == 0
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes()
    assert run("check", "a.toml")[0] == 0


def test_a_bundle_is_reproducible_and_checks_without_hdsym(run):
    run("prove", "1,2", "--digits", "8", "-o", "e2.json")
    assert run("bundle", "e2.json", "true.toml", "-o", "a.zip")[0] == 0
    os.utime("e2.json", (10**9, 10**9))
    assert run("bundle", "true.toml", "./e2.json", "-o", "b.zip")[0] == 0
    assert Path("a.zip").read_bytes() == Path("b.zip").read_bytes()
    with zipfile.ZipFile("a.zip") as archive:
        archive.extractall("unpacked")
        sums = dict(line.split("  ")[::-1] for line in archive.read("SHA256SUMS").decode().splitlines())
        assert sums == {name: hashlib.sha256(archive.read(name)).hexdigest() for name in archive.namelist()[:-1]}
    assert {"README.txt", "specification/certificate.md", "specification/limits.md"} <= set(sums)
    command = [sys.executable, "referee.py", "certificates/e2.json", "certificates/true.json"]
    assert subprocess.run(command, cwd="unpacked", capture_output=True).returncode == 0


def test_a_bundle_takes_only_proved_certificates_with_distinct_names(run):
    assert run("bundle", "true.toml", "false.toml", "-o", "a.zip")[0] == 1
    run("convert", "true.toml", "-o", "True.json")
    code, _, err = run("bundle", "true.toml", "True.json", "-o", "a.zip")
    assert code == 2 and "would both be" in err
    assert not Path("a.zip").exists()


def test_builds_differ_if_and_only_if_their_source_does(tmp_path, run):
    def version():
        command = [sys.executable, "-m", "hdsym", "--version"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    shutil.copytree(Path(hdsym.__file__).parent, tmp_path / "hdsym")
    file = tmp_path / "hdsym" / "checker" / "parallel.py"
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    assert version() == run("--version")[1]
    file.write_bytes(file.read_bytes().replace(b"jobs > 1", b"jobs > 2"))
    assert version() != run("--version")[1]


def test_help_and_version(run):
    code, out, _ = run("--help")
    assert code == 0 and all(f"\n  {name} " in out for name in COMMANDS)
    assert run()[0] == 2
    assert re.fullmatch(rf"hdsym {hdsym.__version__}\+[0-9a-f]{{12}}\n", run("--version")[1])
    for name in OWN_COMMANDS:
        code, out, _ = run(name, "--help")
        assert code == 0 and f"examples:\n  hdsym {name} " in out
