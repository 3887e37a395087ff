"""Batches on this machine: their results, and what happens when things go wrong."""

import csv
import json
import os
import random
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing
from fractions import Fraction
from pathlib import Path

import pytest

import hdsym
from hdsym.applications.batch import pool
from hdsym.applications.batch.folder import JOURNAL, Folder
from hdsym.cli.main import main
from hdsym.inputs.manifests import Question
from hdsym.model.errors import Failed
from hdsym.processes import Worker

QUICK = Question("digits", hdsym.System(alphabet=[1, 2])._description, {"digits": 5})
ENDLESS = QUICK._replace(options={"digits": 20000})
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and file locks")


class Batch:
    """A manifest and its folder."""

    def __init__(self, root):
        self.manifest, self.folder = root / "manifest.toml", root / "out"
        self.words = ["batch", str(self.manifest), "-o", str(self.folder)]

    def run(self, text, *flags):
        self.manifest.write_text(text, encoding="utf-8")
        return main([*self.words, *(flags or ("--jobs", "1"))])

    def rows(self):
        with open(self.folder / "summary.csv", encoding="utf-8", newline="") as file:
            return {row["name"]: row for row in csv.DictReader(file)}

    def contents(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.name != JOURNAL}


@pytest.fixture
def batch(tmp_path):
    return Batch(tmp_path)


@pytest.fixture
def asked(monkeypatch):
    """Answers in this process, which is quicker, and lists the alphabets that were asked about."""
    alphabets = []

    def ask(worker, question, timeout):
        alphabets.append(str(question.system.digits))
        return pool.answer(question)

    monkeypatch.setattr(pool, "ask", ask)
    return alphabets


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


MIXED = """
digits = 8
job = [
  "1,2",
  { name = "overlap", interval = [0, 1], maps = ["x/2", "x/2 + 1/4", "x/2 + 1/2"] },
  { name = "late", alphabet = "1,2", digits = 20000, timeout = 0.2 },
  { name = "false", alphabet = "1..4", above = "5/6" },
  { name = "simple", alphabet = "1..5", above = "5/6", elementary = true, folder = "by/hand" },
  { name = "table", alphabet = "1..5", claim = "0.836829443680 ± 1e-12" },
  { name = "pressure", alphabet = "1,2", pressure = 1 },
]
"""


def test_every_ending_is_recorded_and_the_rest_go_on(batch, capsys):
    assert batch.run(MIXED, "--jobs", "2") == 2
    assert "7 jobs: 3 proved, 2 failed, 1 error, 1 undecided." in capsys.readouterr().out
    rows = batch.rows()
    assert {name: row["verdict"] for name, row in rows.items()} == {
        "1,2": "proved",
        "overlap": "error",
        "late": "undecided",
        "false": "failed",
        "by/hand/simple": "proved",
        "table": "failed",
        "pressure": "proved",
    }
    assert "0.2 seconds" in rows["late"]["reason"]
    assert (rows["table"]["right_digits"], rows["table"]["corrected"]) == ("11", "0.836829443681 ± 1e-12")
    assert rows["pressure"]["upper"].startswith("-0.")
    assert [name for name, row in rows.items() if not row["certificate"]] == ["overlap", "late"]
    for row in (row for row in rows.values() if row["certificate"]):
        checked = hdsym.check(batch.folder / row["certificate"]).to_json()
        assert [checked[key] or "" for key in ("verdict", "lower", "upper")] == ["proved", row["lower"], row["upper"]]
    assert (batch.folder / "1,2.json").read_text() == str(hdsym.prove([1, 2], digits=8).certificate)


def test_json_lines(batch, asked, capsys):
    assert batch.run('job = ["1,2", { alphabet = "1,3", above = 0.5 }]', "--json", "--jobs", "1") == 1
    lines = list(map(json.loads, capsys.readouterr().out.splitlines()))
    assert [(line["name"], line["verdict"], line["certificate"]) for line in lines] == [
        ("1,2", "proved", "1,2.json"),
        ("1,3 above 0.5", "failed", "1,3-above-0.5.json"),
    ]


def test_a_faulty_manifest_starts_nothing(batch, capsys):
    assert batch.run('job = ["1,2", "1,,x"]') == 2
    assert "manifest.toml: job 2: " in capsys.readouterr().err
    assert not batch.folder.exists()


def test_only_what_changed_or_was_damaged_is_redone(batch, asked):
    text = 'digits = 6\njob = ["1,2", "1,3", "1,4", "1,5", { alphabet = "1,6", digits = 7 }, "1,7"]'
    assert batch.run(text) == 0
    first = batch.contents()
    asked.clear()
    assert (batch.run(text), asked) == (0, [])

    (batch.folder / "1,2.json").unlink()
    (batch.folder / "1,3.json").write_bytes(first["1,3.json"].replace(b"0.45", b"0.46"))
    (batch.folder / ".hdsym-0123456789abcdef.tmp").write_text("half a certificate")
    journal = (batch.folder / JOURNAL).read_bytes()
    (batch.folder / JOURNAL).write_bytes(journal.replace(b'"0.411', b'"0.911')[:-9])  # {1, 4}, and the last line.
    assert (batch.run(text), asked) == (0, ["1, 2", "1, 3", "1, 4", "1, 7"])
    assert batch.contents() == first

    asked.clear()
    assert batch.run(text.replace("digits = 7", 'digits = 9, note = "finer"').replace('"1,5"', '"2,3", "1,5"')) == 0
    assert asked == ["2, 3", "1, 6"]


def test_another_version_redoes_everything(batch, asked, monkeypatch):
    batch.run('alphabet = "1,2"')
    monkeypatch.setattr("hdsym.applications.batch.folder.build", lambda: "0")
    batch.run('alphabet = "1,2"')
    assert len(asked) == 2


def test_a_changed_system_file_is_noticed(batch, asked):
    for digits in ("1,2", "1,3"):
        batch.manifest.with_name("mine.toml").write_text(f'alphabet = "{digits}"')
        batch.run('job = ["mine.toml"]')
    assert asked == ["1, 2", "1, 3"]


def test_the_certificate_of_an_earlier_question_does_not_stay(batch, asked):
    batch.run('name = "a"\nalphabet = "1,2"')
    assert batch.run('name = "a"\ninterval = [0, 1]\nmaps = ["2*x"]') == 2
    assert list(batch.contents()) == ["summary.csv"]


@pytest.mark.parametrize(
    ("accident", "flags", "runs"),
    [
        ("crash", ["--timeout", "5"], 2),
        ("timeout", ["--timeout", "5"], 1),
        ("timeout", ["--timeout", "6"], 2),
        ("timeout", ["--jobs", "1"], 2),
        (None, ["--timeout", "6"], 1),
    ],
)
def test_a_job_is_tried_again_only_if_that_may_help(batch, monkeypatch, accident, flags, runs):
    calls = []
    monkeypatch.setattr(pool, "ask", lambda *_: calls.append(1) or pool.refusal("undecided", "no", accident))
    assert [batch.run('alphabet = "1,2"', *these) for these in (["--timeout", "5"], flags)] == [3, 3]
    assert len(calls) == runs


@pytest.mark.parametrize(
    ("error", "verdict"), [(Failed("no"), "undecided"), (MemoryError(), "undecided"), (KeyError(1), "error")]
)
def test_no_accident_states_a_fact(monkeypatch, error, verdict):
    def fail(system, **options):
        raise error

    monkeypatch.setitem(pool.ANSWERS, "digits", fail)
    assert pool.answer(QUICK).fields["verdict"] == verdict


def test_users_text_stays_text(batch, asked):
    names = ["=1+1", "+1", "-1", "@SUM(A1)", '../../a "b", c', "'quoted"]
    batch.run(json.dumps({"alphabet": "1,2", "digits": 2, "job": [{"name": n, "note": f"\t{n}\n"} for n in names]}))
    shown = ["'=1+1", "'+1", "'-1", "'@SUM(A1)", '../../a "b", c', "''quoted"]
    assert [(name, row["note"]) for name, row in batch.rows().items()] == list(zip(shown, shown, strict=True))
    assert len(batch.contents()) == len(names) + 1
    assert sorted(batch.folder.parent.iterdir()) == [batch.manifest, batch.folder]


@posix_only
def test_a_link_does_not_lead_out_of_the_folder(batch, asked, tmp_path, capsys):
    batch.folder.mkdir()
    (batch.folder / "1,2.json").symlink_to(tmp_path / "precious")
    assert batch.run('alphabet = "1,2"') == 2
    assert "leads out of the folder" in capsys.readouterr().err
    assert not (tmp_path / "precious").exists()


def test_inputs_are_not_overwritten(batch, asked, capsys):
    batch.folder.mkdir()
    (batch.folder / "mine.json").write_text('{"alphabet": [1, 2]}')
    assert batch.run('job = ["out/mine.json"]') == 2
    assert "would overwrite its input" in capsys.readouterr().err


def test_the_output_must_be_a_folder(batch, capsys):
    batch.folder.write_text("a file")
    assert batch.run('alphabet = "1,2"') == 2
    assert "it is not a folder" in capsys.readouterr().err


@posix_only
def test_two_batches_do_not_share_a_folder(batch, asked, capsys):
    with closing(Folder(str(batch.folder), [], [])):
        assert batch.run('alphabet = "1,2"') == 2
    assert "another batch" in capsys.readouterr().err
    assert batch.run('alphabet = "1,2"') == 0


def test_a_crash_costs_one_job():
    with closing(Worker()) as worker:
        first = pool.ask(worker, QUICK, None)
        threading.Timer(0.1, worker._child.kill).start()
        crashed = pool.ask(worker, ENDLESS, None)
        assert (crashed.fields["verdict"], crashed.accident) == ("undecided", "crash")
        assert pool.ask(worker, QUICK, None) == first
        worker._child.kill()  # Between jobs, it costs none.
        worker._child.wait()
        assert pool.ask(worker, QUICK, None) == first


@posix_only
def test_ctrl_c_says_what_is_saved_and_how_to_go_on(batch):
    batch.manifest.write_text('job = ["1,2", { alphabet = "1..5", digits = 20000 }]')
    command = [sys.executable, "-m", "hdsym", *batch.words, "--jobs", "1", "--verbose"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert any("job '1,2': proved" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        last = process.stderr.read().splitlines()[-1]  # The pipe ends only when the worker does.
    assert process.returncode == 130
    assert last.startswith("hdsym: interrupted. 1 of 2 jobs are saved in ") and "same command again" in last


def test_file_names_keep_letters(batch, asked):
    names = ["Möbius 1", "Mo\u0308bius 1", "Марков", "ö" * 200]
    batch.run(json.dumps({"alphabet": "1,2", "digits": 2, "folder": "Gauß", "job": [{"name": n} for n in names]}))
    files = [row["certificate"] for row in batch.rows().values()]
    assert (files[0], files[2]) == ("Gauß/Möbius-1.json", "Gauß/Марков.json")
    assert len(set(files)) == 4 and all((batch.folder / file).is_file() for file in files)


def test_a_fault_in_the_pool_is_raised_and_not_waited_for(monkeypatch, batch, capsys):
    monkeypatch.setattr(pool, "ask", lambda *_: [][0])
    assert batch.run('alphabet = "1,2"') == 2
    assert "IndexError" in capsys.readouterr().err


@posix_only
def test_a_killed_batch_resumes(batch, tmp_path, request):
    text = 'subsets = "1..6"\ndigits = 10'
    batch.manifest.write_text(text)
    journal = batch.folder / JOURNAL
    with subprocess.Popen([sys.executable, "-m", "hdsym", *batch.words, "--jobs", "2"]) as process:
        try:
            wait_for(lambda: journal.exists() and journal.read_bytes().count(b"\n") > 12)
        finally:
            process.kill()
    assert process.returncode == -signal.SIGKILL
    done = len(re.findall(rb"\]$", journal.read_bytes(), re.MULTILINE))
    assert 12 <= done < 63
    assert not (batch.folder / "summary.csv").exists()

    asked = request.getfixturevalue("asked")
    assert batch.run(text) == 0
    assert len(asked) == 63 - done
    (tmp_path / "fresh").mkdir()
    fresh = Batch(tmp_path / "fresh")
    assert fresh.run(text) == 0
    assert batch.contents() == fresh.contents()


@pytest.mark.skipif("HDSYM_OUTSIDE_DATA" not in os.environ, reason="HDSYM_OUTSIDE_DATA is not set")
def test_alphabets_inside_ten_agree_with_a_published_sweep(batch):
    table = Path(os.environ["HDSYM_OUTSIDE_DATA"], "spectrum_n10.csv").read_text()
    published = dict(re.findall(r"\{(.*)\},[0-9]+,[0-9]+,(.*)", table))
    assert len(published) == 1023
    sample = random.Random(10).sample(sorted(published), 60)
    jobs = [{"name": digits, "alphabet": digits} for digits in sample]
    assert batch.run(json.dumps({"digits": 15, "job": jobs}), "--jobs", "2") == 0
    rows = batch.rows()
    for digits in sample:
        for side in ("lower", "upper"):
            assert abs(Fraction(rows[digits][side]) - Fraction(published[digits])) <= Fraction("3e-15"), digits
