"""The corollaries as a user gets them, and how they are shown."""

import html
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from hdsym.api.result import worst
from hdsym.model.numbers import rational_text

FOLLOWS, CONDITIONAL = "follows", "conditional"
PASSED, NOT_PASSED, NOT_SETTLED = "passed", "not passed", "not settled"
CLAIM = "claim"  # The name of a statement that the user asked about. Its status is a verdict.


class Corollary(NamedTuple):
    """One statement. It is true if the certificates' theorems and the outside theorem in `source` are."""

    subject: str
    name: str
    status: str
    statement: str
    source: str | None = None
    files: tuple[str, ...] = ()
    lower: Fraction | None = None  # The numbers in the statement, where it bounds a quantity.
    upper: Fraction | None = None


class Verdict(NamedTuple):
    """What the checker made of one certificate."""

    file: str
    verdict: str
    reason: str | None = None


@dataclass(frozen=True, repr=False)
class Corollaries:
    """What follows from the certificates that were proved. It is true as a `bool` only if all were, and each claim."""

    statements: tuple[Corollary, ...]
    missing: tuple[str, ...]
    _verdicts: tuple[Verdict, ...]

    @property
    def verdict(self) -> str:
        """The worst verdict of a certificate or a claim."""
        claims = (each.status for each in self.statements if each.name == CLAIM)
        return worst([*(each.verdict for each in self._verdicts), *claims])

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def to_json(self) -> dict[str, object]:
        """The object that `--json` prints. Numbers are exact strings."""
        return {
            "verdict": self.verdict,
            "certificates": [each._asdict() for each in self._verdicts],
            "statements": [
                each._asdict() | {"files": list(each.files), "lower": _text(each.lower), "upper": _text(each.upper)}
                for each in self.statements
            ],
            "missing": list(self.missing),
        }

    def _sections(self) -> Iterator[tuple[str, list[tuple[str, str | None]]]]:
        """Headings, each with its lines and their sources."""
        if refused := [each for each in self._verdicts if each.verdict != "proved"]:
            lines = (f"{each.file}: {each.verdict}: {each.reason}." for each in refused)
            yield "Not proved, and so not used:", [(line, None) for line in lines]
        for subject, group in groupby(self.statements, lambda each: each.subject):
            members = list(group)
            files = ", ".join(dict.fromkeys(file for each in members for file in each.files))
            yield f"{subject} From {files}:", [(each.statement, each.source) for each in members]
        if self.missing:
            yield "Missing:" if self.statements else "Nothing follows:", [(line, None) for line in self.missing]

    def __str__(self) -> str:
        blocks = []
        for heading, lines in self._sections():
            block = [_filled(heading, "", "")]
            for line, source in lines:
                block.append(_filled(line, "- ", "  "))
                block += [_filled(f"[{source}]", "    ", "     ")] if source else []
            blocks.append("\n".join(block))
        return "\n\n".join(blocks)

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        body = ""
        for heading, lines in self._sections():
            items = (
                html.escape(line) + (f"<br><small>[{html.escape(source)}]</small>" if source else "")
                for line, source in lines
            )
            body += f"<p><b>{html.escape(heading)}</b></p><ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>"
        return f'<div class="tex2jax_ignore mathjax_ignore" style="overflow-wrap: anywhere">{body}</div>'


def _text(value: Fraction | None) -> str | None:
    return None if value is None else rational_text(value)


def _filled(text: str, first: str, rest: str) -> str:
    return textwrap.fill(
        text, 100, initial_indent=first, subsequent_indent=rest, break_long_words=False, break_on_hyphens=False
    )
