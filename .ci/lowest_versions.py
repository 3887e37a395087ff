"""Print each dependency in pyproject.toml, and those of the extras named, pinned to its lowest allowed version."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [requirement for name in sys.argv[1:] for requirement in project["optional-dependencies"][name]]
for requirement in project["dependencies"] + extras:
    found = re.fullmatch(r"([\w.\[\],-]+) *>= *([\w.]+)[^;]*(;.*)?", requirement)
    if not found:
        sys.exit(f"{requirement!r} must state its lowest version, with >=")
    print(f"{found[1]}=={found[2]}{found[3] or ''}")
