"""A document of paragraphs and tables, before a format is chosen."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from hdsym.model.formula import Formula
from hdsym.model.ifs import Interval
from hdsym.model.numbers import (
    decimal_places,
    fixed_text,
    integer_text,
    leading_place,
    rational_text,
    round_down,
    round_up,
)
from hdsym.report.latex import digits_latex, formula_latex, with_plain_signs

BOUND_DIGITS = 3
_FIXED_PLACES = 40  # Past this, leading zeros take more room than an exponent.
_UNGROUPED_PLACES = 20


class Text(NamedTuple):
    """The same words as LaTeX for text mode, and as plain text that no format has escaped yet."""

    latex: str
    plain: str


class Paragraph(NamedTuple):
    key: str
    text: Text


class Table(NamedTuple):
    """The first column names the rows. If `divisible`, the others may be dealt out over several tables."""

    key: str
    caption: Text
    header: list[Text]
    rows: list[list[Text]]
    divisible: bool = False

    def column(self, index: int) -> list[Text]:
        return [self.header[index], *(row[index] for row in self.rows)]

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
            parts.append(self._replace(header=header, rows=[row for row in rows if set(row[1:]) != {BLANK}]))
        return parts


Block = Paragraph | Table
BLANK, DASH = Text("", ""), Text("--", "none")

_PLAIN = {
    r"\[": "",
    r"\]": "",
    r"\dots": "...",
    r"\mathrm{centre}": "centre",
    r"\mathrm{radius}": "radius",
    r"\hat p": "phat",
    r"\to": "->",
    r"\le": "<=",
    r"\ge": ">=",
    r"\ne": "!=",
    r"\circ": "o",
    r"\,": " ",
    "~": " ",
    "--": "-",
    "$": "",
    "\\": "",
    "{": "(",
    "}": ")",
}
_MARKUP = re.compile("|".join(map(re.escape, _PLAIN)))


def say(template: str, *values: Text) -> Text:
    """A sentence of our own in LaTeX, with a value in place of each #. Users' text belongs in the values."""
    pieces = template.split("#")
    plain = [_MARKUP.sub(lambda match: _PLAIN[match[0]], piece) for piece in pieces]
    filled = [*values, BLANK]
    return Text(
        "".join(piece + value.latex for piece, value in zip(pieces, filled, strict=True)),
        "".join(piece + value.plain for piece, value in zip(plain, filled, strict=True)),
    )


def joined(texts: Iterable[Text], separator: str = " ") -> Text:
    items = list(texts)
    return Text(f"{separator.rstrip()}\n".join(t.latex for t in items), separator.join(t.plain for t in items))


def indexed(branch: str, *indices: int) -> Text:
    """A name such as f, f1 or f1.2."""
    subscript = f"_{{{','.join(map(str, indices))}}}" if indices else ""
    return Text(f"${branch}{subscript}$", say(branch).plain + ".".join(map(str, indices)))


def integer(value: int) -> Text:
    return Text(f"${digits_latex(str(value))}$", str(value))


def formula(value: Formula) -> Text:
    return Text(f"${formula_latex(value)}$", str(with_plain_signs(value)))


def interval(ends: Interval) -> Text:
    """A rational end is a decimal if it can be, like the numbers beside it."""
    low, high = (
        formula(end) if end.value is None else _number(rational_text(end.value, scientific=True)) for end in ends
    )
    return Text(rf"$[{low.latex[1:-1]},\allowbreak {high.latex[1:-1]}]$", f"[{low.plain}, {high.plain}]")


def _number(text: str, group: bool = False) -> Text:
    return Text(f"${digits_latex(text, group=group)}$", text)


def exact_numbers(values: Sequence[Fraction], fractions: bool) -> list[Text]:
    """Numbers that stand together, in one style. None is rounded."""
    places = max(decimal_places(value) or 0 for value in values)
    if fractions:
        texts = [f"{integer_text(v.numerator)}/{integer_text(v.denominator)}".removesuffix("/1") for v in values]
    else:
        texts = [rational_text(value, scientific=places > _FIXED_PLACES) for value in values]
    return [_number(text, group=places > _UNGROUPED_PLACES) for text in texts]


def outward(value: Fraction, *, up: bool) -> Text:
    """A bound, rounded away from what it bounds."""
    rounded = (round_up if up else round_down)(value, leading_place(value) + BOUND_DIGITS - 1)
    exponent = -leading_place(rounded)
    if -3 <= exponent < 6:
        return _number(fixed_text(rounded, max(0, BOUND_DIGITS - 1 - exponent)))
    return _number(f"{fixed_text(rounded / Fraction(10) ** exponent, BOUND_DIGITS - 1)}e{exponent}")
