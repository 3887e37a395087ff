import json
import os
import stat
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from hdsym import InputError
from hdsym.inputs.files import decode, require_writable, write_atomically
from hdsym.inputs.sources import read_system
from hdsym.inputs.systems import describe
from tests.inputs.reading import parse_system

CLEAN = {"interval": ["0", "1"], "maps": ["x/3", "0.1*x + 0.9"], "forbid": ["1 1"]}
TOML = '# Möbius\ninterval = [0, 1]\nmaps = ["x/3", "0.1*x + 0.9"]\nforbid = ["11"]\n'
DATA = "1 2 5 6\n4\n1 5\n5 1\n2 6 6\n1 5\n"
DAY = "4\n1 2 5 6\n2\n4\n2 1 3\n2 3 1\n3 2 4 4\n2 1 3\n4\n"
LISTED = {"alphabet": "1, 2, 5, 6", "forbid": ["1 5", "5 1", "2 6 6"]}


@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["bare", "marked"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"], ids=ascii)
def test_every_way_of_saving_gives_one_system(tmp_path, mark, encoding, line_end):
    files = {"a.toml": (TOML, CLEAN), "a.json": (json.dumps(CLEAN, indent=1), CLEAN)}
    for name, (text, system) in (files | {"a.DATA": (DATA, LISTED), "a.day.txt": (DAY, LISTED)}).items():
        (tmp_path / name).write_bytes((mark + text.replace("\n", line_end)).encode(encoding))
        assert read_system(tmp_path / name).to_json() == system


def test_a_code_page_is_let_through_only_in_comments():
    assert parse_system(decode(TOML.encode("cp1252"))).to_json() == CLEAN
    with pytest.raises(InputError, match="line 2 has the byte 0xB2"):
        decode('interval = [0, 1]\nmaps = ["x²/3"]'.encode("cp1252"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"PK\x03\x04", "zip"),
        (b"{\\rtf1", "rich text"),
        (b"\xff\xfea", "damaged"),
        (b"a = 1\0\n", "zero"),
    ],
)
def test_what_is_not_text_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data)


@pytest.mark.parametrize(
    "text",
    [
        'Interval = "[0, 1]"\nMAPS = "x/3, 0.1x + 0.9"\nForbid = "11"',
        "interval\u00a0=\u00a0[0, 1]\nmaps = [“x/3”, ‘0.1x + 0.9’]\nforbid = [11]",
        'interval = [0, 1]\nmaps = ["\\frac{x}{3}", "0.1\\times x + 0.9"]\nforbid = [[1, 1]]',
        f"```toml\n{TOML}```\n",
        '{"Interval": [0, 1], "maps": ["\\frac{x}{3}", "0.1x + 0.9"], "forbid": [[1, 1]]}',
    ],
)
def test_typed_and_pasted_files(text):
    system = parse_system(text).to_json()
    assert [formula.replace(" ", "") for formula in system.pop("maps")] == ["x/3", "0.1*x+0.9"]
    assert system == {"interval": ["0", "1"], "forbid": ["1 1"]}


def test_latex_in_double_quotes():
    assert parse_system(r'alphabet = "\{1,2,\ldots,8\}"').to_json() == {"alphabet": "1..8"}
    assert parse_system(r'hecke = "3.141\,592"').hecke == "3.141592"
    assert parse_system('hecke = 3\nname = "a\\\\tan \\"é\\" “b”"').name == 'a\\tan "é" “b”'


def test_bare_decimals_are_exact():
    digits = "2.1000000000000000000000000000000000000001"
    assert parse_system(f"hecke = {digits}").hecke == parse_system(f'{{"hecke": {digits}}}').hecke == digits


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('alphabet = [1, 2]\nforbidden = ["11"]', "did you mean 'forbid'"),
        ('alphabet = [1, 2]\nexclude = ["11"]', "did you mean 'forbid'"),
        ("alphabet = [1, 2]\nAlphabet = [3]", "twice"),
        ("alphabet = [1, 2]\nalphabet = [3]", "repeated"),
        ('{"alphabet": [1, 2], "alphabet": [3]}', "repeated"),
        ('alphabet = [1, 2]\n[lower]\nt = 0.5\nf = 1\nforbid = ["11"]', "move it above"),
        ('alphabet = [1, 2]\n[lower]\nt = 0.5\n[lower.f]\n1 = 1\nforbid = ["11"]', "move it above"),
        ('alphabet = [1, 2]\n[lower]\nt = 0.5\n[lower.f]\n1 = 1\nforbidden = ["11"]', "'forbidden' names no digit"),
        ('alphabet = [1, 2]\n[lower]\nt = 0.5\n[[lower.f]]\nf = 1\nforbid = ["11"]', "unknown key 'forbid'"),
        ('edges = [{ from = 1, to = 1, map = "x/2" }]\n[intervals]\n1 = [0, 1]\nforbid = [11, 111]', "move it above"),
        ("generators = [[[2, 3], [1, 2]]]\nintervals = { A = [1, 3] }", "does not go with 'generators'"),
        ("alphabet = [1, 2]\nhecke = 3", "both 'alphabet' and 'hecke'"),
        ("alphabet = [1, 2]\nmatrix = [[1, 1], [1, 0]]", "does not go with 'alphabet'"),
        ('maps = ["x/3"]', "lacks the key 'interval'"),
        ("angle = pi/3", "go in quotes"),
        ("hecke = 2,5", "decimal with a point"),
        ('interval = [0, 0,5]\nmaps = ["x/3"]', "found 3"),
        ('interval = [0, 1]\nmaps = "0,5*x"', "decimal with a point"),
        ('interval = [0, 1]\nmaps = ["x/3", "1/2x"]', "maps: map 2: "),
        ('interval = [0, 1]\nmaps = ["x/3"]\nmatrix = [[2]]', "row 1: column 1"),
        ("generators = [[2, 3], [1, 2]]", "generator 1: expected a row"),
        ("hecke = inf", "hecke"),
        ("hecke = 2020-01-01", "a date"),
        ('{"alphabet": [1, 2],}', "line 1, column"),
        (DATA, r"\.data or \.day"),
        ('{"format": "hdsym-certificate", "version": "9", "system": {"alphabet": "1"}}', "version"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_system(text)


@pytest.mark.parametrize(
    ("text", "suffix", "cause"),
    [
        ("1 2\n1 2 1\n", ".data", "line 2: expected one number, the accuracy"),
        ("1 2\n10\n121\n", ".data", "line 3: 121 is not a digit"),
        ("1 2\n", ".data", "ends where"),
        ("1 1 2\n10\n", ".data", "repeated"),
        ("1 2\n10\n1 x\n", ".data", "line 3: expected a forbidden word"),
        (DAY, ".data", "line 2"),
        (DATA, ".day", "line 1"),
        (DAY.replace("4\n1 2", "3\n1 2"), ".day", "promises 3 digits"),
        (DAY.replace("2 3 1\n", ""), ".day", "but 4 lines do"),
        (DAY.replace("2 3 1\n", "2 3\n"), ".day", "should have 2 symbols"),
        (DAY.replace("2 3 1\n", "2 5 1\n"), ".day", "positions in the alphabet"),
        (DAY.replace("6\n2\n", "6\n1\n"), ".day", "longer than"),
    ],
)
def test_faults_in_word_lists(text, suffix, cause):
    with pytest.raises(InputError, match=cause):
        parse_system(text, suffix)


def test_python_values():
    maps = {"interval": (Fraction(0), np.int64(1)), "maps": iter(["x/3", "x/4"])}
    assert describe(maps | {"matrix": np.array([[True, False], [True, True]])}).matrix == ((1, 0), (1, 1))
    assert describe({"generators": np.array([[[2, 3], [1, 2]]])}).generators == ((("2", "3"), ("1", "2")),)
    assert describe({"alphabet": (n * n for n in range(1, 4)), "known_up_to": np.int16(15)}).known_up_to == 15
    with pytest.raises(InputError, match="no order"):
        describe({"interval": [0, 1], "maps": {"x/3", "x/4"}})


def test_text_is_a_file_or_an_alphabet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read_system("1..inf").to_json() == {"alphabet": "1.."}
    for missing in ("e2.toml", "systems/e2", r"C:\e2", Path("1,2")):
        with pytest.raises(InputError, match="no such file"):
            read_system(missing)
    with pytest.raises(InputError, match="folder"):
        read_system(".")
    Path("e2").write_text("hecke = 3")
    assert read_system("e2").hecke == "3"


def test_writing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, "né\n")
    assert link.is_symlink() and target.read_bytes() == b"n\xc3\xa9\n"
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write_atomically(tmp_path / "a", "new")
    require_writable(tmp_path / "b")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_a_stray_zero_byte_at_the_start_is_not_taken_for_utf_16():
    with pytest.raises(InputError, match="holds zero bytes"):
        decode(b"h\0ecke = 3\n\n")
