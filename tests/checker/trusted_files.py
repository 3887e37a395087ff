"""The files that a verdict rests on. Run this module to refresh their line counts in docs/trust.md."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "trust.md"
_NODES = {"nodes", "residuals", "ellipses", "tails", "power_sums"}
_DERIVATIVE = ("method", "ratio", "taylor", "coefficients")


def _layer(name):
    return [path for path in sorted((ROOT / "hdsym" / name).glob("*.py")) if path.stem != "__init__"]


_SPECTRUM = [path for path in _layer("model") + _layer("checker") if path.stem.startswith("spectrum")]
PARTS = {
    "Meaning of a certificate": [path for path in _layer("model") if path not in _SPECTRUM],
    "Conditions on the maps, and the verdict": [
        path for path in _layer("checker") if path not in _SPECTRUM and path.stem not in _NODES
    ],
    "Method `nodes`": [path for path in _layer("checker") if path.stem in _NODES],
    "Method `derivative`": [ROOT / "hdsym" / "checker" / "derivative" / f"{name}.py" for name in _DERIVATIVE],
    "Markov spectrum only": _SPECTRUM,
    "The second checker": [ROOT / "hdsym" / "referee.py"],
}
TRUSTED = [path for paths in PARTS.values() for path in paths]


def _lines(*paths):
    return sum(len(path.read_text(encoding="utf-8").splitlines()) for path in paths)


def refreshed_page():
    rows = ["| Part | Files in `hdsym/` | Lines |", "|---|---|---|"]
    for part, paths in PARTS.items():
        files = ", ".join(f"`{path.relative_to(ROOT / 'hdsym').as_posix()}` {_lines(path):,}" for path in paths)
        rows.append(f"| {part} | {files} | {_lines(*paths):,} |")
    meaning, conditions, nodes, derivative, _, referee = (_lines(*paths) for paths in PARTS.values())
    rows.append(
        f"\nSo a dimension or a pressure rests on {meaning + conditions + nodes:,} lines with `nodes`, "
        f"on {meaning + conditions + derivative:,} with `derivative`, and on {referee:,} with `referee.py`.\n"
    )
    between = "(?s)(?<=<!-- counts -->\n).*(?=<!-- end of counts -->)"
    return re.sub(between, "\n".join(rows), PAGE.read_text(encoding="utf-8"))


if __name__ == "__main__":
    PAGE.write_text(refreshed_page(), encoding="utf-8", newline="\n")
