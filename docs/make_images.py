"""Draws the pictures of the manual: `python docs/make_images.py [NAME...]`, where a name is a file's stem.

The chart in performance.md comes from the benchmark instead.
"""

import io
import re
import sys
import tempfile
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import sympy
from matplotlib.figure import Figure
from PIL import Image

import hdsym
from hdsym.cli.main import main as command
from hdsym.model.ifs import PLANE
from hdsym.symbolic import transfer, x

DOCS = Path(__file__).parent
BLUE, ORANGE = "#0072b2", "#d55e00"
GROUPS = {"circles", "angle", "generators", "funnels", "torus", "hecke"}


def toml_blocks(page: str) -> list[str]:
    return re.findall(r"(?s)```toml\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"))


def png(figure: Figure, width: int) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format="png", dpi=width / figure.get_figwidth(), bbox_inches="tight")
    return data.getvalue()


def gallery_picture(text: str) -> bytes:
    keys = tomllib.loads(text, parse_float=str)
    result = hdsym.prove(keys, digits=6)
    is_planar = result.certificate.system._description.SPACE is PLANE
    print(f"  {result.theorem.partition('Then ')[2]}")
    panel = "band" if "parameter" in keys else "geodesics" if keys.keys() & GROUPS and not is_planar else "set"
    return png(hdsym.plot(result, panel), 560 if is_planar or "angle" in keys else 800)


def method() -> bytes:
    """The ratio for the example of method.md, and for a better test function."""
    points = np.linspace(0, 1, 200)
    figure = Figure((8, 2.9), layout="constrained")
    left, right = figure.subplots(1, 2)
    better = hdsym.prove([1, 2], digits=2, degree=5, domain=[0, 1]).certificate.test_functions()["@I"]
    for axes, f, t, colour, label in (
        (left, sympy.Integer(1), "1/2", "grey", "$f = 1$"),
        (left, 3 - x, "1/2", BLUE, "$f = 3 - x$"),
        (right, better, "0.53", BLUE, "$t = 0.53$"),
        (right, better, "0.54", ORANGE, "$t = 0.54$"),
    ):
        axes.plot(points, sympy.lambdify(x, transfer([1, 2], f, t) / f)(points), color=colour, label=label)
    for axes, title in ((left, "$t = 1/2$"), (right, "$f$ of degree 5")):
        axes.axhline(1, color="black", linewidth=0.7)
        axes.set(title=title, xlabel="$x$", xlim=(0, 1))
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False)
    left.set_ylabel("$L_t f\\,/\\,f$")
    return png(figure, 1100)


def proof_picture(system: object, digits: int, width: int) -> bytes:
    return png(hdsym.plot(hdsym.prove(system, digits=digits)), width)


def batch_picture(page: str, key: str, *drawing: str) -> bytes:
    """Runs the manifest of the page that has this key."""
    [manifest] = (block for block in toml_blocks(page) if key in tomllib.loads(block))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "batch.toml").write_text(manifest, encoding="utf-8")
        command(["batch", f"{folder}/batch.toml", "-o", f"{folder}/out", "--jobs", "1"])
        command([*drawing, f"{folder}/out", "-o", f"{folder}/picture.png"])
        return Path(folder, "picture.png").read_bytes()


def pictures() -> dict[str, Callable[[], bytes]]:
    return {
        "method": method,
        "reflection-group": partial(proof_picture, {"angle": "5*pi/8"}, 10, 1200),
        "crossing": lambda: png(hdsym.plot(DOCS.parent / "certs/parameter/angle-crossing.json"), 900),
        "basilica": partial(proof_picture, {"julia": "z^2 - 1"}, 3, 900),
        "staircase": partial(batch_picture, "spectrum.md", "spectrum", "spectrum", "--plot"),
        "dimension-map": partial(batch_picture, "plane.md", "for", "plot"),
    } | {
        "gallery/" + re.match(r"# ([\w-]+)", text)[1]: partial(gallery_picture, text)
        for text in toml_blocks("gallery.md")
    }


if __name__ == "__main__":
    for name, draw in pictures().items():
        if not sys.argv[1:] or set(name.split("/")) & set(sys.argv[1:]):
            print(name, flush=True)
            path = DOCS / "images" / f"{name}.png"
            path.parent.mkdir(exist_ok=True)
            image = Image.open(io.BytesIO(draw())).convert("RGB")
            image.quantize(64, dither=Image.Dither.NONE).save(path, optimize=True)  # A palette keeps the file small.
