"""The examples of docs/batches.md and docs/audits.md, taken from the pages and run."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from hdsym.applications.batch import pool
from hdsym.applications.batch.pool import answer
from hdsym.applications.batch.summary import COLUMNS
from hdsym.cli.main import main
from hdsym.inputs.claims import read_claim
from hdsym.inputs.manifests import GOALS

DOCS = Path(__file__).parents[2] / "docs"
BATCHES, AUDITS = ((DOCS / name).read_text(encoding="utf-8") for name in ("batches.md", "audits.md"))
MANIFESTS = dict(re.findall(r"```(?:toml|csv)\n# (\S+)\n(.*?)```", BATCHES + AUDITS, re.DOTALL))
SESSIONS = re.findall(r"```console\n(.*?)```", BATCHES + AUDITS, re.DOTALL)


@pytest.fixture
def manifests(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pool, "ask", lambda self, question, timeout: answer(question))
    for name, text in MANIFESTS.items():
        Path(name).write_text(text, encoding="utf-8")
    monkeypatch.setattr("hdsym.cli.flags.usable_cores", lambda: 1)  # Jobs in this process must not overlap.


@pytest.mark.parametrize("session", SESSIONS, ids=lambda session: session.partition("\n")[0])
def test_commands_print_what_the_page_says(session, manifests, capsys):
    for step in session.split("$ hdsym ")[1:]:
        command, _, printed = step.partition("\n")
        main(shlex.split(command))
        assert capsys.readouterr().out == printed


@pytest.mark.parametrize("name", [name for name in MANIFESTS if name not in "".join(SESSIONS)])
def test_the_other_manifests_are_proved(name, manifests):
    assert main(["batch", name, "-o", "out"]) == 0


def test_every_goal_and_column_is_described():
    assert [key for key in (*GOALS, *COLUMNS) if f"`{key}`" not in BATCHES] == []


def test_the_table_of_claims():
    rows = AUDITS.partition("| Written | Means |\n|---|---|\n")[2].partition("\n\n")[0].splitlines()
    assert rows
    for row in rows:
        *spellings, meaning = re.findall("`([^`]+)`", row)
        assert {str(read_claim(text)) for text in spellings} == {meaning}


def test_the_python_example():
    failed, attempted = doctest.testfile(str(DOCS / "audits.md"), module_relative=False, encoding="utf-8")
    assert (failed, attempted) == (0, 4)
