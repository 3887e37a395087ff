"""Every release must open the files in v2/ and v3/. Never edit or regenerate them; a new feature adds a file."""

import json
import re
from pathlib import Path

import pytest

import hdsym
from hdsym.cli.main import main
from hdsym.model.certificate import CLAIMS
from hdsym.model.description import KINDS
from hdsym.model.kinds import kind_named

FOLDER = Path(__file__).parent
CERTIFICATES = sorted(FOLDER.glob("v[23]/certificates/*.json"))


def parsed(path):
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: path.name)
def test_a_certificate_is_read_whole_and_convinces_both_checkers(path):
    assert json.loads(hdsym.Certificate.load(path)._content.to_text()) == parsed(path)
    assert hdsym.check(path)
    assert main(["referee", str(path)]) == 0


@pytest.mark.parametrize("path", sorted(FOLDER.glob("v[23]/systems/*")), ids=lambda path: path.name)
def test_a_system_file_opens(path):
    assert re.match(r"(\w+: )?the ", str(hdsym.System.load(path)))


def test_the_samples_of_all_versions_use_every_claim_and_key():
    samples = list(map(parsed, FOLDER.glob("v*/certificates/*.json")))
    kinds = list(map(kind_named, KINDS))

    def used(part):
        return {key for sample in samples for key in sample.get(part, ())}

    assert {sample["claim"] for sample in samples} == {*CLAIMS, "measure", "spectrum"}
    assert used("system") == {"name", "parameter", *(key for kind in kinds for key in kind.KEYS)}
    assert used("layout") == {key for kind in kinds for key in kind.LAYOUT_KEYS}
    systems = (hdsym.System.load(path)._description for path in FOLDER.glob("v*/systems/*"))
    assert {getattr(each, "instance", each).kind for each in systems} == set(KINDS)
