"""Self-similar sets, against their closed forms, and Fractint's files."""

import math
from fractions import Fraction

import pytest

import hdsym
from hdsym.cli.main import main
from hdsym.inputs.manifests import read_manifest
from tests.forgeries.polygons import CESARO, PENTAGONS

CARPET = [f"(z + {x} + {y}*i)/3" for x in range(3) for y in range(3) if (x, y) != (1, 1)]
SETS = {
    "triangle": (["z/2", "z/2 + 1/2", "z/2 + 1/4 + i*sqrt(3)/4"], 2, 3),
    "turned": (["i*z/2 + 1/2", "z/2 + 1/2", "-z/2 + 1/2 + i"], 2, 4),
    "koch": (["(1/2 + i*sqrt(3)/6)*conj(z)", "(1/2 - i*sqrt(3)/6)*(conj(z) - 1) + 1"], math.sqrt(3), 3),
    "carpet": (CARPET, 3, 4),
    "pentagons": (PENTAGONS, (3 + math.sqrt(5)) / 2, 5),
    "cesaro": (CESARO, 2 + 2 * math.cos(1), 3),
    "mirrored-pentagons": (
        [f"exp(2*pi*i*{k}/5)*(conj(z)/(1 + 2*cos(pi/5)) + 1)" for k in range(5)],
        (3 + math.sqrt(5)) / 2,
        5,
    ),
    "turned-heptagons": (
        [f"exp(2*pi*i/7)*z/(2 + 2*cos(2*pi/7)) + exp(2*pi*i*{k}/7)" for k in range(7)],
        2 + 2 * math.cos(2 * math.pi / 7),
        7,
    ),
    "on-a-line": ([f"exp(i)*{b}/4 {side} z/4" for b, side in ((0, "+"), (2, "-"), (3, "+"))], 4, 4),
}
TRIANGLE = "Triangle { ; a comment\n .5 0 0 .5 0 0 .33\n 0 0.5 0.5 0 .5 0 .33\n 0.5 0 0 0.5 0 5e-1 .34 }\n"
MAPS = ["z/2", "i*conj(z)/2 + 1/2", "z/2 + i/2"]


@pytest.mark.parametrize(("maps", "scale", "vertices"), SETS.values(), ids=SETS)
def test_parts_that_touch_get_both_bounds(maps, scale, vertices):
    result = hdsym.prove(hdsym.System(maps=maps), digits=8)
    assert result.lower < Fraction(math.log(len(maps), scale)) < result.upper
    assert len(result.certificate._data.layout.polygon) == vertices


def test_parts_that_nearly_touch_get_a_wider_polygon():
    """The rotation is rounded, so the hull is no polygon."""
    maps = [f"(0.118 + 0.362*i)*z + exp(2*pi*i*{k}/5)" for k in range(5)]
    result = hdsym.prove(hdsym.System(maps=maps), digits=8)
    assert result.lower < Fraction(-math.log(5, abs(0.118 + 0.362j))) < result.upper
    assert result.certificate._data.layout.polygon and hdsym.check(result.certificate, referee=True)


@pytest.mark.parametrize("maps", [["0.6z", "0.6z + 0.4", "0.6z + 0.4i"], ["(1+i)*z/2", "1 - (1-i)*z/2"]])
def test_without_a_convex_open_set_there_is_only_an_upper_bound(maps):
    with pytest.raises(
        hdsym.InputError, match=r"no lower bound follows.*only convex open sets.*of the polygon overlap"
    ):
        hdsym.prove(hdsym.System(maps=maps), digits=3)
    assert hdsym.prove(hdsym.System(maps=maps), below="2.2")


def test_a_family_that_overlaps_is_refused_for_that_reason():
    system = {"disc": {"centre": "1/2", "radius": "1/2"}, "maps": ["1/(z + 1 + n*i/12)"], "n": "0.."}
    with pytest.raises(hdsym.InputError, match="two members of map 1.*no lower bound follows"):
        hdsym.prove(system, digits=2)


def test_the_appendix_gives_the_polygon():
    certificate = hdsym.prove(hdsym.System(maps=MAPS), digits=2).certificate
    assert "convex polygon with the vertices $0$, $1$, $i$ into" in " ".join(hdsym.table(certificate).split())


def loaded(tmp_path, text, entry=""):
    (tmp_path / "sets.ifs").write_text(text, encoding="utf-8")
    return hdsym.System.load(f"{tmp_path / 'sets.ifs'}{entry}")


def test_fractint_maps_are_read_with_their_orientation(tmp_path):
    from hdsym.symbolic import z

    system = loaded(tmp_path, "Turn {\n 0 -.5 .5 0 1 2 .5\n .3 .4 .4 -.3\n 0 0 .5\n}")
    assert [complex(each.subs(z, 1 + 2j)) for each in system.maps] == pytest.approx([2.5j, 1.1 - 0.2j])


def test_an_entry_is_chosen_by_name(tmp_path):
    text = f"comment {{ any words }}\nFern {{ 0 0 0 .16 0 0 .01 }}\n{TRIANGLE}"
    result = hdsym.prove(loaded(tmp_path, text, "#triangle"), digits=5)
    assert result.lower < Fraction(math.log2(3)) < result.upper


def test_rounded_decimals_are_remarked_on(tmp_path):
    with pytest.warns(UserWarning, match="0.333 is not 1/3"):
        loaded(tmp_path, "Cantor { .333 0 0 .333 0 0 .5\n .333 0 0 .333 .667 0 .5 }")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Fern {\n.85 .04 -.04 .85 0 1.6 .85\n0 0 0 .16 0 0 .01 }", "line 3: the map is not a similarity"),
        ("Koch { .167 -.289 .288 .167 0 0 1 }", "nearly one"),
        ("Point { 0 0 0 0 1 1 1 }", "constant"),
        ("Fern (3D) { 0 0 0 0 .18 0 0 0 0 0 0 0 .01 }", "in space"),
        (TRIANGLE + TRIANGLE.replace("Triangle", "Other"), "Triangle, Other"),
        ("Short {\n" + ".5 0 0 .5 0 0\n" * 7 + "}", "line 3, or the one before"),
        ("Short { .5 0 0 .5 0 0 }", "seven numbers"),
        ("Commas { 0,5 0 0 0,5 0 0 1 }", "seven numbers"),
        ("Word { .5 0 0 half 0 0 1 }", "'half' is not a number"),
        ("Open { .5 0 0 .5 0 0 1", "closing }"),
        (TRIANGLE + ".5 0 0 .5 .5 .5 .1\n", "line 5 has numbers outside"),
        ("Empty { }", "no map"),
        ("; nothing", "no entry"),
    ],
)  # fmt: skip
def test_a_file_that_is_not_understood_is_refused(tmp_path, capsys, text, says):
    (tmp_path / "sets.ifs").write_text(text, encoding="utf-8")
    assert main(["prove", str(tmp_path / "sets.ifs")]) == 2
    assert says in " ".join(capsys.readouterr().err.split())


def test_entries_are_chosen_and_named_apart(tmp_path):
    (tmp_path / "sets.ifs").write_text(TRIANGLE + TRIANGLE.replace("Triangle", "Other"), encoding="utf-8")
    with pytest.raises(hdsym.InputError, match="choose one, as in FILE.ifs#NAME"):
        hdsym.System.load(tmp_path / "sets.ifs")
    (tmp_path / "jobs.toml").write_text('job = ["sets.ifs#Triangle", "sets.ifs#Other"]', encoding="utf-8")
    assert [job.name for job in read_manifest(tmp_path / "jobs.toml").jobs] == ["sets Triangle", "sets Other"]


def test_no_stage_of_the_line_is_announced():
    stages = set()
    assert hdsym.prove({"maps": MAPS}, digits=1, progress=lambda stage, *_: stages.add(stage))
    assert stages and "generating polynomials" not in stages
