"""A document of paragraphs and tables, before a format is chosen.

Text is a `str` with its mathematics between dollar signs, written as for a calculator: "Then $f_1(x) >= 3*x^(-2*t)$."
So it is its own plain form, and `typesetting` turns it into LaTeX. Text of a user's must go through `verbatim`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby, zip_longest
from typing import NamedTuple

from hdsym.model.formula import Formula

# No name or formula can hold a control character.
_SPAN = re.compile(r"\x02(?P<verbatim>.*?)\x03|\$\$(?P<display>.*?)\$\$|\$(?P<math>.*?)\$", re.DOTALL)
BUILT_UP = re.compile("\x04(.*?)\x05")
DASH = "none"


class Paragraph(NamedTuple):
    """`key` names it in a CSV file. If its last word is "theorem", "lemma", "corollary" or "heading", it is set so."""

    key: str
    text: str
    title: str = ""


class Table(NamedTuple):
    """The first column names the rows. If `divisible`, the others may be dealt out over several tables."""

    key: str
    caption: str
    header: list[str]
    rows: list[list[str]]
    divisible: bool = False
    second_key: str = ""  # That of a table which it has taken in, for the last word of `key`.

    def columns(self) -> list[tuple[str, ...]]:
        return list(zip(self.header, *self.rows, strict=True))

    def divided(self, widths: Sequence[float], room: float) -> list[Table]:
        """Tables of nearly equal numbers of columns that each fit the room, if one column does."""
        if not self.divisible:
            return [self]
        count = len(self.header) - 1
        most = max(1, int((room - widths[0]) // max(widths[1:])))
        size = -(-count // -(-count // most))
        parts = []
        for start in range(1, count + 1, size):
            header, *rows = ([row[0], *row[start : start + size]] for row in (self.header, *self.rows))
            parts.append(self._replace(header=header, rows=[row for row in rows if any(row[1:])]))
        return parts


Block = Paragraph | Table
Prose = list[str | Table]  # Sentences and tables in turn.


def math(value: object) -> str:
    return f"${value}$"


def by_columns(key: str, caption: str, columns: Mapping[str, Sequence[str]], divisible: bool = False) -> Table:
    """The columns go by their headings. An empty one is left out, and a short one is filled with blanks."""
    kept = {heading: cells for heading, cells in columns.items() if cells}
    return Table(key, caption, list(kept), list(map(list, zip_longest(*kept.values(), fillvalue=""))), divisible)


def math_table(key: str, caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Table:
    """A table in which every cell is mathematics."""
    return Table(key, caption, list(map(math, header)), [list(map(math, row)) for row in rows])


def display(*lines: str, end: str = ".") -> str:
    """Formulas on lines of their own."""
    return "$$" + ",\n".join(lines) + f"{end}$$"


def built_up(value: Formula) -> str:
    """For a display: a formula that sympy is to typeset, with its fractions built up."""
    return f"\x04{value}\x05"


def verbatim(text: str) -> str:
    """A user's text, which every format shows as it is."""
    return f"\x02{text}\x03"


def sentences(*items: str) -> str:
    return " ".join(filter(None, items))


def section(title: str, *parts: str | Table) -> list[Block]:
    """The first paragraph has the title."""
    blocks: list[Block] = []
    for is_text, run in groupby(filter(None, parts), lambda part: isinstance(part, str)):
        items = list(run)
        blocks += [Paragraph("proof", sentences(*map(str, items)), "" if blocks else title)] if is_text else []
        blocks += [item for item in items if isinstance(item, Table)]
    return blocks


def converted(text: str, **by_kind: Callable[[str], str]) -> str:
    """Each span through the function for its kind: "prose", "verbatim", "math" or "display". By default it is kept."""
    parts = _SPAN.split(text)
    kinds = ("prose", *_SPAN.groupindex)
    return "".join(by_kind.get(kinds[k % len(kinds)], str)(part) for k, part in enumerate(parts) if part)


def respelled(block: Block, pattern: str, replacement: str | Callable[[re.Match[str]], str]) -> Block:
    """With that substitution in all its mathematics."""

    def text(old: str) -> str:
        return _SPAN.sub(lambda span: span[0] if span["verbatim"] else re.sub(pattern, replacement, span[0]), old)

    if isinstance(block, Paragraph):
        return block._replace(text=text(block.text), title=text(block.title))
    header, *rows = (list(map(text, row)) for row in (block.header, *block.rows))
    return block._replace(caption=text(block.caption), header=header, rows=rows)


def unmarked(formula: str) -> str:
    return BUILT_UP.sub(r"\1", formula)


def plain(text: str) -> str:
    """On one line."""
    return converted(text, math=unmarked, display=lambda lines: unmarked(lines).replace("\n", " "))
