"""The printed appendix alone, read back, is a certificate of the same theorem that both checkers prove."""

import json
from functools import cache
from pathlib import Path

import pytest

import hdsym
from hdsym.model.description import KINDS
from hdsym.model.ifs import LINE
from hdsym.model.kinds import kind_named
from tests.guards.verdicts import examined
from tests.report import samples
from tests.report.reading import READERS, certificate_of

FORMATS = Path(__file__).parent.parent / "formats"
ON_THE_LINE = [kind for kind in KINDS if kind_named(kind).SPACE == LINE]
PARTS = [{"on": [0, "1/3"], "map": "3*x"}, {"on": ["1/2", 1], "map": "4*x^2 - 2*x"}]
SYSTEMS = {
    "funnels": {"funnels": [2, 3, "sqrt(7)"]},
    "torus": {"torus": [4, 5, "pi/3"]},
    "parts": {"interval": [0, 1], "expanding": PARTS},
    "cusps": {"angle": "2*pi/3"},
}
FILES = {
    path.stem: path
    for path in sorted(FORMATS.glob("v*/certificates/*.json"))
    if not path.stem.startswith(("plane", "spectrum", "measure", "parameter"))
}


@cache
def certificate(name):
    if name in SYSTEMS:
        return hdsym.prove(SYSTEMS[name], digits=2, method="nodes").certificate
    return hdsym.Certificate.load(FILES[name]) if name in FILES else samples.certificate(name)


def read_back(name, format):
    text = json.dumps(certificate_of(READERS[format](hdsym.table(certificate(name), format))))
    result, original = hdsym.check(hdsym.Certificate(text)), hdsym.check(certificate(name))
    assert result.verdict == "proved", result.reason
    assert (result.lower, result.upper) == (original.lower, original.upper)
    assert result.theorem == original.theorem or name in ("funnels", "torus")  # Their entries are spelt anew.
    return text


def named(kind):
    return [name for name in FILES if certificate(name)._data.description.kind == kind]


@pytest.mark.parametrize("kind", ON_THE_LINE)
def test_both_checkers_prove_the_latex_of_every_kind(kind, tmp_path):
    assert named(kind), "a new kind needs a certificate in tests/formats, and its sentence in reading.py"
    for name in named(kind):
        (path := tmp_path / f"{name}.json").write_text(read_back(name, "latex"))
        assert examined(path)["verdict"] == "proved"


@pytest.mark.parametrize("format", ["markdown", "csv"])
@pytest.mark.parametrize("kind", ON_THE_LINE)
def test_so_is_every_other_format(kind, format):
    for name in named(kind):
        read_back(name, format)


@pytest.mark.parametrize(
    "format", ["latex", *(pytest.param(each, marks=pytest.mark.slow) for each in ("markdown", "csv"))]
)
@pytest.mark.parametrize("name", [*SYSTEMS, *(name for name in samples.NAMES if name not in FILES)])
def test_more_systems_and_layouts(name, format):
    read_back(name, format)
