"""The examples of docs/systems.md and docs/command.md, taken from the pages and run."""

import json
import re
import shlex
from fractions import Fraction
from pathlib import Path

import pytest

from hdsym import InputError
from hdsym.cli.main import COMMANDS, main
from hdsym.inputs.alphabets import alphabet_text
from hdsym.inputs.formulas import formula_text
from hdsym.inputs.systems import describe, with_forbidden
from hdsym.model.description import KINDS
from tests.inputs.reading import parse_system

DOCS = Path(__file__).parents[2] / "docs"
SYSTEMS, COMMAND = ((DOCS / name).read_text(encoding="utf-8") for name in ("systems.md", "command.md"))
FILES = {
    re.search(r'(?:# |"name": ")([\w-]+\.\w+)(?:: ([^"\n]+))?', block).groups(""): block
    for block in re.findall(r"```\w+\n(.*?)```", SYSTEMS, re.DOTALL)
}


def quoted(cell):
    return re.findall("`([^`]+)`", cell)


@pytest.mark.parametrize(("name", "stated"), FILES, ids=[name for name, _ in FILES])
def test_each_file_gives_what_its_first_line_says(name, stated, tmp_path, capsys):
    path = tmp_path / name
    path.write_text(FILES[name, stated], encoding="utf-8")
    if re.search(r"dim_H|P\(", stated):
        assert main(["check", str(path), "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["theorem"].endswith(f" Then {stated}.")
        return
    places = len(stated) - 2
    assert main(["prove", str(path), "--json", "--jobs", "1", *["--digits", str(places + 2)] * bool(stated)]) == 0
    answer = json.loads(capsys.readouterr().out)
    if stated:
        assert Fraction(answer["lower"]) - Fraction(stated) >= 0
        assert Fraction(answer["upper"]) - Fraction(stated) <= Fraction(1, 10**places)


def test_every_kind_of_system_has_an_example():
    pages = "".join((DOCS / name).read_text(encoding="utf-8") for name in ("plane.md", "plane-infinite.md"))
    planar = re.findall(r"(?s)```toml\n(# [\w-]+\.toml: .*?)```", pages)
    kinds = {parse_system(text, Path(name).suffix).kind for (name, _), text in FILES.items()}
    assert kinds | {parse_system(text, ".toml").kind for text in planar} == set(KINDS)


def test_the_tables_of_spellings():
    tables = re.findall(r"\| Written \| Means \|\n\|---\|---\|\n(.*?)\n\n", SYSTEMS, re.DOTALL)
    for read, table in zip((alphabet_text, formula_text), tables, strict=True):
        for row in table.splitlines():
            *spellings, meaning = quoted(row)
            assert {read(text) for text in spellings} == {meaning}


def test_the_table_of_refusals():
    readers = {
        "formula": formula_text,
        "alphabet": alphabet_text,
        "words": lambda text: with_forbidden(describe({"alphabet": [1, 2]}), text),
    }
    rows = re.findall(r"^\| (formula|alphabet|words) \|([^|]+)", SYSTEMS, re.MULTILINE)
    assert {kind for kind, _ in rows} == set(readers)
    for kind, cell in rows:
        for text in quoted(cell):
            with pytest.raises(InputError):
                readers[kind](text)


def test_the_commands_shown_run_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(re.findall(r"```sh\n(.*?)```", COMMAND, re.DOTALL)).splitlines():
        assert main(shlex.split(line)[1:]) == 0, line
    assert Path("again.json").read_bytes() == Path("e2.json").read_bytes()


def test_every_command_flag_and_key_is_on_the_page(capsys):
    names = set(COMMANDS)
    for command in ("prove", "pressure", "check", "referee", "convert", "bundle"):
        main([command, "--help"])
        names |= set(re.findall(r"--[a-z]+", capsys.readouterr().out))
    main(["check", "absent", "--json"])
    names |= set(json.loads(capsys.readouterr().out))
    assert names <= set(" ".join(quoted(re.sub(r"```.*?```", "", COMMAND, flags=re.DOTALL))).split())
