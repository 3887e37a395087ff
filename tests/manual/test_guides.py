"""The tutorial, the guides, the method and the gallery say what hdsym does."""

import doctest
import json
import re
import shlex
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import hdsym
from hdsym.cli.main import main
from hdsym.model.description import KINDS
from hdsym.symbolic import transfer, x

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def run(line):
    program, *arguments = shlex.split(line)
    return main(arguments) if program == "hdsym" else subprocess.run([sys.executable, *arguments]).returncode


@pytest.mark.parametrize("name", ["tutorial.md", "author.md", "referee.md", "hand-proofs.md", "measures.md"])
def test_a_guide_can_be_followed_in_an_empty_folder(name, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("hdsym.cli.flags.usable_cores", lambda: 1)
    blocks = re.findall(r"(?s)```(\w+)\n(.*?)```", page(name))
    assert "console" in dict(blocks)
    names = {}
    for language, text in blocks:
        if language == "toml":
            Path(text.split()[1]).write_text(text, encoding="utf-8")
        elif language == "sh":
            assert [line for line in text.splitlines() if run(line) != 0] == []
        elif language == "console":
            command, _, shown = text.removeprefix("$ ").partition("\n")
            capfd.readouterr()
            assert run(command) == int("Failed:" in shown)
            assert capfd.readouterr().out == shown
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
            outcome, names = doctest.DocTestRunner().run(examples, clear_globs=False), examples.globs
            assert outcome.attempted and not outcome.failed
        elif language == "latex" and shutil.which("pdflatex"):
            Path("paper.tex").write_text(text, encoding="utf-8")
            for _ in range(2):
                subprocess.run(["pdflatex", "-interaction=batchmode", "paper"], check=True, capture_output=True)
            assert not re.search("undefined|Overfull", Path("paper.log").read_text(encoding="latin-1"))


def test_the_examples_of_output_for_a_paper(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("hdsym.cli.flags.usable_cores", lambda: 1)
    text = page("tables.md") + page("hand-proofs.md").partition("## Let the machine")[0] + page("export.md")
    for line in re.findall(r"(?m)^(?:\$ )?((?:hdsym [a-z]+ \S+ -|hdsym explain|echo|python e2)[^&|#\n]*)", text):
        if line.startswith("echo"):
            _, content, _, name = shlex.split(line)
            Path(name).write_text(content, encoding="utf-8")
        else:
            assert run(line) == 0, line
    printed = capfd.readouterr().out.replace("\r", "")
    excerpts = re.findall(r"(?s)```(?:text|console\n[^\n]*)\n(.*?)```", text)
    assert excerpts and [excerpt for excerpt in excerpts if excerpt not in printed] == []


def test_the_example_of_the_method():
    assert r"\frac{x^5 + 3x^4 + x(1 - x)^2 + 1}{(1 + x)^2 (2 + x)^2}" in page("method.md")
    printed = (x**5 + 3 * x**4 + x * (1 - x) ** 2 + 1) / ((1 + x) ** 2 * (2 + x) ** 2)
    assert sympy.cancel(transfer([1, 2], 3 - x, "1/2") - (3 - x) - printed) == 0
    result = hdsym.prove([1, 2], digits=2, degree=5, domain=[0, 1])
    assert (result.lower, result.upper) == (Fraction("0.53"), Fraction("0.54"))


def test_the_example_for_the_reader():
    digits = [2, 4, 6, 8, 10]
    difference = transfer(digits, 3 - x, "1/2") - (3 - x)
    for value, printed in zip(
        (difference, difference.diff(x)), re.findall(r"= 0\.(\d{4})\\ldots", page("hand-proofs.md")), strict=True
    ):
        assert sympy.floor(value.subs(x, 0) * 10**4) == int(printed)
    proof = hdsym.explain(hdsym.prove(digits, above="1/2", elementary=True))
    assert all(claim in " ".join(proof.split()) for claim in ("f(x) = 3 - x", "R(0) >= 0.059", "R'(0) >= 0.198"))


GALLERY = re.findall(
    r"(?s)```toml\n(# ([\w-]+)\.toml.*?)```\n\n!\[[^]]+\]\(images/gallery/\2\.png\)\n\n"
    r"\$\$(\S+) < \\dim_H X(?:_a)? < (\S+)\$\$",
    page("gallery.md"),
)


def saved(folder, name, text):
    (path := folder / f"{name}.toml").write_text(text, encoding="utf-8")
    return hdsym.System.load(path)


def test_the_gallery_has_every_kind_with_a_picture_and_a_value(tmp_path):
    assert len(GALLERY) == page("gallery.md").count("```toml")
    assert {name for _, name, *_ in GALLERY} == {path.stem for path in DOCS.glob("images/gallery/*")}
    assert {saved(tmp_path, name, text)._description.kind for text, name, *_ in GALLERY} == {*KINDS, "parameter"}


@pytest.mark.parametrize(("text", "name", "lower", "upper"), GALLERY, ids=[name for _, name, *_ in GALLERY])
def test_each_value_of_the_gallery_is_proved(text, name, lower, upper, tmp_path):
    result = hdsym.prove(saved(tmp_path, name, text), digits=6)
    assert result and Fraction(lower) <= result.lower < result.upper <= Fraction(upper)


MEASURES = re.findall(r"(?m)^\| [^|]+ \| `([^`]+ --digits \d+)` \| (.+) \|$", page("gallery.md"))


def test_each_measure_of_the_gallery_is_proved(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for text, name, *_ in GALLERY:
        Path(f"{name}.toml").write_text(text, encoding="utf-8")
    assert MEASURES
    for command, cells in MEASURES:
        assert run(f"hdsym measure {command} --jobs 1 --json") == 0
        fields = json.loads(capfd.readouterr().out)
        for name, cell in zip(("lyapunov", "entropy", "dimension"), cells.split(" | "), strict=True):
            ends, (lower, upper) = list(map(Fraction, cell.split(" to "))), map(Fraction, fields[name].values())
            assert ends[0] <= lower <= upper <= ends[-1]
