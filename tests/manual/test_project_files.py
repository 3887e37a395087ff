"""The JSON Schemas, the citation, and the specification as a bundle carries it."""

import json
import re
import tomllib
import zipfile
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

import hdsym
from hdsym.cli.main import main
from hdsym.inputs.hand_written import FILE_KEYS
from hdsym.model.description import KINDS

ROOT = Path(__file__).parents[2]
FORMATS = ROOT / "tests" / "formats"


def loaded(path):
    return (tomllib.loads if path.suffix == ".toml" else json.loads)(path.read_text(encoding="utf-8"))


SYSTEM, CERTIFICATE = (
    Draft202012Validator(loaded(ROOT / "docs" / "schemas" / f"{name}.schema.json"))
    for name in ("system", "certificate")
)


def refused(validator, samples):
    assert samples
    validator.check_schema(validator.schema)
    return {name: error.message[:200] for name, sample in samples.items() for error in validator.iter_errors(sample)}


def test_the_schema_takes_every_sample_certificate():
    paths = [*FORMATS.glob("v*/certificates/*.json"), *ROOT.glob("tests/families/certificates/*.json")]
    paths += ROOT.glob("tests/plane/certificates/*.json")
    samples = {path: loaded(path) for path in paths}
    assert refused(CERTIFICATE, samples) == {}
    assert {key for sample in samples.values() for key in sample.get("system", ())} >= set(KINDS)
    assert "spectrum" in {sample["claim"] for sample in samples.values()}


def test_the_schema_takes_every_sample_system():
    paths = [path for folder in ("systems", "hand-written") for path in FORMATS.glob(f"v*/{folder}/*")]
    samples = {path: loaded(path) for path in paths if path.suffix in (".toml", ".json")}
    for name in ("systems", "plane", "gallery", "tutorial", "author", "hand-proofs"):
        blocks = re.findall(r"(?s)```toml\n(.*?)```", (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8"))
        samples |= {block: keys for block in blocks if "for" not in (keys := tomllib.loads(block))}
    converted = {name: samples.pop(name) for name in list(samples) if "format" in samples[name]}
    assert refused(SYSTEM, samples) == refused(CERTIFICATE, converted) == {}


def test_the_schema_has_the_keys_that_hdsym_reads():
    only_in_certificates = {"gaussian", "moebius", "reflections", "schottky"}
    assert set(SYSTEM.schema["properties"]) == set(FILE_KEYS) - only_in_certificates


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"alphabet": [1, 2], "forbidd": ["11"]},
        {"alphabet": [1, 2], "hecke": 3},
        {"alphabet": [0, 2]},
        {"maps": ["x/3"]},
        {"interval": [0, 1, 2], "maps": ["x/3"]},
        {"generators": [[[1, 2, 3], [4, 5, 6]]]},
        {"hecke": 3, "forbid": ["11"]},
    ],
    ids=str,
)
def test_the_schema_and_hdsym_refuse_a_bad_system(keys):
    assert not SYSTEM.is_valid(keys)
    with pytest.raises(hdsym.InputError):
        hdsym.System(**keys)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"2",', '"4",'),
        ('"8"', "8"),
        ('"8"', '"sqrt(2)"'),
        ('"lower"', '"below"'),
        ('"dimension"', '"pressure"'),
        ('"dimension"', '"countable"'),
        ('"2, 4, 6, 8, 10"', '"even"'),
        ('["@I"]', "[]"),
    ],
)
def test_the_schema_and_hdsym_refuse_a_bad_certificate(old, new):
    text = re.search("(?s)```json\n(.*?)```", (ROOT / "docs" / "certificate.md").read_text(encoding="utf-8"))[1]
    assert CERTIFICATE.is_valid(json.loads(text))
    assert not CERTIFICATE.is_valid(json.loads(text.replace(old, new)))
    with pytest.raises(hdsym.InputError):
        hdsym.Certificate(text.replace(old, new))


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == hdsym.__version__


def test_the_pages_of_the_specification_link_only_to_one_another():
    pages = [ROOT / "docs" / "limits.md", *ROOT.glob("docs/*certificate.md")]
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    assert set(re.findall(r"\]\(([^)#]+\.md)", text)) == {page.name for page in pages}


@pytest.mark.parametrize("sample", ["blocks", "plane-gaussian-forbid"])
def test_the_specification_in_a_bundle_is_closed_under_its_links(sample, tmp_path):
    certificate = FORMATS / "v2" / "certificates" / f"{sample}.json"
    assert main(["bundle", str(certificate), "-o", str(tmp_path / "all.zip"), "--jobs", "1"]) == 0
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        pages = {Path(name).name: archive.read(name).decode() for name in archive.namelist() if name.endswith(".md")}
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`|\$[^$]*\$", "", "".join(pages.values()).replace("$$", "$"))
    assert set(re.findall(r"\]\(([^)#]+)", prose)) <= set(pages)
    assert set(pages) == {"certificate.md", "limits.md"} | (set() if sample == "blocks" else {"plane-certificate.md"})
    in_the_wheel = loaded(ROOT / "pyproject.toml")["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    assert {f"docs/{name}" for name in pages} <= set(in_the_wheel)
