"""Every release must open the files in v1/, and take them to say what they said when they were frozen.

Never edit or regenerate those files. A new feature adds a file and its statement. If a statement is reworded, compare
the old and the new by eye before changing statements.json.
"""

import json
from pathlib import Path

import pytest

import hdsym
from hdsym.model.certificate import CLAIMS, VERSION
from tests.guards.verdicts import by_referee

FOLDER = Path(__file__).parent / "v1"
STATEMENTS = json.loads((FOLDER / "statements.json").read_text(encoding="utf-8"))


def named(*folders):
    return [name for name in STATEMENTS if name.startswith(folders)]


def parsed(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


def test_every_file_has_a_statement():
    assert {path.relative_to(FOLDER).as_posix() for path in FOLDER.glob("*/*")} == STATEMENTS.keys()


@pytest.mark.parametrize("name", named("certificates/", "hand-written/"))
def test_a_certificate_proves_its_statement(name):
    result = hdsym.check(FOLDER / name)
    assert (result.verdict, result.theorem) == ("proved", STATEMENTS[name])


@pytest.mark.parametrize("name", [name for name in named("certificates/") if parsed(name)["claim"] in CLAIMS])
def test_a_certificate_is_read_whole_and_convinces_the_referee(name):
    assert hdsym.Certificate.load(FOLDER / name)._data.to_json() == parsed(name) | {"version": VERSION}
    assert by_referee(FOLDER / name).verdict == "proved"


@pytest.mark.parametrize("name", named("systems/", "word-lists/"))
def test_a_system_file_describes_its_set(name):
    assert str(hdsym.System.load(FOLDER / name)) == STATEMENTS[name]
