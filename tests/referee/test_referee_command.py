"""The referee as a command: its output, encodings, time limit, and damaged input."""

import copy
import json
import random
import subprocess
import sys
from fractions import Fraction

import pytest

from hdsym import processes
from hdsym.cli.main import main
from tests import builders
from tests.forgeries import line
from tests.guards.verdicts import is_stray
from tests.referee.names import referee

BY_VERDICT = {
    "proved": builders.thirds(),
    "failed": builders.with_t("0.7"),
    "error": builders.with_t("("),
    "undecided": builders.with_t("log(2)/log(3)"),
}


@pytest.fixture
def save(tmp_path):
    def save(certificate, name="certificate.json"):
        (tmp_path / name).write_bytes(builders.encoded(certificate))
        return str(tmp_path / name)

    return save


@pytest.mark.parametrize(
    ("verdicts", "code"),
    [
        ("proved proved", 0),
        ("undecided proved", 3),
        ("proved failed undecided", 1),
        ("failed error undecided proved", 2),
    ],
)
def test_the_worst_verdict_is_the_exit_code(verdicts, code, save, capsys):
    assert referee.main(["--json", *(save(BY_VERDICT[v], v) for v in verdicts.split())]) == code
    results = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [result["verdict"] for result in results] == verdicts.split()
    assert all(("lower" in result) == (result["verdict"] == "proved") for result in results)


def test_irrational_bounds_are_rounded_outward(save):
    result = referee.examine(
        save(builders.thirds(lower=builders.bound("sqrt(1/3)"), upper=builders.bound("sqrt(1/2)")))
    )
    assert 0 < Fraction(1, 3) - Fraction(result["lower"]) ** 2 < 1e-49
    assert 0 < Fraction(result["upper"]) ** 2 - Fraction(1, 2) < 1e-49


def test_the_theorem_names_the_set_and_not_its_label(save, capsys):
    assert referee.main([save(builders.digits("1..3", t="1/10", forbid=["3"], name="the golden set"))]) == 0
    said = capsys.readouterr().out
    assert "{1, 2, 3}, with the forbidden words (3)" in said and "1/10 < dim X" in said and "golden" not in said


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16-le", "utf-16-be"])
def test_encodings_and_windows_line_ends(encoding, save):
    text = json.dumps(builders.thirds(system={**builders.THIRDS, "name": "Möbius"}), indent=1, ensure_ascii=False)
    text = ("\ufeff" if "16" in encoding else "") + text.replace("\n", "\r\n")
    assert referee.main([save(text.encode(encoding))]) == 0


def test_unreadable_paths_are_errors(tmp_path):
    assert referee.main([str(tmp_path)]) == referee.main([str(tmp_path / "absent")]) == 2


def test_it_runs_as_a_module_with_a_time_limit(save):
    command = [sys.executable, "-m", "hdsym.referee", "--timeout", "600", save(builders.thirds())]
    done = subprocess.run(command, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"") and b"3/5 < dim X" in done.stdout


@pytest.mark.parametrize("command", [referee.main, lambda words: main(["referee", *words])])
def test_the_time_limit_gives_undecided(command, save, capsys):
    slow = builders.certificate({"alphabet": "primes"}, layout={"cutoff": "1000000"}, lower=builders.bound("0.6"))
    assert command(["--timeout", "0.3", save(slow)]) == 3
    assert "no answer in 0.3 seconds" in capsys.readouterr().out


def test_a_checker_that_dies_is_not_a_success(save, monkeypatch, capsys):
    def die(*_):
        raise processes.Died("gone")

    monkeypatch.setattr(processes, "within", die)
    assert main(["referee", "--timeout", "600", save(builders.thirds())]) == 3 and "died" in capsys.readouterr().out


@pytest.mark.parametrize("command", [referee.main, lambda files: main(["referee", *files])])
def test_an_interruption_keeps_the_finished_verdicts(command, save, monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(referee, "check_countable", interrupt)
    assert (
        command(
            [save(builders.thirds(), "a.json"), save(builders.certificate({"alphabet": "1"}, "countable"), "b.json")]
        )
        == 130
    )
    said = capsys.readouterr()
    assert "a.json: proved" in said.out and "b.json" not in said.out
    assert "interrupted" in said.err and "1 of 2 files" in said.err


def test_a_crash_is_undecided(save, monkeypatch):
    def crash(*_):
        raise MemoryError

    monkeypatch.setattr(referee, "check_operators", crash)
    assert referee.main([save(builders.thirds())]) == 3


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "inf"])
def test_a_senseless_time_limit_is_refused(seconds, save):
    with pytest.raises(SystemExit) as stop:
        referee.main([f"--timeout={seconds}", save(builders.thirds())])
    assert stop.value.code == 2


SCRAPS = [None, True, 1, [], {}, "", "0", "-1", "1 2", "@I", "x", "lower", "1..", "1e9", ["0", "1"], [["1"]], "\ud800"]


def places(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from places(value[key])


def damaged(rng):
    certificate = json.loads(json.dumps(rng.choice(list(line.VALID.values()))))
    holder, key = rng.choice(list(places(certificate)))
    old, choice = holder[key], rng.random()
    if choice < 0.1:
        del holder[key]
    elif choice < 0.5 or not isinstance(old, str):
        holder[key] = copy.deepcopy(rng.choice(SCRAPS))
    else:
        cut = rng.randint(0, len(old))
        holder[key] = old[:cut] + rng.choice(["", *"0129x()^*/+-., e", "pi", "log("]) + old[cut + rng.randint(0, 2) :]
    return certificate


def test_damaged_certificates_get_clean_verdicts(save, monkeypatch):
    monkeypatch.setattr(referee, "STEPS", 100)
    rng = random.Random(6)
    results = [referee.examine(save(damaged(rng))) for _ in range(400)]
    assert not [result for result in results if is_stray(result.get("reason", ""))]
    assert {result["verdict"] for result in results} >= {"proved", "failed", "error"}
