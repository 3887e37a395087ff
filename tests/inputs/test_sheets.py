"""Manifests as spreadsheets save them."""

import pytest

from hdsym import InputError
from hdsym.inputs.manifests import read_manifest

TOML = """job = [
  { name = "Möbius", system = "1,2", claim = "0.5312 ± 1e-4" },
  { system = "1..5", forbid = "11,22", above = "0.5", elementary = true },
]"""
COMMAS = 'name,system,forbid,claim,above,elementary\nMöbius,"1,2",,0.5312 ± 1e-4,,\n,1..5,"11,22",,0.5,TRUE\n'
SEMICOLONS = "Name;System;Forbid;Claims;Above;Elementary;;\nMöbius;1,2;;0,5312 ± 1e-4\n;;;\n;1..5;11,22;;0,5;yes;;\n"


@pytest.fixture
def jobs(tmp_path):
    def read(content, name="jobs.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_manifest(tmp_path / name).jobs

    return read


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (COMMAS, "jobs.csv"),
        (COMMAS.replace("\n", "\r\n").encode("utf-8-sig"), "JOBS.CSV"),
        (COMMAS.replace(',"1,2",', ', "1,2" , '), "jobs.csv"),
        (COMMAS.replace('"1,2"', '"=""1,2"""'), "jobs.csv"),
        (f"```csv\n{COMMAS}```\n", "jobs.csv"),
        (SEMICOLONS, "jobs.csv"),
        (f"sep=;\n{SEMICOLONS}", "jobs.csv"),
        (SEMICOLONS.replace(";", "\t").encode("utf-16"), "jobs.txt"),
    ],
)
def test_the_same_jobs_as_in_toml(jobs, content, name):
    assert jobs(content, name) == jobs(TOML, "jobs.toml")


@pytest.mark.parametrize(
    ("content", "remark"),
    [(COMMAS.encode("cp1252"), "Windows-1252, with the signs 'ö±'"), (f"Table 3,,\n\n{COMMAS}", "'Table 3'")],
)
def test_what_is_guessed_gets_a_remark(jobs, content, remark):
    with pytest.warns(UserWarning, match=remark):
        assert jobs(content) == jobs(TOML, "jobs.toml")


def test_columns_of_the_users_own_text_are_notes(jobs):
    (job,) = jobs("Source,system,Remarks,note: table\nHensley,1..5,,3")
    assert job.note == "Hensley; 3"


def test_a_file_that_is_partly_unicode_is_not_guessed_at(jobs):
    with pytest.raises(InputError, match="line 2 has the byte 0xF6"):
        jobs(COMMAS.encode().replace("ö".encode(), b"\xf6"))


def test_one_column_needs_no_quotes(jobs):
    assert jobs('system\n1,2\n"1,3"') == jobs('job = ["1,2", "1,3"]', "jobs.toml")


def test_other_kinds_of_system(jobs):
    sheet = 'interval,maps,circles,claim\n"[0, 1]",x/3; (x + 2)/3,,"[0,1]"\n,,"[[0, 1], [2, 3]]",'
    toml = 'job = [{ interval = [0, 1], maps = ["x/3", "(x + 2)/3"], claim = "[0,1]" }, { circles = [[0, 1], [2, 3]] }]'
    assert jobs(sheet) == jobs(toml, "jobs.toml")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("system,claim\n1,2,0.53", "line 2: '0.53' is under no heading; put a cell in double quotes"),
        ("system,,claim\n1..5,x,0.83", "line 2: 'x' is under no heading"),
        ("system,forbidden\n1..5,11", "did you mean 'forbid'"),
        ("system,claim,Claim\n1..5,0.8,0.9", "two columns"),
        ('"1,2",0.53', "first row of headings"),
        ("system,claim\n", "no row below"),
        ('system,claim\n\n"1,2,0.53\n1..5,0.8', "line 3: .* closing"),
        ("system,claim\n1..5,0.8\n01-May,0.8", "line 3: system"),
        ("system,claim\n1..5,8.37E-01", "without an exponent"),
        ("system,claim\n,0.8", "line 2: there is no system"),
    ],
)
def test_faults_name_their_line(jobs, content, message):
    with pytest.raises(InputError, match=message):
        jobs(content)
