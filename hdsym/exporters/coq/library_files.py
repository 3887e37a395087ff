"""The Coq library that is shipped with hdsym."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

_SHIPPED = Path(__file__).with_name("library")


def library_sources(folder: Path = _SHIPPED) -> dict[str, str]:
    """The text of each file, by the name of its module."""
    return {file.stem: file.read_text(encoding="utf-8") for file in sorted(folder.glob("*.v"))}


def requirements(source: str) -> list[str]:
    lines = re.findall(r"^From Hdsym Require (?:Import|Export)([\w\s]+)\.", source, re.MULTILINE)
    return [name for line in lines for name in line.split()]


def library_order(sources: dict[str, str]) -> list[str]:
    """An order in which the files compile."""
    return list(TopologicalSorter({name: requirements(text) for name, text in sources.items()}).static_order())
